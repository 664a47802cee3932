//! Chooses the prices: a local search that suits the market, and then a proof where one is in reach.

use std::sync::{Mutex, PoisonError};

use robust_pricing_model::{Item, Money, NamedPrice, PerBuyer, Score};
use robust_pricing_solvers::{Engine, Objective, Stop};

use super::boxes;
use super::decomposition::search::{self as decomposition, Patience};
use super::equilibrium::envy_free_bound;
use super::local::anneal::{Schedule, anneal};
use super::local::goal::Goal;
use super::sell_out::SellOut;
use super::unlimited::ascend::ascend;
use crate::judging::criterion::{Bounded, Candidate, Criterion};
use crate::judging::independent::closed_form::Guarantee;
use crate::judging::limited_stock::criteria::{StockGuarantee, matching_at_lows};
use crate::judging::problem::Problem;

/// Boxes in more dimensions than this never get small, unless the rules leave few lists.
const MOST_ITEMS_FOR_BOXES: usize = 8;
const FEW_LISTS: f64 = 1e12;
/// Up to so many items, nothing proves faster than boxes.
const FEW_ITEMS: usize = 3;
/// The envy-free bound gets only this share of the time, since the boxes or the tie-break that follow may improve the list.
const ENVY_FREE_SHARE: f64 = 0.2;
/// Before a decomposition the start gets this share of the time.
const START_SHARE: f64 = 0.4;
/// The searches for a start run from this many seeds, side by side.
const CHAINS: u64 = 2;
/// The local searches may take this share of the time, so that a bound gets some too.
const LOCAL_SHARE: f64 = 0.8;
/// Of that, where stock is limited, the starts may take these shares.
const SELL_OUT_SHARE: f64 = 0.8;
const ASCENT_SHARE: f64 = 0.2;
/// The work of one search over sets of items, and on the discounts.
const SELL_OUT_WORK: usize = 600_000_000;
const DISCOUNT_WORK: usize = 100_000_000;
/// The work of annealing: about four seconds, or one where a proof may want the rest.
const LONG_WORK: usize = 400_000_000;
const SHORT_WORK: usize = 100_000_000;
/// The ascent that follows it gets this share of the time.
const POLISH_SHARE: f64 = 0.03;
/// Discounts on the matched lows are tried in steps of this many percent.
const DISCOUNT_STEP: usize = 5;

/// The best prices found, and a value that no prices exceed.
pub(super) struct Optimised {
    pub best: Candidate,
    pub bound: Score,
    /// Whether HiGHS was stopped.
    pub is_cut_short: bool,
}

/// The prices of greatest guarantee. `report` is shown the value and the bound as they close in.
pub(super) fn maximise_guarantee(
    problem: &Problem,
    engine: Engine,
    shared: &Shared,
    report: &(impl Fn(Score, Score) + Sync),
    stop: &Stop,
) -> Optimised {
    #[cfg(feature = "highs")]
    if !matches!(engine, Engine::Auto | Engine::Search) {
        let (best, bound) = start(problem, shared, report, stop);
        return by_milp(problem, best, bound, stop);
    }
    #[cfg(not(feature = "highs"))]
    let _ = engine;
    if !suits_decomposition(problem) {
        let (best, bound) = start(problem, shared, report, stop);
        return prove_guarantee(problem, best, bound, report, stop);
    }
    // Without a time limit, a proof that is out of reach must not keep the answer back.
    let has_end = stop.remaining().is_some() || suits_boxes(problem);
    decompose(problem, if has_end { Patience::Endless } else { Patience::WhileItPays }, shared, report, stop)
}

/// Prices of a good guarantee, from which to look for a blend, and a bound on any guarantee.
pub(super) fn start_for_blend(problem: &Problem, shared: &Shared, stop: &Stop) -> Optimised {
    if problem.is_sparse() && suits_decomposition(problem) {
        return decompose(problem, Patience::Brief, shared, &|_, _| {}, stop);
    }
    let (best, bound) = start(problem, shared, &|_, _| {}, stop);
    Optimised { best, bound, is_cut_short: false }
}

