//! The paper: envy-free prices of least maximum regret.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate.

mod envy_free;
mod error;
mod groups;
mod matching;
mod named;
mod price_box;
mod settings;
mod solution;
mod status;
mod stop;
#[cfg(test)]
mod tests;
mod transport;

pub use envy_free::methods::models::{ExportedModel, ModelFormat};
pub use envy_free::methods::proof::name_in_proof;
pub use envy_free::methods::regret_of::{RegretBounds, regret_of};
pub use envy_free::methods::{export, solve, solve_until};
pub use envy_free::probes;
pub use error::{SolveError, check_listable};
pub use groups::{Bundle, Group, deal, hand_out, unmerged};
pub use price_box::PriceBox;
pub use settings::{Engine, MechanismFamily, Method, Objective, PriceLimits, Settings};
pub use solution::{Sale, Solution, WorstCase};
pub use status::Status;
pub use stop::{Monitor, Stop};
pub use transport::Transport;

/// A hash of this crate's source.
pub const SOURCE_HASH: &str = env!("SOURCE_HASH");

/// The version of HiGHS in this build, if it has one.
pub fn highs_version() -> Option<String> {
    #[cfg(feature = "highs")]
    return Some(robust_pricing_numerics::highs_version());
    #[cfg(not(feature = "highs"))]
    None
}

/// Waits for any HiGHS that a solve on this thread has left running, so that it takes no core or memory from the next.
#[cfg_attr(not(feature = "highs"), allow(unused_variables))]
pub fn wait_for_highs(monitor: &Monitor) {
    #[cfg(feature = "highs")]
    robust_pricing_numerics::wait_for_stragglers(&|| monitor.is_interrupted());
}
