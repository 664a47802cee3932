//! The methods: how the engines' problems combine into an answer.

mod describe;
mod exact;
mod paper;
mod revenue;
mod rival;
mod run;
mod scenarios;

use std::time::Instant;

use robust_pricing_model::Market;

use self::run::Run;
use crate::error::SolveError;
use crate::settings::{Engine, Method, Objective, Settings};
use crate::solution::Solution;
use crate::stop::Stop;

/// Finds envy-free prices for `market`: by default those of least maximum regret, with a proof.
///
/// # Errors
/// If the market has a term that cannot be honoured, or a MILP engine is missing from the build
/// or is too small for the market.
pub fn solve(market: &Market, settings: &Settings) -> Result<Solution, SolveError> {
    settings.run(|stop| solve_until(market, settings, stop))
}

pub(crate) fn solve_until(market: &Market, settings: &Settings, stop: &Stop) -> Result<Solution, SolveError> {
    market.terms().refuse_all_but(&[], "`solve`")?;
    let start = Instant::now();
    // `search` is the faster engine on every family that the benchmark covers.
    let engine = if settings.engine == Engine::Auto { Engine::Search } else { settings.engine };
    let run = Run { market, method: settings.method, engine, welfare: settings.welfare_weight, stop };
    let answer = match settings.objective {
        Objective::Revenue => revenue::solve(&run)?,
        Objective::Regret if market.is_scenario_set() || market.is_known() => scenarios::solve(&run)?,
        Objective::Regret if settings.method == Method::Exact => exact::solve(&run)?,
        Objective::Regret => paper::solve(&run)?,
    };
    let mut solution = run.describe(answer, settings.objective);
    solution.seconds = start.elapsed().as_secs_f64();
    Ok(solution)
}
