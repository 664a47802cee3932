//! The amounts of a whole sheet, which share one decimal mark and one currency.

use std::collections::BTreeSet;

use robust_pricing_model::text::{counted, list};
use robust_pricing_model::{Decimal, Message, Nanos, Supply, limits, message, named};

use super::mark::{MARKS, Marks};
use super::missing::{Codes, or_a_code};
use super::numeral::Numeral;
use super::range::{Written, is_blank, is_infinite, is_missing, narrowed};
use crate::cells::{Cell, Kind, Sheet};
use crate::currencies::is_same_currency;
use crate::error::{Flaw, ReadError, Result};
use crate::notes::Notes;
use crate::options::{DecimalMark, ReadOptions};
use crate::way::{AMOUNT, BUYERS};

#[derive(Clone, Default)]
pub(crate) struct Amounts<'a> {
    marks: Marks<'a>,
    codes: Codes,
    decimals: Option<u32>,
    cap: Option<Nanos>,
    /// That of the item at hand, which goes first.
    pub own_cap: Option<Nanos>,
    are_caps_to_come: bool,
    /// The first currency met, and its line.
    currency: Option<(String, usize)>,
    rounded: usize,
    empty: usize,
    missing: usize,
    capped: usize,
    /// The caps that those got.
    caps: BTreeSet<Nanos>,
}

impl<'a> Amounts<'a> {
    /// Gets ready to read `cells`.
    pub fn new(
        sheet: &Sheet,
        cells: impl Iterator<Item = Cell<'a>> + Clone,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let codes = Codes::new(&options.missing);
        let marks = Marks::settle(sheet, cells.map(|cell| codes.cleared(cell)), options.decimal_mark, notes)?;
        let cap = options.cap.map(Nanos::new).transpose();
        let cap = cap.map_err(|fault| ReadError::new(message!("{}: {fault}", named("cap"))))?;
        let are_caps_to_come = options.item_terms.are_to_come;
        Ok(Self { marks, codes, decimals: options.decimals, cap, are_caps_to_come, ..Self::default() })
    }

    /// A valuation in one cell. A value is a range of no width, and no value is 0.
    pub fn valuation(&mut self, cell: Cell) -> Result<[Nanos; 2]> {
        let cell = self.codes.cleared(cell);
        if let Some(value) = self.plain(cell) {
            return Ok([value; 2]);
        }
        self.range(cell).map_err(|fault| or_a_code(fault, cell))
    }

