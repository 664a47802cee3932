//! Which searches the settings call for.

use robust_pricing_model::{Decimal, Matrix, Money, Score, message, set};
use robust_pricing_solvers::{Objective, Result, Settings, Stop, unsuitable};

use super::caution::maximise_blend;
use super::least_regret::{Aim, least_regret};
use super::optimise::{Search, maximise_guarantee};
use super::shared::Shared;
use super::ties::break_tie;
use crate::allotments::JUDGING;
use crate::benchmark::benchmark;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;
use crate::record::{Show, show_regret};
use crate::rules::asked::weighs_typical;

/// The prices, and what their search proved.
pub(super) struct Chosen {
    pub best: Candidate,
    pub profit_bound: Score,
    pub regret_bound: Score,
    /// Whether the answer may state more than the value of `best`. A search for the guarantee that was cut off does not,
    /// or a later list, with a greater value, could state less.
    pub may_be_refined: bool,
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
    let weigh = |values: &Matrix, stop: &Stop| benchmark(market, values, stop);
    let at_lows = || stop.finish(JUDGING.grace, |stop| weigh(&market.valuations().low, stop));
    // For known values the regret is W less the guarantee, so the two objectives are one.
    let is_for_regret = settings.objective == Objective::Regret;
    let show_own = |step, value: Score, bound: Score| show_regret(market, step, [-bound, -value], None, stop);
    if is_for_regret
        && !market.is_known()
        && let Some((best, bound)) = least_regret(problem, Aim::Proof, &show_own, stop)
    {
        return Ok(Chosen::for_regret(best, at_lows().bound, -bound));
    }
    // Otherwise the regret is at least W at the lows less the guarantee, and at most W at the highs less it.
    let ends = is_for_regret.then(|| {
        [&market.valuations().low, &market.valuations().high]
            .map(|values| weigh(values, &stop.briefly(JUDGING.grace)))
    });
    let show = |step, value: Score, bound: Score| match &ends {
        Some([low, high]) => {
            show_regret(market, step, [low.weight - bound, high.bound - value], Some(value), stop)
        }
        None => stop.report([step; 2], [market.total(value), market.total(bound)], market.total(value)),
    };
    let floor = settings.floor.map(|floor| market.ticks_to_reach(floor));
    // Independent buyers of known values always bring just the guarantee.
    let is_estimated = weighs_typical(settings) && !(market.is_known() && problem.has_independent_buyers());
    let (best, bound) = if is_estimated {
        // The lists of good guarantee that it meets are not its answer, so only their bound is shown.
        let weights = (settings.caution.map_or(0.0, Decimal::to_f64), floor);
        maximise_blend(problem, weights, tick, shared, &|step, _, bound| show(step, 0, bound), stop)
    } else {
        maximise_guarantee(problem, settings.engine, shared, &show, stop)
    };
    if floor.is_some_and(|floor| best.value < floor) {
        let hope = if bound > best.value { ", though a longer search may find more" } else { "" };
        let most = set("floor", market.total(best.value));
        return Err(unsuitable(
            message!("no list was found that guarantees so much; give {} or less{hope}", most),
            settings.spelling,
        ));
    }
    let (best, may_be_refined) =
        if is_estimated { (best, true) } else { break_tie(problem, best, tick, stop) };
    Ok(Chosen {
        best,
        profit_bound: bound,
        regret_bound: at_lows().weight - bound,
        may_be_refined,
        is_estimated,
    })
}

/// Prices whose max regret is below `to_beat`, if a short search finds any. With nothing to beat there always are some.
/// No mechanism has less than `lower`. The values that `show` gets are minus the regret.
pub(super) fn beat(
    problem: &Problem,
    lower: Score,
    to_beat: Option<Score>,
    show: Show,
    stop: &Stop,
) -> Option<Chosen> {
    let market = problem.market;
    let at_lows =
        || stop.finish(JUDGING.grace, |stop| benchmark(market, &market.valuations().low, stop)).bound;
    match least_regret(problem, Aim::Beat { lower, to_beat }, show, stop) {
        Some((best, _)) if to_beat.is_some_and(|regret| -best.value >= regret) => None,
        Some((best, _)) => Some(Chosen::for_regret(best, at_lows(), lower)),
        // The regret is then only known to be at most W(high) less the guarantee, which sure offers never exceed.
        None if to_beat.is_some() => None,
        None => {
            let shared = &Shared::default();
            let search = Search::start(problem, shared, &|_, _, _| {}, stop);
            search.look_for_a_start(stop);
            let (best, may_be_refined) = (search.record.best(), stop.goes_on());
            Some(Chosen {
                best,
                profit_bound: at_lows(),
                regret_bound: lower,
                may_be_refined,
                is_estimated: false,
            })
        }
    }
}

impl Chosen {
    /// The search has not looked at the guarantee of its list.
    fn for_regret(best: Candidate, profit_bound: Score, regret_bound: Score) -> Self {
        Self {
            best: Candidate { value: 0, ..best },
            profit_bound,
            regret_bound,
            may_be_refined: true,
            is_estimated: false,
        }
    }
}
