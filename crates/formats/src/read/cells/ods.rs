//! The marks of the worksheets in an OpenDocument file.

use std::collections::HashMap;
use std::ops::Range;

use super::marks::{Look, MOST_COLUMNS, Marks, Position};
use super::sheet::Sheet;
use super::xml::{Archive, Attributes, Step};
use crate::error::ReadError;

/// A file may repeat a row a million times in a few bytes. Its sheets may span this many cells,
/// and a hundred more for each that is written out.
const MOST_SPANNED: u64 = 1_000_000;

#[derive(Clone, Default)]
pub(super) struct Tab {
    pub marks: Marks,
    /// The rows and columns that show a currency, in order.
    currencies: Vec<(Range<u32>, Range<u32>, Look)>,
}

impl Tab {
    pub fn look(&self, (row, column): Position) -> Option<&Look> {
        let first = self.currencies.partition_point(|(rows, columns, _)| {
            rows.end <= row || (rows.start <= row && columns.end <= column)
        });
        let (rows, columns, look) = self.currencies.get(first)?;
        (rows.contains(&row) && columns.contains(&column)).then_some(look)
    }
}

/// Where the walk through a table stands.
#[derive(Default)]
struct Cursor {
    name: String,
    tab: Tab,
    described_columns: u32,
    rows: Range<u32>,
    /// The column of the cell read last, and of the next.
    last_cell: u32,
    column: u32,
    /// The rows and columns that values span.
    extent: (u64, u64),
}

/// The marks of every sheet, by its name.
pub(super) fn tabs(bytes: &[u8]) -> Result<HashMap<String, Tab>, ReadError> {
    let (mut tabs, mut cursor) = (HashMap::new(), Cursor::default());
    let (mut spanned, mut written) = (0u64, 0);
    Archive::open(bytes)?.walk("content.xml", |step| match step {
        Step::Open("table", attributes) => {
            cursor = Cursor { name: attributes.get("name").unwrap_or_default(), ..Cursor::default() };
        }
        Step::Open("table-column", attributes) => {
            let columns = repeated(cursor.described_columns, &attributes, "number-columns-repeated");
            cursor.described_columns = columns.end;
            if is_hidden(&attributes) {
                cursor.tab.marks.hidden_columns.push(columns);
            }
        }
        Step::Open("table-row", attributes) => {
            (cursor.rows, cursor.column) =
                (repeated(cursor.rows.end, &attributes, "number-rows-repeated"), 0);
            if is_hidden(&attributes) {
                cursor.tab.marks.hidden_rows.push(cursor.rows.clone());
            }
        }
        Step::Open("table-cell" | "covered-table-cell", attributes) => {
            written += 1;
            let before = cursor.extent.0 * cursor.extent.1;
            cursor.read_cell(&attributes);
            spanned = spanned.saturating_add(cursor.extent.0 * cursor.extent.1 - before);
        }
        Step::Open("p", _) => cursor.read_paragraph(),
        Step::Close("table") => {
            tabs.insert(std::mem::take(&mut cursor.name), std::mem::take(&mut cursor.tab));
        }
        _ => {}
    })?;
    if spanned > MOST_SPANNED + 100 * written {
        return Err(Sheet::too_large());
    }
    Ok(tabs)
}

impl Cursor {
    fn read_cell(&mut self, attributes: &Attributes) {
        let columns = repeated(self.column, attributes, "number-columns-repeated");
        let first = (self.rows.start, columns.start);
        (self.last_cell, self.column) = (columns.start, columns.end);
        let (has_type, has_formula) =
            (attributes.get("value-type").is_some(), attributes.get("formula").is_some());
        let has_value = ["value", "string-value", "date-value", "time-value", "boolean-value"]
            .iter()
            .any(|name| attributes.get(name).is_some());
        if has_type || has_formula || has_value {
            let width = columns.end.min(MOST_COLUMNS);
            self.extent = (self.extent.0.max(self.rows.end.into()), self.extent.1.max(width.into()));
        }
        if has_formula && !has_value && attributes.get("value-type").as_deref() != Some("string") {
            self.tab.marks.uncalculated.push(first);
        }
        let [down, across] = ["number-rows-spanned", "number-columns-spanned"]
            .map(|name| attributes.number(name).unwrap_or(1).saturating_sub(1));
        if down > 0 || across > 0 {
            self.tab
                .marks
                .merges
                .push([first, (first.0.saturating_add(down), first.1.saturating_add(across))]);
        }
        if let Some(currency) = attributes.get("currency") {
            self.tab.currencies.push((self.rows.clone(), columns, Look::of(&format!("[${currency}]"))));
        }
    }

    /// A paragraph in the cell shows that its formula was calculated, even to an empty text.
    fn read_paragraph(&mut self) {
        let is_here = |&mut (row, column): &mut Position| row == self.rows.start && column >= self.last_cell;
        self.tab.marks.uncalculated.pop_if(is_here);
    }
}

fn repeated(first: u32, attributes: &Attributes, name: &str) -> Range<u32> {
    first..first.saturating_add(attributes.number(name).unwrap_or(1))
}

fn is_hidden(attributes: &Attributes) -> bool {
    matches!(attributes.get("visibility").as_deref(), Some("collapse" | "filter"))
}
