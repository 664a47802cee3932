//! Which decimal mark a sheet uses.

use super::numeral::Numeral;
use super::range::{Written, narrowed};
use crate::cells::sheet::{Cell, Kind, Sheet};
use crate::error::ReadError;
use crate::options::DecimalMark;

pub(super) const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];

/// The decimal mark, by the first of `cells` that can be read in only one way, and that cell.
pub(super) fn settle_mark<'a>(
    sheet: &Sheet,
    cells: impl Iterator<Item = Cell<'a>>,
    notes: &mut Vec<String>,
) -> Result<(DecimalMark, Option<Cell<'a>>), ReadError> {
    // A mark can also be full-width.
    let may_have_mark =
        |text: &str| !text.is_ascii() || memchr::memchr2(b'.', b',', text.as_bytes()).is_some();
    if !may_have_mark(sheet.all_text()) {
        return Ok((DecimalMark::Point, None));
    }
    let (mut grave, mut slight) = (None, None);
    for cell in cells.filter(|cell| cell.kind == Kind::Text && may_have_mark(cell.text)) {
        let text = narrowed(cell.text);
        for text in Written::of(&text).numerals().filter(|text| text.contains(['.', ','])) {
            let Some(numeral) = Numeral::new(text) else { continue };
            match MARKS.map(|mark| numeral.value(mark)) {
                [Some(_), None] => return Ok((DecimalMark::Point, Some(cell))),
                [None, Some(_)] => return Ok((DecimalMark::Comma, Some(cell))),
                // A point is a decimal point, except where semicolons hint at the other custom.
                [Some(point), Some(comma)] if point != comma => {
                    if text.contains(',') || sheet.delimiter == Some(b';') {
                        grave.get_or_insert((cell, point, comma));
                    } else if sheet.delimiter != Some(b',') || numeral.currency.is_some() {
                        slight.get_or_insert((cell, point, comma));
                    }
                }
                _ => {}
            }
        }
    }
    if let Some((cell, point, comma)) = grave {
        return Err(cell.refuse(format!(
            "{} is ambiguous, and nothing in the file settles it; give --decimal point to read {point}, or --decimal comma to read {comma}",
            cell.quoted()
        )));
    }
    if let Some((cell, point, comma)) = slight {
        let line = cell.place().0;
        notes.push(format!(
            "{} on line {line} was read as {point}; --decimal comma reads it as {comma}",
            cell.quoted()
        ));
    }
    Ok((DecimalMark::Point, None))
}
