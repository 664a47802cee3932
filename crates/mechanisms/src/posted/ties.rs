//! Among lists that are equally good, prefers the greater typical profit, and then more items on sale.

use robust_pricing_model::{Money, PerItem, Score};
use robust_pricing_solvers::{Objective, Stop};

use super::boxes;
use super::local::anneal::{Schedule, anneal};
use super::local::goal::{Estimator, Goal, Judged};
use super::local::moves::turning_prices;
use super::local::walk::{LOOKS_PER_KIND, Walk};
use crate::allotments::BLEND;
use crate::choice::Prices;
use crate::costs;
use crate::judging::criterion::{Bounded, Candidate};
use crate::judging::guarantee::by_choice;
use crate::judging::independent::closed_form::Guarantee;
use crate::judging::limited_stock::criteria::StockGuarantee;
use crate::judging::problem::Problem;
use crate::judging::typical::crowd::{Crowd, Draws, Purpose};

/// Where stock is limited, a tie is broken on a crowd of so many, which also finds the region of the best blend.
pub(super) const FEW_PEOPLE: usize = 3_000;
/// A withheld item is tried at so many of its bidders' prices.
const PRICES_TO_OFFER_AT: usize = 16;
/// Sums of floats that should be equal may differ by this share.
const FLOAT_NOISE: f64 = 1e-9;

pub(super) fn crowd<'a>(
    problem: &'a Problem,
    people: usize,
    tick: Money,
    stream: u32,
    stop: &Stop,
) -> Crowd<'a> {
    let lowest = &problem.allowed.lowest;
    stop.spend(people.max(problem.buyers()) * problem.size() / problem.buyers(), costs::DRAW);
    Crowd::draw(
        problem,
        Draws { people, tick, lowest, purpose: Purpose::Search, seed: 0, stream, leans_low: false },
    )
}

/// Among the lists that guarantee as much as `best`, prefers the greater typical profit, and then more items on sale.
/// If the run is cut off first, it takes a short look for a list of the very same guarantee, so that more work never earns less.
/// Also returns whether the run goes on.
pub(super) fn break_tie(problem: &Problem, best: Candidate, tick: Money, stop: &Stop) -> (Candidate, bool) {
    if !stop.is_due() {
        let (found, mut kept) = (among_ties(problem, best.clone(), tick, stop), None);
        stop.checkpoint(|| kept = Some(found));
        if let Some(kept) = kept {
            return (kept, true);
        }
    }
    let found = among_ties(problem, best.clone(), tick, &stop.briefly(BLEND.grace_for_ties));
    (if found.value == best.value { found } else { best }, false)
}

fn among_ties(problem: &Problem, best: Candidate, tick: Money, stop: &Stop) -> Candidate {
    let crowd = (!problem.has_independent_buyers()).then(|| crowd(problem, FEW_PEOPLE, tick, 0, stop));
    let typical = Some(crowd.as_ref().map_or(Estimator::Integral(tick), Estimator::Crowd));
    let sure = Goal::sure(problem, Objective::Revenue);
    let goal = Goal { typical, caution: 0.0, floor: Some(best.value), is_hasty: false, ..sure };
    // The first thing that a seller would miss is an item that could be on sale.
    let mut walk = Walk::new(goal, &with_more_on_sale(goal, &best.prices, stop).prices, stop);
    // Tied lists may lie far apart, where no step leads from one to the other.
    let work_per_list = walk.work();
    let ties = match problem.has_independent_buyers() {
        _ if !boxes::suit(problem) => Vec::new(),
        true => distant_ties(problem, &Guarantee(problem), best.value, stop),
        false => distant_ties(problem, &StockGuarantee::new(problem, stop), best.value, stop),
    };
    let stride = (ties.len() * work_per_list / BLEND.ties).max(1);
    for prices in ties.iter().step_by(stride).take_while(|_| !stop.is_due()) {
        let has_more = count(&on_sale(problem, prices)) > count(&on_sale(problem, &walk.current.prices));
        let margin = FLOAT_NOISE * (walk.current.figures.typical + 1.0);
        walk.try_list(prices, walk.current.figures.typical + if has_more { -margin } else { margin });
    }
    let found = anneal(goal, &walk.current.prices, Schedule::cold(problem, BLEND.ties), stop);
    let found = with_more_on_sale(goal, &found.prices, stop);
    match found.figures.sure >= best.value {
        true => Candidate { prices: found.prices, value: found.figures.sure },
        false => best,
    }
}

fn distant_ties(problem: &Problem, criterion: &impl Bounded, value: Score, stop: &Stop) -> Vec<Prices> {
    let cost = if problem.has_independent_buyers() { 2 } else { LOOKS_PER_KIND };
    let depth = libm::log2(problem.allowed.count()) as usize + 1;
    let width = BLEND.ties / (cost * depth * (problem.size() + 100));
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
pub(super) fn with_more_on_sale(goal: Goal, start: &Prices, stop: &Stop) -> Judged {
    let problem = goal.problem;
    let (mut walk, mut sold) = (Walk::new(goal, start, stop), on_sale(problem, start));
    let most_work = walk.work() + 3 * BLEND.ties;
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
