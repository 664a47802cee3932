//! The methods: how the engines' problems combine into an answer.
//!
//! `exact` is the paper's loop with its step 4 corrected in `rival`, and `paper` is the loop as printed.
//! `scenarios` is for scenario sets and known values, and `revenue` and `copies` are for frozen prices.

mod copies;
mod describe;
mod exact;
mod paper;
pub(crate) mod regret_of;
mod revenue;
mod rival;
mod run;
mod scenarios;

use std::time::Instant;

use robust_pricing_model::{Market, Term};

use self::run::Run;
use crate::error::SolveError;
use crate::settings::{Engine, Method, Objective, Settings};
use crate::solution::Solution;
use crate::stop::Stop;

/// Finds envy-free prices for `market`: by default those of least maximum regret, with a proof.
///
/// # Errors
/// If the market has copies, budgets or counts and the objective is not [`Objective::Revenue`], or it is then a scenario
/// set; or if a MILP engine is missing from the build or is too small for the market.
pub fn solve(market: &Market, settings: &Settings) -> Result<Solution, SolveError> {
    settings.run(|stop| solve_until(market, settings, stop))
}

pub(crate) fn solve_until(market: &Market, settings: &Settings, stop: &Stop) -> Result<Solution, SolveError> {
    let market = &*market.with_tolerance(settings.envy)?;
    check_terms(market, settings.objective)?;
    let start = Instant::now();
    // `search` is the faster engine on every family that the benchmark covers.
    let engine = if settings.engine == Engine::Auto { Engine::Search } else { settings.engine };
    let run = Run { market, method: settings.method, engine, welfare: settings.welfare_weight, stop };
    let solution = if copies::is_needed(&run) {
        copies::solve(&run, settings.engine)?
    } else {
        let answer = match settings.objective {
            Objective::Revenue => revenue::solve(&run)?,
            Objective::Regret if market.is_scenario_set() || market.is_known() => scenarios::solve(&run)?,
            Objective::Regret if settings.method == Method::Exact => exact::solve(&run)?,
            Objective::Regret => paper::solve(&run)?,
        };
        run.describe(answer, settings.objective)
    };
    Ok(Solution { envy: settings.envy, seconds: start.elapsed().as_secs_f64(), ..solution })
}

/// Problem (10) lets each price follow its buyer's valuation, which a shared price or a budget does not allow.
fn check_terms(market: &Market, objective: Objective) -> Result<(), SolveError> {
    let terms = market.terms();
    if market.is_scenario_set() {
        terms.refuse_all_but(&[Term::Cost], "on a scenario set, `solve`")?;
    } else if objective == Objective::Regret {
        let refusal = terms.refuse_all_but(&[Term::Cost], "the objective `regret`");
        refusal.map_err(|fault| {
            SolveError::Unsuitable(format!("{fault}; or freeze the prices with --objective revenue"))
        })?;
    }
    Ok(())
}
