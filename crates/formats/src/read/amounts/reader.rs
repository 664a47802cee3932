//! The amounts of a whole sheet, which share one decimal mark and one currency.

use robust_pricing_model::{Decimal, Nanos, Supply, limits};

use super::numeral::Numeral;
use super::range::{Written, is_blank, is_infinite, is_missing, narrowed};
use crate::error::ReadError;
use crate::read::cells::sheet::{Cell, Kind, Sheet};
use crate::read::options::{DecimalMark, ReadOptions};
use crate::text::counted;
use crate::words::is_same_currency;

const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];

pub(in crate::read) struct Amounts<'a> {
    mark: DecimalMark,
    /// The cell that settled the mark, unless an option did or nothing had to.
    witness: Option<Cell<'a>>,
    decimals: Option<u32>,
    cap: Option<Nanos>,
    /// The first currency met, and its line.
    currency: Option<(String, usize)>,
    rounded: usize,
    empty: usize,
    missing: usize,
    capped: usize,
}

impl<'a> Amounts<'a> {
    /// Gets ready to read `cells`.
    pub fn new(
        sheet: &Sheet,
        cells: impl Iterator<Item = Cell<'a>>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let (mark, witness) = match options.decimal_mark {
            Some(mark) => (mark, None),
            None => settle_mark(sheet, cells, notes)?,
        };
        let cap = options
            .cap
            .map(Nanos::new)
            .transpose()
            .map_err(|fault| ReadError::new(format!("--cap: {fault}")))?;
        let decimals = options.decimals;
        Ok(Self { mark, witness, decimals, cap, currency: None, rounded: 0, empty: 0, missing: 0, capped: 0 })
    }

    /// A valuation in one cell. A value is a range of no width, and no value is 0.
    pub fn valuation(&mut self, cell: Cell) -> Result<[Nanos; 2], ReadError> {
        if let Some(value) = self.plain(cell) {
            return Ok([value; 2]);
        }
        let text = narrowed(cell.text);
        if self.counts_as_nothing(&text) {
            return Ok([Nanos::default(); 2]);
        }
        match if cell.kind == Kind::Text { Written::of(&text) } else { Written::One(&text) } {
            Written::One(value) => Ok([self.read(value, cell)?; 2]),
            Written::Between(low, high) => Ok([self.read(low, cell)?, self.read(high, cell)?]),
            Written::UpTo(high) => Ok([Nanos::default(), self.read(high, cell)?]),
            Written::From(low) => {
                let low = self.read(low, cell)?;
                Ok([low, self.cap_above(low, cell)?])
            }
        }
    }

    /// A valuation whose low and high have a cell each.
    pub fn ends(&mut self, low: Cell, high: Cell) -> Result<[Nanos; 2], ReadError> {
        if let (Some(low), Some(high)) = (self.plain(low), self.plain(high)) {
            return Ok([low, high]);
        }
        let is_unbounded = low.text.strip_prefix('-').is_some_and(is_infinite);
        let least = if is_unbounded { Nanos::default() } else { self.valuation(low)?[0] };
        // A low without a high says "at least", and not "between that and 0".
        if is_infinite(high.text) || (least > Nanos::default() && is_nothing(&narrowed(high.text))) {
            return Ok([least, self.cap_above(least, high)?]);
        }
        Ok([least, self.valuation(high)?[1]])
    }

    /// One amount; none where there is no value.
    pub fn single(&mut self, cell: Cell) -> Result<Option<Nanos>, ReadError> {
        let text = narrowed(cell.text);
        if is_nothing(&text) { Ok(None) } else { self.read(&text, cell).map(Some) }
    }

    /// A budget; none where there is no limit.
    pub fn limit(&mut self, cell: Cell) -> Result<Option<Nanos>, ReadError> {
        if is_infinite(cell.text) || cell.text.eq_ignore_ascii_case("no limit") {
            Ok(None)
        } else {
            self.single(cell)
        }
    }

    /// A whole number of things, called `what`; none where there is no value.
    pub fn count(&self, cell: Cell, what: &str) -> Result<Option<u64>, ReadError> {
        let text = narrowed(cell.calculated()?.text);
        if is_nothing(&text) {
            return Ok(None);
        }
        let whole = |mark| {
            let numeral = Numeral::new(&text).filter(|numeral| numeral.currency.is_none())?;
            u64::try_from(numeral.value(mark)?.units_at(0)?).ok()
        };
        let count = whole(self.mark).or_else(|| MARKS.into_iter().find_map(whole));
        let no_count =
            || cell.refuse(format!("the {what} {} is no count of items; give a whole number", cell.quoted()));
        count.map(Some).ok_or_else(no_count)
    }

    pub fn supply(&self, cell: Cell) -> Result<Option<Supply>, ReadError> {
        if is_infinite(cell.text) {
            return Ok(Some(Supply::Unlimited));
        }
        let count = self.count(cell, "supply").map_err(|fault| fault.with_hint("or `unlimited`"))?;
        Ok(count.map(Supply::Copies))
    }

    /// Refuses a second currency.
    pub fn check_currency(&mut self, currency: &str, cell: Cell) -> Result<(), ReadError> {
        let (first, line) = self.currency.get_or_insert_with(|| (currency.to_owned(), cell.place().0));
        if is_same_currency(first, currency) {
            return Ok(());
        }
        Err(cell.refuse(format!(
            "this amount is in {currency}, but one on line {line} is in {first}; convert them to one currency"
        )))
    }

    pub fn finish(self, notes: &mut Vec<String>) {
        if self.rounded > 0 {
            notes.push(format!(
                "amounts rounded to {} decimals: {}",
                self.decimals.unwrap_or_default(),
                self.rounded
            ));
        }
        for (count, what) in [(self.empty, "empty cell"), (self.missing, "missing value")] {
            if count > 0 {
                notes.push(format!(
                    "{} count{} as 0",
                    counted(count, what),
                    if count == 1 { "s" } else { "" }
                ));
            }
        }
        if let Some(cap) = self.cap.filter(|_| self.capped > 0) {
            notes.push(format!("{} without a high got the cap of {cap}", counted(self.capped, "range")));
        }
    }

    /// The amount of a cell that needs no interpreting.
    #[inline]
    fn plain(&self, cell: Cell) -> Option<Nanos> {
        let takes_points = self.mark == DecimalMark::Point && self.decimals.is_none();
        let is_bare =
            matches!(cell.kind, Kind::Text | Kind::Number) && (takes_points || !cell.text.contains('.'));
        if is_bare { Nanos::plain(cell.text) } else { None }
    }

    fn counts_as_nothing(&mut self, text: &str) -> bool {
        self.empty += usize::from(is_blank(text));
        self.missing += usize::from(is_missing(text));
        is_nothing(text)
    }

    fn cap_above(&mut self, low: Nanos, cell: Cell) -> Result<Nanos, ReadError> {
        self.capped += 1;
        match self.cap {
            Some(cap) if cap >= low => Ok(cap),
            Some(cap) => {
                Err(cell.refuse(format!("the range from {low} starts above --cap {cap}; give a higher cap")))
            }
            None => Err(cell.refuse(format!(
                "the range from {low} has no high; give --cap with the most that anyone may pay"
            ))),
        }
    }

    fn read(&mut self, text: &str, cell: Cell) -> Result<Nanos, ReadError> {
        if let Some(currency) = cell.currency() {
            self.check_currency(currency, cell)?;
        }
        let plain = match cell.calculated()?.kind {
            Kind::Date | Kind::PartialDate => return Err(cell.refuse("this is a date; a spreadsheet turns 10-12 into one, so format the cell as text or write 10..12")),
            Kind::Text if self.mark == DecimalMark::Comma && text.contains('.') => None,
            _ => text.parse().ok(),
        };
        let exact = match plain {
            Some(value) => value,
            None => self.read_dressed(text, cell)?,
        };
        let clean = exact.without_float_noise();
        let value =
            self.decimals.filter(|_| clean >= Decimal::ZERO).map_or(clean, |decimals| clean.round(decimals));
        self.rounded += usize::from(value != clean);
        Nanos::new(value).map_err(|fault| {
            match value.decimals() > limits::DECIMALS && value > Decimal::ZERO {
                true => cell.refuse(format!("{fault}, or give --decimals 6 to round every amount")),
                false => cell.refuse(fault),
            }
        })
    }

    /// Reads a number with a currency, grouped digits or a decimal comma.
    fn read_dressed(&mut self, text: &str, cell: Cell) -> Result<Decimal, ReadError> {
        let no_number = || {
            cell.refuse(format!("{} is not a number within the limits; write an amount such as 12.5, or leave the cell empty for 0", cell.quoted()))
        };
        if text.ends_with('%') {
            return Err(cell.refuse(format!(
                "{} is a percentage, not an amount; write the amount, in a cell that is not formatted as a percentage",
                cell.quoted()
            )));
        }
        let numeral = Numeral::new(text).ok_or_else(no_number)?;
        if let Some(currency) = numeral.currency {
            self.check_currency(currency, cell)?;
        }
        numeral.value(self.mark).ok_or_else(|| match self.witness {
            _ if MARKS.into_iter().all(|mark| numeral.value(mark).is_none()) => no_number(),
            Some(witness) => cell.refuse(format!(
                "{} has another decimal mark than {} on line {}; use one throughout",
                cell.quoted(),
                witness.quoted(),
                witness.place().0
            )),
            None => cell.refuse(format!(
                "{} has another decimal mark than --decimal says; change one of the two",
                cell.quoted()
            )),
        })
    }
}

fn is_nothing(text: &str) -> bool {
    is_blank(text) || is_missing(text)
}

/// The decimal mark, by the first of `cells` that can be read in only one way, and that cell.
fn settle_mark<'a>(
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
