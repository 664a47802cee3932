//! OpenDocument workbooks. All sheets are in one part, which stores each cell's value and the text that it shows.

use std::collections::HashSet;
use std::ops::Range;

use super::dates::{self, Epoch};
use super::fault::{damaged, protected};
use super::grid::{Extent, Grid, Tab};
use super::look::Look;
use super::package::{Attributes, Next, Package, Step};
use crate::cells::sheet::Kind;
use crate::error::Result;

const CONTENT: &str = "content.xml";
const MANIFEST: &str = "META-INF/manifest.xml";
/// The elements around the sheets. A table anywhere else, such as a copy of linked data, is none.
const FRAME: [&str; 3] = ["document-content", "body", "spreadsheet"];
/// What may stand within a paragraph without being a part of its text.
const NOT_TEXT: [&str; 5] = ["annotation", "note", "ruby-text", "frame", "table"];
/// A run of spaces is stored as a count, which is believed up to this.
const MOST_SPACES: u32 = 100;

pub(super) struct Ods<'a>(Package<'a>);

impl<'a> Ods<'a> {
    pub fn open(mut package: Package<'a>, tabs: &mut Vec<Tab>) -> Result<Self> {
        if package.has(MANIFEST) {
            package.walk(MANIFEST, &mut |step| match step {
                Step::Open("encryption-data", _) => Err(protected()),
                _ => Ok(Next::Go),
            })?;
        }
        let (mut style, mut hiding) = (String::new(), HashSet::new());
        package.walk(CONTENT, &mut |step| {
            let Step::Open(name, attributes) = step else { return Ok(Next::Go) };
            match name {
                "text" | "presentation" => return Err(damaged("it is another kind of document")),
                _ if name == "automatic-styles" || FRAME.contains(&name) => return Ok(Next::Go),
                "style" => {
                    style = attributes.text("name");
                    return Ok(Next::Go);
                }
                "table-properties" if attributes.text("display") == "false" => {
                    _ = hiding.insert(style.clone())
                }
                "table" => {
                    let is_hidden = hiding.contains(&attributes.text("style-name"));
                    tabs.push(Tab { name: attributes.text("name"), is_hidden });
                }
                _ => {}
            }
            Ok(Next::Skip)
        })?;
        Ok(Self(package))
    }

    pub fn load(&mut self, positions: &[usize], extent: Extent) -> Result<Vec<Grid>> {
        let (mut grids, mut reader, mut count) = (Vec::new(), None::<SheetReader>, 0);
        self.0.walk(CONTENT, &mut |step| match (&mut reader, step) {
            (Some(_), Step::Close("table")) => {
                grids.extend(reader.take().map(|reader| reader.grid));
                Ok(Next::Go)
            }
            (Some(reader), step) => reader.take(step),
            (None, Step::Open("table", _)) => {
                count += 1;
                reader = positions.binary_search(&(count - 1)).is_ok().then(|| SheetReader::new(extent));
                Ok(if reader.is_some() { Next::Go } else { Next::Skip })
            }
            (None, Step::Open(name, _)) if !FRAME.contains(&name) => Ok(Next::Skip),
            (None, _) => Ok(Next::Go),
        })?;
        Ok(grids)
    }
}

/// What a cell says of its value.
enum Value {
    None,
    Number(f64, Option<Look>),
    Date(String),
    Time(String),
    /// A text of its own, or else the one that it shows.
    Text(Option<String>),
}

/// A cell while its paragraphs are read.
struct OpenCell {
    columns: Range<u32>,
    value: Value,
    has_formula: bool,
    shown: String,
    paragraphs: usize,
    is_in_paragraph: bool,
}

struct SheetReader {
    grid: Grid,
    described_columns: u32,
    rows: Range<u32>,
    next_column: u32,
    cell: Option<OpenCell>,
}

impl SheetReader {
    fn new(extent: Extent) -> Self {
        Self { grid: Grid::new(extent), described_columns: 0, rows: 0..0, next_column: 0, cell: None }
    }

    fn take(&mut self, step: Step) -> Result<Next> {
        match (&mut self.cell, step) {
            (Some(_), Step::Close("table-cell")) => self.close_cell()?,
            (Some(cell), step) => return Ok(cell.take(step)),
            (None, Step::Open("table-column", attributes)) => {
                let columns = repeated(self.described_columns, &attributes, "number-columns-repeated");
                self.described_columns = columns.end;
                self.grid.hidden_columns.extend(is_hidden(&attributes).then_some(columns));
            }
            (None, Step::Open("table-row", attributes)) => {
                (self.rows, self.next_column) =
                    (repeated(self.rows.end, &attributes, "number-rows-repeated"), 0);
                self.grid.hidden_rows.extend(is_hidden(&attributes).then(|| self.rows.clone()));
            }
            (None, Step::Open(name @ ("table-cell" | "covered-table-cell"), attributes)) => {
                let columns = repeated(self.next_column, &attributes, "number-columns-repeated");
                self.next_column = columns.end;
                if name == "covered-table-cell" {
                    return Ok(Next::Skip);
                }
                self.open_cell(columns, &attributes);
            }
            // Rows and columns may stand in groups. Anything else, such as a drawing, is no part of the grid.
            (None, Step::Open(name, _)) if !name.starts_with("table-") => return Ok(Next::Skip),
            (None, _) => {}
        }
        Ok(Next::Go)
    }

