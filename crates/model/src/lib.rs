//! Markets, exact money, allocations, least utilities, checks and instance families.
//!
//! This crate holds no solver and does no I/O. It is a part of `robust-pricing`: programs should
//! depend on that crate, which re-exports the stable items.

mod allocation;
mod builder;
mod check;
mod decimal;
mod error;
mod family;
mod index;
mod kernel;
pub mod limits;
mod market;
mod money;
mod ratio;
mod terms;
mod utilities;

pub use allocation::Allocation;
pub use builder::{Entry, MarketBuilder, Nanos};
pub use check::{PricedSale, Totals, Violation, check_sales};
pub use decimal::{Decimal, ParseDecimalError};
pub use error::MarketError;
pub use family::{Family, Instance, draw_scenarios, draws};
pub use index::{Buyer, Id, Item, Matrix, Per, PerBuyer, PerItem};
pub use kernel::Kernel;
pub use market::{Market, Valuations};
pub use money::{Money, Score};
pub use ratio::{Spread, WelfareWeight};
pub use terms::{Supply, Term, Terms};
pub use utilities::{Obstacle, Priced};

/// This crate's source, so that stored results can be tied to the code that computed them.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
