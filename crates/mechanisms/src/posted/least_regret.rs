//! The list of least max regret, in markets where the regret of a list can be known.

use robust_pricing_model::Score;
use robust_pricing_solvers::{Objective, Stop, in_turns};

use super::boxes;
use super::local::improve::improve;
use super::optimise::Search;
use super::shared::Shared;
use crate::allotments::{ANY, POSTED};
use crate::choice::Prices;
use crate::judging::criterion::Candidate;
use crate::judging::independent::regret::MinusRegret;
use crate::judging::limited_stock::enumerate::Enumeration;
use crate::judging::limited_stock::single_minded::SingleMinded;
use crate::judging::problem::Problem;
use crate::record::{Record, Show};

#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// The best list, with a proof.
    Proof,
    /// A list whose regret is below that of another mechanism, if there is one. None has less than `lower`.
    Beat { lower: Score, to_beat: Option<Score> },
}

/// A list, and a bound on the value of any. The value of a list is minus its regret. Where `to_beat` is not beaten, that is the value and the list means nothing.
/// None if the market is too large to know the regret of a list.
pub(super) fn least_regret(
    problem: &Problem,
    aim: Aim,
    show: Show,
    stop: &Stop,
) -> Option<(Candidate, Score)> {
    if let Some(single_minded) = SingleMinded::new(problem).filter(|_| !problem.allowed.is_restricted()) {
        let prices = single_minded.best_prices();
        let value = -single_minded.regret(&prices);
        show("closed_form", value, value);
        return Some((Candidate { prices, value }, value));
    }
    let is_in_reach = problem.has_independent_buyers() || Enumeration::new(problem, true, stop).is_some();
    is_in_reach.then(|| search(problem, aim, show, stop))
}

/// The list of greatest guarantee is the start, and annealing follows. The boxes take turns with those.
fn search(problem: &Problem, aim: Aim, show: Show, stop: &Stop) -> (Candidate, Score) {
    let (lower, to_beat) = match aim {
        Aim::Proof => (0, None),
        Aim::Beat { lower, to_beat } => (lower, to_beat),
    };
    let shared = &Shared::default();
    let safest = |stop: &Stop| {
        let search = Search::start(problem, shared, &|_, _, _| {}, stop);
        search.look_for_a_start(stop);
        judged(problem, search.record.best().prices, stop)
    };
    let first = Search::first_look(problem, shared, &|_, _, _| {}, stop).record.best();
    let mut first = judged(problem, first.prices, &stop.regardless().within(0));
    first.value = to_beat.map_or(first.value, |regret| first.value.max(-regret));
    let record = &Record::new("start", first, -lower, show);
    let look_for_lists = |stop: &Stop| {
        record.follow("start", std::iter::once_with(|| safest(&stop.up_to(POSTED.start_for_regret))), stop);
        improve(problem, Objective::Regret, record, stop);
    };
    let prove = |stop: &Stop| {
        let stop = &if matches!(aim, Aim::Proof) { stop.clone() } else { stop.up_to(ANY.boxes) };
        match problem.has_independent_buyers() {
            true => boxes::search(problem, &MinusRegret(problem), record, stop),
            false => boxes::search(problem, &enumeration(problem, stop), record, stop),
        }
    };
    let [lists, bounds] = POSTED.unlimited_weights;
    stop.take_turns(vec![in_turns(lists, look_for_lists), in_turns(bounds, prove)]);
    (record.best(), record.bound())
}

fn enumeration<'a>(problem: &'a Problem, stop: &'a Stop) -> Enumeration<'a> {
    Enumeration::new(problem, true, stop).expect("the regret was found to be in reach")
}

fn judged(problem: &Problem, prices: Prices, stop: &Stop) -> Candidate {
    match problem.has_independent_buyers() {
        true => Candidate::of(prices, &MinusRegret(problem)),
        false => Candidate::of(prices, &enumeration(problem, stop)),
    }
}
