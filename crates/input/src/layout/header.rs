//! Finds the rows of the header among titles, remarks and values.

use std::collections::HashSet;
use std::ops::Range;

use super::stacked;
use super::title::Title;
use crate::amounts::{Content, answer, is_blank, is_whole, two_answers};
use crate::cells::{Cell, Row, Sheet};
use crate::currencies::is_currency;
use crate::notes::Notes;
use crate::options::Form;
use crate::words::{Fit, Role, folded};

/// How many rows of titles and remarks may stand above the header.
const MOST_TITLE_ROWS: usize = 50;
/// How many rows a header may have.
const MOST_HEADER_ROWS: usize = 4;
/// How Qualtrics starts each cell in the last row of its header.
const SURVEY_MARK: &str = "{\"ImportId\"";

#[derive(Default)]
pub(super) struct Header {
    /// The positions of its rows.
    pub rows: Range<usize>,
    pub titles: Vec<Title>,
    pub is_survey_export: bool,
    pub is_one_short: bool,
}

impl Header {
    pub fn find(sheet: &Sheet, form: Option<Form>, notes: &mut Notes) -> Option<Self> {
        let top: Vec<Row> = sheet.rows().take(MOST_TITLE_ROWS).collect();
        if is_one_short(sheet, &top) {
            notes.push("the header is one cell short, as R writes it, so the first column has no title");
            let mut header = Self::of(top[0]);
            header.titles.insert(0, Title::new(""));
            return Some(Self { is_one_short: true, ..header });
        }
        if let Some(last @ 2..) = top.iter().position(|row| row.cell(0).text.starts_with(SURVEY_MARK)) {
            let mut header = Self::of(top[last - 2]);
            header.push(top[last - 1]);
            return Some(Self { rows: last - 2..last + 1, is_survey_export: true, ..header });
        }
        if let Some(row) = above_lone_column(&top) {
            return Some(Self::of(row));
        }
        let mut header = match stacked::find(&top) {
            Some((first, titles)) => Self { rows: first..first + 2, titles, ..Self::default() },
            None => Self::of(
                list_header(&top).filter(|_| form != Some(Form::Matrix)).or_else(|| matrix_header(&top))?,
            ),
        };
        // The last row holds values, or there would be no market.
        while header.rows.len() < MOST_HEADER_ROWS
            && let [row, next, ..] = top[header.rows.end..]
            && (is_all_text(row) || is_of_prices(row, &top))
        {
            if header.lacks_names_in(row) {
                // What stands above these cells only named the columns.
                for cell in row.filled() {
                    header.titles[cell.column] = header.blank_title();
                }
            } else if !header.goes_on_in(row, next) {
                break;
            }
            header.push(row);
        }
        header.drop_heading_of_values();
        Some(header)
    }

    /// "Willingness to pay" above several names is a heading, and the names are the items.
    fn drop_heading_of_values(&mut self) {
        let Some(first) = self.titles.iter().position(|title| title.is(Role::Value)) else { return };
        let heading = self.titles[first].parts[0].clone();
        let is_name = |lower: &str| !lower.is_empty() && Role::surely_of(lower).is_none();
        let is_heading = |upper: &str| upper == heading || upper.is_empty();
        let is_below = |title: &&Title| matches!(&title.parts[..], [a, b] if is_heading(a) && is_name(b));
        let count = self.titles[first..].iter().take_while(is_below).count();
        for title in self.titles[first..first + count].iter_mut().filter(|_| count > 1) {
            let name = std::mem::replace(title, Title::new("")).parts.swap_remove(1);
            title.push(&name);
        }
    }

    /// Titles for a sheet that has none.
    pub fn numbered(sheet: &Sheet) -> Self {
        let width = sheet.rows().map(|row| row.span().1 + 1).max().unwrap_or(0);
        let titles = (1..=width).map(|number| Title::new(&format!("column{number}"))).collect();
        Self { rows: 0..0, titles, ..Self::default() }
    }

    fn of(row: Row) -> Self {
        let titles = (0..row.width()).map(|column| Title::new(row.cell(column).text)).collect();
        Self { rows: row.position..row.position + 1, titles, ..Self::default() }
    }

