//! What the tests of `solvers` and `mechanisms` share: random markets, and answers by enumeration from the definitions.
//!
//! It depends on no solver, so it cannot share a fault with one.
#![allow(missing_docs, reason = "only tests use it")]

pub mod corners;
pub mod markets;
pub mod oracle;
pub mod shelf;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use robust_pricing_model::Id;

/// Runs a property on `cases` seeded cases. `ROBUST_PRICING_SOAK=100` makes it a hundred times as many.
pub fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let soak = std::env::var("ROBUST_PRICING_SOAK").map_or(1, |factor| factor.parse().unwrap());
    let config = Config {
        cases: cases * soak,
        rng_seed: RngSeed::Fixed(soak.into()),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

pub fn position<I: Id>(names: &[String], name: &str) -> I {
    I::at(names.iter().position(|other| other == name).unwrap())
}
