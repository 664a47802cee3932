//! Small whole numbers may be ratings, ranks, codes or answers, and no amounts.

use std::collections::BTreeSet;

use super::columns::Columns;
use super::oddities::is_kept;
use super::parts::{ItemColumns, Source};
use super::signs::Scale;
use crate::amounts::{Content, rough};
use crate::cells::Row;
use crate::currencies::currency_in;
use crate::error::Result;
use crate::way::{As, Way};

/// A scale of ratings goes no higher, nor does a card of prices have more lines.
const TOP_RATING: u8 = 10;
const TOP_CODE: u8 = 20;
const SAMPLE_ROWS: usize = 200;
/// Fewer rows say little, and are mostly made up.
const ENOUGH_ROWS: usize = 5;
const MONEY: &str = "they are amounts of money";
const RATINGS: &str = "rating score satisfaction likert nps stars certainty";
const CODES: &str =
    "code codes coded codice código codigo kod kód код cat category kategorie bracket scale skala stufe q";

/// The different numbers in a column that is not kept, if all are whole, bare and at most `top`, and many are not 0.
fn small_numbers(columns: &Columns, source: Source, top: u8) -> Option<BTreeSet<u8>> {
    let (table, Source::One(column)) = (&*columns.table, source) else { return None };
    let small =
        |text: &str| text.strip_suffix(".0").unwrap_or(text).parse().ok().filter(|&number| number <= top);
    let cells = table.cells(column).take(SAMPLE_ROWS).filter(|&cell| Content::of(cell) != Content::Nothing);
    let numbers: Vec<u8> =
        cells.map(|cell| small(cell.text).filter(|_| cell.currency().is_none())).collect::<Option<_>>()?;
    let is_common =
        4 * numbers.iter().filter(|&&number| number > 0).count() >= table.rows().len().min(SAMPLE_ROWS);
    let is_money = currency_in(table.name(column)).is_some() || is_kept(columns, column);
    Some(BTreeSet::from_iter(numbers)).filter(|numbers| numbers.len() > 1 && is_common && !is_money)
}

pub(super) fn check(columns: &mut Columns, items: &[ItemColumns]) -> Result<()> {
    match items {
        _ if columns.options.is_matrix() => Ok(()),
        [only] => check_codes(columns, only.source),
        _ if columns.options.items.is_empty() => check_ratings(columns, items),
        _ => Ok(()),
    }
}

/// Small numbers that stand beside items that are all much dearer, or that rank the columns.
fn check_ratings(columns: &mut Columns, items: &[ItemColumns]) -> Result<()> {
    let (table, mut small, mut others, mut top) = (&*columns.table, Vec::new(), Vec::new(), 0);
    for item in items.iter().filter(|item| !is_kept(columns, item.source.first())) {
        match small_numbers(columns, item.source, TOP_RATING) {
            Some(numbers) => {
                top = numbers.into_iter().fold(top, u8::max);
                small.push(item.source.first());
            }
            None => others.push(item.source),
        }
    }
    let is_dear = |&source: &Source| {
        let Scale { least, greatest } = Scale::of(table, source);
        (least * greatest).sqrt() >= 3.0 * f64::from(top.max(5))
    };
    let as_money = || Way::new("keep", table.argument(&small), MONEY);
    let is_order = |row: Row| {
        (1..=small.len()).all(|rank| small.iter().any(|&own| rough(row.cell(own)) == Some([rank as f64; 2])))
    };
    if small.len() > 2 && table.rows().len() > ENOUGH_ROWS && table.rows().all(is_order) {
        let fault =
            table.blame(small[0], "and its neighbours are ranks in every row, and ranks are no values");
        return Err(fault.or_any((!columns.mentions(small[0], "rank")).then(as_money)));
    }
    if small.is_empty() || others.is_empty() || !others.iter().all(is_dear) {
        if top == 1 && small.len() > 1 && table.rows().len() > 3 {
            let note =
                "holds only 0 and 1, which were read as amounts; for answers, with each price in its title";
            columns.notes.advise(format!("{} {note}", table.quoted(small[0])), "form", "yes-no");
        }
        return Ok(());
    }
    let doubt = "has small whole numbers beside much larger amounts, as a rating does";
    if table.rows().len() < ENOUGH_ROWS && !columns.mentions(small[0], RATINGS) {
        let note = format!("{} {doubt}; if it is no item", table.quoted(small[0]));
        columns.notes.advise(note, "ignore", table.argument(&small));
        return Ok(());
    }
    let without = match others[..] {
        [only] => table.way(As::VALUE, &only.to_vec()),
        _ => table.way(As::IGNORED, &small),
    };
    // Beside a few amounts that recur, 0 and 1 are likelier to answer them.
    let recur = others.iter().any(|other| 4 * table.distinct(other.first()) <= table.rows().len());
    let as_answers = (top == 1 && recur).then(|| Way::new("form", "yes-no", "0 and 1 say who would buy"));
    Err(table.blame(small[0], doubt).or_any(as_answers).or_any([without, as_money()]))
}

/// A lone column in which most numbers from 1 up occur may give the lines of a payment card. So may a cheap good's values,
/// so it is refused only if its title agrees.
fn check_codes(columns: &mut Columns, source: Source) -> Result<()> {
    let (table, column) = (&*columns.table, source.first());
    let Some(numbers) = small_numbers(columns, source, TOP_CODE) else { return Ok(()) };
    let (title, top) = (table.quoted(column), numbers.last().map_or(0, |&top| usize::from(top)));
    let doubt = format!(
        "{title} has only whole numbers up to {top}, which may be codes, as of a payment card; if so, write the amount or the range in place of each"
    );
    let is_dense =
        numbers.len() >= ENOUGH_ROWS && 2 * numbers.len() > top && table.rows().len() > numbers.len();
    if columns.mentions(column, CODES) && table.rows().len() >= ENOUGH_ROWS {
        let is_named = !(columns.options.value_columns.is_empty() && columns.options.items.is_empty());
        return columns
            .doubt(table.refuse(column, doubt).or("keep", table.argument(&[column]), MONEY), is_named);
    }
    columns.notes.extend(is_dense.then_some(doubt));
    Ok(())
}
