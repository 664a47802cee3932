//! The five answers, field by field in the order in which they are written.

use robust_pricing_mechanisms::{self as mechanisms, BoundCovers, MarginsOfError, Offer, Range};
use robust_pricing_model::{Decimal, Market};
use robust_pricing_solvers::{self as solvers, Engine, MechanismFamily, Method, Objective, Settings, Status};

use super::document::document;
use super::parts::{self, Choice, LeftOut, MarketSize, Sale, Sold, WorstCase};
use crate::comparison::decision::sentences;
use crate::comparison::lines::{commands, lines};

const BENCHMARK: &str = "maximum_weight_matching";

document! {
    /// The JSON of `solve`. If the market's file was read with a `spread`, a `scale` or a `supply`, set them for `verify`.
    Solution, pub fn new(market: &Market, found: &solvers::Solution) {
        market: Option<MarketSize> = Some(MarketSize::of(market)),
        status: Status = found.status,
        objective: Objective = found.objective,
        method: Method = found.method,
        engine: Engine = found.engine,
        spread: Option<String> = None,
        scale: Option<String> = None,
        supply: Option<String> = None,
        #[serde(default)]
        sample: bool = market.is_sample(),
        #[serde(default)]
        envy: Decimal = found.envy,
        welfare_weight: Decimal = found.welfare_weight.value(),
        regret: Option<Decimal> = found.regret,
        regret_lower_bound: Option<Decimal> = found.regret_lower_bound,
        claimed_regret: Option<Decimal> = found.claimed_regret,
        revenue: Decimal = found.revenue,
        profit: Option<Decimal> = Some(found.profit),
        revenue_upper_bound: Option<Decimal> = found.revenue_upper_bound,
        welfare: Decimal = found.welfare,
        sold: usize = found.sold(),
        sales: Vec<Sale> = parts::sales(market, found),
        withheld: Vec<String> = found.withheld.clone(),
        worst_case: Option<WorstCase> = found.worst_case.as_ref().map(WorstCase::of),
        cuts: usize = found.cuts,
        seconds: f64 = found.seconds,
        work: Option<Decimal> = Some(found.work),
    }
}

document! {
    /// The JSON of `mechanism`. Its `spread`, `scale` and `supply` are as in [`Solution`].
    Mechanism, pub fn new(market: &Market, found: &mechanisms::Mechanism) {
        market: Option<MarketSize> = Some(MarketSize::of(market)),
        family: MechanismFamily = found.family,
        bound_covers: Option<BoundCovers> = Some(found.bound_covers),
        objective: Option<Objective> = Some(found.objective),
        caution: Option<Decimal> = found.caution,
        floor: Option<Decimal> = found.floor,
        spread: Option<String> = None,
        scale: Option<String> = None,
        supply: Option<String> = None,
        #[serde(default)]
        sample: bool = market.is_sample(),
        benchmark: String = BENCHMARK.to_owned(),
        guaranteed_in: Option<String> =
            Some(if market.is_scenario_set() { "given_scenarios" } else { "all_scenarios" }.to_owned()),
        status: Status = found.status,
        regret: Decimal = found.regret,
        regret_is_exact: Option<bool> = Some(found.is_regret_exact),
        regret_lower_bound: Decimal = found.regret_lower_bound,
        revenue: Decimal = found.revenue,
        profit: Option<Decimal> = Some(found.profit),
        profit_upper_bound: Option<Decimal> = found.profit_upper_bound,
        typical_profit: Option<Decimal> = Some(found.typical.profit),
        typical_error: Option<Decimal> = Some(found.typical.error),
        welfare: Decimal = found.welfare,
        sold: usize = found.sold,
        sales: Vec<Offer> = parts::offers(market, found),
        withheld: Vec<String> = found.withheld.clone(),
        #[serde(default)]
        reasons: Vec<String> = found.reasons.clone(),
        margins_of_error: Option<MarginsOfError> = found.margins_of_error,
        seconds: f64 = found.seconds,
        work: Option<Decimal> = Some(found.work),
    }
}

document! {
    /// The JSON of `evaluate`.
    Evaluation, pub fn new(market: &Market, found: &mechanisms::Evaluation) {
        market: Option<MarketSize> = Some(MarketSize::of(market)),
        basis: String = if found.seed.is_some() { "draws" } else { "scenarios" }.to_owned(),
        count: usize = found.outcomes.len(),
        seed: Option<u64> = found.seed,
        benchmark: String = BENCHMARK.to_owned(),
        revenue: Range = found.revenue,
        profit: Option<Range> = Some(found.profit),
        regret: Range = found.regret,
        guaranteed_profit: Option<Decimal> = found.guaranteed_profit,
        #[serde(default)]
        guarantee_is_exact: bool = found.is_guarantee_exact,
        typical_profit: Option<Decimal> = Some(found.typical.profit),
        typical_error: Option<Decimal> = Some(found.typical.error),
        #[serde(default)]
        sales: Vec<Sold> = found.offers.iter().map(Sold::of).collect(),
        #[serde(default)]
        draws_left_out: usize = found.draws_left_out,
        #[serde(default)]
        sample: bool = market.is_sample(),
        margins_of_error: Option<MarginsOfError> = found.margins_of_error,
        work: Option<Decimal> = Some(found.work),
    }
}

document! {
    /// The JSON of `compare`.
    Comparison, pub(crate) fn with_commands(market: &Market, found: &mechanisms::Comparison, commands: &[String]) {
        market: MarketSize = MarketSize::of(market),
        #[serde(default)]
        sample: bool = market.is_sample(),
        options: Vec<Choice> =
            found.choices.iter().zip(commands).map(|(choice, command)| Choice::of(choice, command)).collect(),
        left_out: Vec<LeftOut> = found.left_out.iter().map(|(way, reason)| LeftOut::of(way.name(), reason)).collect(),
        #[serde(default)]
        decision: String = sentences(&lines(&found.choices, commands), market, found).join(" "),
        work: Option<Decimal> = Some(found.work),
    }
}

impl Comparison {
    /// Of a comparison under `settings`. Its commands have `MARKET` and `PRICES` in place of the files.
    pub fn new(market: &Market, found: &mechanisms::Comparison, settings: &Settings) -> Self {
        Self::with_commands(market, found, &commands(found, settings, ["MARKET", "MARKET PRICES"]))
    }
}

document! {
    /// The JSON of `verify`.
    Verification, pub fn new(market: &Market, found: &mechanisms::Verification) {
        market: MarketSize = MarketSize::of(market),
        valid: bool = found.is_valid(),
        violation: Option<String> = found.violation.clone(),
        revenue: Option<Decimal> = found.revenue,
        profit: Option<Decimal> = found.profit,
        welfare: Option<Decimal> = found.welfare,
        regret: Option<Decimal> = found.regret,
        regret_is_exact: Option<bool> = found.regret.map(|_| found.attained_regret == found.regret),
        #[serde(default)]
        proven_optimal: bool = found.proven.is_some(),
        work: Option<Decimal> = Some(found.work),
    }
}
