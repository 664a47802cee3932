//! Which decimal mark a sheet uses.

use std::collections::{BTreeMap, HashMap, HashSet};

use robust_pricing_model::{Decimal, Message, message, set};

use super::numeral::Numeral;
use super::range::{Written, narrowed};
use crate::cells::{Cell, Kind, Sheet};
use crate::error::{ReadError, Result};
use crate::notes::Notes;
use crate::options::DecimalMark::{self, Comma, Point};

pub(super) const MARKS: [DecimalMark; 2] = [Point, Comma];

#[derive(Clone, Default)]
pub(super) struct Marks<'a> {
    is_comma: bool,
    /// The cell that settled the mark, unless an option did or nothing had to.
    witness: Option<Cell<'a>>,
    /// The columns that show a decimal comma of their own, though the flag says point.
    with_commas: HashSet<usize>,
    /// Whether a point may yet turn out to group digits.
    pub is_open: bool,
}

impl<'a> Marks<'a> {
    pub fn settle(
        sheet: &Sheet,
        cells: impl Iterator<Item = Cell<'a>> + Clone,
        given: Option<DecimalMark>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let cells = cells.filter(|cell| cell.kind == Kind::Text);
        let found = if given.is_none() { witness(sheet, cells.clone(), notes)? } else { None };
        let is_comma = given.or(found.map(|found| found.0)) == Some(Comma);
        let may_clash =
            is_comma == given.is_none() && ['.', ','].iter().all(|&sign| sheet.all_text().contains(sign));
        let with_commas =
            if may_clash { across_columns(cells, given.is_some(), notes)? } else { HashSet::new() };
        let is_open = given.is_none() && found.is_none() && sheet.delimiter == Some(b';');
        Ok(Self { is_comma, witness: found.map(|found| found.1), with_commas, is_open })
    }

    #[inline]
    pub fn are_all_points(&self) -> bool {
        !self.is_comma && self.with_commas.is_empty()
    }

    pub fn of(&self, cell: Cell) -> DecimalMark {
        if self.is_comma || self.with_commas.contains(&cell.column) { Comma } else { Point }
    }

    /// What a number without a currency may be, the likelier first. The point of a typed one never groups digits.
    pub fn readings(&self, text: &str, kind: Kind) -> impl Iterator<Item = Decimal> {
        let numeral = Numeral::new(text).filter(|numeral| numeral.currency.is_none());
        let [point, comma] = MARKS.map(|mark| numeral.as_ref()?.value(mark));
        let comma = comma.filter(|_| kind == Kind::Text);
        (if self.is_comma { [comma, point] } else { [point, comma] }).into_iter().flatten()
    }

    /// Refuses a cell that has the other mark.
    pub fn refuse(&self, cell: Cell) -> ReadError {
        let fault = format!("{} has another decimal mark than", cell.quoted());
        let Some(witness) = self.witness else {
            let other = if self.is_comma { "point" } else { "comma" };
            return cell.refuse(fault + " the one given").or("decimal", other, "that is the file's mark");
        };
        let line = Message::line(witness.place().0);
        cell.refuse(message!("{fault} {} on {}; use one throughout", witness.quoted(), line))
    }
}

/// The first of `cells` that can be read in only one way, with its mark.
fn witness<'a>(
    sheet: &Sheet,
    cells: impl Iterator<Item = Cell<'a>>,
    notes: &mut Notes,
) -> Result<Option<(DecimalMark, Cell<'a>)>> {
    // A mark can also be full-width.
    let may_have_mark =
        |text: &str| !text.is_ascii() || memchr::memchr2(b'.', b',', text.as_bytes()).is_some();
    if !may_have_mark(sheet.all_text()) {
        return Ok(None);
    }
    let (mut grave, mut slight) = (None, None);
    for cell in cells.filter(|cell| may_have_mark(cell.text)) {
        let text = narrowed(cell.text);
        for text in Written::of(&text).numerals().filter(|text| text.contains(['.', ','])) {
            let Some(numeral) = Numeral::new(text) else { continue };
            match MARKS.map(|mark| numeral.value(mark)) {
                [Some(_), None] => return Ok(Some((Point, cell))),
                [None, Some(_)] => return Ok(Some((Comma, cell))),
                // A point is a decimal point, except where semicolons hint at the other custom.
                [Some(point), Some(comma)] if point != comma => {
                    if text.contains(',') || sheet.delimiter == Some(b';') {
                        grave.get_or_insert((cell, [point, comma]));
                    } else if sheet.delimiter != Some(b',') || numeral.currency.is_some() {
                        slight.get_or_insert((cell, [point, comma]));
                    }
                }
                _ => {}
            }
        }
    }
    if let Some((cell, readings)) = grave {
        return Err(ambiguous(cell, readings, "nothing in the file settles its decimal mark"));
    }
    notes.extend(slight.map(|(cell, readings)| guessed(cell, readings, "comma")));
    Ok(None)
}

/// One column's commas do not settle another's `1.659`. It is over a thousand only beside amounts of about that size.
/// Where the flag has settled it as a point, the result is the columns that keep their commas.
fn across_columns<'a>(
    cells: impl Iterator<Item = Cell<'a>>,
    is_settled: bool,
    notes: &mut Notes,
) -> Result<HashSet<usize>> {
    let (mut with_commas, mut open, mut greatest) =
        (HashSet::new(), BTreeMap::new(), HashMap::<usize, f64>::new());
    for cell in cells {
        for numeral in Written::of(&narrowed(cell.text)).numerals().filter_map(Numeral::new) {
            match MARKS.map(|mark| numeral.value(mark)) {
                [Some(point), Some(comma)] if point < comma => {
                    _ = open.entry(cell.column).or_insert((cell, point, comma))
                }
                [point, Some(comma)] => {
                    with_commas.extend(point.is_none().then_some(cell.column));
                    let most = greatest.entry(cell.column).or_default();
                    *most = most.max(comma.to_f64());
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
