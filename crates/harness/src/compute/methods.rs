//! The methods that an experiment can name.

use robust_pricing_library::{
    Market, MechanismFamily, Method, Monitor, Objective, SavedSolution, Settings, SolveError, Status,
    Verification, defaults, mechanism, solve, verify,
};
use robust_pricing_model::Term;

use self::OwnMethod::{EnvyFree, Truthful};
use super::result::RunResult;

/// The seconds of one run where an experiment sets no limit, and of a user's command where it sets none on the time.
pub(crate) const TIME_LIMIT: f64 = 3600.0;

/// What a run is told beside its market.
pub(crate) struct Conditions<'a> {
    /// The settings of the experiment and of the cell, by name.
    pub given: Vec<(&'a str, String)>,
    pub monitor: &'a Monitor,
    pub is_traced: bool,
}

impl Conditions<'_> {
    pub fn over(&self, mut defaults: Settings) -> Result<Settings, SolveError> {
        defaults.monitor = self.monitor.clone();
        defaults.trace = self.is_traced;
        defaults.with(&self.given)
    }

    /// The settings under which an answer is checked, and its regret is found.
    pub fn to_verify(&self, saved: &SavedSolution) -> Result<Settings, SolveError> {
        let mut settings = self.over(defaults::verify(saved))?;
        (settings.verify_regret, settings.trace) = (true, false);
        Ok(settings)
    }
}

/// How one of our methods prices a market. All else that is known of a method follows from this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OwnMethod {
    EnvyFree(Objective, Method),
    Truthful(MechanismFamily),
}

/// Experiment files, tables and the report all learn of a method from here. Released experiments say `reserved`.
pub(crate) const METHODS: [(&str, OwnMethod); 9] = [
    ("exact", EnvyFree(Objective::Regret, Method::Exact)),
    ("paper", EnvyFree(Objective::Regret, Method::Paper)),
    ("heuristic", EnvyFree(Objective::Regret, Method::Heuristic)),
    ("revenue", EnvyFree(Objective::Revenue, Method::Exact)),
    ("reserved_offers", Truthful(MechanismFamily::ReservedOffers)),
    ("reserved", Truthful(MechanismFamily::ReservedOffers)),
    ("priority", Truthful(MechanismFamily::Priority)),
    ("posted", Truthful(MechanismFamily::Posted)),
    ("any", Truthful(MechanismFamily::Any)),
];

/// Problem (10) has no regret for copies, budgets or counts.
pub(crate) const COSTS_ONLY: &[Term] = &[Term::Cost];
pub(crate) const ALL_TERMS: &[Term] = &[Term::Supply, Term::Cost, Term::Budget, Term::Count];
const CLAIMS: &str = "The methods paper and heuristic claim a regret that may be too low, and seldom prove their solution best; the regret shown is the true one of that solution.";
const BENCHMARK: &str = "A mechanism's regret is measured against the best matching, a stronger benchmark than that of envy-free prices.";

pub(crate) fn method(name: &str) -> Option<OwnMethod> {
    METHODS.iter().find(|method| method.0 == name).map(|method| method.1)
}

impl OwnMethod {
    /// The terms that it honours. On a scenario set, only the mechanisms take copies, budgets and counts.
    pub fn terms_on(self, is_scenario_set: bool) -> &'static [Term] {
        match self {
            EnvyFree(objective, _) if objective == Objective::Regret || is_scenario_set => COSTS_ONLY,
            _ => ALL_TERMS,
        }
    }

    pub fn run(self, market: &Market, conditions: &Conditions) -> Result<RunResult, SolveError> {
        let result = match self {
            EnvyFree(_, Method::Heuristic) => heuristic(market, conditions),
            EnvyFree(objective, method) => envy_free(market, conditions, objective, method),
            Truthful(family) => truthful(market, conditions, family),
        }?;
        Ok(RunResult { trace: result.trace.filter(|_| conditions.is_traced), ..result })
    }
}

/// What a reader must know of the figures of these methods, each thing once.
pub(crate) fn caveats(names: &[String]) -> Vec<&'static str> {
    let only_claims =
        |name: &String| matches!(method(name), Some(EnvyFree(_, Method::Paper | Method::Heuristic)));
    let claims = names.iter().any(only_claims).then_some(CLAIMS);
    claims
        .into_iter()
        .chain(names.iter().any(|name| has_matching_benchmark(name)).then_some(BENCHMARK))
        .collect()
}

/// Tables lead with `exact`, and differences are taken from it. The others follow as the experiment lists them.
pub(crate) fn standing(name: &str) -> u8 {
    u8::from(name != "exact")
}

/// Whether the method's regret is measured against the best matching.
pub(crate) fn has_matching_benchmark(name: &str) -> bool {
    matches!(method(name), Some(Truthful(_)))
}

/// Its own bound on the regret is loose, so its solution is judged afterwards, outside its time.
fn heuristic(market: &Market, conditions: &Conditions) -> Result<RunResult, SolveError> {
    let mut settings = conditions.over(defaults::solve(market))?;
    settings.method = Method::Heuristic;
    let mut found = solve(market, &settings)?;
    let saved = SavedSolution::of_solution(market, &found);
    let settings = conditions.to_verify(&saved)?;
    let checked = verify(market, &saved, &settings)?;
    if let Some(violation) = checked.violation {
        return Err(SolveError::Unsuitable(violation));
    }
    found.regret = found.regret.min(checked.regret);
    found.status = match found.status {
        _ if found.regret == found.regret_lower_bound => Status::Optimal,
        _ if conditions.monitor.is_interrupted() => Status::Interrupted,
        _ if checked.attained_regret < checked.regret => cut_off(&checked, &settings),
        status => status,
    };
    Ok(found.into())
}

/// Which limit has ended a check before its bounds met.
pub(crate) fn cut_off(checked: &Verification, settings: &Settings) -> Status {
    if settings.work_limit == Some(checked.work) { Status::WorkLimit } else { Status::TimeLimit }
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
