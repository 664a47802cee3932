//! The names in a column of buyers or scenarios.

use std::collections::HashSet;

use crate::cells::Row;
use crate::error::Result;
use crate::layout::Table;

/// A column of names. Merged cells that were saved as text leave a name only on the first of its rows.
pub(crate) struct Names<'a> {
    pub column: usize,
    what: &'static str,
    /// Whether each name is written once, so that an empty cell can only mean "as above".
    is_outline: bool,
    above: Option<&'a str>,
    has_inherited: bool,
}

impl<'a> Names<'a> {
    pub fn new(
        table: &Table<'a>,
        column: usize,
        what: &'static str,
        within: Option<usize>,
        may_repeat: bool,
    ) -> Self {
        let (mut seen, mut group) = (HashSet::new(), "");
        let is_first_mention = |row: Row<'a>| {
            group =
                within.map(|within| row.cell(within).text).filter(|name| !name.is_empty()).unwrap_or(group);
            row.cell(column).text.is_empty() || seen.insert((group, row.cell(column).text))
        };
        let is_outline = may_repeat && table.rows().all(is_first_mention);
        Self { column, what, is_outline, above: None, has_inherited: false }
    }

    pub fn of(&mut self, row: Row<'a>) -> Result<&'a str> {
        let cell = row.cell(self.column);
        if let Some(above) = self.above.filter(|_| self.is_outline && cell.text.is_empty()) {
            self.has_inherited = true;
            return Ok(above);
        }
        Ok(*self.above.insert(cell.name(self.what)?))
    }

    /// What was assumed in reading them.
    pub fn note(&self) -> Option<String> {
        self.has_inherited.then(|| format!("rows without a {} belong to the one above", self.what))
    }
}