    fn open_cell(&mut self, columns: Range<u32>, attributes: &Attributes) {
        let first = (self.rows.start, columns.start);
        let [down, across] = ["number-rows-spanned", "number-columns-spanned"]
            .map(|name| attributes.number(name).unwrap_or(1).saturating_sub(1));
        if down > 0 || across > 0 {
            self.grid.merges.push([first, (first.0.saturating_add(down), first.1.saturating_add(across))]);
        }
        let (value, has_formula) = (Value::of(attributes), attributes.get("formula").is_some());
        let (shown, paragraphs, is_in_paragraph) = (String::new(), 0, false);
        self.cell = Some(OpenCell { columns, value, has_formula, shown, paragraphs, is_in_paragraph });
    }

    fn close_cell(&mut self) -> Result<()> {
        let Some(OpenCell { columns, value, has_formula, shown, paragraphs, .. }) = self.cell.take() else {
            return Ok(());
        };
        if columns.is_empty() || self.rows.is_empty() {
            return Ok(());
        }
        let (grid, first, shown) = (&mut self.grid, (self.rows.start, columns.start), shown.trim());
        // A formula that failed may be stored as 0. A number too wide for its column shows as ###.
        let is_error = has_formula
            && (shown.starts_with("Err:") || (shown.starts_with('#') && !shown.starts_with("##")));
        match value {
            _ if is_error => grid.push_text(first, shown, Kind::Text),
            // A paragraph shows that the formula was calculated, even to an empty text.
            Value::None if has_formula && paragraphs == 0 => grid.push_uncalculated(first),
            Value::Number(value, look) => {
                let look = look.unwrap_or_else(|| Look::of_shown_number(shown));
                grid.push_number(first, value, &look, Epoch::default())
            }
            Value::Date(date) => grid.push_date(first, &date, &Look::of_shown_date(shown)),
            Value::Time(time) => grid.push_text(first, &dates::of_iso_duration(&time), Kind::Date),
            Value::Text(Some(text)) if !text.is_empty() => grid.push_text(first, &text, Kind::Text),
            Value::None | Value::Text(_) if shown.is_empty() => return Ok(()),
            Value::None | Value::Text(_) => grid.push_text(first, shown, Kind::Text),
        }?;
        grid.repeat(first, (self.rows.end - 1, columns.end - 1))
    }
}

impl Value {
    fn of(attributes: &Attributes) -> Self {
        let text = |name: &str| attributes.get(name).map(String::from);
        let kind = attributes.get("value-type").unwrap_or_default();
        if kind == "string" || attributes.get("string-value").is_some() {
            return Self::Text(text("string-value"));
        }
        if let Some(value) = attributes.get("value") {
            let look =
                if kind == "percentage" { Some(Look::Percentage) } else { text("currency").map(Look::Money) };
            return value.trim().parse().map_or(Self::Text(text("value")), |value| Self::Number(value, look));
        }
        let truth = || text("boolean-value").map(|truth| Self::Text(Some(truth)));
        let moment = text("date-value").map(Self::Date).or_else(|| text("time-value").map(Self::Time));
        moment.or_else(truth).unwrap_or(Self::None)
    }
}

impl OpenCell {
    fn take(&mut self, step: Step) -> Next {
        match step {
            Step::Open("p" | "h", _) => {
                self.shown.extend((self.paragraphs > 0).then_some('\n'));
                (self.paragraphs, self.is_in_paragraph) = (self.paragraphs + 1, true);
            }
            Step::Close("p" | "h") => self.is_in_paragraph = false,
            Step::Text(text) if self.is_in_paragraph => self.shown += text,
            Step::Open("s", attributes) => {
                self.shown += &" ".repeat(attributes.number("c").unwrap_or(1).min(MOST_SPACES) as usize)
            }
            Step::Open("tab", _) => self.shown.push('\t'),
            Step::Open("line-break", _) => self.shown.push('\n'),
            // A comment or a drawing has paragraphs too, which are not the cell's text.
            Step::Open(name, _) if !self.is_in_paragraph || NOT_TEXT.contains(&name) => return Next::Skip,
            _ => {}
        }
        Next::Go
    }
}

fn repeated(first: u32, attributes: &Attributes, name: &str) -> Range<u32> {
    first..first.saturating_add(attributes.number(name).unwrap_or(1))
}

fn is_hidden(attributes: &Attributes) -> bool {
    matches!(attributes.get("visibility").as_deref(), Some("collapse" | "filter"))
}
