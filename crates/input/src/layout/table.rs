//! A sheet as titled columns over the rows below its header.

use std::collections::HashSet;
use std::fmt::Display;

use robust_pricing_model::Value::{self, Column, List, On};
use robust_pricing_model::text::list;
use robust_pricing_model::{Message, message, named};

use super::header::Header;
use super::title::Title;
use crate::amounts::{Content, is_whole};
use crate::cells::{Cell, Row, Sheet};
use crate::error::{ReadError, Result, quoted};
use crate::notes::Notes;
use crate::options::{Form, ReadOptions};
use crate::way::{As, Way};

/// What a refusal says where no layout fits.
pub(crate) const FORMS: &str =
    "write `buyer,item,low,high`, `buyer,item,value`, or `buyer` and then one column for each item";

/// What a column holds, judged by all its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Nothing,
    /// At least one amount. Other cells are then faults, and no reason to drop the column.
    Amounts,
    Dates,
    Text,
}

#[derive(Clone)]
pub(crate) struct Table<'a> {
    pub sheet: &'a Sheet,
    /// One for each column in which any row has a cell.
    pub titles: Vec<Title>,
    /// The first row of the header.
    pub header: Row<'a>,
    /// How many cells the header has, empty ones included.
    pub header_width: usize,
    pub is_survey_export: bool,
    /// The header's cells stand one column to the left of their values.
    pub is_one_short: bool,
    /// The positions of the rows of values.
    body: Vec<u32>,
}

impl<'a> Table<'a> {
    pub fn find(sheet: &'a Sheet, options: &ReadOptions, notes: &mut Notes) -> Result<Self> {
        let Some(first) = sheet.rows().next() else {
            let fault = format!("the market is empty; {FORMS}, and a row below it for each valuation");
            return Err(ReadError::new(fault).on_line(1));
        };
        let Header { rows, mut titles, is_survey_export, is_one_short } = if options.no_header {
            Header::numbered(sheet)
        } else {
            Header::find(sheet, options.form, notes).ok_or_else(|| {
                first.refuse(format!("no header was found; {FORMS}")).or("no_header", On, "there is none")
            })?
        };
        let header = sheet.row(rows.start);
        if rows.start > 0 {
            notes.push(message!("the header is on {}; what stands above it was ignored", header.place()));
        }
        if rows.len() > 1 {
            let last = sheet.row(rows.end - 1);
            notes.push(message!("the header reaches from {} to {}", header.place(), last.place()));
        }
        let (header_width, mut width, mut body) = (titles.len(), titles.len(), Vec::new());
        // Files that were joined repeat their header.
        let texts = |row: Row<'a>| row.filled().map(|cell| cell.text);
        let headers: Vec<Vec<&str>> =
            rows.clone().map(|position| texts(sheet.row(position)).collect()).collect();
        for row in sheet.rows().skip(rows.end) {
            if !headers.iter().any(|header| texts(row).eq(header.iter().copied())) {
                width = width.max(row.width());
                body.push(row.position as u32);
            }
        }
        titles.resize(width, Title::default());
        Ok(Self { sheet, titles, header, header_width, is_survey_export, is_one_short, body })
    }

    /// As it is found without any flag.
    pub fn plain(sheet: &'a Sheet) -> Result<Self> {
        Self::find(sheet, &ReadOptions::default(), &mut Notes::default())
    }

    /// The sheet with rows for columns, without the titles above its header.
    pub fn transpose(sheet: &Sheet, options: &ReadOptions, notes: &mut Notes) -> Result<Sheet> {
        let as_matrix = ReadOptions { form: Some(Form::Matrix), ..options.clone() };
        let table = Table::find(sheet, &as_matrix, notes)?;
        sheet.transposed(table.header.position, table.is_one_short)
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'a>> + ExactSizeIterator + Clone {
        self.body.iter().map(|&position| self.sheet.row(position as usize))
    }

    /// What the header calls `column`; empty if nothing.
    pub fn name(&self, column: usize) -> &str {
        self.titles[column].text()
    }

    pub fn first_rows(&self, count: usize) -> Self {
        Self { body: self.body.iter().take(count).copied().collect(), titles: self.titles.clone(), ..*self }
    }

    /// Takes the rows that `is_taken` picks out of the table.
    pub fn take_rows(&mut self, mut is_taken: impl FnMut(Row<'a>) -> bool) -> Vec<Row<'a>> {
        let sheet = self.sheet;
        let taken = self.body.extract_if(.., |&mut position| is_taken(sheet.row(position as usize)));
        taken.map(|position| sheet.row(position as usize)).collect()
    }

    pub fn cells(&self, column: usize) -> impl DoubleEndedIterator<Item = Cell<'a>> + Clone {
        self.rows().map(move |row| row.cell(column))
    }

    pub fn filled(&self, column: usize) -> impl Iterator<Item = Cell<'a>> + Clone {
        let rows = if self.sheet.may_use(column) { self.body.len() } else { 0 };
        self.cells(column).take(rows).filter(|cell| !cell.text.is_empty())
    }

    pub fn holds(&self, column: usize) -> Holds {
        let (mut garbled, mut dates, mut texts) = (0, 0, 0);
        for cell in self.filled(column) {
            match Content::of(cell) {
                Content::Amount => return Holds::Amounts,
                Content::Garbled => garbled += 1,
                Content::Date => dates += 1,
                Content::Text => texts += 1,
                Content::Nothing => {}
            }
        }
        match (garbled, dates, texts) {
            (0, 0, 0) => Holds::Nothing,
            _ if garbled > 0 && garbled >= texts => Holds::Amounts,
            _ if dates > texts => Holds::Dates,
            _ => Holds::Text,
        }
    }

