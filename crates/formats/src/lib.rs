//! Market files in, solutions out.
//!
//! This crate is a part of `robust-pricing`: programs should depend on that crate, which
//! re-exports the stable items.

mod error;
mod read;
mod verify;
mod write;

pub use error::ReadError;
pub use read::{
    DecimalMark, Form, Loaded, ReadOptions, decode, load, parse_market, parse_prices, read_market,
};
pub use verify::{SavedSolution, Verified};
pub use write::{
    Format, Render, SolvedMarket, TriedPrices, align, as_text, printable, write_atomically, write_market,
};
