//! What cells hold: numerals, ranges, and the amounts that they stand for.

pub(super) mod answers;
pub(super) mod content;
mod mark;
pub(super) mod missing;
mod numeral;
pub(super) mod range;
pub(super) mod reader;
