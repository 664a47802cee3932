//! A grid becomes a sheet: what a merge covers is not seen, and a formula's stand-in is no result.

use std::collections::BTreeSet;
use std::ops::Range;

use foldhash::{HashMap, HashMapExt};
use robust_pricing_model::text::list;
use robust_pricing_model::{message, named};

use super::fault::damaged;
use super::grid::{FREE_CELLS, Grid, Position, UNCALCULATED};
use crate::cells::sheet::{Kind, Placed, Sheet};
use crate::error::Result;
use crate::notes::Notes;

/// Finding the cells under the merged areas looks at each cell only a few times, unless the areas overlap.
const LOOKS_PER_CELL: u64 = 64;

impl Grid {
    pub fn into_sheet(mut self, notes: &mut Notes) -> Result<Sheet> {
        self.put_in_order();
        self.settle_uncalculated(notes)?;
        self.cells.retain(|cell| cell.text.0 < cell.text.1);
        self.merges.retain(|[first, last]| first.0 <= last.0 && first.1 <= last.1);
        self.clear_covered()?;
        let (row, column) = (|(row, _)| row, |(_, column)| column);
        self.note_lines("hidden rows", &self.hidden_rows, row, notes);
        self.note_lines("hidden columns", &self.hidden_columns, column, notes);
        self.note_lines("rows with numbers that their format hides", &self.invisible, row, notes);
        self.spread_merged()?;
        Ok(Sheet::of_placed(self.cells, self.text, self.currencies))
    }

    /// Of two cells in one place, the first counts.
    fn put_in_order(&mut self) {
        if !self.cells.is_sorted_by_key(|cell| cell.position) {
            self.cells.sort_by_key(|cell| cell.position);
        }
        self.cells.dedup_by_key(|cell| cell.position);
    }

    fn find(&self, position: Position) -> Result<usize, usize> {
        self.cells.binary_search_by_key(&position, |cell| cell.position)
    }

    /// Libraries that write formulas store one stand-in for each. One other result shows that somebody calculated them.
    fn settle_uncalculated(&mut self, notes: &mut Notes) -> Result<()> {
        let uncalculated =
            Vec::from_iter(self.uncalculated.iter().filter_map(|&position| self.find(position).ok()));
        if !self.has_results {
            let text = self.store(UNCALCULATED)?;
            for cell in uncalculated {
                (self.cells[cell].text, self.cells[cell].kind) = (text, Kind::Uncalculated);
            }
        } else if let Some(cell) =
            uncalculated.iter().map(|&cell| self.cells[cell]).find(|cell| cell.text.0 < cell.text.1)
        {
            notes.push(format!(
                "a formula on line {} gives 0, but may never have been calculated; a spreadsheet that recalculates and saves the file settles it",
                u64::from(cell.position.0) + 1
            ));
        }
        Ok(())
    }

    fn note_lines(&self, what: &str, lines: &[Range<u32>], of: fn(Position) -> u32, notes: &mut Notes) {
        let mut lines = lines.to_vec();
        lines.sort_by_key(|range| range.start);
        let before = |index: &u32| lines[..lines.partition_point(|range| range.start <= *index)].last();
        let is_among = |index: &u32| before(index).is_some_and(|range| range.contains(index));
        let used = BTreeSet::from_iter(self.cells.iter().map(|cell| of(cell.position)).filter(is_among));
        let numbers = Vec::from_iter(used.iter().map(|index| (u64::from(*index) + 1).to_string()));
        if !numbers.is_empty() {
            let note = format!("{what} were read like the others ({})", list(&numbers, 10));
            notes.push(message!("{note}; {} leaves out a buyer or an item by its name", named("ignore")));
        }
    }

    /// A cell that a merged one covers may still hold a value, which nobody sees.
    fn clear_covered(&mut self) -> Result<()> {
        let (mut is_covered, mut looks) = (vec![false; self.cells.len()], 0);
        for &[first, last] in &self.merges {
            let mut next = self.find(first).map_or_else(|next| next, |anchor| anchor + 1);
            while let Some(&Placed { position: (row, column), .. }) =
                self.cells.get(next).filter(|cell| cell.position <= last)
            {
                is_covered[next] |= (first.1..=last.1).contains(&column);
                let (Ok(ahead) | Err(ahead)) = match column {
                    _ if column < first.1 => self.find((row, first.1)),
                    _ if column > last.1 => self.find((row.saturating_add(1), first.1)),
                    _ => Ok(next + 1),
                };
                (next, looks) = (ahead.max(next + 1), looks + 1);
            }
            if looks > FREE_CELLS + LOOKS_PER_CELL * (self.cells.len() + self.merges.len()) as u64 {
                return Err(damaged("its merged cells overlap"));
            }
        }
        let mut is_covered = is_covered.into_iter();
        self.cells.retain(|_| is_covered.next() == Some(false));
        Ok(())
    }

    /// A merged cell holds for every cell that it covers. One that is alone in its row is a title, and stays one cell.
    fn spread_merged(&mut self) -> Result<()> {
        if self.merges.is_empty() {
            return Ok(());
        }
        let mut widths: HashMap<u32, usize> = HashMap::new();
        for cell in &self.cells {
            *widths.entry(cell.position.0).or_default() += 1;
        }
        let anchored = |&[first, last]: &[Position; 2]| Some((self.cells[self.find(first).ok()?], last));
        let last_row = self.cells.last().map_or(0, |cell| cell.position.0);
        for (anchor, last) in Vec::from_iter(self.merges.iter().filter_map(anchored)) {
            if widths[&anchor.position.0] > 1 {
                self.fill(anchor, (last.0.min(last_row), last.1))?;
            }
        }
        // A row that has nothing of its own looks empty, and stays so.
        self.cells.retain(|cell| widths.contains_key(&cell.position.0));
        self.put_in_order();
        Ok(())
    }
}
