//! Markets, exact money, allocations, least utilities, checks and instance families.
//!
//! This crate holds no solver and does no I/O. It is a part of `robust-pricing-library`: programs should
//! depend on that crate, which re-exports the stable items.

mod allocation;
mod builder;
mod check;
mod decimal;
mod doubt;
mod drawing;
mod entries;
mod error;
mod family;
mod holders;
mod index;
mod json;
mod kernel;
pub mod limits;
mod market;
mod matrix;
mod message;
mod money;
mod nanos;
mod population;
mod ratio;
mod rows;
mod sample;
mod setting;
mod stated;
mod terms;
pub mod text;
mod utilities;

pub use allocation::Allocation;
pub use builder::MarketBuilder;
pub use check::{Rules, Totals, check_sales};
pub use decimal::{Decimal, ParseDecimalError};
pub use drawing::{Drawing, draw_scenarios, draws, standard_normal};
pub use entries::Entry;
pub use error::{MarketError, Violation};
pub use family::{Family, Instance, Width, check_decimals};
pub use holders::PricedSale;
pub use index::{Buyer, Id, Item, Per, PerBuyer, PerItem};
pub use json::{FORMAT_VERSION, later_version};
pub use kernel::Kernel;
pub use market::{Market, Uncertainty, Valuations};
pub use matrix::Matrix;
pub use message::{Draft, Message, call};
pub use money::{Money, Score};
pub use nanos::Nanos;
pub use ratio::{Scale, Spread, WelfareWeight};
pub use rows::Merged;
pub use sample::Sample;
pub use setting::{Setting, Spelling, Value, named, set};
pub use stated::{NamedPrice, StatedSale, StatedSolution};
pub use terms::{Supply, Term, Terms};
pub use utilities::{Obstacle, Priced};

/// A hash of this crate's source.
pub const SOURCE_HASH: &str = env!("SOURCE_HASH");
