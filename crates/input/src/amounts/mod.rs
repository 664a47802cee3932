//! What cells hold: numerals, ranges, and the amounts that they stand for.

pub(crate) mod answers;
pub(crate) mod content;
pub(crate) mod key;
mod mark;
pub(crate) mod missing;
mod numeral;
pub(crate) mod range;
pub(crate) mod reader;
