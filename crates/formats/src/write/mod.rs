//! Writing: answers as tables, JSON, CSV and workbooks, and markets as lists.

mod comparison;
mod evaluation;
mod explain;
mod file;
pub(crate) mod json;
mod market;
mod mechanism;
mod offers;
mod render;
mod rows;
mod sales;
mod sample;
mod solution;
mod table;
mod typical;
mod verdict;

pub use self::comparison::ComparedChoices;
pub use self::evaluation::TriedPrices;
pub use self::file::{is_bad_place, write_atomically};
pub use self::market::{write_market, write_market_workbook};
pub use self::mechanism::DesignedMechanism;
pub use self::render::{Format, Render};
pub use self::rows::{Field, MOST_SHEET_ROWS};
pub use self::solution::SolvedMarket;
pub use self::table::{align, wrap};
pub use self::verdict::CheckedSolution;
