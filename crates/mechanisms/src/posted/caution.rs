//! Chooses prices by their typical profit: in a blend with the guarantee, above a floor on it, or to break a tie.

use robust_pricing_model::{Money, PerItem, Score};
use robust_pricing_solvers::{Objective, Stop};

use super::boxes;
use super::local::anneal::{Schedule, anneal};
use super::local::goal::{Estimator, Goal, Judged};
use super::local::moves::turning_prices;
use super::local::walk::{LOOKS_PER_KIND, Walk};
use super::optimise::suits_boxes;
use crate::choice::Prices;
use crate::judging::criterion::{Bounded, Candidate};
use crate::judging::guarantee::by_choice;
use crate::judging::independent::closed_form::Guarantee;
use crate::judging::limited_stock::criteria::StockGuarantee;
use crate::judging::problem::Problem;
use crate::judging::typical::crowd::{Crowd, Draws, Purpose};

/// Where stock is limited, a small crowd finds the region of the best list, and a large one the list itself.
const FEW_PEOPLE: usize = 3_000;
const MANY_PEOPLE: usize = 40_000;
const EXPLORING_SHARE: f64 = 0.7;
/// The work of exploring, and of each part of breaking a tie.
const WORK: usize = 150_000_000;
const WORK_ON_TIES: usize = 15_000_000;
/// A withheld item is tried at so many of its bidders' prices.
const PRICES_TO_OFFER_AT: usize = 16;
/// Sums of floats that should be equal may differ by this share.
const FLOAT_NOISE: f64 = 1e-9;

fn crowd<'a>(problem: &'a Problem, people: usize, tick: Money, stream: u32) -> Crowd<'a> {
    let lowest = &problem.allowed.lowest;
    Crowd::draw(problem, Draws { people, tick, lowest, purpose: Purpose::Search, seed: 0, stream })
}

/// The best blend that is found from `start` or from one of the `hints`, among the lists that reach the `floor`. The value is
/// a guarantee of theirs.
pub(super) fn maximise_blend(
    problem: &Problem,
    (start, hints): (&Candidate, Vec<Prices>),
    (caution, floor): (f64, Option<Score>),
    tick: Money,
    stop: &Stop,
) -> Candidate {
    let sure = Goal::sure(problem, Objective::Revenue);
    let goal = |typical| Goal { typical: Some(typical), caution, floor, is_hasty: true, ..sure };
    let best_with_hints = |goal: Goal, own: &Prices| {
        let judged = |prices: &Prices| Walk::new(goal, prices, stop).current;
        let mut hinted = hints.iter().take_while(|_| !stop.is_due()).map(judged).peekable();
        if hinted.peek().is_none() { own.clone() } else { goal.best_of(judged(own), hinted).prices }
    };
    let explore = |goal: Goal, stop: &Stop| {
        let start = with_more_on_sale(goal, &start.prices, &stop.share(0.3)).prices;
        // Among few items any start will do, and its own one gives the same list with and without hints.
        let start = if suits_boxes(problem) { start } else { best_with_hints(goal, &start) };
        anneal(goal, &start, Schedule::hot(problem, WORK), stop)
    };
    let settle = |goal: Goal, explored: &Prices| {
        let start = &best_with_hints(goal, explored);
        let found = anneal(goal, start, Schedule::cold(problem, WORK / 2), &stop.share(0.9));
        with_more_on_sale(goal, &found.prices, stop)
    };
    let early = &stop.share(EXPLORING_SHARE);
    let found = if problem.has_independent_buyers() {
        let goal = goal(Estimator::Integral(tick));
        settle(goal, &explore(goal, early).prices)
    } else {
        let (few, many) = (crowd(problem, FEW_PEOPLE, tick, 0), crowd(problem, MANY_PEOPLE, tick, 1));
        settle(goal(Estimator::Crowd(&many)), &explore(goal(Estimator::Crowd(&few)), early).prices)
    };
    match floor.is_some_and(|floor| found.figures.sure < floor) {
        true => start.clone(),
        false => Candidate { prices: found.prices, value: found.figures.sure },
    }
}

