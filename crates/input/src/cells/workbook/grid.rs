//! The cells of a worksheet as they are read, with what the file says of them beyond their values.

use std::ops::Range;

use robust_pricing_model::Decimal;

use super::dates::{self, Epoch};
use super::fault::damaged;
use super::look::Look;
use crate::cells::sheet::{Kind, Placed, Sheet, push_trimmed};
use crate::error::Result;

/// The widest that a worksheet can be.
const MOST_COLUMNS: u32 = 16_384;
/// Twice the largest market, for lows and highs, and some to spare.
const MOST_CELLS: u64 = 60_000_000;
/// A few bytes can merge or repeat a cell a billion times. So a sheet has at most this many cells, and so many more
/// for each that is written out, which allows for the largest matrix with only its names written.
pub(super) const FREE_CELLS: u64 = 1_000_000;
const CELLS_PER_WRITTEN: u64 = 5_000;
/// A preview has this many rows, and so much of each text. All previews together have about so many cells.
const PREVIEW_ROWS: usize = 100;
const PREVIEW_BYTES: usize = 200;
const PREVIEW_CELLS: usize = 500_000;
/// What stands in a cell whose formula has no result.
pub(super) const UNCALCULATED: &str = "=";

/// A row and a column, from 0.
pub(super) type Position = (u32, u32);

/// A worksheet, before it is read.
pub(super) struct Tab {
    pub name: String,
    pub is_hidden: bool,
}

/// How much of a sheet is kept.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Extent {
    #[default]
    Whole,
    /// Its first rows, up to so many cells. Its size is then never a fault.
    Preview(usize),
}

impl Extent {
    pub fn preview(sheets: usize) -> Self {
        Self::Preview(PREVIEW_CELLS / sheets.max(1))
    }
}

#[derive(Default)]
pub(super) struct Grid {
    extent: Extent,
    pub text: String,
    pub currencies: Vec<String>,
    pub cells: Vec<Placed>,
    /// How many cells the file has spelt out, and how many rows have been begun.
    written: u64,
    rows: usize,
    /// Cells that await their text from the workbook's table of strings, by its number there.
    shared: Vec<(u32, u32)>,
    /// The rows that have a number whose format shows nothing.
    pub invisible: Vec<Range<u32>>,
    pub hidden_rows: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
    /// The first and the last cell of each merged area.
    pub merges: Vec<[Position; 2]>,
    /// Formulas whose result may be only a stand-in, as libraries write one.
    pub uncalculated: Vec<Position>,
    /// Whether any formula has another result.
    pub has_results: bool,
}

impl Grid {
    pub fn new(extent: Extent) -> Self {
        Self { extent, ..Self::default() }
    }

    pub fn push_text(&mut self, position: Position, text: &str, kind: Kind) -> Result<()> {
        if self.keeps(position) {
            let text = self.store(text)?;
            self.push(Placed { position, text, kind })?;
        }
        Ok(())
    }

    pub fn push_uncalculated(&mut self, position: Position) -> Result<()> {
        self.push_text(position, UNCALCULATED, Kind::Uncalculated)
    }

    /// A string of the workbook's table, which `share` fills in later.
    pub fn push_shared(&mut self, position: Position, number: u32) -> Result<()> {
        if self.keeps(position) {
            self.shared.push((number, self.cells.len() as u32));
            self.push(Placed { position, text: (0, 0), kind: Kind::Text })?;
        }
        Ok(())
    }

    pub fn push_number(&mut self, at: Position, value: f64, look: &Look, epoch: Epoch) -> Result<()> {
        if !self.keeps(at) {
            return Ok(());
        }
        let (text, kind) = match look {
            Look::Padded(digits) if value.fract() == 0.0 => (format!("{value:0digits$}"), Kind::Number),
            Look::Plain | Look::Padded(_) | Look::Invisible => (value.to_string(), Kind::Number),
            Look::Money(currency) => (value.to_string(), self.money(currency)),
            // As the text that a CSV file would have, so that it is refused as that would be.
            Look::Percentage => match format!("{value}e2").parse().map(Decimal::without_float_noise) {
                Ok(exact) => (format!("{exact}%"), Kind::Text),
                Err(_) => (format!("{}%", value * 100.0), Kind::Text),
            },
            Look::MarkedPercentage => (format!("{value}%"), Kind::Text),
            Look::PartialDate if value >= 1.0 => (dates::of_serial(value, epoch), Kind::PartialDate),
            Look::Date | Look::PartialDate => (dates::of_serial(value, epoch), Kind::Date),
            Look::Duration => (dates::of_duration(value * 86_400.0), Kind::Date),
        };
        self.invisible.extend((*look == Look::Invisible).then(|| at.0..at.0.saturating_add(1)));
        self.push_text(at, &text, kind)
    }

