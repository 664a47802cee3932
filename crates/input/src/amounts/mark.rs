//! Which decimal mark a sheet uses.

use robust_pricing_model::{Message, message, set};

use super::numeral::Numeral;
use super::range::{Written, narrowed};
use crate::cells::sheet::{Cell, Kind, Sheet};
use crate::error::Result;
use crate::notes::Notes;
use crate::options::DecimalMark;

pub(super) const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];

/// The decimal mark, by the first of `cells` that can be read in only one way, and that cell.
pub(super) fn settle_mark<'a>(
    sheet: &Sheet,
    cells: impl Iterator<Item = Cell<'a>>,
    notes: &mut Notes,
) -> Result<(DecimalMark, Option<Cell<'a>>)> {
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
        let fault = cell.refuse(format!(
            "{} is ambiguous, and nothing in the file settles its decimal mark",
            cell.quoted()
        ));
        return Err(fault.or("decimal", "point", format!("it is {point}")).or(
            "decimal",
            "comma",
            format!("it is {comma}"),
        ));
    }
    if let Some((cell, point, comma)) = slight {
        notes.push(message!(
            "{} on {} was read as {point}; {} reads it as {comma}",
            cell.quoted(),
            Message::line(cell.place().0),
            set("decimal", "comma")
        ));
    }
    Ok((DecimalMark::Point, None))
}
