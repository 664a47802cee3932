//! Chooses the prices: a local search that suits the market, and then a proof where one is in reach.

use robust_pricing_model::{Item, Money, PerBuyer, Score};

use super::boxes::{self, Candidate, Criterion};
use super::climb::climb;
use super::independent::anneal::{anneal, ascend};
use super::independent::closed_form::Guarantee;
use super::independent::reassign::reassign;
use super::limited_stock::criteria::{StockGuarantee, matching_at_lows};
use super::limited_stock::sell_out::SellOut;
use super::problem::Problem;
use crate::mechanism::choice::Prices;
use crate::settings::Engine;
use crate::stop::Stop;

/// Boxes in more dimensions than this never get small.
const MOST_ITEMS_FOR_BOXES: usize = 8;
/// Each local search runs from this many seeds, side by side.
const CHAINS: u64 = 2;
/// The local searches may take this share of the time, so that a bound gets some too.
const LOCAL_SHARE: f64 = 0.8;
/// Of that, where stock is limited, the two starts may take these shares.
const SELL_OUT_SHARE: f64 = 0.5;
const ASCENT_SHARE: f64 = 0.2;
/// The two annealings take this many rounds, and steps, for each item squared, since more items tie into
/// longer chains; and each at most so many looks at a pair, which is a second or two.
const ROUNDS_PER_SQUARE: usize = 3;
const STEPS_PER_SQUARE: usize = 10;
const MOST_ANNEALING: usize = 80_000_000;
/// The work of one search over sets of items, and of one climb: a second or two each.
const SELL_OUT_WORK: usize = 600_000_000;
const CLIMB_WORK: usize = 200_000_000;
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
    report: &(impl Fn(Score, Score) + Sync),
    stop: &Stop,
) -> Optimised {
    let (best, bound) = start(problem, report, stop);
    if !problem.has_independent_buyers() {
        return prove(problem, &StockGuarantee::new(problem, stop), best, bound, report, stop);
    }
    #[cfg(feature = "highs")]
    if wants_milp(problem, engine) && best.value < bound && !stop.is_due() {
        return by_milp(problem, best, bound, stop);
    }
    #[cfg(not(feature = "highs"))]
    let _ = engine;
    prove(problem, &Guarantee(problem), best, bound, report, stop)
}

/// Prices of a good guarantee, and a first bound on any guarantee.
pub(super) fn start(problem: &Problem, report: &impl Fn(Score, Score), stop: &Stop) -> (Candidate, Score) {
    let local = stop.share(LOCAL_SHARE);
    let matching = matching_at_lows(problem, &problem.whole_box(), &local);
    report(0, matching.bound);
    let best = if problem.has_independent_buyers() {
        ignoring_stock(problem, true, &local)
    } else {
        with_stock(problem, &matching.holdings, &local)
    };
    report(best.value, matching.bound);
    (best, matching.bound)
}

