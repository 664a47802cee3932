//! Which decimal mark a sheet uses.

use std::collections::{BTreeMap, HashMap, HashSet};

use robust_pricing_model::{Decimal, Message, message, set};

use super::numeral::Numeral;
use super::range::{Written, narrowed};
use crate::cells::{Cell, Kind, Sheet};
use crate::error::{ReadError, Result};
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
        return Err(ambiguous(cell, [point, comma], "nothing in the file settles its decimal mark"));
    }
    if let Some((cell, point, comma)) = slight {
        notes.push(guessed(cell, [point, comma], "comma"));
    }
    Ok((DecimalMark::Point, None))
}

/// One column's commas do not settle another's `1.659`. It is over a thousand only beside amounts of about that size.
/// Where the flag has settled it as a point, the result is the columns that keep their commas.
pub(super) fn across_columns<'a>(
    cells: impl Iterator<Item = Cell<'a>>,
    is_settled: bool,
    notes: &mut Notes,
) -> Result<HashSet<usize>> {
    let (mut with_commas, mut open, mut greatest) =
        (HashSet::new(), BTreeMap::new(), HashMap::<usize, f64>::new());
    for cell in cells.filter(|cell| cell.kind == Kind::Text) {
        for numeral in Written::of(&narrowed(cell.text)).numerals().filter_map(Numeral::new) {
            match MARKS.map(|mark| numeral.value(mark)) {
                [Some(point), Some(comma)] if point < comma => {
                    _ = open.entry(cell.column).or_insert((cell, point, comma))
                }
                [point, Some(comma)] => {
                    with_commas.extend(point.is_none().then_some(cell.column));
                    greatest
                        .entry(cell.column)
                        .and_modify(|most| *most = most.max(comma.to_f64()))
                        .or_insert(comma.to_f64());
                }
                _ => {}
            }
        }
    }
    open.retain(|column, _| !with_commas.contains(column));
    if is_settled {
        return Ok(if open.is_empty() { HashSet::new() } else { with_commas });
    }
    let of_others = with_commas.iter().map(|column| greatest[column]).fold(0.0, f64::max);
    for (position, (column, (cell, point, comma))) in open.into_iter().enumerate() {
        if 10.0 * greatest.get(&column).unwrap_or(&of_others) < comma.to_f64() {
            return Err(ambiguous(cell, [point, comma], "only another column has a decimal comma"));
        }
        notes.extend((position == 0).then(|| guessed(cell, [comma, point], "point")));
    }
    Ok(HashSet::new())
}

fn ambiguous(cell: Cell, [point, comma]: [Decimal; 2], reason: &str) -> ReadError {
    let fault = cell.refuse(format!("{} is ambiguous, since {reason}", cell.quoted()));
    fault.or("decimal", "point", &format!("it is {point}")).or("decimal", "comma", &format!("it is {comma}"))
}

fn guessed(cell: Cell, [read, other]: [Decimal; 2], other_mark: &str) -> Message {
    let (line, flag) = (Message::line(cell.place().0), set("decimal", other_mark));
    message!("{} on {} was read as {read}; {} reads it as {other}", cell.quoted(), line, flag)
}
