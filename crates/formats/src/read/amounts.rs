//! The amounts of a whole sheet, which share one decimal mark and one currency.

use robust_pricing_model::{Decimal, Nanos, limits};

use super::numeral::{Numeral, is_blank, split_interval};
use super::sheet::{Cell, Kind, Sheet};
use super::{DecimalMark, ReadOptions};
use crate::ReadError;

pub(super) struct Amounts<'a> {
    mark: DecimalMark,
    /// The cell that settled the mark, unless an option did or nothing had to.
    witness: Option<Cell<'a>>,
    decimals: Option<u32>,
    currency: Option<(&'a str, usize)>,
    rounded: usize,
}

impl<'a> Amounts<'a> {
    /// Settles the decimal mark by the first of `cells` that can be read in only one way.
    pub fn new(
        sheet: &Sheet,
        cells: impl Iterator<Item = Cell<'a>>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let with = |mark, witness| {
            Ok(Self { mark, witness, decimals: options.decimals, currency: None, rounded: 0 })
        };
        if let Some(mark) = options.decimal_mark {
            return with(mark, None);
        }
        let mut doubtful: Option<(bool, Cell, Decimal, Decimal)> = None;
        for cell in cells.filter(|cell| cell.kind == Kind::Text && cell.text.contains(['.', ','])) {
            let (low, high) = split_interval(cell.text).unwrap_or((cell.text, ""));
            for (text, numeral) in
                [low, high].into_iter().filter_map(|text| Some((text, Numeral::new(text)?)))
            {
                match (numeral.value(DecimalMark::Point), numeral.value(DecimalMark::Comma)) {
                    (Some(_), None) => return with(DecimalMark::Point, Some(cell)),
                    (None, Some(_)) => return with(DecimalMark::Comma, Some(cell)),
                    (Some(point), Some(comma)) if point != comma => {
                        // A point is a decimal point, except where semicolons hint at the other custom.
                        if text.contains(',') || sheet.delimiter == Some(b';') {
                            doubtful = Some(
                                doubtful
                                    .filter(|&(is_grave, ..)| is_grave)
                                    .unwrap_or((true, cell, point, comma)),
                            );
                        } else if sheet.delimiter != Some(b',') || numeral.currency.is_some() {
                            doubtful = doubtful.or(Some((false, cell, point, comma)));
                        }
                    }
                    _ => {}
                }
            }
        }
        match doubtful {
            Some((true, cell, point, comma)) => Err(cell.refuse(format!(
                "{} is ambiguous, and nothing in the file settles it; give --decimal point to read {point}, or --decimal comma to read {comma}",
                cell.quoted()
            ))),
            _ => {
                notes.extend(doubtful.map(|(_, cell, point, comma)| format!("{} on line {} was read as {point}; --decimal comma reads it as {comma}", cell.quoted(), cell.line)));
                with(DecimalMark::Point, None)
            }
        }
    }

    /// A value, as an interval of no width, or an interval; none for an empty cell.
    pub fn interval(&mut self, cell: Cell<'a>) -> Result<Option<[Nanos; 2]>, ReadError> {
        let is_plain = cell.kind != Kind::Text || cell.text.bytes().all(|byte| byte.is_ascii_digit());
        match (!is_plain).then(|| split_interval(cell.text)).flatten() {
            Some((low, high)) => Ok(Some([self.read(low, cell)?, self.read(high, cell)?])),
            None => Ok(self.single(cell)?.map(|value| [value; 2])),
        }
    }

    /// One amount; none for an empty cell.
    pub fn single(&mut self, cell: Cell<'a>) -> Result<Option<Nanos>, ReadError> {
        if is_blank(cell.text) { Ok(None) } else { self.read(cell.text, cell).map(Some) }
    }

    pub fn finish(self, notes: &mut Vec<String>) {
        notes.extend((self.rounded > 0).then(|| {
            format!("amounts rounded to {} decimals: {}", self.decimals.unwrap_or_default(), self.rounded)
        }));
    }

    fn read(&mut self, text: &'a str, cell: Cell<'a>) -> Result<Nanos, ReadError> {
        let plain = match cell.kind {
            Kind::Date => return Err(cell.refuse("this is a date; a spreadsheet turns 10-12 into one, so format the cell as text or write 10..12")),
            Kind::Text if self.mark == DecimalMark::Comma && text.contains('.') => None,
            _ => text.parse().ok(),
        };
        let exact = match plain {
            Some(value) => value,
            None => self.read_dressed(text, cell)?,
        };
        let clean = without_float_noise(exact);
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
    fn read_dressed(&mut self, text: &'a str, cell: Cell<'a>) -> Result<Decimal, ReadError> {
        let no_number = || {
            cell.refuse(format!("{} is not a number within the limits; write an amount such as 12.5, or leave the cell empty for 0", cell.quoted()))
        };
        let numeral = Numeral::new(text).ok_or_else(no_number)?;
        if let Some(currency) = numeral.currency {
            let (first, line) = *self.currency.get_or_insert((currency, cell.line));
            if !is_same_currency(first, currency) {
                return Err(cell.refuse(format!("this amount is in {currency}, but one on line {line} is in {first}; convert them to one currency")));
            }
        }
        numeral.value(self.mark).ok_or_else(|| {
            let is_other_mark = [DecimalMark::Point, DecimalMark::Comma]
                .into_iter()
                .any(|mark| numeral.value(mark).is_some());
            match self.witness {
                _ if !is_other_mark => no_number(),
                Some(witness) => cell.refuse(format!(
                    "{} has another decimal mark than {} on line {}; use one throughout",
                    cell.quoted(),
                    witness.quoted(),
                    witness.line
                )),
                None => cell.refuse(format!(
                    "{} has another decimal mark than --decimal says; change one of the two",
                    cell.quoted()
                )),
            }
        })
    }
}

fn is_same_currency(a: &str, b: &str) -> bool {
    let aliases = [("$", "usd"), ("€", "eur"), ("£", "gbp")];
    let code = |name| aliases.iter().find(|alias| alias.0 == name).map_or(name, |alias| alias.1);
    code(a).eq_ignore_ascii_case(code(b))
}

/// A spreadsheet's 0.30000000000000004 is 0.3: a float holds 15 digits, and sums spoil two more.
fn without_float_noise(value: Decimal) -> Decimal {
    if value.decimals() <= 6 {
        return value;
    }
    let digits = value.units_at(value.decimals()).map_or(0, |units| units.unsigned_abs().ilog10() + 1);
    let value = value.round(value.decimals().saturating_sub(digits.saturating_sub(15)).max(6));
    let rounded = value.round(limits::DECIMALS);
    let change = value.checked_sub(rounded).map_or(f64::INFINITY, |change| change.to_f64().abs());
    if change <= 1e-13 * value.to_f64().abs().max(1.0) { rounded } else { value }
}