    /// Whether no two rows agree in all of `columns`.
    pub fn is_key(&self, columns: &[usize]) -> bool {
        let mut seen = HashSet::new();
        self.rows()
            .all(|row| seen.insert(columns.iter().map(|&column| row.cell(column).text).collect::<Vec<_>>()))
    }

    /// How many different texts a column has.
    pub fn distinct(&self, column: usize) -> usize {
        self.filled(column).map(|cell| cell.text).collect::<HashSet<_>>().len()
    }

    /// The columns that a flag means by `name`: by their title, or else by their place.
    pub fn columns_called(&self, name: &str) -> Vec<usize> {
        for fits in [Title::is_called, Title::is_loosely_called] {
            let columns: Vec<usize> =
                (0..self.titles.len()).filter(|&column| fits(&self.titles[column], name.trim())).collect();
            if !columns.is_empty() {
                return columns;
            }
        }
        let number = name.strip_prefix("column").and_then(|number| number.trim().parse::<usize>().ok());
        Vec::from_iter(number.and_then(|number| number.checked_sub(1)).filter(|&own| own < self.titles.len()))
    }

    pub fn has_title(&self, name: &str) -> bool {
        self.titles.iter().any(|title| title.is_loosely_called(name))
    }

    /// The one column that `option` names.
    pub fn column_for(&self, option: &'static str, name: &str) -> Result<usize> {
        match self.columns_called(name)[..] {
            [column] => Ok(column),
            [] if is_whole(name) => self.column_for(option, &format!("column{name}")),
            [] => Err(self.unknown(option, name)),
            [first, second, ..] => Err(self
                .refuse(second, format!("two columns are called {}", quoted(name)))
                .or(option, Column(first + 1), "the first is meant")
                .or(option, Column(second + 1), "the second is meant")),
        }
    }

    pub fn unknown(&self, option: &'static str, name: &str) -> ReadError {
        let titles: Vec<&str> = self.titles.iter().map(Title::text).filter(|text| !text.is_empty()).collect();
        let (name, titles) = (quoted(name), list(&titles, 20));
        self.header
            .refuse(message!("{} names {name}, which is not there; the titles are {titles}", named(option)))
    }

    /// A column in a sentence.
    pub fn quoted(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("{} {}", self.sheet.column_and_row()[0], column + 1),
            text => quoted(text),
        }
    }

    /// Where the names in `column` come from, for the summary; without one, the rows are numbered.
    pub fn origin_of_names(&self, column: Option<usize>) -> String {
        let [a_column, a_row] = self.sheet.column_and_row();
        match column {
            Some(0) if self.sheet.is_transposed() => "from the header".to_owned(),
            Some(column) if self.name(column).is_empty() => format!("from {}", self.quoted(column)),
            Some(column) => format!("from the {a_column} {}", self.quoted(column)),
            None => format!("numbered by {a_row}"),
        }
    }

    /// Columns as the value of a option, which [`Self::columns_called`] reads back.
    pub fn argument(&self, columns: &[usize]) -> Value {
        let name = |&column: &usize| {
            let text = self.name(column);
            let is_plain =
                text.len() <= 40 && !text.contains([',', '\n']) && !text.starts_with('-') && text != "none";
            let is_unique = || self.titles.iter().filter(|title| title.is_called(text)).count() == 1;
            if is_plain && is_unique() { text.into() } else { Column(column + 1) }
        };
        List(columns.iter().map(name).collect())
    }

    /// Refuses a cell under no title. Digits beyond the header may be cents that a comma has torn off, and must not be lost.
    pub fn refuse_stray(&self, cell: Cell) -> ReadError {
        let has_commas = self.sheet.delimiter == Some(b',');
        let cure = if has_commas {
            "put quotes around any cell with a comma in it"
        } else {
            "give the column a title"
        };
        let fault = cell.refuse(format!("{} stands in a column without a name; {cure}", cell.quoted()));
        let may_be_torn = has_commas && cell.column >= self.header_width && Content::of(cell).is_numeric();
        if may_be_torn { fault } else { fault.or_any(self.ways(&[As::IGNORED], [cell.column])) }
    }

    /// The way that gives all of `columns` to one flag.
    pub fn way(&self, As(flag, claim): As, columns: &[usize]) -> Way {
        let titles = Vec::from_iter(columns.iter().map(|&column| self.quoted(column)));
        Way::new(flag, self.argument(columns), format!("{} {claim}", list(&titles, 3)))
    }

    /// A way for each of `columns` and each of the `uses`.
    pub fn ways(&self, uses: &[As], columns: impl IntoIterator<Item = usize>) -> Vec<Way> {
        let ways = |column: usize| uses.iter().map(move |&used| self.way(used, &[column]));
        columns.into_iter().flat_map(ways).collect()
    }

    /// A refusal that starts with the title of `column`.
    pub fn blame(&self, column: usize, fault: impl Display) -> ReadError {
        self.refuse(column, format!("{} {fault}", self.quoted(column)))
    }

    /// Refuses two columns for one role.
    pub fn refuse_both(&self, [first, second]: [usize; 2], role: &str) -> ReadError {
        self.refuse(second, format!("both {} and {} could {role}", self.quoted(first), self.quoted(second)))
    }

    pub fn refuse(&self, column: usize, message: impl Into<Message>) -> ReadError {
        self.header.cell(column).refuse(message)
    }
}
