//! A sheet through the passes: layout, roles, market.

use std::collections::HashMap;

use robust_pricing_model::Market;

use super::cells::sheet::{Row, Sheet};
use super::layout::table::{Holds, Table};
use super::options::ReadOptions;
use super::roles::assign::assign;
use super::{halves, market};
use crate::error::ReadError;
use crate::words::{Fit, Role};

/// A market, and where its buyers came from.
pub(super) struct Reading {
    pub market: Market,
    pub buyers_from: String,
}

impl Reading {
    pub fn of_sheet(
        sheet: &Sheet,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let turned = options.transpose.then(|| Table::transpose(sheet, options, notes)).transpose()?;
        let table = Table::find(turned.as_ref().unwrap_or(sheet), options, notes)?;
        let Some(column) = column_of_ends(&table) else { return Self::of_table(table, options, notes) };
        let ignore = [options.ignore.clone(), vec![format!("column{}", column + 1)]].concat();
        let options = ReadOptions { ignore, ..options.clone() };
        let mut half = |other_end: Role| {
            let mut half = table.clone();
            half.take_rows(|row| Role::surely_of(row.cell(column).text) == Some(other_end));
            Self::of_table(half, &options, notes)
        };
        let (low, high) = (half(Role::High)?, half(Role::Low)?);
        low.up_to(&high, &options).map_err(|fault| table.refuse(column, fault))
    }

    fn of_table(mut table: Table, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Self, ReadError> {
        let parts = assign(&mut table, options, notes)?;
        let [column, row] = table.sheet.column_and_row();
        let buyers_from = match parts.buyer {
            Some(buyer) if table.sheet.is_transposed() && buyer == 0 => "from the header".to_owned(),
            Some(buyer) if table.titles[buyer].text().is_empty() => format!("from {}", table.quoted(buyer)),
            Some(buyer) => format!("from the {column} {}", table.quoted(buyer)),
            None => format!("numbered by {row}"),
        };
        Ok(Self { market: market::build(&table, &parts, options, notes)?, buyers_from })
    }

    /// This reading's values as the lows, and those of `high` as the highs.
    pub fn up_to(self, high: &Self, options: &ReadOptions) -> Result<Self, String> {
        Ok(Self { market: halves::join(&self.market, &high.market, options)?, ..self })
    }
}

/// A column that says of each row whether it holds lows or highs, where every row has a twin for the other end.
fn column_of_ends(table: &Table) -> Option<usize> {
    let end_in =
        |row: Row, column: usize| Role::surely_of(row.cell(column).text).filter(|role| role.is_end());
    let first = table.rows().next()?;
    let column =
        first.filled().take(10).map(|cell| cell.column).find(|&column| end_in(first, column).is_some())?;
    if table.titles[column].role.is_some_and(|(role, fit)| {
        matches!(role, Role::Item | Role::Scenario | Role::Buyer) && fit < Fit::Hint
    }) {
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
