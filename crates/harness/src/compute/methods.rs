//! The methods that an experiment can name.

use robust_pricing_model::{Market, StatedSale, StatedSolution, Term};
use robust_pricing_solvers::{
    MechanismFamily, Method, Objective, Sale, Settings, SolveError, Status, judge, mechanism, solve,
};

use super::result::RunResult;

/// The markets that a method takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Suits {
    All,
    Intervals,
    ScenarioSets,
}

pub(crate) struct MethodEntry {
    pub name: &'static str,
    pub suits: Suits,
    /// The terms that it honours. A cell with another is refused before any work.
    pub terms: &'static [Term],
    /// What a reader of its figures must know.
    pub caveat: Option<&'static str>,
    pub run: fn(&Market, Settings) -> Result<RunResult, SolveError>,
}

const ALL_TERMS: &[Term] = &[Term::Supply, Term::Cost, Term::Budget];
const CLAIMS: &str = "The methods paper and heuristic claim a regret that may be too low, and seldom prove their solution best; the regret beside each claim is the true one of that solution.";
const BENCHMARK: &str = "A mechanism's regret is measured against the best matching, a stronger benchmark than that of envy-free prices.";

// Experiment files, tables and the report all learn of a method from here.
pub(crate) const METHODS: &[MethodEntry] = &[
    MethodEntry {
        name: "exact",
        suits: Suits::All,
        terms: &[Term::Cost],
        caveat: None,
        run: |market, settings| envy_free(market, settings, Objective::Regret, Method::Exact),
    },
    MethodEntry {
        name: "paper",
        suits: Suits::All,
        terms: &[Term::Cost],
        caveat: Some(CLAIMS),
        run: |market, settings| envy_free(market, settings, Objective::Regret, Method::Paper),
    },
    MethodEntry {
        name: "heuristic",
        suits: Suits::All,
        terms: &[Term::Cost],
        caveat: Some(CLAIMS),
        run: heuristic,
    },
    MethodEntry {
        name: "revenue",
        suits: Suits::All,
        terms: ALL_TERMS,
        caveat: None,
        run: |market, settings| envy_free(market, settings, Objective::Revenue, Method::Exact),
    },
    MethodEntry {
        name: "reserved",
        suits: Suits::Intervals,
        terms: ALL_TERMS,
        caveat: Some(BENCHMARK),
        run: |market, settings| truthful(market, settings, MechanismFamily::ReservedOffers),
    },
    MethodEntry {
        name: "priority",
        suits: Suits::ScenarioSets,
        terms: ALL_TERMS,
        caveat: Some(BENCHMARK),
        run: |market, settings| truthful(market, settings, MechanismFamily::Priority),
    },
    MethodEntry {
        name: "posted",
        suits: Suits::Intervals,
        terms: ALL_TERMS,
        caveat: Some(BENCHMARK),
        run: |market, settings| truthful(market, settings, MechanismFamily::Posted),
    },
];

pub(crate) fn method(name: &str) -> Option<&'static MethodEntry> {
    METHODS.iter().find(|method| method.name == name)
}

/// Tables lead with `exact`, and differences are taken from it. The others follow as the experiment lists them.
pub(crate) fn standing(name: &str) -> u8 {
    u8::from(name != "exact")
}

/// Whether the method's regret is measured against the best matching.
pub(crate) fn has_matching_benchmark(name: &str) -> bool {
    method(name).is_some_and(|method| method.caveat == Some(BENCHMARK))
}

/// Its own bound on the regret is loose, so its solution is judged afterwards, outside its time.
fn heuristic(market: &Market, mut settings: Settings) -> Result<RunResult, SolveError> {
    settings.method = Method::Heuristic;
    let mut found = solve(market, &settings)?;
    let stated = StatedSolution {
        sales: found.sales.iter().map(|sale| stated(market, sale)).collect(),
        ..StatedSolution::default()
    };
    let sales = stated.sales_in(market).map_err(|fault| SolveError::Unsuitable(fault.to_string()))?;
    let judgement = judge(market, &sales, &settings)?;
    found.regret = found.regret.min(Some(judgement.regret));
    found.status = match found.status {
        _ if found.regret == found.regret_lower_bound => Status::Optimal,
        _ if settings.monitor.is_interrupted() => Status::Interrupted,
        _ if judgement.attained < judgement.regret => Status::TimeLimit,
        status => status,
    };
    Ok(found.into())
}

fn stated(market: &Market, sale: &Sale) -> StatedSale {
    let prices = market.scenario_names().iter().cloned().zip(sale.scenario_prices.iter().copied());
    let prices = market.is_scenario_set().then(|| prices.collect());
    StatedSale { buyer: Some(sale.buyer.clone()), item: sale.item.clone(), price: sale.price, prices }
}

fn envy_free(
    market: &Market,
    mut settings: Settings,
    objective: Objective,
    method: Method,
) -> Result<RunResult, SolveError> {
    (settings.objective, settings.method) = (objective, method);
    solve(market, &settings).map(RunResult::from)
}

fn truthful(
    market: &Market,
    mut settings: Settings,
    family: MechanismFamily,
) -> Result<RunResult, SolveError> {
    (settings.family, settings.objective) = (Some(family), Objective::Revenue);
    mechanism(market, &settings).map(RunResult::from)
}
