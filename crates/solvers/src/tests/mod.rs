//! The solvers against enumeration from the definitions, and against one another.

mod any;
mod caution;
mod counts;
mod decomposition;
mod engines;
#[cfg(feature = "highs")]
mod exported;
mod mechanisms;
pub mod posted;
mod proofs;
pub mod rules;
mod sparse;
mod stopping;
pub mod support;
mod terms;
