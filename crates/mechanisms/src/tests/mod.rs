//! The mechanisms against enumeration from the definitions, and against one another.

mod any;
mod caution;
mod counts;
mod decomposition;
mod mechanisms;
pub mod posted;
mod repeating;
pub mod rules;
mod samples;
mod stopped;
pub mod support;
mod verdicts;
