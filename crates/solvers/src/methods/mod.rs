//! The methods: how the engines' problems combine into an answer.
//!
//! `exact` is the paper's loop with its step 4 corrected in `rival`, and `paper` is the loop as printed.
//! `scenarios` is for scenario sets and known values, and `revenue` and `copies` are for frozen prices.
//! `proof` and `models` hand an answer to others to check.

mod copies;
mod describe;
mod exact;
pub(crate) mod models;
mod optima;
mod paper;
pub(crate) mod proof;
pub(crate) mod regret_of;
mod revenue;
mod rival;
mod run;
mod scenarios;

use robust_pricing_model::{Market, Message, Term, message, set};

use self::models::{ExportedModel, ModelFormat};
use self::run::{Answer, Run};
use crate::interface::error::{Result, unsuitable};
use crate::interface::limits::check_limits;
use crate::interface::settings::{Method, Objective, Settings};
use crate::interface::solution::Solution;
use crate::interface::stop::Stop;

/// Finds envy-free prices for `market`: by default those of least maximum regret, with a proof.
///
/// # Errors
/// If the market has copies, budgets or counts and the objective is not [`Objective::Revenue`], or it is then a scenario
/// set; or if a MILP engine is missing from the build or is too small for the market, or is given a work limit; or if a proof is asked for and the
/// problem has none.
pub fn solve(market: &Market, settings: &Settings) -> Result<Solution> {
    solve_until(market, settings, &Stop::start_search(settings))
}

/// [`solve`] as a step of a longer run, whose clock has started.
pub fn solve_until(market: &Market, settings: &Settings, stop: &Stop) -> Result<Solution> {
    let market = &*market.with_tolerance(settings.envy)?;
    let stop = &for_the_engine(settings, stop)?;
    let run = Run::new(market, settings, stop);
    let refuse = |fault: Message| unsuitable(fault, settings.spelling);
    if settings.prove {
        proof::check(&run).map_err(refuse)?;
    }
    check_terms(market, settings.objective).map_err(refuse)?;
    let solution = if copies::is_needed(&run) {
        copies::solve(&run, settings)?
    } else {
        let answer = answer(&run, settings.objective)?;
        let is_to_prove = settings.prove && answer.lower == answer.upper;
        let mut proof = None;
        if is_to_prove {
            let text = proof::write(&run, &answer, settings.objective);
            stop.checkpoint(|| proof = text);
        }
        Solution { proof, ..run.describe(answer, settings.objective) }
    };
    Ok(Solution { envy: settings.envy, seconds: stop.seconds(), work: stop.work(), ..solution })
}

fn for_the_engine(settings: &Settings, stop: &Stop) -> Result<Stop> {
    check_limits(settings)?;
    Ok(if settings.engine.is_milp() { stop.for_highs() } else { stop.clone() })
}

/// Solves `market` as [`solve`] does, and states the result as mixed-integer programs that any solver can confirm: the seller's
/// problem under the final cuts and, for a regret among uncertain values, the rival's against the answer.
///
/// # Errors
/// As for [`solve`]; and if the market has copies, budgets or counts, is too large, or the method is not [`Method::Exact`].
pub fn export(market: &Market, format: ModelFormat, settings: &Settings) -> Result<Vec<ExportedModel>> {
    let market = &*market.with_tolerance(settings.envy)?;
    let stop = &for_the_engine(settings, &Stop::start_search(settings))?;
    let run = Run::new(market, settings, stop);
    models::check(&run, settings.objective).map_err(|fault| unsuitable(fault, settings.spelling))?;
    Ok(models::of_answer(&run, &answer(&run, settings.objective)?, settings.objective, format))
}

/// What the prover writes when it is told that the optimum is `error` more than it is.
#[cfg(test)]
pub(crate) fn false_proof(market: &Market, settings: &Settings, error: i128) -> Option<String> {
    let (market, stop) = (&*market.with_tolerance(settings.envy).ok()?, Stop::never());
    let run = Run::new(market, settings, &stop);
    let answer = answer(&run, settings.objective).ok()?;
    proof::write(&run, &Answer { upper: answer.upper + error, ..answer }, settings.objective)
}

/// All cuts that the loop and its nodes have made by the end.
#[cfg(test)]
pub(crate) fn final_cuts(market: &Market, settings: &Settings) -> Vec<crate::cut::Cut> {
    let stop = Stop::never();
    exact::solve(&Run::new(market, settings, &stop)).ok().and_then(|answer| answer.goal).unwrap().cuts
}

/// For a market that the kernel can state.
fn answer(run: &Run, objective: Objective) -> Result<Answer> {
    match objective {
        Objective::Revenue => revenue::solve(run),
        Objective::Regret if run.market.is_scenario_set() || run.market.is_known() => scenarios::solve(run),
        Objective::Regret if run.method == Method::Exact => exact::solve(run),
        Objective::Regret => paper::solve(run),
    }
}

/// Problem (10) lets each price follow its buyer's valuation, which a shared price or a budget does not allow.
fn check_terms(market: &Market, objective: Objective) -> Result<(), Message> {
    let terms = market.terms();
    if market.is_scenario_set() {
        terms.refuse_all_but(&[Term::Cost], "on a scenario set, `solve`")?;
    } else if objective == Objective::Regret {
        let refusal = terms.refuse_all_but(&[Term::Cost], "the objective `regret`");
        refusal.map_err(|fault| {
            message!("{}; or freeze the prices with {}", fault, set("objective", "revenue"))
        })?;
    }
    Ok(())
}
