//! Chooses prices by their typical profit: in a blend with the guarantee, or above a floor on it.
//!
//! A round finds a list of good guarantee, explores from there, and settles the best list so far. It ends cold, and so has to
//! know its work beforehand. So the search starts again with more, until a round has had enough.

use robust_pricing_model::{Money, NamedPrice, Score};
use robust_pricing_solvers::{Objective, Stop};

use super::boxes;
use super::local::anneal::{Annealing, Schedule};
use super::local::goal::{Estimator, Goal, Judged};
use super::local::walk::Walk;
use super::optimise::Search;
use super::shared::Shared;
use super::ties::{FEW_PEOPLE, crowd, with_more_on_sale};
use crate::allotments::BLEND;
use crate::choice::Prices;
use crate::judging::criterion::Candidate;
use crate::judging::price_list::PriceList;
use crate::judging::problem::Problem;
use crate::record::Show;

/// Where stock is limited, a small crowd finds the region of the best list, and one of so many the list itself.
const MANY_PEOPLE: usize = 40_000;

/// The best blend that is found among the lists that reach the `floor`, with a guarantee of its as its value; or, if none does,
/// the list of greatest guarantee. Also a bound on any guarantee.
pub(super) fn maximise_blend(
    problem: &Problem,
    (caution, floor): (f64, Option<Score>),
    tick: Money,
    shared: &Shared,
    show: Show,
    stop: &Stop,
) -> (Candidate, Score) {
    let crowds = (!problem.has_independent_buyers())
        .then(|| [crowd(problem, FEW_PEOPLE, tick, 0, stop), crowd(problem, MANY_PEOPLE, tick, 1, stop)]);
    let [rough, fine] = [0, 1].map(|size| {
        let typical =
            crowds.as_ref().map_or(Estimator::Integral(tick), |crowds| Estimator::Crowd(&crowds[size]));
        Goal {
            typical: Some(typical),
            caution,
            floor,
            is_hasty: true,
            ..Goal::sure(problem, Objective::Revenue)
        }
    });
    let first = Search::first_look(problem, shared, show, stop);
    let best = Walk::new(fine, &first.record.best().prices, &stop.regardless()).current;
    let (mut blend, mut safest) = (Blend { goal: fine, best, stop }, first.completed(stop));
    let mut has_start = false;
    for rounds_left in (0..=BLEND.earlier_rounds).rev() {
        if !has_start {
            let allowance =
                rounds_left.checked_sub(1).map_or(u64::MAX, |more| BLEND.start / BLEND.growth.pow(more));
            let limited = stop.up_to(allowance);
            safest.look_for_a_start(&limited);
            has_start = !limited.is_due();
        }
        blend.offer_all(shared.lists().iter().filter_map(|list| nearest_allowed(problem, list)));
        // Where the local searches stay below the floor, the whole search for the guarantee may still reach it.
        if let Some(floor) = floor.filter(|&floor| has_start && blend.best.figures.sure < floor) {
            safest.record.enough = floor;
            safest.prove(stop);
            if safest.record.value() < floor {
                break;
            }
        }
        let work = BLEND.exploring / BLEND.growth.pow(rounds_left) as usize;
        let before = blend.best.figures;
        let had_enough = blend.explore(rough, safest.record.best().prices, work);
        blend.settle(work / 2);
        // Among few items, a round that finds no more than one with a fraction of its work is the last.
        let is_in_vain = rounds_left < BLEND.earlier_rounds
            && boxes::suit(problem)
            && !fine.is_better(blend.best.figures, before);
        if (has_start && (had_enough || is_in_vain)) || stop.is_due() {
            break;
        }
    }
    let Judged { prices, figures } = blend.best;
    let is_below = floor.is_some_and(|floor| figures.sure < floor);
    (
        if is_below { safest.record.best() } else { Candidate { prices, value: figures.sure } },
        safest.record.bound(),
    )
}

fn nearest_allowed(problem: &Problem, list: &[NamedPrice]) -> Option<Prices> {
    let rounded = Vec::from_iter(
        list.iter().map(|(item, price)| (item.clone(), price.round(problem.market.decimals()))),
    );
    Some(problem.allowed.fitted(&PriceList::new(problem.market, &rounded).ok()?.prices))
}

/// The best list at a checkpoint, by the finer estimate.
struct Blend<'a> {
    goal: Goal<'a>,
    best: Judged,
    stop: &'a Stop,
}

impl Blend<'_> {
    /// A checkpoint after each of the `lists`.
    fn offer_all(&mut self, mut lists: impl Iterator<Item = Prices>) {
        let mut last = None;
        while !self.stop.is_due()
            && let Some(prices) = lists.next()
        {
            let found =
                (last.as_ref() != Some(&prices)).then(|| Walk::new(self.goal, &prices, self.stop).current);
            self.stop.checkpoint(|| self.best = self.goal.best_of(self.best.clone(), found));
            last = Some(prices);
        }
    }

    /// Hot annealing under the `rough` goal. Returns whether more work would not help it.
    fn explore(&mut self, rough: Goal, safest: Prices, work: usize) -> bool {
        if self.stop.is_due() {
            return false;
        }
        let own = with_more_on_sale(rough, &safest, self.stop).prices;
        self.offer_all([safest, own.clone()].into_iter());
        // Among few items any start will do, and its own one gives the same list with and without hints.
        let start = if boxes::suit(rough.problem) { own } else { self.best.prices.clone() };
        let mut annealing = Annealing::new(rough, &start, Schedule::hot(rough.problem, work), self.stop);
        self.offer_all(annealing.by_ref().map(|found| found.prices));
        annealing.had_enough()
    }

    /// Cold annealing from the best list, and then as many items on sale as lose nothing.
    fn settle(&mut self, work: usize) {
        let (goal, stop) = (self.goal, self.stop);
        if stop.is_due() {
            return;
        }
        let annealing = Annealing::new(goal, &self.best.prices, Schedule::cold(goal.problem, work), stop);
        self.offer_all(annealing.map(|found| found.prices));
        let found = with_more_on_sale(goal, &self.best.prices, stop);
        stop.checkpoint(|| self.best = found);
    }
}