    fn push(&mut self, row: Row) {
        let blank = self.blank_title();
        self.titles.resize(self.titles.len().max(row.width()), blank);
        for (column, title) in self.titles.iter_mut().enumerate() {
            title.push(row.cell(column).text);
        }
        self.rows.end += 1;
    }

    fn blank_title(&self) -> Title {
        Title { parts: vec![String::new(); self.rows.len()], ..Title::default() }
    }

    /// Whether `row` holds only the titles of the first columns, to which pandas gives a row of their own.
    fn lacks_names_in(&self, row: Row) -> bool {
        let is_free = |cell: Cell| self.titles.get(cell.column).is_some_and(|title| title.end.is_none());
        let is_news =
            |cell: Cell| !self.titles[cell.column].text().is_empty() || Role::of(cell.text).is_some();
        let is_stacked = self.titles.iter().any(|title| title.end.is_some());
        is_stacked && !self.has_buyers() && row.filled().all(is_free) && row.filled().any(is_news)
    }

    fn has_buyers(&self) -> bool {
        self.titles.iter().any(|title| title.is(Role::Buyer))
    }

    /// Whether `row`, just below and all text, is more of the header, and not a buyer who gave no values.
    fn goes_on_in(&self, row: Row, next: Row) -> bool {
        let lead = row.cell(next.span().0);
        let Some(title) = self.titles.get(lead.column) else { return false };
        let names_buyers = matches!(Role::of(lead.text), Some((Role::Buyer | Role::Id, _)));
        let (is_lone, has_buyers) = (row.filled().count() == 1, self.has_buyers());
        let repeats_title =
            lead.text.is_empty() && !(has_buyers && is_lone) || folded(lead.text) == folded(title.text());
        repeats_title
            || (names_buyers && !(has_buyers && row.filled().skip(1).all(|cell| is_blank(cell.text))))
            || (is_lone && title.is(Role::Item))
    }
}

/// Whether it has words, and neither amounts nor only answers of yes or no.
fn is_all_text(row: Row) -> bool {
    let answers = row.filled().filter(|&cell| cell.text.len() > 1 && answer(cell).is_some()).count();
    answers < row.filled().count()
        && row.filled().all(|cell| Content::of(cell) == Content::Text || is_blank(cell.text))
}

/// Below one question, a survey tool writes the prices of a ladder in a row of their own.
fn is_of_prices(row: Row, top: &[Row]) -> bool {
    let is_word = |cell: Cell| {
        top[row.position + 1..].iter().any(|below| Content::of(below.cell(cell.column)) == Content::Text)
    };
    let is_price = |cell: Cell| is_above_answers(cell, row, top) && is_word(cell);
    row.cell(0).text.is_empty()
        && row.filled().filter(|&cell| Content::of(cell) != Content::Text).all(is_price)
        && has_amounts(row)
}

/// Whether a cell of `row` is no yes or no, but most of the next few below it are; or it has a number, above words that recur.
fn is_above_answers(cell: Cell, row: Row, top: &[Row]) -> bool {
    let is_answer = |cell: Cell| answer(cell).is_some() || two_answers(cell).is_some();
    let below = top[row.position + 1..].iter().map(|below| below.cell(cell.column));
    let below = below.filter(|cell| !cell.text.is_empty());
    let recurs = |first: Cell| {
        Content::of(first) == Content::Text && below.clone().skip(1).any(|other| other.text == first.text)
    };
    let is_scale = cell.text.contains(char::is_numeric) && below.clone().next().is_some_and(recurs);
    let answers = below.clone().take(5).filter(|&cell| is_answer(cell)).count();
    !is_answer(cell) && (is_scale || 2 * answers > below.take(5).count())
}

fn has_amounts(row: Row) -> bool {
    row.filled().any(|cell| Content::of(cell).is_numeric())
}

fn names_buyers(row: Row) -> bool {
    row.filled().any(|cell| Role::surely_of(cell.text) == Some(Role::Buyer))
}

