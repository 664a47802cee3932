//! Envy-free prices of least maximum regret, for a seller who knows valuations only as intervals.
//!
//! This is the one front door: the binary, the Python package and the experiments all go through it. The crate
//! `robust-pricing` exports the same items, and adds the binary.
//!
//! | To | Call | With the command's defaults |
//! | --- | --- | --- |
//! | Get a market | [`read_market`], [`generate`], [`Market::builder`] | |
//! | Find envy-free prices | [`solve`] | [`defaults::solve`] |
//! | Give up envy-freeness to sell more | [`mechanism`] | [`defaults::mechanism`] |
//! | Try any price list | [`evaluate`], [`evaluate_with`] | [`defaults::evaluate`], [`defaults::DRAWS`], [`defaults::SEED`] |
//! | Set all of them side by side | [`compare`] | [`defaults::compare`] |
//! | Check an answer | [`verify`] | [`defaults::verify`] |
//! | Save an answer, and read it back | [`json`] | |
//! | Let others confirm an optimum | [`Settings::prove`] and [`verify_proof`]; [`export`] | |
//!
//! ```
//! # use robust_pricing_library as robust_pricing;
//! use robust_pricing::{SavedSolution, defaults, generate, solve, verify};
//!
//! let market = generate(&[("k", "8"), ("min", "10"), ("max", "500"), ("delta", "30")], 1, 1)?;
//! let solution = solve(&market, &defaults::solve(&market))?;
//! let saved = SavedSolution::of_solution(&market, &solution);
//! assert!(verify(&market, &saved, &defaults::verify(&saved))?.is_valid());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Amounts are exact [`Decimal`]s. What this page lists stays compatible in later releases.

pub mod build;
pub mod defaults;
mod generate;
mod market_file;
mod proof;
mod saved;
mod verify;

pub use self::market_file::write_market;
pub use self::saved::SavedSolution;
pub use robust_pricing_input::{
    DecimalMark, Form, Loaded, ReadError, ReadOptions, Repeats, parse_market, read_market,
};
pub use robust_pricing_mechanisms::{
    Approach, BoundCovers, Choice, Comparison, Doubt, Evaluation, Gain, MarginsOfError, Mechanism, Offer,
    Outcome, Quote, Range, Typical, Verdict, Verification, WorstOrder, compare, evaluate, evaluate_with,
    mechanism,
};
pub use robust_pricing_model::{
    Decimal, Market, MarketBuilder, MarketError, ParseDecimalError, Scale, Spelling, Spread, Supply,
    WelfareWeight, limits,
};
#[doc(inline)]
pub use robust_pricing_output::json;
pub use robust_pricing_solvers::{
    Engine, ExportedModel, Gap, MechanismFamily, Method, ModelFormat, Monitor, Objective, PriceLimits, Sale,
    Settings, Solution, SolveError, Status, TraceRow, WorstCase, export, solve,
};

pub use self::generate::generate;
pub use self::proof::verify_proof;
pub use self::verify::verify;
pub use robust_pricing_input::ParameterError;
