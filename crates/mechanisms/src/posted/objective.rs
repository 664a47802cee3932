//! Which searches the settings call for, and how they share the time.

use std::time::Duration;

use robust_pricing_model::{Decimal, Message, Money, NamedPrice, Score, message, set};
use robust_pricing_solvers::{Engine, Objective, Result, Settings, Stop, unsuitable};

use super::caution;
use super::least_regret::{Aim, least_regret};
use super::optimise::{self, Optimised, Shared};
use crate::benchmark::benchmark;
use crate::choice::Prices;
use crate::judging::criterion::Candidate;
use crate::judging::price_list::{PriceList, ticks_from};
use crate::judging::problem::Problem;
use crate::rules::asked::weighs_typical;

/// A run that is out of time gets this much more for the benchmark.
const TIME_FOR_THE_BENCHMARK: Duration = Duration::from_millis(200);
/// Where the guarantee only gives a start, it gets this share of the time; and where it is the objective, all but a tie-break's.
const START_SHARE: f64 = 0.5;
const GUARANTEE_SHARE: f64 = 0.92;
/// A search for a blend that takes this share of its time has been hurried.
const NEARLY_ALL: f64 = 0.8;

/// The prices, and what their search proved.
pub(super) struct Chosen {
    pub best: Candidate,
    pub profit_bound: Score,
    pub regret_bound: Score,
    pub is_cut_short: bool,
    /// Whether an estimate took part in the objective, so that nothing proves it optimal.
    pub is_estimated: bool,
}

pub(super) fn choose(
    problem: &Problem,
    tick: Money,
    settings: &Settings,
    shared: &Shared,
    stop: &Stop,
) -> Result<Chosen> {
    let market = problem.market;
    let show = |lower: Score, upper: Score| stop.report(market.amount(lower), market.amount(upper));
    // For known values the regret is W less the guarantee, so the two objectives are one.
    let least_regret = match settings.objective {
        Objective::Regret if !market.is_known() => least_regret(problem, Aim::Proof, &show, stop),
        _ => None,
    };
    let at_lows = benchmark(market, &market.valuations().low, &stop.with_grace(TIME_FOR_THE_BENCHMARK));
    if let Some(Optimised { best, bound, is_cut_short }) = least_regret {
        let (best, profit_bound) = (Candidate { value: 0, ..best }, at_lows.bound);
        return Ok(Chosen { best, profit_bound, regret_bound: -bound, is_cut_short, is_estimated: false });
    }
    // Any prices have a regret of at least W at the lows less their guarantee.
    let report = |value: Score, bound: Score| match settings.objective {
        Objective::Revenue => show(value, bound),
        _ => show((at_lows.weight - bound).max(0), at_lows.bound - value),
    };
    // Independent buyers of known values always bring just the guarantee.
    let is_estimated = weighs_typical(settings) && !(market.is_known() && problem.has_independent_buyers());
    let Optimised { best, bound, is_cut_short } = if is_estimated {
        optimise::start_for_blend(problem, shared, &stop.share(START_SHARE))
    } else {
        let early = stop.share(GUARANTEE_SHARE);
        let found = optimise::maximise_guarantee(problem, settings.engine, shared, &report, &early);
        Optimised { is_cut_short: found.is_cut_short || early.is_due(), ..found }
    };
    let floor = settings.floor.map(|floor| ticks_from(floor.max(Decimal::ZERO), market.decimals()));
    let best = match floor {
        Some(floor) if best.value < floor => up_to_the_floor(problem, floor, shared, stop)
            .map_err(|fault| unsuitable(fault, settings.spelling))?,
        _ => best,
    };
    let nearly_all = stop.share(NEARLY_ALL);
    let best = if is_estimated {
        let hints = shared.lists.iter().filter_map(|list| nearest_allowed(problem, list)).collect();
        let weights = (settings.caution.map_or(0.0, Decimal::to_f64), floor);
        caution::maximise_blend(problem, (&best, hints), weights, tick, stop)
    } else {
        caution::break_tie(problem, best, tick, stop)
    };
    let is_cut_short = is_cut_short || (is_estimated && nearly_all.is_due());
    Ok(Chosen { best, profit_bound: bound, regret_bound: at_lows.weight - bound, is_cut_short, is_estimated })
}

/// Prices whose max regret is below `to_beat`, if a short search finds any. With nothing to beat there always are some.
/// No mechanism has less than `lower`.
pub(super) fn beat(problem: &Problem, lower: Score, to_beat: Option<Score>, stop: &Stop) -> Option<Chosen> {
    let silent = &|_, _| {};
    let best = match least_regret(problem, Aim::Beat { lower, to_beat }, silent, stop) {
        Some(Optimised { best, .. }) if to_beat.is_some_and(|regret| -best.value >= regret) => return None,
        Some(Optimised { best, .. }) => Candidate { value: 0, ..best },
        // The regret is then only known to be at most W(high) less the guarantee, which sure offers never exceed.
        None if to_beat.is_some() => return None,
        None => optimise::start(problem, &Shared::default(), silent, stop).0,
    };
    let (market, stop) = (problem.market, &stop.with_grace(TIME_FOR_THE_BENCHMARK));
    let profit_bound = benchmark(market, &market.valuations().low, stop).bound;
    Some(Chosen { best, profit_bound, regret_bound: lower, is_cut_short: false, is_estimated: false })
}

fn nearest_allowed(problem: &Problem, list: &[NamedPrice]) -> Option<Prices> {
    let rounded = Vec::from_iter(
        list.iter().map(|(item, price)| (item.clone(), price.round(problem.market.decimals()))),
    );
    Some(problem.allowed.fitted(&PriceList::new(problem.market, &rounded).ok()?.prices))
}

/// Where a short search stays below the floor, the whole search for the guarantee may still reach it.
fn up_to_the_floor(
    problem: &Problem,
    floor: Score,
    shared: &Shared,
    stop: &Stop,
) -> Result<Candidate, Message> {
    let Optimised { best, bound, .. } =
        optimise::maximise_guarantee(problem, Engine::Search, shared, &|_, _| {}, &stop.share(NEARLY_ALL));
    if best.value >= floor {
        return Ok(best);
    }
    let hope = if bound > best.value { ", though a longer search may find more" } else { "" };
    Err(message!(
        "no list was found that guarantees so much; give {} or less{hope}",
        set("floor", problem.market.amount(best.value))
    ))
}
