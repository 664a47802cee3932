//! The solvers against enumeration from the definitions, and against one another.

mod any;
mod caution;
mod counts;
mod engines;
#[cfg(feature = "highs")]
mod exported;
mod markets;
mod mechanisms;
mod oracle;
mod posted;
mod proofs;
mod shelf;
mod sparse;
mod stopping;
mod support;
mod terms;
