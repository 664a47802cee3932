//! The check of a saved answer.

use robust_pricing_mechanisms::Verification;
use robust_pricing_model::Market;
use robust_pricing_solvers::{Result, Settings};

use crate::saved::SavedSolution;

/// Checks an envy-free solution or reserved offers from the definitions, or the guarantee of posted prices. It does
/// not check that they are optimal, as [`verify_proof`](crate::verify_proof) does. The market is taken as it is; [`reading_for`](crate::defaults::reading_for) reads it as it
/// was read for the answer.
///
/// Of the settings it reads the tolerance and [`verify_regret`](Settings::verify_regret); under that, also the
/// weight of welfare, the limits, the threads and the monitor.
///
/// # Errors
/// If the answer is of a kind that cannot be checked, or its regret is asked for and is not that of problem (10).
/// A broken rule is no error, but a [`violation`](Verification::violation).
pub fn verify(market: &Market, saved: &SavedSolution, settings: &Settings) -> Result<Verification> {
    robust_pricing_mechanisms::verify(market, &saved.stated, settings)
}
