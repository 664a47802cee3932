//! What a worksheet says of its cells beyond their values, and the sheet that both make together.

use std::collections::HashMap;
use std::ops::Range;

use calamine::Data;

use super::sheet::{Kind, Sheet};
use crate::error::ReadError;
use crate::text::list;
use crate::words::{is_currency, is_currency_sign};

/// The widest that a worksheet can be.
pub(super) const MOST_COLUMNS: u32 = 16_384;
/// Merged cells may cover this many cells, or as many as the sheet has values. A small file cannot ask for more.
const MOST_COVERED: usize = 1_000_000;
/// What stands in a cell whose formula has no result.
const UNCALCULATED: &str = "=";

/// A row and a column, from 0.
pub(super) type Position = (u32, u32);

#[derive(Clone, Default)]
pub(super) struct Marks {
    pub hidden_rows: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
    /// The first and the last cell of each merged area.
    pub merges: Vec<[Position; 2]>,
    /// Formulas without a result.
    pub uncalculated: Vec<Position>,
    /// Formulas with the result 0, in a file that asks to be calculated when it is opened.
    pub stale_zeros: Vec<Position>,
    /// Whether any formula has another result.
    pub has_results: bool,
}

/// What a number format shows of a cell.
#[derive(Clone, Default)]
pub(super) struct Look {
    pub currency: Option<String>,
    is_partial_date: bool,
}

impl Look {
    pub fn of(code: &str) -> Self {
        let mut look = Self::default();
        let mut bare = String::new();
        let mut rest = code;
        while let Some(first) = rest.chars().next() {
            rest = &rest[first.len_utf8()..];
            let Some(closer) =
                [('[', ']'), ('"', '"')].iter().find(|pair| pair.0 == first).map(|pair| pair.1)
            else {
                bare.push(first.to_ascii_lowercase());
                continue;
            };
            let (inner, after) = rest.split_once(closer).unwrap_or((rest, ""));
            rest = after;
            // `[$€-407]` is a currency and a language; `[$-407]` only a language.
            let sign = match first {
                '[' => inner.strip_prefix('$').and_then(|inner| inner.split('-').next()).unwrap_or_default(),
                _ => Some(inner.trim()).filter(|text| is_currency(text)).unwrap_or_default(),
            };
            if !sign.is_empty() {
                look.currency = Some(sign.to_owned());
            }
        }
        look.currency =
            look.currency.or(bare.chars().find(|&letter| is_currency_sign(letter)).map(String::from));
        look.is_partial_date = bare.contains('d') != bare.contains('y') && !bare.contains('h');
        look
    }

    /// The look of a built-in format. Its currency is that of whoever opens the file, so it tells nothing.
    pub fn built_in(id: u32) -> Option<Self> {
        const DAY_MONTH: u32 = 16;
        const MONTH_YEAR: u32 = 17;
        (id <= 22).then_some(Self { currency: None, is_partial_date: matches!(id, DAY_MONTH | MONTH_YEAR) })
    }
}

/// The values of a worksheet, as they are read.
#[derive(Default)]
pub(super) struct Values {
    sheet: Sheet,
    cells: Vec<(Position, String, Kind)>,
}

