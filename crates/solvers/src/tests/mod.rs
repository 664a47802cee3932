//! The solvers against enumeration from the definitions, and against one another.

mod counts;
mod cuts;
mod engines;
mod enumeration;
#[cfg(feature = "highs")]
mod exported;
mod proofs;
mod spare_items;
mod sparse;
mod stopping;
pub mod support;
mod terms;