/// R gives the column of row names no title, not even an empty one. A title above a table, or a
/// decimal comma in every row, also leaves the first row one cell short, so those are ruled out.
fn is_one_short(sheet: &Sheet, top: &[Row]) -> bool {
    let [header, first, ..] = *top else { return false };
    let body = &top[1..];
    let mut names = HashSet::new();
    let fits = |row: &Row| row.width() == header.width() + 1 && !row.cell(0).text.is_empty();
    if sheet.delimiter.is_none()
        || sheet.is_transposed()
        || !body.iter().all(|row| fits(row) && names.insert(row.cell(0).text))
        || body.iter().all(|row| row.cell(header.width()).text.is_empty())
        || header.filled().count() < header.width()
        || !has_amounts(first)
        || names_buyers(first)
    {
        return false;
    }
    let is_as_r_writes = sheet.quotes_names || sheet.delimiter != Some(b',');
    if header.filled().any(|cell| matches!(Role::of(cell.text), Some((Role::Buyer | Role::Id, _)))) {
        return is_as_r_writes && names.into_iter().all(is_whole);
    }
    sheet.quotes_names || (header.width() > 1 && !has_amounts(header))
}

/// Where all cells stand in one column: the title above its first amount.
fn above_lone_column<'a>(top: &[Row<'a>]) -> Option<Row<'a>> {
    let (column, _) = top.first()?.span();
    if top.iter().any(|row| row.span() != (column, column)) {
        return None;
    }
    let above = &top[..top.iter().position(|&row| has_amounts(row))?];
    let mut titles = above.iter().copied().filter(|row| Content::of(row.cell(column)) == Content::Text);
    titles.clone().find(|row| Role::of(row.cell(column).text).is_some()).or(titles.next())
}

/// A row that names two parts of a market, one of them found only in a list, is a list's header, whole or not.
fn list_header<'a>(top: &[Row<'a>]) -> Option<Row<'a>> {
    let mut best = None;
    for &row in top {
        let roles = Role::of_market(row.filled().map(|cell| cell.text));
        let is_of_list = |role: &Role| matches!(role, Role::Item | Role::Low | Role::High | Role::Value);
        if roles.len() > best.map_or(1, |(most, _)| most) && roles.iter().any(is_of_list) {
            best = Some((roles.len(), row));
        }
        // The header is not below rows of values that are as wide as the table.
        if best.is_some() && has_amounts(row) && row.span().1 >= usual_end(top) {
            break;
        }
    }
    best.map(|(_, row)| row)
}

/// The column in which most rows end.
fn usual_end(top: &[Row]) -> usize {
    let mut ends: Vec<usize> = top.iter().map(|row| row.span().1).collect();
    ends.sort_unstable();
    ends[ends.len() / 2]
}

/// The first row of several cells that does not look like a title: it names the buyers' column,
/// leaves the corner empty, or reaches as far as the rows below.
fn matrix_header<'a>(top: &[Row<'a>]) -> Option<Row<'a>> {
    let usual_end = usual_end(top);
    let is_header = |row: &Row| {
        let next = top.get(row.position + 1);
        let ((start, end), below) = (row.span(), next.map_or((0, 0), |next| next.span()));
        let has_values_below = next.is_none_or(|next| {
            next.filled().skip(1).any(|cell| Content::of(cell) != Content::Text) || below.0 == below.1
        });
        let has_values_below = has_values_below || row.filled().any(|cell| is_above_answers(cell, *row, top));
        let is_wide = end > start && end >= below.1.max(usual_end);
        (end > start && names_buyers(*row)) || ((start > below.0 || is_wide) && has_values_below)
    };
    let first = top.iter().copied().find(is_header);
    // A later row that says `buyer` is the header, unless it has values and so is a buyer of that name.
    let is_buyer = |cell: Cell| Role::of(cell.text) == Some((Role::Buyer, Fit::Own));
    let says_buyer = |&row: &Row| row.filled().count() > 1 && row.filled().any(is_buyer) && !has_amounts(row);
    let named = top.iter().copied().find(says_buyer).filter(|_| !first.is_some_and(names_buyers));
    let header = named.or(first)?;
    // A row of units belongs to the row above it.
    let is_units = header.filled().all(|cell| is_currency(cell.text.trim_matches(['(', ')'])));
    Some(if is_units { top[header.position.saturating_sub(1)] } else { header })
}
