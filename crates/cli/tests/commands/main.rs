//! The real binary, driven as a user would.

mod advice;
mod any_mechanism;
mod comparing;
mod deciding;
mod experiments;
mod helping;
mod json;
mod keeping;
mod offers;
mod own_files;
#[cfg(unix)]
mod own_methods;
mod plotting;
mod posted;
mod pricing;
mod proving;
mod reading;
mod released;
mod researching;
mod resuming;
mod sandbox;
mod stopping;
mod surveys;
mod terms;
mod tracing;
mod verdicts;
mod verifying;
