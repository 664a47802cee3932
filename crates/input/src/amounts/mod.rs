//! What cells hold: numerals, ranges, and the amounts that they stand for.

mod answers;
mod content;
mod key;
mod mark;
mod missing;
mod numeral;
mod range;
mod reader;

pub(crate) use answers::{answer, two_answers};
pub(crate) use content::{Content, LONGEST_AMOUNT, is_whole, rough};
pub(crate) use key::Key;
pub(crate) use missing::{Codes, or_a_code};
pub(crate) use range::is_blank;
pub(crate) use reader::{Amounts, or_a_cap, or_a_population};
