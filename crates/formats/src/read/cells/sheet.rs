//! A grid of trimmed cells, the same for text files and workbooks.

use std::fmt::Display;

use unicode_normalization::UnicodeNormalization;

use crate::error::{ReadError, quoted};
use crate::text::without_guard;

/// More cells than the largest market has in the long form, with a few extra columns.
const MOST_CELLS: usize = 200_000_000;

/// How a cell was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Kind {
    Text,
    /// A number in a workbook, so its decimal mark is a point.
    Number,
    /// A number that is shown in the sheet's currency at this position.
    Money(u8),
    /// A date or a time in a workbook.
    Date,
    /// A date that is shown without its year or its day, as when a spreadsheet has turned `10-12` into one.
    PartialDate,
    /// A formula whose result the file lacks.
    Uncalculated,
}

/// The rows that are not blank. All text is held in one string, since a sheet can have millions of cells.
#[derive(Default)]
pub(in crate::read) struct Sheet {
    /// What separated the cells; none in a workbook.
    pub delimiter: Option<u8>,
    /// Whether the last line starts with a quote, as where R wrote the names of rows.
    pub quotes_names: bool,
    currencies: Vec<String>,
    text: String,
    /// Where each cell's text ends.
    cells: Vec<u32>,
    /// The kinds of the cells, up to the last one that is not text.
    kinds: Vec<Kind>,
    /// Each row's line, and where its cells end.
    rows: Vec<(u32, u32)>,
    /// In a transposed sheet, the line that each column was.
    former_lines: Option<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(in crate::read) struct Row<'a> {
    sheet: &'a Sheet,
    /// Its place among the rows that are not blank.
    pub position: usize,
    pub line: usize,
    /// Its cells among the sheet's.
    first: usize,
    width: usize,
}

#[derive(Clone, Copy)]
pub(in crate::read) struct Cell<'a> {
    sheet: &'a Sheet,
    pub text: &'a str,
    pub kind: Kind,
    line: usize,
    /// From 0.
    pub column: usize,
}

impl Sheet {
    pub fn push_cell(&mut self, text: &str, kind: Kind) -> Result<(), ReadError> {
        if text.is_ascii() {
            self.text
                .push_str(text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{1a}'));
        } else {
            let is_invisible =
                |letter| matches!(letter, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{1a}');
            // An accent may be part of its letter or follow it; both spell the same name.
            self.text.extend(
                text.trim_matches(|letter: char| letter.is_whitespace() || is_invisible(letter)).nfc(),
            );
        }
        self.end_cell(kind)
    }

    /// Adds the cells that `delimiter` divides `row` into. They are printable ASCII, without spaces.
    pub fn push_bare_cells(&mut self, row: &str, delimiter: u8) -> Result<(), ReadError> {
        for byte in row.bytes() {
            if byte == delimiter {
                self.end_cell(Kind::Text)?;
            } else {
                self.text.push(char::from(byte));
            }
        }
        self.end_cell(Kind::Text)
    }

    #[inline]
    fn end_cell(&mut self, kind: Kind) -> Result<(), ReadError> {
        match u32::try_from(self.text.len()) {
            Ok(end) if self.cells.len() < MOST_CELLS => self.cells.push(end),
            _ => return Err(Self::too_large()),
        }
        if kind != Kind::Text {
            self.kinds.resize(self.cells.len() - 1, Kind::Text);
            self.kinds.push(kind);
        }
        Ok(())
    }

    pub fn too_large() -> ReadError {
        ReadError::new("the sheet has too many cells; remove what is not part of the market")
    }

    /// The kind of a number that is shown in `currency`.
    pub fn money(&mut self, currency: &str) -> Kind {
        let position =
            self.currencies.iter().position(|known| known == currency).unwrap_or(self.currencies.len());
        // Any two are refused, so it does no harm that those past the 256th share a place.
        if position == self.currencies.len() && position <= usize::from(u8::MAX) {
            self.currencies.push(currency.to_owned());
        }
        Kind::Money(u8::try_from(position).unwrap_or(u8::MAX))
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
            self.kinds.truncate(first);
        } else {
            self.rows.push((line as u32, self.cells.len() as u32));
        }
    }

    #[inline]
    fn text_before(&self, cell: usize) -> u32 {
        cell.checked_sub(1).map_or(0, |before| self.cells[before])
    }

    #[inline]
    pub fn row(&self, position: usize) -> Row<'_> {
        let first = position.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize);
        let (line, end) = self.rows[position];
        Row { sheet: self, position, line: line as usize, first, width: end as usize - first }
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (0..self.rows.len()).map(|position| self.row(position))
    }

    /// The rows from position `first` on, as columns. A header that `is_one_short` gets its corner.
    /// Refusals still name the place in the file.
    pub fn transposed(&self, first: usize, is_one_short: bool) -> Result<Self, ReadError> {
        let rows = self.rows().skip(first);
        let width = rows.clone().map(Row::width).max().unwrap_or(0);
        if width.saturating_mul(rows.len()) > MOST_CELLS {
            return Err(Self::too_large());
        }
        let mut turned = Self {
            delimiter: self.delimiter,
            currencies: self.currencies.clone(),
            former_lines: Some(rows.clone().map(|row| row.line).collect()),
            ..Self::default()
        };
        for column in 0..width {
            for row in rows.clone() {
                let shift = usize::from(is_one_short && row.position == first);
                let cell = row.cell(column.checked_sub(shift).unwrap_or(row.width()));
                turned.push_cell(cell.text, cell.kind)?;
            }
            turned.end_row(column + 1);
        }
        Ok(turned)
    }

    /// The text of all cells, end to end.
    pub fn all_text(&self) -> &str {
        &self.text
    }

    pub fn is_transposed(&self) -> bool {
        self.former_lines.is_some()
    }

    /// What the file has where this sheet has a column, and a row.
    pub fn column_and_row(&self) -> [&'static str; 2] {
        if self.is_transposed() { ["row", "column"] } else { ["column", "row"] }
    }
}

