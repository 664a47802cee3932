//! The methods that an experiment can name.

use robust_pricing_model::{Market, Term};
use robust_pricing_solvers::{MechanismFamily, Method, Objective, Settings, SolveError, mechanism, solve};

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
const CLAIMS: &str = "The methods paper and heuristic claim a regret that may be too low, and seldom prove their solution best; the regret beside each claim is never too low.";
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
        run: |market, settings| envy_free(market, settings, Objective::Regret, Method::Heuristic),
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
