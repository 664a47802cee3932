//! Tries a price list: buyers choose in order, in each scenario of a set or in draws from intervals.

use robust_pricing_model::{Decimal, Market, Matrix, Money, NamedPrice, draws};
use robust_pricing_solvers::{Result, Settings, SolveError, Stop, check_limits, in_turns};
use serde::{Deserialize, Serialize};

use super::judge::judge;
use super::price_list::PriceList;
use super::typical::estimate::Typical;
use crate::benchmark::benchmark;
use crate::choice::Scenario;
use crate::costs;
use crate::design::{MarginsOfError, Offer};

/// The most draws in one evaluation.
const MOST_DRAWS: usize = 1_000_000;
/// Each buyer has values of his own in a draw, unless the counts come to more than this. The buyers of a row then come in
/// groups that share theirs, so that the work does not grow with the counts.
const MOST_DRAWN_APART: u64 = 200;
/// So many draws are tried side by side, or fewer where they would hold more values than this.
const DRAWS_AT_ONCE: usize = 64;
const VALUES_AT_ONCE: usize = 1_000_000;

/// What a price list brings in one scenario or draw.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The sum of the prices paid.
    pub revenue: Decimal,
    /// That less the costs.
    pub profit: Decimal,
    /// How far the profit is below W(X), the maximum-weight matching.
    pub regret: Decimal,
    /// The sum of the buyers' utilities.
    pub welfare: Decimal,
    /// How many items sell.
    pub sold: usize,
}

/// The least, the mean and the greatest of an amount. The mean is rounded to six more decimals than the data have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Range {
    pub least: Decimal,
    pub mean: Decimal,
    pub greatest: Decimal,
}

/// What a price list brings across scenarios or draws.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The seed, if the outcomes are random draws. Their extremes are then no worst case.
    pub seed: Option<u64>,
    /// One for each scenario or draw, in order.
    pub outcomes: Vec<Outcome>,
    /// How many draws were asked for but not made, because a limit or an interrupt ended the run.
    pub draws_left_out: usize,
    /// The revenue over the outcomes.
    pub revenue: Range,
    /// The profit over the outcomes.
    pub profit: Range,
    /// The regret over the outcomes.
    pub regret: Range,
    /// No scenario within the intervals, and no order of the buyers, brings less profit. None for a scenario set.
    pub guaranteed_profit: Option<Decimal>,
    /// Whether some scenario and order bring just that. In a large market with limited stock it may be only a bound.
    pub is_guarantee_exact: bool,
    /// What the list is expected to earn when buyers come in a random order. It has draws of its own, from the same seed.
    pub typical: Typical,
    /// The items on sale, each with the copies that it sells.
    pub offers: Vec<Offer>,
    /// Whether groups of a row's buyers shared their values in each draw. The draws then vary more than in truth.
    pub is_grouped: bool,
    /// On a sample: how far the guarantee may be from that of its population.
    pub margins_of_error: Option<MarginsOfError>,
    /// The counted work. As a work limit, it gives this evaluation again.
    pub work: Decimal,
}

/// Lets the buyers choose in order from `prices`, a list of item names and prices. Items that are
/// not listed, or are priced below their cost, are withheld. A market of intervals is drawn from `count` times, starting from `seed`.
///
/// # Errors
/// If an item is unknown or priced twice differently, a price is past the limits, or `count` is
/// not from 1 to a million.
pub fn evaluate(
    market: &Market,
    prices: &[(String, Decimal)],
    count: usize,
    seed: u64,
) -> Result<Evaluation> {
    evaluate_until(market, prices, count, seed, &Stop::never())
}

/// The same as [`evaluate`], within the limits of `settings`, on its threads and under its monitor. When a limit
/// is reached it reports the draws so far.
///
/// # Errors
/// As for [`evaluate`].
pub fn evaluate_with(
    market: &Market,
    prices: &[(String, Decimal)],
    count: usize,
    seed: u64,
    settings: &Settings,
) -> Result<Evaluation> {
    check_limits(settings)?;
    evaluate_until(market, prices, count, seed, &Stop::start(settings))
}

