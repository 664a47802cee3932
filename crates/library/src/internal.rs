//! What the binary, the Python package and the harness need beside the entries. None of it stays compatible.

pub use robust_pricing_formats::{
    CheckedSolution, ComparedChoices, DesignedMechanism, Field, Format, MOST_SHEET_ROWS, Render,
    SolvedMarket, TriedPrices, align, argument, as_markup, as_text, counted, decode, is_bad_place, load,
    parse_halves, parse_prices, printable, read_plain_market, without_guard, wrap, write_atomically,
    write_market_workbook,
};
pub use robust_pricing_mechanisms::{baseline_prices, price_curves};
pub use robust_pricing_model::{Entry, Nanos, StatedSale, Term, draw_scenarios};
pub use robust_pricing_solvers::{highs_version, wait_for_highs};

pub use crate::generate::GRID_SETTINGS;
pub use crate::generate::families::{drawn_families, family_names};
pub use crate::generate::parameters::Parameters;
pub use crate::generate::recipe::{Recipe, is_parameter_of, market_parameters};
pub use crate::price_file::MarketWithPrices;

/// Hashes of all the source code that takes part in computing an answer.
pub const SOURCE_HASHES: [&str; 5] = [
    robust_pricing_model::SOURCE_HASH,
    robust_pricing_numerics::SOURCE_HASH,
    robust_pricing_solvers::SOURCE_HASH,
    robust_pricing_mechanisms::SOURCE_HASH,
    env!("SOURCE_HASH"),
];
