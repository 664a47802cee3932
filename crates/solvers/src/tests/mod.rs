//! The solvers against enumeration from the definitions, and against one another.

mod any;
mod caution;
mod counts;
mod engines;
mod markets;
mod mechanisms;
mod oracle;
mod posted;
mod shelf;
mod sparse;
mod stopping;
mod support;
mod terms;
