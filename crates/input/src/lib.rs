//! Markets, price lists and saved answers in: from files, from frames, and from the `recipes` of an experiment's grid.
//!
//! `entries` takes a file through four passes: `cells`, `layout`, `roles` and `market`.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate.

mod advice;
mod amounts;
mod cells;
mod currencies;
mod dropped;
mod entries;
mod error;
mod file;
mod forms;
mod frame;
mod guard;
mod halves;
mod item_table;
mod item_terms;
mod labels;
mod layout;
mod market;
mod names;
mod notes;
mod options;
mod price_file;
mod prices;
mod reading;
mod recipes;
mod repeats;
mod roles;
mod saved;
mod sheets;
mod summary;
mod term_file;
mod warnings;
mod way;
mod words;

pub use cells::text_of;
pub use entries::{Loaded, parse_frame, parse_market, read_market, read_plain_market};
pub use error::ReadError;
pub use file::load;
pub use frame::{Frame, Typed};
pub use guard::{needs_guard, without_guard};
pub use options::{DecimalMark, Form, ReadOptions, Repeats};
pub use price_file::{MarketWithPrices, parse_prices, parse_prices_of_frame};
pub use recipes::GRID_SETTINGS;
pub use recipes::families::{drawn_families, family_names};
pub use recipes::parameters::{ParameterError, Parameters};
pub use recipes::recipe::{Recipe, is_parameter_of, market_parameters};
pub use saved::{SavedAnswer, without_place};

/// A hash of the source of the recipes.
pub const SOURCE_HASH: &str = env!("SOURCE_HASH");