/// Among the lists that guarantee as much as `best`, prefers the greater typical profit, and then more items on sale.
pub(super) fn break_tie(problem: &Problem, best: Candidate, tick: Money, stop: &Stop) -> Candidate {
    if stop.is_due() {
        return best;
    }
    let crowd = (!problem.has_independent_buyers()).then(|| crowd(problem, FEW_PEOPLE, tick, 0));
    let typical = Some(crowd.as_ref().map_or(Estimator::Integral(tick), Estimator::Crowd));
    let sure = Goal::sure(problem, Objective::Revenue);
    let goal = Goal { typical, caution: 0.0, floor: Some(best.value), is_hasty: false, ..sure };
    let mut walk = Walk::new(goal, &best.prices, stop);
    // Tied lists may lie far apart, where no step leads from one to the other.
    let (early, work_per_list) = (&stop.share(0.5), walk.work());
    let ties = match problem.has_independent_buyers() {
        _ if !suits_boxes(problem) => Vec::new(),
        true => distant_ties(problem, &Guarantee(problem), best.value, early),
        false => distant_ties(problem, &StockGuarantee::new(problem, early), best.value, early),
    };
    let stride = (ties.len() * work_per_list / WORK_ON_TIES).max(1);
    for prices in ties.iter().step_by(stride).take_while(|_| !early.is_due()) {
        let has_more = count(&on_sale(problem, prices)) > count(&on_sale(problem, &walk.current.prices));
        let margin = FLOAT_NOISE * (walk.current.figures.typical + 1.0);
        walk.try_list(prices, walk.current.figures.typical + if has_more { -margin } else { margin });
    }
    let found = anneal(goal, &walk.current.prices, Schedule::cold(problem, WORK_ON_TIES), &stop.share(0.7));
    let found = with_more_on_sale(goal, &found.prices, stop);
    match found.figures.sure >= best.value {
        true => Candidate { prices: found.prices, value: found.figures.sure },
        false => best,
    }
}

fn distant_ties(problem: &Problem, criterion: &impl Bounded, value: Score, stop: &Stop) -> Vec<Prices> {
    let cost = if problem.has_independent_buyers() { 2 } else { LOOKS_PER_KIND };
    let depth = libm::log2(problem.allowed.count()) as usize + 1;
    let width = WORK_ON_TIES / (cost * depth * (problem.size() + 100));
    boxes::reaching(&problem.allowed, criterion, value, width, stop)
}

/// Whether somebody may choose each item.
fn on_sale(problem: &Problem, prices: &Prices) -> PerItem<bool> {
    by_choice(problem, prices).0.values().iter().map(|&most| most > 0).collect()
}

fn count(on_sale: &PerItem<bool>) -> usize {
    on_sale.values().iter().filter(|&&is_on_sale| is_on_sale).count()
}

/// Puts each withheld item on sale that somebody may then choose, where the goal loses nothing by it.
fn with_more_on_sale(goal: Goal, start: &Prices, stop: &Stop) -> Judged {
    let problem = goal.problem;
    let (mut walk, mut sold) = (Walk::new(goal, start, stop), on_sale(problem, start));
    let most_work = walk.work() + 3 * WORK_ON_TIES;
    for item in problem.wanted_items() {
        if sold[item] || walk.work() > most_work || stop.is_due() {
            continue;
        }
        let (before, bidders) = (walk.current.prices.clone(), &problem.bidders[item]);
        let (least, greatest) = problem.allowed.room(&before, item);
        let some = bidders.iter().step_by(bidders.len().div_ceil(PRICES_TO_OFFER_AT));
        for price in some.flat_map(|&(buyer, _)| turning_prices(problem.segment(buyer), &before, item)) {
            let mut prices = before.clone();
            prices[item] = problem.allowed.clamp(item, price).clamp(least, greatest);
            let enough = goal.blend(walk.current.figures) * (1.0 - FLOAT_NOISE);
            if walk.try_step(&prices, [item].into_iter(), enough) {
                walk.count_work(problem.size());
                if count(&on_sale(problem, &prices)) > count(&sold) {
                    sold = on_sale(problem, &prices);
                    break;
                }
                walk.jump(&before);
            }
        }
    }
    walk.current
}
