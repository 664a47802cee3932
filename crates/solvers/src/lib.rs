//! The solvers. Each part imports only those below it in this list.
//!
//! - `compare`: all ways of selling, side by side. `verify`: the check of any answer.
//! - `mechanism`: problem (4), within families in which buyers choose, and a bound over all mechanisms.
//! - `envy_free`: the paper's model. Its methods pick an engine, and the engines maximise one kernel.
//! - `numerics`: matching, the simplex method and HiGHS.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate, which
//! re-exports the stable items.

mod compare;
mod envy_free;
mod error;
mod groups;
mod matching;
mod mechanism;
mod named;
mod price_box;
mod settings;
mod solution;
mod status;
mod stop;
#[cfg(test)]
mod tests;
mod transport;
mod verify;

pub use compare::choices::{Approach, Choice, Comparison, Quote};
pub use compare::compare;
pub use envy_free::methods::models::{ExportedModel, ModelFormat};
#[doc(hidden)]
pub use envy_free::methods::proof::name_in_proof;
pub use envy_free::methods::{export, solve};
#[doc(hidden)]
pub use envy_free::probes;
pub use error::SolveError;
#[doc(hidden)]
pub use mechanism::curves::{PriceCurve, price_curves};
pub use mechanism::design::{BoundCovers, MarginsOfError, Mechanism, Offer, WorstOrder};
pub use mechanism::evaluate::{Evaluation, Outcome, Range, evaluate, evaluate_with};
#[doc(hidden)]
pub use mechanism::posted::with_forty_passes;
pub use mechanism::priority::baseline_prices;
pub use mechanism::typical::Typical;
pub use mechanism::{default_family, mechanism};
pub use settings::{Engine, MechanismFamily, Method, Objective, PriceLimits, Settings};
pub use solution::{Sale, Solution, WorstCase};
pub use status::Status;
pub use stop::Monitor;
#[doc(hidden)]
pub use verify::refuted_claim;
pub use verify::{Verification, verify};

/// A hash of this crate's source.
#[doc(hidden)]
pub const SOURCE_HASH: &str = env!("SOURCE_HASH");

/// The version of HiGHS in this build, if it has one.
#[doc(hidden)]
pub fn highs_version() -> Option<String> {
    #[cfg(feature = "highs")]
    return Some(robust_pricing_numerics::highs_version());
    #[cfg(not(feature = "highs"))]
    None
}

/// Waits for any HiGHS that a solve on this thread has left running, so that it takes no core or memory from the next.
#[doc(hidden)]
#[cfg_attr(not(feature = "highs"), allow(unused_variables))]
pub fn wait_for_highs(monitor: &Monitor) {
    #[cfg(feature = "highs")]
    robust_pricing_numerics::wait_for_stragglers(&|| monitor.is_interrupted());
}
