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
//! [`mechanism`] gives up envy-freeness to sell more, [`evaluate`] tries any price list, [`compare`] sets all of
//! them side by side, and [`verify`] checks an answer. [`defaults`] has the settings that the commands start from.
//! Amounts are exact [`Decimal`]s. What this page lists stays compatible in later releases.
//!
//! All of it comes from the crate `robust-pricing-library`. A program that depends on that one instead does not
//! compile the command line and the experiments.

#[doc(inline)]
pub use robust_pricing_library::*;
