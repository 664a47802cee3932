//! A grid of trimmed cells, the same for text files and workbooks.

use robust_pricing_model::Message;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Flaw, ReadError, Result, quoted};
use crate::guard::without_guard;

/// More cells than the largest market has in the long form, with a few extra columns.
const MOST_CELLS: usize = 200_000_000;

/// An excerpt has at most so many rows and cells, unless that leaves too few rows to find the header.
const EXCERPT_ROWS: usize = 3000;
const EXCERPT_CELLS: usize = 200_000;
const FEWEST_ROWS: usize = 100;

/// How a cell was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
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

/// A cell of a workbook, at its row and column from 0. Many may share one stretch of the sheet's text.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub position: (u32, u32),
    pub text: (u32, u32),
    pub kind: Kind,
}

/// The rows that are not blank. All text is held in one string, since a sheet can have millions of cells.
///
/// A text file spells out its empty cells, so its cells simply follow one another. A workbook does not, and a small
/// one can have cells far apart, so only those that it has are held, each with its place.
#[derive(Default)]
pub(crate) struct Sheet {
    /// What separated the cells; none in a workbook.
    pub delimiter: Option<u8>,
    /// Whether the last line starts with a quote, as where R wrote the names of rows.
    pub quotes_names: bool,
    /// Whether it is only the first rows of a sheet, and perhaps one more.
    pub is_excerpt: bool,
    currencies: Vec<String>,
    text: String,
    /// Where each cell's text ends, in a text file.
    cells: Vec<u32>,
    /// The cells of a workbook, in order.
    placed: Vec<Placed>,
    /// Which columns those are in.
    is_used: Vec<bool>,
    /// Each row's line, and where its cells end.
    rows: Vec<(u32, u32)>,
    /// In a transposed sheet, the line that each column was.
    former_lines: Option<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    sheet: &'a Sheet,
    /// Its place among the rows that are not blank.
    pub position: usize,
    pub line: usize,
    /// Its cells among the sheet's.
    first: usize,
    count: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    sheet: &'a Sheet,
    pub text: &'a str,
    pub kind: Kind,
    line: usize,
    /// From 0.
    pub column: usize,
}

