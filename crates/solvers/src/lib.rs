//! The solvers: one kernel on two kinds of engine, the regret loop, the heuristic and the mechanisms.
//!
//! This crate is a part of `robust-pricing`: programs should depend on that crate, which
//! re-exports the stable items.

mod claim;
mod engine;
mod goal;
mod matching;
mod mechanism;
mod methods;
#[cfg(feature = "highs")]
mod milp;
mod search;
mod settings;
mod simplex;
mod solution;
mod stop;
#[cfg(test)]
mod tests;
mod withholding;

pub use mechanism::{
    Evaluation, Mechanism, MechanismFamily, Offer, Outcome, Range, baseline_prices, evaluate, mechanism,
};
pub use methods::solve;
pub use settings::{Engine, Method, Objective, Settings};
pub use solution::{Sale, Solution, SolveError, Status, WorstCase};
pub use stop::Monitor;

/// This crate's source, so that stored results can be tied to the code that computed them.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

/// The version of HiGHS in this build, if it has one.
#[doc(hidden)]
pub fn highs_version() -> Option<String> {
    #[cfg(feature = "highs")]
    return Some(milp::highs::version());
    #[cfg(not(feature = "highs"))]
    None
}

/// Entry points for the benchmarks.
#[doc(hidden)]
pub mod probes;
