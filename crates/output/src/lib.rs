//! Answers out, as tables, JSON, CSV, workbooks and pages; and markets as lists.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate.

mod comparison;
mod evaluation;
mod explain;
mod file;
pub mod json;
mod market;
mod markup;
mod mechanism;
mod offers;
mod render;
mod rows;
mod sales;
mod sample;
mod solution;
mod table;
mod trace;
mod typical;
mod verdict;

pub use comparison::{ComparedChoices, commands, note_on_doubt};
pub use evaluation::TriedPrices;
pub use file::{is_bad_place, write_atomically};
pub use market::{write_market, write_market_workbook};
pub use markup::as_markup;
pub use mechanism::DesignedMechanism;
pub use render::{Format, Origin, Render};
pub use rows::{Field, MOST_SHEET_ROWS};
pub use solution::SolvedMarket;
pub use table::{align, wrap};
pub use trace::{trace_line, write_trace};
pub use verdict::CheckedSolution;
