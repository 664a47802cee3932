//! Market files in, solutions out.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate, which
//! re-exports the stable items.

mod currencies;
mod error;
mod read;
mod saved;
mod text;
mod words;
mod write;

pub use error::ReadError;
pub use read::{
    DecimalMark, Form, Input, Loaded, ReadOptions, Repeats, decode, load, options_for_market, parse_halves,
    parse_market, read_market, read_plain_market,
};
pub use saved::{SavedSolution, parse_prices};
pub use text::{argument, as_markup, as_text, counted, printable, without_guard};
pub use write::{
    CheckedSolution, ComparedChoices, DesignedMechanism, Field, Format, MOST_SHEET_ROWS, Render,
    SolvedMarket, TriedPrices, align, is_bad_place, wrap, write_atomically, write_market,
    write_market_workbook,
};