pub(crate) fn evaluate_until(
    market: &Market,
    prices: &[NamedPrice],
    count: usize,
    seed: u64,
    stop: &Stop,
) -> Result<Evaluation> {
    if !(1..=MOST_DRAWS).contains(&count) {
        return Err(SolveError::Unsuitable(format!(
            "{count} draws were asked for; give a number from 1 to {MOST_DRAWS}"
        )));
    }
    let is_drawn = !market.is_known() && !market.is_scenario_set();
    let apart = if is_drawn { MOST_DRAWN_APART.min(market.population()) } else { 0 };
    let (whole, split) = (market, market.split_up(apart).0);
    let market = &*split;
    let list = PriceList::new(market, prices)?;
    let (decimals, parts) = (list.market.decimals(), market.terms().parts());
    // Whoever refused just the price in the list is not drawn as buying at it.
    let (ranges, terms) = (list.market.valuations(), list.market.terms());
    let refusals = Vec::from_iter(list.market.valued_pairs().filter(|&pair @ (_, item)| {
        ranges.high[pair] == list.prices[item]
            && terms.is_refused(item, [ranges.low[pair], ranges.high[pair]])
    }));
    // The draws are in the market's own ticks, however fine the prices are.
    let outcome = |values: &Matrix, stop: &Stop| {
        stop.spend(values.buyers() * values.items(), costs::DRAW);
        let mut values = values.map(|value| Money(value.0 * list.tick.0));
        for &pair in &refusals {
            values[pair] = values[pair].min(list.prices[pair.1] - list.tick);
        }
        let scenario = Scenario::new(&values, &list.market);
        let takings = scenario.takings(&scenario.choose(&list.prices), &list.prices);
        let best = benchmark(&list.market, &values, stop).bound;
        let [revenue, profit, welfare] =
            [takings.revenue, takings.profit, takings.welfare].map(|ticks| list.market.total(ticks));
        let regret = list.market.total_up(best - takings.profit);
        Outcome { revenue, profit, regret, welfare, sold: (takings.sold / parts) as usize }
    };
    let outcomes_within = |stop: &Stop| match &market.valuations().scenarios[..] {
        [] if is_drawn => of_draws(market, count, seed, outcome, stop),
        [] => vec![outcome(&market.valuations().low, &stop.regardless())],
        scenarios => stop.map(scenarios.iter().collect(), |values| outcome(values, &stop.regardless())),
    };
    let (mut judged, mut outcomes) = (None, Vec::new());
    stop.take_turns(vec![
        in_turns(1, |stop| judged = Some(judge(whole, prices, seed, stop))),
        in_turns(1, |stop| outcomes = outcomes_within(stop)),
    ]);
    let judged = judged.expect("every step runs")?;
    let range = |amount: fn(&Outcome) -> Decimal| {
        let amounts = || outcomes.iter().map(amount);
        let (total, count) =
            (amounts().filter_map(|amount| amount.units_at(decimals)).sum::<i128>(), outcomes.len() as i128);
        let millionths = total / count * 1_000_000 + (total % count * 1_000_000 + count / 2) / count;
        let mean = Decimal::new(millionths, decimals + 6);
        Range { least: amounts().min().unwrap_or(mean), mean, greatest: amounts().max().unwrap_or(mean) }
    };
    Ok(Evaluation {
        seed: is_drawn.then_some(seed),
        revenue: range(|outcome| outcome.revenue),
        profit: range(|outcome| outcome.profit),
        guaranteed_profit: (!market.is_scenario_set()).then_some(judged.profit),
        is_guarantee_exact: judged.is_exact && !market.is_scenario_set(),
        typical: judged.typical,
        offers: judged.offers,
        draws_left_out: if is_drawn { count - outcomes.len() } else { 0 },
        regret: range(|outcome| outcome.regret),
        is_grouped: is_drawn && market.terms().counts.values().iter().any(|&count| count > parts),
        margins_of_error: judged.margins_of_error,
        outcomes,
        work: stop.work(),
    })
}

/// The outcomes of the first `count` draws, or of as many as the limits allow, but at least one.
fn of_draws(
    market: &Market,
    count: usize,
    seed: u64,
    outcome: impl Fn(&Matrix, &Stop) -> Outcome + Sync,
    stop: &Stop,
) -> Vec<Outcome> {
    let at_once =
        (VALUES_AT_ONCE / (market.buyers().count() * market.items().count())).clamp(2, DRAWS_AT_ONCE);
    let mut draws = draws(market, seed).take(count);
    let mut outcomes = Vec::from_iter(draws.next().map(|values| outcome(&values, &stop.regardless())));
    while outcomes.len() < count && !stop.is_due() {
        let found = stop.map(draws.by_ref().take(at_once).collect(), |values| outcome(&values, stop));
        stop.checkpoint(|| {
            outcomes.extend(found);
            stop.report_progress(outcomes.len(), count);
        });
    }
    outcomes
}
