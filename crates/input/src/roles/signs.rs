//! Signs in a column's content that it holds no valuations.

use std::collections::HashMap;

use super::parts::Source;
use crate::amounts::{Content, is_whole, rough};
use crate::cells::Row;
use crate::layout::Table;

/// How many rows show the size of a column's amounts.
const SAMPLE_ROWS: usize = 50;

/// The whole numbers of a column, if it has nothing else.
pub(super) fn whole_numbers(table: &Table, column: usize) -> Option<Vec<u64>> {
    table.filled(column).map(|cell| cell.text.parse().ok().filter(|_| is_whole(cell.text))).collect()
}

/// Whether the column counts the rows from 0 or 1.
pub(crate) fn is_running_index(table: &Table, column: usize) -> bool {
    let first = table.filled(column).next().and_then(|cell| cell.text.parse::<usize>().ok());
    let Some(first @ 0..=1) = first else { return false };
    // The row of a total may have no number, and the last of an excerpt is from further down.
    let is_exempt =
        table.sheet.is_excerpt || table.cells(column).next_back().is_some_and(|last| last.text.is_empty());
    let mut cells = table.cells(column).take(table.rows().len() - usize::from(is_exempt)).zip(first..);
    cells.all(|(cell, number)| cell.text.parse() == Ok(number))
}

/// The amount that every row has, if it is not 0.
pub(super) fn constant<'a>(table: &Table<'a>, column: usize) -> Option<&'a str> {
    let first = table.cells(column).next().filter(|&cell| rough(cell).is_some_and(|ends| ends[1] > 0.0))?;
    table.cells(column).all(|cell| cell.text == first.text).then_some(first.text)
}

/// Whether rows that agree in `key` agree in `column`, where they have a value.
pub(crate) fn is_constant_by(table: &Table, column: usize, key: Option<usize>) -> bool {
    let (mut values, mut owner) = (HashMap::new(), "");
    table.rows().all(|row| {
        // An empty name repeats the one above.
        owner = key.map(|key| row.cell(key).text).filter(|name| !name.is_empty()).unwrap_or(owner);
        let cell = row.cell(column);
        let value = rough(cell).ok_or(cell.text);
        Content::of(cell) == Content::Nothing || *values.entry(owner).or_insert(value) == value
    })
}

/// Whether every cell is a day written as `20260304`.
pub(super) fn is_packed_date(table: &Table, column: usize) -> bool {
    let is_day =
        |day: u32| matches!([day / 10_000, day / 100 % 100, day % 100], [1990..2100, 1..=12, 1..=31]);
    table.cells(column).all(|cell| cell.text.parse().is_ok_and(is_day))
}

/// The ends of a valuation, roughly; none if a cell is no amount.
pub(super) fn ends(row: Row, source: Source) -> Option<[f64; 2]> {
    Some([rough(row.cell(source.first()))?[0], rough(row.cell(source.columns().last()?))?[1]])
}

/// The least and the greatest positive amount among the first rows.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub least: f64,
    pub greatest: f64,
}

impl Scale {
    pub const NONE: Self = Self { least: f64::INFINITY, greatest: 0.0 };

    pub fn of(table: &Table, source: Source) -> Self {
        let amounts = table.rows().take(SAMPLE_ROWS).filter_map(|row| ends(row, source)).flatten();
        let points =
            amounts.filter(|&amount| amount > 0.0).map(|amount| Self { least: amount, greatest: amount });
        points.fold(Self::NONE, Self::with)
    }

    pub fn with(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// Whether all of these amounts are more than `factor` times all of the others.
    pub fn is_above(self, other: Self, factor: f64) -> bool {
        self.greatest > 0.0 && other.greatest > 0.0 && self.least > factor * other.greatest
    }
}

/// How well a line of amounts is shown to be the sum of the others.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    /// The places at which two or more amounts were added.
    additions: usize,
    greatest: f64,
}

impl Sum {
    /// Counts one more place; none if `claim` is not the `total` of `addends` positive amounts.
    pub fn check(self, claim: [f64; 2], total: [f64; 2], addends: usize) -> Option<Self> {
        let agree = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a.max(b);
        let additions = self.additions + usize::from(addends > 1);
        let greatest = self.greatest.max(total[1]);
        (agree(claim[0], total[0]) && agree(claim[1], total[1])).then_some(Self { additions, greatest })
    }

    pub fn is_possible(self) -> bool {
        self.additions >= 2
    }

    /// Among few and small numbers, one line is often the sum of the others by chance.
    pub fn is_beyond_chance(self) -> bool {
        self.is_possible() && self.greatest.powi(self.additions.min(20) as i32) >= 50_000.0
    }
}

/// The position among `sources` of the one that is the sum of the others in every row.
pub(super) fn sum_column(table: &Table, sources: &[Source]) -> Option<(usize, Sum)> {
    let mut candidates = Vec::from_iter((0..sources.len()).map(|position| (position, Sum::default())));
    for row in table.rows() {
        let amounts: Vec<[f64; 2]> =
            sources.iter().map(|&source| ends(row, source)).collect::<Option<_>>()?;
        let total = [0, 1].map(|end| amounts.iter().map(|amount| amount[end]).sum::<f64>());
        let addends = amounts.iter().filter(|amount| amount[1] > 0.0).count().saturating_sub(1);
        let check = |(position, sum): (usize, Sum)| {
            let own = amounts[position];
            Some((position, sum.check(own, [total[0] - own[0], total[1] - own[1]], addends)?))
        };
        candidates = candidates.into_iter().filter_map(check).collect();
        if candidates.is_empty() {
            return None;
        }
    }
    candidates.pop()
}

/// Whether `claim` is the sum of the table's other rows, in each of `sources`.
pub(super) fn sum_row(table: &Table, claim: Row, sources: &[Source]) -> Option<Sum> {
    let mut sum = Sum::default();
    for &source in sources {
        let (mut total, mut addends) = ([0.0; 2], 0);
        for row in table.rows().filter(|row| row.position != claim.position) {
            let [low, high] = ends(row, source)?;
            total = [total[0] + low, total[1] + high];
            addends += usize::from(high > 0.0);
        }
        sum = sum.check(ends(claim, source)?, total, addends)?;
    }
    Some(sum)
}
