//! A survey's own codes for "no value", which `--missing` lists.

use super::answers::answer;
use super::content::{Content, rough};
use super::range::narrowed;
use crate::cells::Cell;
use crate::error::ReadError;
use crate::words::folded;

/// Longer text is a remark, and no code.
const LONGEST_CODE: usize = 40;

#[derive(Clone, Default)]
pub(crate) struct Codes {
    texts: Vec<String>,
    /// 999 is also written `999.00` or `$999`.
    numbers: Vec<f64>,
}

impl Codes {
    pub fn new(codes: &[String]) -> Self {
        let numbers = codes.iter().filter_map(|code| narrowed(code).trim().parse().ok()).collect();
        Self { texts: codes.iter().map(|code| folded(code)).collect(), numbers }
    }

    /// The cell, as a missing value if it holds a code.
    #[inline]
    pub fn cleared<'a>(&self, cell: Cell<'a>) -> Cell<'a> {
        if !self.texts.is_empty() && self.has(cell) { cell.with_text("NA") } else { cell }
    }

    pub fn has(&self, cell: Cell) -> bool {
        let is_number =
            |&number: &f64| Content::of(cell) == Content::Amount && rough(cell) == Some([number; 2]);
        self.texts.contains(&folded(cell.text)) || self.numbers.iter().any(is_number)
    }
}

/// Adds that what was refused in `cell` may be such a code. A date, a yes, or an amount such as `12k` would be lost so.
pub(crate) fn or_a_code(fault: ReadError, cell: Cell) -> ReadError {
    let is_meant = match Content::of(cell) {
        Content::Garbled => {
            cell.text.contains(char::is_numeric)
                && cell.text.split(' ').count() < 3
                && !cell.text.starts_with('#')
        }
        content => content == Content::Date || answer(cell) == Some(true),
    };
    if fault.flaw.is_none() || is_meant || cell.text.chars().nth(LONGEST_CODE).is_some() {
        return fault;
    }
    fault.or("missing", cell.text, &format!("{} means no value", cell.quoted()))
}