impl Values {
    pub fn push(&mut self, position: Position, value: Data, look: Option<&Look>) {
        let date = if look.is_some_and(|look| look.is_partial_date) { Kind::PartialDate } else { Kind::Date };
        let (text, kind) = match value {
            Data::Empty => return,
            Data::Int(_) | Data::Float(_) => {
                let currency = look.and_then(|look| look.currency.as_deref());
                (value.to_string(), currency.map_or(Kind::Number, |currency| self.sheet.money(currency)))
            }
            Data::DateTime(moment) if moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64()) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                (with_time(&format!("{year}-{month:02}-{day:02}"), moment.as_f64().fract() * DAY), date)
            }
            Data::DateTime(time) => (time_of_day(time.as_f64() * DAY), Kind::Date),
            Data::DateTimeIso(text) => match text.split_once('T') {
                Some((day, time)) => (with_time(day, seconds_in(time)), date),
                None => (text, date),
            },
            Data::DurationIso(text) => (time_of_day(seconds_in(&text)), Kind::Date),
            Data::String(text) => (text, Kind::Text),
            other => (other.to_string(), Kind::Text),
        };
        if !text.is_empty() {
            self.cells.push((position, text, kind));
        }
    }

    /// Lays the values out, with what `marks` says of them.
    pub fn into_sheet(mut self, mut marks: Marks, notes: &mut Vec<String>) -> Result<Sheet, ReadError> {
        // Libraries that write formulas store 0 for each. One other result shows that somebody calculated them.
        if !marks.has_results {
            marks.uncalculated.append(&mut marks.stale_zeros);
        } else if let Some((row, _)) = marks.stale_zeros.first() {
            notes.push(format!(
                "a formula on line {} gives 0, but may never have been calculated; a spreadsheet that recalculates and saves the file settles it",
                row + 1
            ));
        }
        let formulas = marks.uncalculated.iter().map(|&at| (at, UNCALCULATED.to_owned(), Kind::Uncalculated));
        self.cells.splice(0..0, formulas);
        self.keep_first_at_each_position();
        self.note_hidden("rows", &marks.hidden_rows, |position| position.0, notes);
        self.note_hidden("columns", &marks.hidden_columns, |position| position.1, notes);
        self.spread_over(&marks.merges)?;

        let (mut sheet, mut line) = (self.sheet, 0);
        for ((row, column), text, kind) in self.cells {
            if row as usize + 1 != line {
                sheet.end_row(line);
                line = row as usize + 1;
            }
            if column >= MOST_COLUMNS {
                return Err(Sheet::too_large());
            }
            for _ in sheet.open_cells()..column as usize {
                sheet.push_cell("", Kind::Text)?;
            }
            sheet.push_cell(&text, kind)?;
        }
        sheet.end_row(line);
        Ok(sheet)
    }

    fn keep_first_at_each_position(&mut self) {
        self.cells.sort_by_key(|cell| cell.0);
        self.cells.dedup_by_key(|cell| cell.0);
    }

    fn note_hidden(
        &self,
        what: &str,
        hidden: &[Range<u32>],
        of: fn(Position) -> u32,
        notes: &mut Vec<String>,
    ) {
        let mut hidden = hidden.to_vec();
        hidden.sort_by_key(|range| range.start);
        let is_hidden = |index: &u32| {
            hidden[..hidden.partition_point(|range| range.start <= *index)]
                .last()
                .is_some_and(|range| range.contains(index))
        };
        let mut used: Vec<u32> = self.cells.iter().map(|cell| of(cell.0)).filter(is_hidden).collect();
        used.sort_unstable();
        used.dedup();
        if !used.is_empty() {
            let numbers: Vec<String> = used.iter().map(|index| (u64::from(*index) + 1).to_string()).collect();
            notes.push(format!(
                "hidden {what} were read like the others ({}); --ignore leaves them out by name",
                list(&numbers, 10)
            ));
        }
    }

    /// A merged cell holds for every cell that it covers. One that is alone in its row is a title, and stays one cell.
    fn spread_over(&mut self, merges: &[[Position; 2]]) -> Result<(), ReadError> {
        let mut widths: HashMap<u32, usize> = HashMap::new();
        if !merges.is_empty() {
            for cell in &self.cells {
                *widths.entry(cell.0.0).or_default() += 1;
            }
        }
        let mut covered = Vec::new();
        for &[first, last] in merges {
            let Ok(anchor) = self.cells.binary_search_by_key(&first, |cell| cell.0) else { continue };
            if widths[&first.0] == 1 {
                continue;
            }
            let (_, text, kind) = &self.cells[anchor];
            for position in
                (first.0..=last.0).flat_map(|row| (first.1..=last.1).map(move |column| (row, column)))
            {
                if covered.len() > MOST_COVERED.max(self.cells.len()) {
                    return Err(Sheet::too_large());
                }
                covered.push((position, text.clone(), *kind));
            }
        }
        self.cells.append(&mut covered);
        self.keep_first_at_each_position();
        Ok(())
    }
}

/// The seconds of a day.
const DAY: f64 = 86_400.0;

/// The seconds in `09:30:00` or `PT09H30M00S`.
fn seconds_in(time: &str) -> f64 {
    let parts = time.trim_start_matches(['P', 'T']).split([':', 'H', 'M', 'S', 'Z', '+']);
    parts.zip([3600.0, 60.0, 1.0]).map(|(part, unit)| part.parse().unwrap_or(0.0) * unit).sum()
}

fn time_of_day(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    let clock = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { clock } else { format!("{clock}:{:02}", seconds % 60) }
}

fn with_time(day: &str, seconds: f64) -> String {
    if seconds < 0.5 { day.to_owned() } else { format!("{day} {}", time_of_day(seconds)) }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!(
        "this is not a readable xlsx, ods or xls workbook ({cause}); save it again as xlsx or CSV"
    ))
}
