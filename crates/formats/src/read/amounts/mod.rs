//! What cells hold: numerals, ranges, and the amounts that they stand for.

pub(super) mod content;
mod numeral;
pub(super) mod range;
pub(super) mod reader;