/// Adds `text` to `all` without the space around it.
pub(crate) fn push_trimmed(all: &mut String, text: &str) {
    if text.is_ascii() {
        all.push_str(text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{1a}'));
    } else {
        let is_invisible =
            |letter| matches!(letter, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{1a}');
        // An accent may be part of its letter or follow it; both spell the same name.
        all.extend(text.trim_matches(|letter: char| letter.is_whitespace() || is_invisible(letter)).nfc());
    }
}

impl Sheet {
    /// A workbook's sheet. The cells are in order, and none is empty.
    pub(super) fn of_placed(placed: Vec<Placed>, text: String, currencies: Vec<String>) -> Self {
        let (mut rows, mut end) = (Vec::new(), 0);
        for row in placed.chunk_by(|a, b| a.position.0 == b.position.0) {
            end += row.len() as u32;
            rows.push((row[0].position.0.saturating_add(1), end));
        }
        let mut is_used =
            vec![false; placed.iter().map(|cell| cell.position.1 as usize + 1).max().unwrap_or(0)];
        placed.iter().for_each(|cell| is_used[cell.position.1 as usize] = true);
        Self { currencies, text, placed, is_used, rows, ..Self::default() }
    }

    /// An empty sheet for rows that are made from this one's. Refusals still name the place in the file.
    pub fn like(&self) -> Self {
        let (currencies, former_lines) = (self.currencies.clone(), self.former_lines.clone());
        Self { delimiter: self.delimiter, currencies, former_lines, ..Self::default() }
    }

    /// The first rows, and the one on `line`.
    pub fn excerpt(&self, line: Option<usize>) -> Result<Self> {
        let width = self.cells.len().max(self.placed.len()) / self.rows.len().max(1);
        let most = (EXCERPT_CELLS / width.max(1)).clamp(FEWEST_ROWS, EXCERPT_ROWS);
        let rows = self.rows().filter(|row| row.position < most || Some(row.line) == line);
        let excerpt = match self.placed.is_empty() {
            true => self
                .of_texts(rows.map(|row| (row.line, (0..row.width()).map(move |column| row.cell(column)))))?,
            false => self.of_cells(rows.flat_map(Row::placed).copied().collect()),
        };
        Ok(Self { quotes_names: self.quotes_names, is_excerpt: self.rows.len() > most, ..excerpt })
    }

    /// A sheet of some of this workbook's cells. They keep sharing their texts, so a long one is not multiplied.
    fn of_cells(&self, placed: Vec<Placed>) -> Self {
        Self::of_placed(placed, self.text.clone(), self.currencies.clone())
    }

    /// A sheet of some of this text file's cells, in rows that each have a line.
    fn of_texts<'a>(
        &self,
        rows: impl Iterator<Item = (usize, impl Iterator<Item = Cell<'a>>)>,
    ) -> Result<Self> {
        let mut sheet = self.like();
        for (line, mut cells) in rows {
            cells.try_for_each(|cell| sheet.push_cell(cell.text))?;
            sheet.end_row(line);
        }
        Ok(sheet)
    }

    /// Adds a row to such a sheet. The cells come by rising column.
    pub fn push_row<'t>(
        &mut self,
        line: usize,
        cells: impl Iterator<Item = (usize, &'t str, Kind)>,
    ) -> Result<()> {
        for (column, text, kind) in cells.filter(|cell| !cell.1.is_empty()) {
            let start = self.text.len() as u32;
            self.text.push_str(text);
            let end = u32::try_from(self.text.len()).ok().filter(|_| self.placed.len() < MOST_CELLS / 2);
            let text = (start, end.ok_or_else(Self::too_large)?);
            self.placed.push(Placed { position: (line as u32 - 1, column as u32), text, kind });
            self.is_used.resize(self.is_used.len().max(column + 1), false);
            self.is_used[column] = true;
        }
        self.rows.push((line as u32, self.placed.len() as u32));
        Ok(())
    }

    pub fn push_cell(&mut self, text: &str) -> Result<()> {
        push_trimmed(&mut self.text, text);
        self.end_cell()
    }

    /// Adds the cells that `delimiter` divides `row` into. They are printable ASCII, without spaces.
    pub fn push_bare_cells(&mut self, row: &str, delimiter: u8) -> Result<()> {
        let mut rest = row;
        while let Some(end) = rest.bytes().position(|byte| byte == delimiter) {
            self.text.push_str(&rest[..end]);
            self.end_cell()?;
            rest = &rest[end + 1..];
        }
        self.text.push_str(rest);
        self.end_cell()
    }

    #[inline]
    fn end_cell(&mut self) -> Result<()> {
        match u32::try_from(self.text.len()) {
            Ok(end) if self.cells.len() < MOST_CELLS => self.cells.push(end),
            _ => return Err(Self::too_large()),
        }
        Ok(())
    }

    pub fn too_large() -> ReadError {
        ReadError::new("the sheet has too many cells; remove what is not part of the market")
    }

    /// Ends a row, and drops it if it is blank.
    pub fn end_row(&mut self, line: usize) {
        let first = self.rows.last().map_or(0, |row| row.1 as usize);
        if self.text_before(first) as usize == self.text.len() {
            self.cells.truncate(first);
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
        Row { sheet: self, position, line: line as usize, first, count: end as usize - first }
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (0..self.rows.len()).map(|position| self.row(position))
    }

    /// The rows from position `first` on, as columns. A header that `is_one_short` gets its corner.
    /// Refusals still name the place in the file.
    pub fn transposed(&self, first: usize, is_one_short: bool) -> Result<Self> {
        let rows = self.rows().skip(first);
        let former_lines = Some(rows.clone().map(|row| row.line).collect());
        if !self.placed.is_empty() {
            let turn = |&cell: &Placed, column: u32| Placed { position: (cell.position.1, column), ..cell };
            let turned = rows
                .zip(0..)
                .flat_map(|(row, column)| row.placed().iter().map(move |cell| turn(cell, column)));
            let mut placed = Vec::from_iter(turned);
            placed.sort_by_key(|cell| cell.position);
            return Ok(Self { former_lines, ..self.of_cells(placed) });
        }
        let width = rows.clone().map(Row::width).max().unwrap_or(0);
        if width.saturating_mul(rows.len()) > MOST_CELLS {
            return Err(Self::too_large());
        }
        let shift = |row: Row| usize::from(is_one_short && row.position == first);
        let cells = |column: usize| rows.clone().map(move |row| row.cell(column.wrapping_sub(shift(row))));
        Ok(Self { former_lines, ..self.of_texts((0..width).map(|column| (column + 1, cells(column))))? })
    }

    /// False only where the column is sure to be empty, which spares a pass over the rows.
    pub fn may_use(&self, column: usize) -> bool {
        self.placed.is_empty() || self.is_used.get(column) == Some(&true)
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
        self.placed().last().map_or(self.count, |last| last.position.1 as usize + 1)
    }

    /// Its cells, if it is of a workbook.
    fn placed(self) -> &'a [Placed] {
        self.sheet.placed.get(self.first..self.first + self.count).unwrap_or_default()
    }

    /// The cell in `column`; an empty one past the end.
    #[inline]
    pub fn cell(self, column: usize) -> Cell<'a> {
        let found = match self.sheet.placed.is_empty() {
            true => Some(column).filter(|&column| column < self.count),
            false => self.find(column),
        };
        let empty = Cell { sheet: self.sheet, text: "", kind: Kind::Text, line: self.line, column };
        found.map_or(empty, |held| self.held(held))
    }

    /// Which of a workbook's cells is in `column`.
    fn find(self, column: usize) -> Option<usize> {
        let placed = self.placed();
        match placed.get(column) {
            // Most rows have no gaps.
            Some(cell) if cell.position.1 as usize == column => Some(column),
            _ => placed.binary_search_by_key(&column, |cell| cell.position.1 as usize).ok(),
        }
    }

    /// One of the cells that it holds, counted from 0.
    #[inline]
    fn held(self, number: usize) -> Cell<'a> {
        let (sheet, cell) = (self.sheet, self.first + number);
        let (column, (start, end), kind) = match sheet.placed.get(cell) {
            Some(cell) => (cell.position.1 as usize, cell.text, cell.kind),
            None => (number, (sheet.text_before(cell), sheet.cells[cell]), Kind::Text),
        };
        Cell { sheet, text: &sheet.text[start as usize..end as usize], kind, line: self.line, column }
    }

    /// The cells that are not empty.
    pub fn filled(self) -> impl DoubleEndedIterator<Item = Cell<'a>> + Clone {
        (0..self.count).map(move |number| self.held(number)).filter(|cell| !cell.text.is_empty())
    }

    /// The text of the first cell that has any.
    pub fn label(self) -> &'a str {
        self.filled().next().map_or("", |cell| cell.text)
    }

    /// The first and the last column that are not empty.
    pub fn span(self) -> (usize, usize) {
        let ends = self.filled().next().zip(self.filled().next_back());
        ends.map_or((0, 0), |(first, last)| (first.column, last.column))
    }

    /// Where it stands in the file, for a sentence.
    pub fn place(self) -> Message {
        match self.sheet.is_transposed() {
            true => format!("column {}", self.line).into(),
            false => Message::line(self.line),
        }
    }

    pub fn refuse(self, message: impl Into<Message>) -> ReadError {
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

    pub fn refuse(self, message: impl Into<Message>) -> ReadError {
        let (line, column) = self.place();
        ReadError::new(message).at(line, column)
    }

    /// A cell at the same place with another text.
    pub fn with_text(self, text: &'a str) -> Self {
        Self { text, kind: Kind::Text, ..self }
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
    pub fn calculated(self) -> Result<Self> {
        let fault = "this formula was never calculated, so the file lacks its result; open the file in a spreadsheet, recalculate it and save it";
        if self.kind == Kind::Uncalculated { Err(self.refuse(fault)) } else { Ok(self) }
    }

    /// The cell as the name of a `what`.
    pub fn name(self, what: &str) -> Result<&'a str> {
        if self.text.is_empty() {
            let fault = self.refuse(format!("the {what} has no name; fill it in, or remove the row"));
            return Err(fault.of_kind(Flaw::NoName));
        }
        Ok(without_guard(self.calculated()?.text))
    }
}