fn decompose(
    problem: &Problem,
    patience: Patience,
    shared: &Shared,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Optimised {
    // In a sparse market the decomposition finds better lists than annealing, and sooner.
    let (mut best, bound) = match problem.is_sparse() {
        true => {
            (ascended(problem, stop), matching_at_lows(problem, &problem.allowed.whole_box(), stop).bound)
        }
        false => start(problem, shared, report, &stop.share(START_SHARE)),
    };
    let bound = decomposition::search(problem, &mut best, bound, patience, report, stop);
    Optimised { best, bound, is_cut_short: false }
}

fn suits_decomposition(problem: &Problem) -> bool {
    problem.has_independent_buyers()
        && problem.allowed.open_items().len() > FEW_ITEMS
        && decomposition::is_in_reach(problem)
}

fn prove_guarantee(
    problem: &Problem,
    best: Candidate,
    mut bound: Score,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Optimised {
    if problem.has_independent_buyers() {
        return prove(problem, &Guarantee(problem), best, bound, report, stop);
    }
    if best.value < bound && problem.allowed.open_items().len() > FEW_ITEMS {
        bound = envy_free_bound(problem, best.value, &stop.share(ENVY_FREE_SHARE))
            .map_or(bound, |other| other.min(bound));
        report(best.value, bound);
    }
    prove(problem, &StockGuarantee::new(problem, stop), best, bound, report, stop)
}

/// What the searches on one market under the same rules hand on to one another.
#[derive(Default)]
pub(crate) struct Shared {
    start: Mutex<Option<Start>>,
    /// Other lists, by name, from which a search for a blend may go on.
    pub lists: Vec<Vec<NamedPrice>>,
}

/// What the local search for the guarantee has found.
#[derive(Clone)]
struct Start {
    best: Candidate,
    bound: Score,
    /// Whether more time might improve it.
    is_hurried: bool,
}

/// Prices of a good guarantee, and a first bound on any guarantee.
pub(super) fn start(
    problem: &Problem,
    shared: &Shared,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> (Candidate, Score) {
    let (local, halfway) = (&stop.share(LOCAL_SHARE), stop.share(LOCAL_SHARE / 2.0));
    let known = shared.start.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let Start { mut best, bound, is_hurried } = known.unwrap_or_else(|| {
        let matching = matching_at_lows(problem, &problem.allowed.whole_box(), local);
        report(0, matching.bound);
        let best = match problem.has_independent_buyers() {
            true => ascended(problem, local),
            false => with_stock(problem, &matching.holdings, local),
        };
        Start { best, bound: matching.bound, is_hurried: true }
    });
    report(best.value, bound);
    if is_hurried && best.value < bound {
        improve(problem, Objective::Revenue, &mut best, local);
    }
    report(best.value, bound);
    let found = Start { best: best.clone(), bound, is_hurried: halfway.is_due() };
    *shared.start.lock().unwrap_or_else(PoisonError::into_inner) = Some(found);
    (best, bound)
}

/// Anneals from `best`.
pub(super) fn improve(problem: &Problem, objective: Objective, best: &mut Candidate, stop: &Stop) {
    let mut run = |schedule: Schedule, stop: &Stop| {
        let found = anneal(Goal::sure(problem, objective), &best.prices, schedule, stop);
        best.keep_better(Candidate { prices: found.prices, value: found.figures.sure });
    };
    let work = if suits_boxes(problem) { SHORT_WORK } else { LONG_WORK };
    if !problem.has_independent_buyers() {
        // Prices that sell out are often a few ticks from a better list, which a hot search would leave at once.
        run(Schedule::cold(problem, SHORT_WORK), &stop.share(0.5));
        return run(Schedule::hot(problem, work).brief(), stop);
    }
    run(Schedule::hot(problem, work), &stop.share(1.0 - POLISH_SHARE));
    if objective == Objective::Revenue {
        ascend(problem, best, stop);
    }
}

/// Whether a search over boxes may come to an end.
pub(super) fn suits_boxes(problem: &Problem) -> bool {
    let allowed = &problem.allowed;
    allowed.open_items().len() <= MOST_ITEMS_FOR_BOXES
        || (allowed.is_restricted() && allowed.count() <= FEW_LISTS)
}

/// Searches boxes of prices, if there are few enough items.
pub(super) fn prove(
    problem: &Problem,
    criterion: &impl Bounded,
    mut best: Candidate,
    mut bound: Score,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Optimised {
    if best.value < bound && suits_boxes(problem) && !stop.is_due() {
        let show = |value, found: Score| report(value, found.min(bound));
        bound = bound.min(boxes::search(&problem.allowed, criterion, &mut best, show, stop));
    }
    Optimised { best, bound, is_cut_short: false }
}

/// Prices for an unlimited supply that no single change improves.
fn ascended(problem: &Problem, stop: &Stop) -> Candidate {
    let mut best = Candidate::of(problem.allowed.highest.clone(), &Guarantee(problem));
    ascend(problem, &mut best, stop);
    best
}

/// The best of prices that sell out, which suit few copies; and of those for unlimited supply and discounts on the matched
/// lows, which suit many.
fn with_stock(problem: &Problem, matched: &PerBuyer<Vec<(Item, u64)>>, stop: &Stop) -> Candidate {
    let (allowed, criterion) = (&problem.allowed, StockGuarantee::new(problem, stop));
    let mut best = Candidate { prices: allowed.highest.clone(), value: 0 };
    let seeds = (0..CHAINS).filter(|_| !problem.has_tight_budgets).collect();
    let search = |seed: u64, stop: &Stop| SellOut::new(problem, SELL_OUT_WORK, stop).search(seed);
    for sold_out in stop.share(SELL_OUT_SHARE).map_evenly(seeds, search) {
        // That search takes any item to be free to withhold, and its value holds only if that is so.
        match allowed.is_required.values().contains(&true) {
            true => drop(best.try_prices(&allowed.fitted(&sold_out.prices), &criterion)),
            false => best.keep_better(sold_out),
        }
    }
    best.try_prices(&ascended(problem, &stop.share(ASCENT_SHARE)).prices, &criterion);
    let (mut lows, market) = (allowed.highest.clone(), problem.market);
    for (buyer, held) in matched.iter() {
        for &(item, _) in held {
            lows[item] =
                lows[item].min(market.terms().affordable(buyer, market.valuations().low[(buyer, item)]));
        }
    }
    for percent in
        (0..100).step_by(DISCOUNT_STEP).take_while(|_| criterion.work() < DISCOUNT_WORK && !stop.is_due())
    {
        let discounted = problem.discounted(&lows, |margin| Money((margin.wide() * percent / 100) as i64));
        best.try_prices(&allowed.fitted(&discounted), &criterion);
    }
    best
}

#[cfg(feature = "highs")]
fn by_milp(problem: &Problem, mut best: Candidate, bound: Score, stop: &Stop) -> Optimised {
    if best.value >= bound || stop.is_due() {
        return Optimised { best, bound, is_cut_short: false };
    }
    let (prices, claim, is_finished) = super::unlimited::milp::solve(problem.market, &best.prices, stop);
    if let Some(prices) = prices {
        let mut found = Candidate::of(problem.allowed.fitted(&prices), &Guarantee(problem));
        ascend(problem, &mut found, &Stop::never());
        best.keep_better(found);
    }
    let bound = claim.unless_below(best.value).map_or(bound, |claimed| claimed.min(bound));
    Optimised { best, bound, is_cut_short: !is_finished }
}
