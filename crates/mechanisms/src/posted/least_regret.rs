//! The list of least max regret, in markets where the regret of a list can be known.

use std::time::Duration;

use robust_pricing_model::Score;
use robust_pricing_solvers::{Objective, Stop};

use super::optimise::{self, Optimised, Shared};
use crate::judging::criterion::{Bounded, Candidate};
use crate::judging::independent::regret::MinusRegret;
use crate::judging::limited_stock::enumerate::Enumeration;
use crate::judging::limited_stock::single_minded::SingleMinded;
use crate::judging::problem::Problem;

/// The list of greatest guarantee is the start, and annealing follows. Each gets this share of the time that remains.
const LOCAL_SHARE: f64 = 0.5;
/// Where no proof within the family is wanted, the boxes only look for a better list, and for no longer than this.
const TIME_FOR_BOXES: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// The best list, with a proof.
    Proof,
    /// A list whose regret is below that of another mechanism, if there is one. None has less than `lower`.
    Beat { lower: Score, to_beat: Option<Score> },
}

/// The value of the list is minus its regret. Where `to_beat` is not beaten, that is the value and the list means nothing.
/// None if the market is too large to know the regret of a list.
pub(super) fn least_regret(
    problem: &Problem,
    aim: Aim,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Option<Optimised> {
    if let Some(single_minded) = SingleMinded::new(problem).filter(|_| !problem.allowed.is_restricted()) {
        let prices = single_minded.best_prices();
        let value = -single_minded.regret(&prices);
        return Some(Optimised { best: Candidate { prices, value }, bound: value, is_cut_short: false });
    }
    match problem.has_independent_buyers() {
        true => Some(search(problem, &MinusRegret(problem), aim, report, stop)),
        false => Some(search(problem, &Enumeration::new(problem, true)?, aim, report, stop)),
    }
}

fn search(
    problem: &Problem,
    criterion: &impl Bounded,
    aim: Aim,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Optimised {
    let prices = optimise::start(problem, &Shared::default(), &|_, _| {}, &stop.share(LOCAL_SHARE)).0.prices;
    let mut best = Candidate::of(prices, criterion);
    report(0, -best.value);
    optimise::improve(problem, Objective::Regret, &mut best, &stop.share(LOCAL_SHARE));
    let report = &|value: Score, bound: Score| report(-bound, -value);
    let Aim::Beat { lower, to_beat } = aim else {
        return optimise::prove(problem, criterion, best, 0, report, stop);
    };
    best.value = to_beat.map_or(best.value, |regret| best.value.max(-regret));
    optimise::prove(problem, criterion, best, -lower, report, &stop.within(TIME_FOR_BOXES))
}
