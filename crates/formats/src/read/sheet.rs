//! A grid of trimmed cells, the same for text files and workbooks.

use unicode_normalization::UnicodeNormalization;

use crate::ReadError;
use crate::error::quoted;

/// More cells than the largest market has in the long form, with a few extra columns.
const MOST_CELLS: usize = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    /// Stored as a number in a workbook, so its decimal mark is a point.
    Number,
    /// Stored as a date or a time in a workbook.
    Date,
}

/// The rows that are not blank. All text is held in one string, since a sheet can have millions of cells.
#[derive(Default)]
pub(super) struct Sheet {
    /// What separated the cells; none in a workbook.
    pub delimiter: Option<u8>,
    text: String,
    /// Where each cell's text ends, and its kind.
    cells: Vec<(u32, Kind)>,
    /// Each row's line, and where its cells end.
    rows: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: usize,
    text: &'a str,
    start: u32,
    cells: &'a [(u32, Kind)],
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    pub kind: Kind,
    pub line: usize,
    /// From 0.
    pub column: usize,
}

impl Sheet {
    pub fn push_cell(&mut self, text: &str, kind: Kind) -> Result<(), ReadError> {
        let text = text.trim_matches(|letter: char| {
            letter.is_whitespace()
                || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{1a}')
        });
        // An accent may be part of its letter or follow it; both spell the same name.
        if text.is_ascii() {
            self.text.push_str(text)
        } else {
            self.text.extend(text.nfc())
        }
        let end = u32::try_from(self.text.len()).ok().filter(|_| self.cells.len() < MOST_CELLS);
        self.cells.push((
            end.ok_or_else(|| {
                ReadError::new(format!(
                    "the sheet has more than {MOST_CELLS} cells; remove what is not part of the market"
                ))
            })?,
            kind,
        ));
        Ok(())
    }

    /// How many cells the row under construction has.
    pub fn open_cells(&self) -> usize {
        self.cells.len() - self.rows.last().map_or(0, |row| row.1 as usize)
    }

    /// Ends a row, and drops it if it is blank.
    pub fn end_row(&mut self, line: usize) {
        let first = self.cells.len() - self.open_cells();
        if self.text_before(first) as usize == self.text.len() {
            self.cells.truncate(first);
        } else {
            self.rows.push((line as u32, self.cells.len() as u32));
        }
    }

    fn text_before(&self, cell: usize) -> u32 {
        cell.checked_sub(1).map_or(0, |before| self.cells[before].0)
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        self.rows.iter().enumerate().map(|(position, &(line, end))| {
            let first = position.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize);
            Row {
                line: line as usize,
                text: &self.text,
                start: self.text_before(first),
                cells: &self.cells[first..end as usize],
            }
        })
    }
}

impl<'a> Row<'a> {
    /// How many cells it has, empty ones included.
    pub fn width(self) -> usize {
        self.cells.len()
    }

    /// The cell in `column`; an empty one past the end.
    pub fn cell(self, column: usize) -> Cell<'a> {
        let (text, kind) = self.cells.get(column).map_or(("", Kind::Text), |&(end, kind)| {
            let start = column.checked_sub(1).map_or(self.start, |before| self.cells[before].0);
            (&self.text[start as usize..end as usize], kind)
        });
        Cell { text, kind, line: self.line, column }
    }

    /// The cells that are not empty.
    pub fn filled(self) -> impl DoubleEndedIterator<Item = Cell<'a>> + Clone {
        (0..self.width()).map(move |column| self.cell(column)).filter(|cell| !cell.text.is_empty())
    }

    pub fn refuse(self, message: impl std::fmt::Display) -> ReadError {
        ReadError::new(message).on_line(self.line)
    }
}

impl<'a> Cell<'a> {
    pub fn refuse(self, message: impl std::fmt::Display) -> ReadError {
        ReadError::new(message).at(self.line, self.column + 1)
    }

    pub fn quoted(self) -> String {
        quoted(self.text)
    }

    /// The cell as the name of a `what`, without the apostrophe that keeps a spreadsheet from running it.
    pub fn name(self, what: &str) -> Result<&'a str, ReadError> {
        match self.text.strip_prefix('\'') {
            _ if self.text.is_empty() => {
                Err(self.refuse(format!("the {what} has no name; fill it in, or remove the row")))
            }
            Some(rest) if crate::write::looks_like_formula(rest) => Ok(rest),
            _ => Ok(self.text),
        }
    }
}