impl<'a> Row<'a> {
    /// How many cells it has, empty ones included.
    pub fn width(self) -> usize {
        self.width
    }

    /// The cell in `column`; an empty one past the end.
    #[inline]
    pub fn cell(self, column: usize) -> Cell<'a> {
        let (sheet, mut text, mut kind) = (self.sheet, "", Kind::Text);
        if column < self.width {
            let cell = self.first + column;
            text = &sheet.text[sheet.text_before(cell) as usize..sheet.cells[cell] as usize];
            kind = sheet.kinds.get(cell).copied().unwrap_or(Kind::Text);
        }
        Cell { sheet, text, kind, line: self.line, column }
    }

    /// The cells that are not empty.
    pub fn filled(self) -> impl DoubleEndedIterator<Item = Cell<'a>> + Clone {
        (0..self.width()).map(move |column| self.cell(column)).filter(|cell| !cell.text.is_empty())
    }

    /// The first and the last column that are not empty.
    pub fn span(self) -> (usize, usize) {
        let ends = self.filled().next().zip(self.filled().next_back());
        ends.map_or((0, 0), |(first, last)| (first.column, last.column))
    }

    /// Where it stands in the file, for a sentence.
    pub fn place(self) -> String {
        format!("{} {}", if self.sheet.is_transposed() { "column" } else { "line" }, self.line)
    }

    pub fn refuse(self, message: impl Display) -> ReadError {
        if self.sheet.is_transposed() {
            return self.cell(0).refuse(message);
        }
        ReadError::new(message).on_line(self.line)
    }
}

impl<'a> Cell<'a> {
    /// Its line and column in the file, from 1.
    pub fn place(self) -> (usize, usize) {
        match &self.sheet.former_lines {
            Some(lines) => (lines.get(self.column).copied().unwrap_or(1), self.line),
            None => (self.line, self.column + 1),
        }
    }

    pub fn refuse(self, message: impl Display) -> ReadError {
        let (line, column) = self.place();
        ReadError::new(message).at(line, column)
    }

    pub fn quoted(self) -> String {
        quoted(self.text)
    }

    /// The currency in which a workbook shows it.
    pub fn currency(self) -> Option<&'a str> {
        let Kind::Money(position) = self.kind else { return None };
        Some(&self.sheet.currencies[usize::from(position)])
    }

    /// Refuses a formula without a result.
    pub fn calculated(self) -> Result<Self, ReadError> {
        if self.kind == Kind::Uncalculated {
            return Err(self.refuse(
                "this formula was never calculated, so the file lacks its result; open the file in a spreadsheet, recalculate it and save it",
            ));
        }
        Ok(self)
    }

    /// The cell as the name of a `what`.
    pub fn name(self, what: &str) -> Result<&'a str, ReadError> {
        if self.text.is_empty() {
            return Err(self.refuse(format!("the {what} has no name; fill it in, or remove the row")));
        }
        Ok(without_guard(self.calculated()?.text))
    }
}