    /// A date that the file has written out, as in ISO 8601.
    pub fn push_date(&mut self, at: Position, date: &str, look: &Look) -> Result<()> {
        let kind = if *look == Look::PartialDate { Kind::PartialDate } else { Kind::Date };
        self.push_text(at, &dates::of_iso(date), kind)
    }

    /// Repeats the cell at `first`, if that was the last one pushed, up to `last`.
    pub fn repeat(&mut self, first: Position, last: Position) -> Result<()> {
        match self.cells.last() {
            Some(&cell) if cell.position == first && cell.text.0 < cell.text.1 => self.fill(cell, last),
            _ => Ok(()),
        }
    }

    /// Gives the grids their shared strings. `each_string` goes through the table, and calls back with each
    /// number and string; only the strings that these grids use are kept, each once.
    pub fn share(
        grids: &mut [Self],
        each_string: impl FnOnce(&mut dyn FnMut(u32, &str) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let mut waiting = Vec::new();
        for (grid, position) in grids.iter_mut().zip(0u32..) {
            waiting.extend(grid.shared.drain(..).map(|(number, cell)| (number, position, cell)));
        }
        if waiting.is_empty() {
            return Ok(());
        }
        waiting.sort_unstable();
        let mut groups = waiting.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).peekable();
        each_string(&mut |number, string| {
            while let Some(group) = groups.next_if(|group| group[0].0 == number) {
                let grid = &mut grids[group[0].1 as usize];
                let text = grid.store(string)?;
                group.iter().for_each(|&(_, _, cell)| grid.cells[cell as usize].text = text);
            }
            Ok(())
        })?;
        groups.next().map_or(Ok(()), |_| Err(damaged("a cell refers to a text that it lacks")))
    }

    fn keeps(&self, (row, column): Position) -> bool {
        let Extent::Preview(most) = self.extent else { return true };
        let is_same_row = self.cells.last().is_some_and(|last| last.position.0 == row);
        self.cells.len() < most && column < MOST_COLUMNS && (is_same_row || self.rows < PREVIEW_ROWS)
    }

    fn push(&mut self, cell: Placed) -> Result<()> {
        if cell.position.1 >= MOST_COLUMNS || self.cells.len() as u64 >= MOST_CELLS {
            return Err(Sheet::too_large());
        }
        self.rows += usize::from(self.cells.last().is_none_or(|last| last.position.0 != cell.position.0));
        self.written += 1;
        self.cells.push(cell);
        Ok(())
    }

    /// Adds copies of `cell` in the rest of the area from its own position to `last`.
    pub fn fill(&mut self, cell: Placed, mut last: Position) -> Result<()> {
        let first = cell.position;
        let mut most = usize::MAX;
        if let Extent::Preview(cells) = self.extent {
            last = (last.0.min(first.0.saturating_add(PREVIEW_ROWS as u32)), last.1.min(MOST_COLUMNS - 1));
            most = cells.saturating_sub(self.cells.len());
        } else {
            let area = (u64::from(last.0 - first.0) + 1).saturating_mul(u64::from(last.1 - first.1) + 1);
            let allowed = (FREE_CELLS + CELLS_PER_WRITTEN * self.written).min(MOST_CELLS);
            if last.1 >= MOST_COLUMNS || area.saturating_add(self.cells.len() as u64) > allowed {
                return Err(Sheet::too_large());
            }
        }
        let area = (first.0..=last.0).flat_map(|row| (first.1..=last.1).map(move |column| (row, column)));
        self.cells.extend(area.skip(1).take(most).map(|position| Placed { position, ..cell }));
        Ok(())
    }

    pub fn store(&mut self, mut text: &str) -> Result<(u32, u32)> {
        if self.extent != Extent::Whole {
            let end = text.char_indices().map(|letter| letter.0).find(|&end| end >= PREVIEW_BYTES);
            text = &text[..end.unwrap_or(text.len())];
        }
        let start = self.text.len() as u32;
        push_trimmed(&mut self.text, text);
        Ok((start, self.text.len().try_into().map_err(|_| Sheet::too_large())?))
    }

    /// The kind of a number that is shown in `currency`.
    fn money(&mut self, currency: &str) -> Kind {
        let position =
            self.currencies.iter().position(|known| known == currency).unwrap_or(self.currencies.len());
        // Any two are refused, so it does no harm that those past the 256th share a place.
        if position == self.currencies.len() && position <= usize::from(u8::MAX) {
            self.currencies.push(currency.to_owned());
        }
        Kind::Money(u8::try_from(position).unwrap_or(u8::MAX))
    }
}