/// Searches boxes of prices, if there are few enough items.
pub(super) fn prove(
    problem: &Problem,
    criterion: &impl Criterion,
    mut best: Candidate,
    mut bound: Score,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Optimised {
    if best.value < bound && problem.wanted_items().len() <= MOST_ITEMS_FOR_BOXES && !stop.is_due() {
        bound = bound.min(boxes::search(
            problem,
            criterion,
            &mut best,
            |value, found| report(value, found.min(bound)),
            stop,
        ));
    }
    Optimised { best, bound, is_cut_short: false }
}

/// The best prices found for an unlimited supply, by ascent and, if `is_thorough`, by annealing.
fn ignoring_stock(problem: &Problem, is_thorough: bool, stop: &Stop) -> Candidate {
    let mut best = Candidate { prices: problem.highest.clone(), value: 0 };
    ascend(problem, &mut best, stop);
    let looks: usize = problem.consumers().map(|(_, consumer)| consumer.wishes.len().pow(2)).sum();
    let square = problem.wanted_items().len().pow(2);
    let rounds = (ROUNDS_PER_SQUARE * square).min(MOST_ANNEALING / looks.max(1));
    let steps = (STEPS_PER_SQUARE * square).min(MOST_ANNEALING / problem.size().max(1));
    if !is_thorough || stop.is_due() {
        return best;
    }
    // Single prices move best where most buyers want most items, and chains of them where few do.
    let first_half = stop.share(0.5);
    let annealed = best_of(
        problem,
        first_half.map_evenly((0..CHAINS).collect(), |seed, stop| anneal(problem, &best, rounds, seed, stop)),
    );
    best_of(
        problem,
        stop.map_evenly((0..CHAINS).collect(), |seed, stop| reassign(problem, &annealed, steps, seed, stop)),
    )
}

/// Starts from prices that sell out, which suit few copies; and from those for unlimited supply or a
/// discount on the matched lows, which suit many.
fn with_stock(problem: &Problem, matched: &PerBuyer<Vec<(Item, u64)>>, stop: &Stop) -> Candidate {
    let nothing = Candidate { prices: problem.highest.clone(), value: 0 };
    let early = stop.share(SELL_OUT_SHARE);
    let seeds = (0..CHAINS).filter(|_| !problem.has_tight_budgets).collect();
    let sold_out = best_of(
        problem,
        early.map_evenly(seeds, |seed, stop| SellOut::new(problem, SELL_OUT_WORK, stop).search(seed)),
    );
    let mut lows = problem.highest.clone();
    for (buyer, held) in matched.iter() {
        for &(item, _) in held {
            lows[item] = lows[item].min(
                problem.market.terms().affordable(buyer, problem.market.valuations().low[(buyer, item)]),
            );
        }
    }
    let climbed = stop.map_evenly(vec![Some(sold_out), None], |start, stop| {
        let criterion = StockGuarantee::new(problem, stop);
        let is_spent = || criterion.work() > CLIMB_WORK;
        let mut best = start.unwrap_or_else(|| {
            let mut best = nothing.clone();
            best.try_prices(&ignoring_stock(problem, false, &stop.share(ASCENT_SHARE)).prices, &criterion);
            for percent in (0..100).step_by(DISCOUNT_STEP).take_while(|_| !is_spent() && !stop.is_due()) {
                best.try_prices(&discounted(problem, &lows, percent), &criterion);
            }
            best
        });
        climb(problem, &criterion, &mut best, is_spent, stop);
        best
    });
    best_of(problem, climbed)
}

fn best_of(problem: &Problem, candidates: Vec<Candidate>) -> Candidate {
    let mut best = Candidate { prices: problem.highest.clone(), value: 0 };
    for candidate in candidates {
        best.keep_better(candidate);
    }
    best
}

/// `prices` with `percent` of each margin taken off.
fn discounted(problem: &Problem, prices: &Prices, percent: Score) -> Prices {
    let price = |(item, &price): (_, &Money)| match problem.is_offered(prices, item) {
        true => {
            problem.clamp(item, price - Money(((price - problem.costs[item]).wide() * percent / 100) as i64))
        }
        false => price,
    };
    prices.iter().map(price).collect()
}

/// `auto` turns to HiGHS where there are too many items for boxes, and few enough pairs for it to bound.
#[cfg(feature = "highs")]
fn wants_milp(problem: &Problem, engine: Engine) -> bool {
    const MOST_PAIRS: usize = 5_000;
    match engine {
        Engine::Auto => problem.wanted_items().len() > MOST_ITEMS_FOR_BOXES && problem.size() <= MOST_PAIRS,
        other => other != Engine::Search,
    }
}

#[cfg(feature = "highs")]
fn by_milp(problem: &Problem, mut best: Candidate, bound: Score, stop: &Stop) -> Optimised {
    let (prices, claim, is_finished) = super::independent::milp::solve(problem, &best.prices, stop);
    if let Some(prices) = prices {
        let mut found = Candidate { value: Guarantee(problem).value(&prices, 0), prices };
        ascend(problem, &mut found, &Stop::never());
        best.keep_better(found);
    }
    Optimised {
        bound: claim.unless_below(best.value).map_or(bound, |claimed| claimed.min(bound)),
        best,
        is_cut_short: !is_finished,
    }
}
