//! A sheet through the passes: layout, roles, market. A survey's answers are first rewritten as ranges.

use std::collections::{HashMap, HashSet};

use robust_pricing_model::Market;

use crate::cells::{Row, Sheet};
use crate::error::Result;
use crate::layout::{Holds, Table};
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::roles::{Columns, assign, headless};
use crate::sheets::Named;
use crate::words::Role;
use crate::{forms, halves, market};

/// The most commas within one name.
const MOST_COMMAS: usize = 20;

/// A market, and where its buyers came from.
pub(crate) struct Reading {
    pub market: Market,
    pub buyers_from: String,
    /// The rows that buy nothing, or were left out.
    absent: HashSet<String>,
}

impl Reading {
    pub fn of_sheets(sheets: &[Named], options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let options = &ReadOptions { is_half: sheets.len() > 1, ..options.clone() };
        let mut read = |Named { name, sheet, notes: own }: &Named| {
            notes.extend(own.messages());
            let hint = if options.is_half { format!("on the sheet `{name}`") } else { String::new() };
            Self::of_sheet(sheet, &with_names_rejoined(sheet, options), notes)
                .map_err(|fault| fault.with_hint(hint))
        };
        let first = read(&sheets[0])?;
        let Some(high) = sheets.get(1).map(read).transpose()? else { return Ok(first) };
        first.up_to(high, options, notes)
    }

    fn of_sheet(sheet: &Sheet, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let turned = options.transpose.then(|| Table::transpose(sheet, options, notes)).transpose()?;
        let table = Table::find(turned.as_ref().unwrap_or(sheet), options, notes)?;
        if let Some(ranges) = forms::as_ranges(&table, options, notes)? {
            let table = Table::find(&ranges.sheet, &ranges.options, notes)?;
            let Self { market, absent, .. } = Self::of_table(table, &ranges.options, notes)?;
            let market = market.with_refusals(|item| ranges.refusals.get(item).copied());
            return Ok(Self { market, buyers_from: ranges.buyers_from, absent });
        }
        headless::refuse(&table, options)?;
        let Some(column) = column_of_ends(&table) else { return Self::of_table(table, options, notes) };
        let ignore = [options.ignore.clone(), vec![format!("column{}", column + 1)]].concat();
        let options = ReadOptions { ignore, is_half: true, ..options.clone() };
        let mut half = |other_end: Role| {
            let mut half = table.clone();
            half.take_rows(|row| Role::surely_of(row.cell(column).text) == Some(other_end));
            Self::of_table(half, &options, notes)
        };
        let (low, high) = (half(Role::High)?, half(Role::Low)?);
        let (line, place) = table.header.cell(column).place();
        low.up_to(high, &options, notes).map_err(|fault| fault.at(line, place))
    }

    fn of_table(mut table: Table, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let parts = assign(&mut Columns::new(&mut table, options, notes)?)?;
        let (market, absent) = market::build(&table, &parts, options, notes)?;
        Ok(Self { market, buyers_from: table.origin_of_names(parts.buyer), absent })
    }

    /// This reading's values as the lows, and those of `high` as the highs.
    fn up_to(mut self, high: Self, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        self.absent.extend(high.absent);
        Ok(Self { market: halves::join([self.market, high.market], &self.absent, options, notes)?, ..self })
    }
}

/// A flag's list is split at its commas, but a name such as `Smith, J.` has one of its own.
fn with_names_rejoined(sheet: &Sheet, options: &ReadOptions) -> ReadOptions {
    let mut options = options.clone();
    let ReadOptions { ignore, keep, items, missing, yes, .. } = &mut options;
    for names in [ignore, keep, items, missing, yes] {
        if names.len() < 2 || !sheet.all_text().contains(',') {
            continue;
        }
        let texts = || sheet.rows().flat_map(Row::filled).map(|cell| cell.text);
        let with_commas: HashSet<&str> = texts().filter(|text| text.contains(',')).collect();
        let mut first = 0;
        while first < names.len() {
            let joined = (first + 1..names.len()).map(|last| (last, names[first..=last].join(",")));
            let found = joined.take(MOST_COMMAS).rfind(|(_, name)| with_commas.contains(name.as_str()));
            if let Some((last, name)) = found.filter(|_| texts().all(|text| text != names[first])) {
                names.splice(first..=last, [name]);
            }
            first += 1;
        }
    }
    options
}

/// A column that says of each row whether it holds lows or highs, where every row has a twin for the other end.
fn column_of_ends(table: &Table) -> Option<usize> {
    let end_in =
        |row: Row, column: usize| Role::surely_of(row.cell(column).text).filter(|role| role.is_end());
    let first = table.rows().next()?;
    let column =
        first.filled().take(10).map(|cell| cell.column).find(|&column| end_in(first, column).is_some())?;
    if matches!(table.titles[column].sure_role(), Some(Role::Item | Role::Scenario | Role::Buyer)) {
        return None;
    }
    let is_name = |&other: &usize| {
        let is_key = matches!(table.titles[other].role, Some((Role::Buyer | Role::Id | Role::Item, _)));
        other != column && (is_key || table.holds(other) == Holds::Text)
    };
    let names: Vec<usize> = (0..table.titles.len()).filter(is_name).collect();
    let mut ends: HashMap<Vec<&str>, [usize; 2]> = HashMap::new();
    for row in table.rows() {
        let end = usize::from(end_in(row, column)? == Role::High);
        ends.entry(names.iter().map(|&name| row.cell(name).text).collect()).or_default()[end] += 1;
    }
    ends.values().all(|&counts| counts == [1, 1]).then_some(column)
}
