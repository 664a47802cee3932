//! Linear and mixed-integer programs, flows and games. Nothing here knows what they are used for.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate.
#![allow(missing_docs, reason = "a field of a known method goes by the literature's name")]

mod claim;
mod exponential;
mod flow;
mod game;
#[cfg(feature = "highs")]
mod highs;
#[cfg(feature = "highs")]
mod highs_threads;
mod model_file;
mod pdhg;
mod prefix_matrix;
#[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "without HiGHS a program is only written out"))]
mod program;
mod simplex;
mod statistics;
mod stop_rule;
mod top_two;

pub use self::claim::Claim;
pub use self::exponential::{exp2, log2, power};
pub use self::flow::Flow;
pub use self::game::Equilibrium;
#[cfg(feature = "highs")]
pub use self::highs::{highs_version, optimum_of_file};
#[cfg(feature = "highs")]
pub use self::highs_threads::wait_for_stragglers;
pub use self::model_file::ModelFile;
pub use self::pdhg::Pdhg;
pub use self::program::{Grid, MOST_NONZEROS, MOST_STEPS, Optimum, Program};
pub use self::simplex::dual::{Limits, Simplex, Solved, Variable, Warm};
pub use self::statistics::{NINETY_PERCENT, standard_deviation};
pub use self::stop_rule::StopRule;
pub use self::top_two::TopTwo;

/// A hash of this crate's source.
pub const SOURCE_HASH: &str = env!("SOURCE_HASH");
