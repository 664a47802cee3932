//! Envy-free prices of least maximum regret, for a seller who knows valuations only as intervals.
//!
//! Build a [`Market`] or read one with [`read_market`], and hand it to [`solve`]:
//!
//! ```
//! use robust_pricing::{Market, Settings, Status, solve};
//!
//! let market = Market::builder()
//!     .value("Ann", "loft", 6)
//!     .value("Bob", "barn", 7)
//!     .interval("Bob", "loft", 6, 9)
//!     .build()?;
//! let solution = solve(&market, &Settings::default())?;
//! assert_eq!((solution.status, solution.regret), (Status::Optimal, Some(3.into())));
//! for sale in &solution.sales {
//!     println!("{} pays {} for the {}", sale.buyer, sale.price, sale.item);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`mechanism`] gives up envy-freeness to sell more, [`evaluate`] tries any price list, and [`compare`]
//! sets all of them side by side.
//! Amounts are exact [`Decimal`]s. What this page lists stays compatible in later releases.

pub use robust_pricing_formats::{
    DecimalMark, Form, Loaded, ReadError, ReadOptions, parse_market, read_market, write_market,
};
pub use robust_pricing_model::{
    Decimal, Market, MarketBuilder, MarketError, ParseDecimalError, Spread, Supply, WelfareWeight, limits,
};
pub use robust_pricing_solvers::{
    Approach, Choice, Comparison, Engine, Evaluation, Mechanism, MechanismFamily, Method, Monitor, Objective,
    Offer, Outcome, Quote, Range, Sale, Settings, Solution, SolveError, Status, WorstCase, WorstOrder,
    compare, evaluate, mechanism, solve,
};
