//! The methods that an experiment can name.

use robust_pricing_library::{
    Market, MechanismFamily, Method, Monitor, Objective, SavedSolution, Settings, SolveError, Status,
    defaults, mechanism, solve, verify,
};
use robust_pricing_model::Term;

use super::result::RunResult;

/// What a run is told beside its market.
pub(crate) struct Conditions<'a> {
    /// The settings of the experiment and of the cell, by name.
    pub given: Vec<(&'a str, String)>,
    pub monitor: &'a Monitor,
}

impl Conditions<'_> {
    pub fn over(&self, mut defaults: Settings) -> Result<Settings, SolveError> {
        defaults.monitor = self.monitor.clone();
        defaults.with(&self.given)
    }

    /// The settings under which an answer is checked, and its regret is found.
    pub fn to_verify(&self, saved: &SavedSolution) -> Result<Settings, SolveError> {
        let mut settings = self.over(defaults::verify(saved))?;
        settings.verify_regret = true;
        Ok(settings)
    }
}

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
    terms: &'static [Term],
    /// What a reader of its figures must know.
    caveat: Option<&'static str>,
    pub run: fn(&Market, &Conditions) -> Result<RunResult, SolveError>,
}

impl MethodEntry {
    /// On a scenario set, only the mechanisms take copies, budgets and counts.
    pub fn terms_on(&self, is_scenario_set: bool) -> &'static [Term] {
        if is_scenario_set && self.caveat != Some(BENCHMARK) { COSTS_ONLY } else { self.terms }
    }
}

/// Problem (10) has no regret for copies, budgets or counts.
pub(crate) const COSTS_ONLY: &[Term] = &[Term::Cost];
pub(crate) const ALL_TERMS: &[Term] = &[Term::Supply, Term::Cost, Term::Budget, Term::Count];
const CLAIMS: &str = "The methods paper and heuristic claim a regret that may be too low, and seldom prove their solution best; the regret shown is the true one of that solution.";
const BENCHMARK: &str = "A mechanism's regret is measured against the best matching, a stronger benchmark than that of envy-free prices.";

// Experiment files, tables and the report all learn of a method from here.
pub(crate) const METHODS: &[MethodEntry] = &[
    MethodEntry {
        name: "exact",
        suits: Suits::All,
        terms: COSTS_ONLY,
        caveat: None,
        run: |market, conditions| envy_free(market, conditions, Objective::Regret, Method::Exact),
    },
    MethodEntry {
        name: "paper",
        suits: Suits::All,
        terms: COSTS_ONLY,
        caveat: Some(CLAIMS),
        run: |market, conditions| envy_free(market, conditions, Objective::Regret, Method::Paper),
    },
    MethodEntry {
        name: "heuristic",
        suits: Suits::All,
        terms: COSTS_ONLY,
        caveat: Some(CLAIMS),
        run: heuristic,
    },
    MethodEntry {
        name: "revenue",
        suits: Suits::All,
        terms: ALL_TERMS,
        caveat: None,
        run: |market, conditions| envy_free(market, conditions, Objective::Revenue, Method::Exact),
    },
    MethodEntry {
        name: "reserved",
        suits: Suits::Intervals,
        terms: ALL_TERMS,
        caveat: Some(BENCHMARK),
        run: |market, conditions| truthful(market, conditions, MechanismFamily::ReservedOffers),
    },
    MethodEntry {
        name: "priority",
        suits: Suits::ScenarioSets,
        terms: ALL_TERMS,
        caveat: Some(BENCHMARK),
        run: |market, conditions| truthful(market, conditions, MechanismFamily::Priority),
    },
    MethodEntry {
        name: "posted",
        suits: Suits::Intervals,
        terms: ALL_TERMS,
        caveat: Some(BENCHMARK),
        run: |market, conditions| truthful(market, conditions, MechanismFamily::Posted),
    },
    MethodEntry {
        name: "any",
        suits: Suits::All,
        terms: ALL_TERMS,
        caveat: Some(BENCHMARK),
        run: |market, conditions| truthful(market, conditions, MechanismFamily::Any),
    },
];

pub(crate) fn method(name: &str) -> Option<&'static MethodEntry> {
    METHODS.iter().find(|method| method.name == name)
}

/// What a reader must know of the figures of these methods, each thing once.
pub(crate) fn caveats(names: &[String]) -> Vec<&'static str> {
    let used = METHODS.iter().filter(|method| names.iter().any(|name| name == method.name));
    let mut caveats: Vec<&str> = used.filter_map(|method| method.caveat).collect();
    caveats.dedup();
    caveats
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
fn heuristic(market: &Market, conditions: &Conditions) -> Result<RunResult, SolveError> {
    let mut settings = conditions.over(defaults::solve(market))?;
    settings.method = Method::Heuristic;
    let mut found = solve(market, &settings)?;
    let saved = SavedSolution::of_solution(market, &found);
    let checked = verify(market, &saved, &conditions.to_verify(&saved)?)?;
    if let Some(violation) = checked.violation {
        return Err(SolveError::Unsuitable(violation));
    }
    found.regret = found.regret.min(checked.regret);
    found.status = match found.status {
        _ if found.regret == found.regret_lower_bound => Status::Optimal,
        _ if conditions.monitor.is_interrupted() => Status::Interrupted,
        _ if checked.attained_regret < checked.regret => Status::TimeLimit,
        status => status,
    };
    Ok(found.into())
}

fn envy_free(
    market: &Market,
    conditions: &Conditions,
    objective: Objective,
    method: Method,
) -> Result<RunResult, SolveError> {
    let mut settings = conditions.over(defaults::solve(market))?;
    (settings.objective, settings.method) = (objective, method);
    solve(market, &settings).map(RunResult::from)
}

fn truthful(
    market: &Market,
    conditions: &Conditions,
    family: MechanismFamily,
) -> Result<RunResult, SolveError> {
    let mut settings = conditions.over(defaults::mechanism(market))?;
    settings.family = Some(family);
    settings.caution = settings.caution.filter(|_| family == MechanismFamily::Posted);
    mechanism(market, &settings).map(RunResult::from)
}