    fn range(&mut self, cell: Cell) -> Result<[Nanos; 2]> {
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
    pub fn ends(&mut self, low: Cell, high: Cell) -> Result<[Nanos; 2]> {
        let (low, high) = (self.codes.cleared(low), self.codes.cleared(high));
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

    /// A cost or a price; none where there is no value. A fault in it is no buyer's, and no code of a survey.
    pub fn single(&mut self, cell: Cell) -> Result<Option<Nanos>> {
        self.one(cell).map_err(ReadError::of_no_buyer)
    }

    fn one(&mut self, cell: Cell) -> Result<Option<Nanos>> {
        let text = narrowed(cell.text);
        if is_nothing(&text) { Ok(None) } else { self.read(&text, cell).map(Some) }
    }

    /// One amount that a buyer has stated.
    pub fn stated(&mut self, cell: Cell) -> Result<Option<Nanos>> {
        self.one(self.codes.cleared(cell)).map_err(|fault| or_a_code(fault, cell))
    }

    /// A budget; none where there is no limit.
    pub fn limit(&mut self, cell: Cell) -> Result<Option<Nanos>> {
        let is_unlimited = is_infinite(cell.text) || cell.text.eq_ignore_ascii_case("no limit");
        if is_unlimited { Ok(None) } else { self.stated(cell) }
    }

    pub fn demand(&self, cell: Cell) -> Result<Option<usize>> {
        let demand = self.whole(self.codes.cleared(cell), "demand");
        let demand = demand.map_err(|fault| or_a_code(fault.of_kind(Flaw::Term), cell))?;
        Ok(demand.map(|demand| demand.try_into().unwrap_or(usize::MAX)))
    }

    /// How many buyers a row stands for. With a population it may be any weight, or a percentage.
    pub fn count(&self, cell: Cell, has_population: bool) -> Result<Option<Nanos>> {
        let text = narrowed(cell.calculated()?.text);
        if is_nothing(&text) {
            return Ok(None);
        }
        let percentage = text.strip_suffix('%').map(str::trim_end);
        let is_whole = |count: &Decimal| count.decimals() == 0 && percentage.is_none();
        let readings = || self.marks.readings(percentage.unwrap_or(&text), cell.kind);
        let grouped =
            readings().last().filter(|count| self.marks.is_open && !has_population && is_whole(count));
        let refuse = |fault: String| cell.refuse(format!("the count {fault}")).of_kind(Flaw::Term);
        let no_number =
            || format!("{} is not a number; say how many buyers the row stands for", cell.quoted());
        let count = grouped.or_else(|| readings().next()).ok_or_else(|| refuse(no_number()))?;
        if !has_population && !is_whole(&count) && count >= Decimal::ZERO {
            return Err(or_a_population(cell.refuse(format!("the count {} is not whole", cell.quoted()))));
        }
        let count = count.round(limits::DECIMALS);
        let units = percentage.and(count.units_at(count.decimals()));
        let share = units.map_or(count, |units| Decimal::new(units, count.decimals() + 2));
        Nanos::new(share.round(limits::DECIMALS)).map(Some).map_err(|fault| refuse(fault.to_string()))
    }

    /// A whole number of things, called `what`; none where there is no value.
    pub fn whole(&self, cell: Cell, what: &str) -> Result<Option<u64>> {
        let text = narrowed(cell.calculated()?.text);
        if is_nothing(&text) {
            return Ok(None);
        }
        let count =
            self.marks.readings(&text, cell.kind).find_map(|count| count.units_at(0)?.try_into().ok());
        let no_count =
            || cell.refuse(format!("the {what} {} is no count; give a whole number", cell.quoted()));
        count.map(Some).ok_or_else(no_count)
    }

    pub fn supply(&self, cell: Cell) -> Result<Option<Supply>> {
        if is_infinite(cell.text) {
            return Ok(Some(Supply::Unlimited));
        }
        let count = self.whole(cell, "supply").map_err(|fault| fault.with_hint("or `unlimited`"))?;
        Ok(count.map(Supply::Copies))
    }

    /// Refuses a second currency.
    pub fn check_currency(&mut self, currency: Option<&str>, cell: Cell) -> Result<()> {
        let Some(currency) = currency else { return Ok(()) };
        let (first, line) = self.currency.get_or_insert_with(|| (currency.to_owned(), cell.place().0));
        if is_same_currency(first, currency) {
            return Ok(());
        }
        let fault =
            message!("this amount is in {currency}, but one on {} is in {first}", Message::line(*line));
        Err(cell.refuse(message!("{}; convert them to one currency", fault)))
    }

    pub fn finish(self, notes: &mut Notes) {
        if let (Some(decimals), rounded @ 1..) = (self.decimals, self.rounded) {
            notes.push(format!("amounts rounded to {decimals} decimals: {rounded}"));
        }
        for (count, what) in [(self.empty, "empty cell"), (self.missing, "missing value")] {
            let verb = if count == 1 { "counts" } else { "count" };
            notes.extend((count > 0).then(|| format!("{} {verb} as 0", counted(count, what))));
        }
        if self.capped > 0 {
            let caps = list(&Vec::from_iter(self.caps.iter().map(Nanos::to_string)), 6);
            notes.push(format!("{} without a high got the cap of {caps}", counted(self.capped, "range")));
        }
    }

    /// The amount of a cell that needs no interpreting.
    #[inline]
    fn plain(&self, cell: Cell) -> Option<Nanos> {
        let takes_points = self.marks.are_all_points() && self.decimals.is_none();
        let is_bare =
            matches!(cell.kind, Kind::Text | Kind::Number) && (takes_points || !cell.text.contains('.'));
        if is_bare { Nanos::plain(cell.text) } else { None }
    }

    fn counts_as_nothing(&mut self, text: &str) -> bool {
        self.empty += usize::from(is_blank(text));
        self.missing += usize::from(is_missing(text));
        is_nothing(text)
    }

    /// The high of a range from `low` that has none.
    pub fn cap_above(&mut self, low: Nanos, cell: Cell) -> Result<Nanos> {
        let refuse = |fault: String| cell.refuse(format!("the range from {low} {fault}"));
        self.capped += 1;
        match self.own_cap.or(self.cap) {
            _ if self.are_caps_to_come => Ok(low),
            Some(cap) if cap >= low => {
                self.caps.insert(cap);
                Ok(cap)
            }
            Some(cap) if self.own_cap.is_some() => {
                Err(refuse(format!("starts above the cap of {cap} that the terms give its item; raise that")))
            }
            Some(cap) => Err(or_a_cap(refuse(format!("starts above {cap}, and needs a higher cap")))),
            None => Err(or_a_cap(refuse("has no high".to_owned()))),
        }
    }

    fn read(&mut self, text: &str, cell: Cell) -> Result<Nanos> {
        self.check_currency(cell.currency(), cell)?;
        let plain = match cell.calculated()?.kind {
            Kind::Date | Kind::PartialDate => return Err(cell.refuse("this is a date; a spreadsheet turns 10-12 into one, so format the cell as text or write 10..12").of_kind(Flaw::NoNumber)),
            Kind::Text if self.marks.of(cell) == DecimalMark::Comma && text.contains('.') => None,
            _ => text.parse().ok(),
        };
        let clean = plain.map_or_else(|| self.read_dressed(text, cell), Ok)?.without_float_noise();
        let value =
            self.decimals.filter(|_| clean >= Decimal::ZERO).map_or(clean, |decimals| clean.round(decimals));
        self.rounded += usize::from(value != clean);
        Nanos::new(value).map_err(|fault| match cell.refuse(fault) {
            fault if value < Decimal::ZERO => fault.of_kind(Flaw::Negative),
            fault if value.decimals() <= limits::DECIMALS => fault.of_kind(Flaw::NoNumber),
            fault => fault.or("decimals", Decimal::from(6), "every amount may be rounded"),
        })
    }

    /// Reads a number with a currency, grouped digits or a decimal comma.
    fn read_dressed(&mut self, text: &str, cell: Cell) -> Result<Decimal> {
        let no_number = || {
            let fault = if text.ends_with('%') {
                "is a percentage, not an amount; write the amount, in a cell that is not formatted as a percentage"
            } else {
                "is not a number within the limits; write an amount such as 12.5, or leave the cell empty for 0"
            };
            cell.refuse(format!("{} {fault}", cell.quoted())).of_kind(Flaw::NoNumber)
        };
        let numeral = Numeral::new(text).ok_or_else(no_number)?;
        self.check_currency(numeral.currency, cell)?;
        let is_number = || MARKS.into_iter().any(|mark| numeral.value(mark).is_some());
        let fault = || if is_number() { self.marks.refuse(cell) } else { no_number() };
        numeral.value(self.marks.of(cell)).ok_or_else(fault)
    }
}

pub(crate) fn or_a_cap(fault: ReadError) -> ReadError {
    fault.or("cap", AMOUNT, "AMOUNT is the most that anyone may pay")
}

pub(crate) fn or_a_population(fault: ReadError) -> ReadError {
    fault.or("population", BUYERS, "the rows are shares of N buyers")
}

fn is_nothing(text: &str) -> bool {
    is_blank(text) || is_missing(text)
}
