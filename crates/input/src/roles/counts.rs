//! The column that says how many buyers a row stands for, and those that may say so.

use robust_pricing_model::message;

use super::columns::Columns;
use super::signs::{is_constant_by, is_running_index};
use crate::amounts::{Content, or_a_population, rough};
use crate::error::Result;
use crate::layout::{Holds, Table, Title};
use crate::options::Form;
use crate::way::{As, BUYERS, Way};
use crate::words::{Fit, PEOPLE, Role, is_among, words};

/// What a title says of counts that are not written in full.
const SCALES: &str = "k 000 000s thousand thousands million millions";
const SHARES: &str = "share shares proportion percent percentage pct fraction anteil";
const WEIGHTS: &str = "weight weights wt wgt pweight gewicht gewichtung gewichtungsfaktor";
const SIZES: &str = "size n freq frequency population headcount accounts companies firms businesses anzahl";
/// What may stand before one of those.
const QUALIFIERS: &str = "survey sample sampling design case person final segment group market population";

/// What a column may be, by its title or its content.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Suspicion {
    /// A number of buyers.
    Size,
    /// Weights or shares, which mean something only with a population.
    Weights,
    /// Whatever its title, it sums to this: 1 or 100.
    Sums(u8),
}

fn by_title(title: &Title) -> Option<Suspicion> {
    let mut words = words(title.text());
    words.retain(|word| !is_among(word, SCALES));
    if words.last().is_some_and(|word| word == "final") {
        words.reverse();
    }
    let (first, last) = (words.first().map_or("", String::as_str), words.last().map_or("", String::as_str));
    let is_qualified = words.len() == 1 || (words.len() == 2 && is_among(first, QUALIFIERS));
    let ends_in = |known: &str| is_qualified && is_among(last, known);
    let is_of_people = is_among(last, PEOPLE) && (is_among(first, SHARES) || title.text().starts_with('%'));
    if title.text() == "%" || is_of_people || ends_in(SHARES) || ends_in(WEIGHTS) {
        return Some(Suspicion::Weights);
    }
    (ends_in(PEOPLE) || ends_in(SIZES)).then_some(Suspicion::Size)
}

/// Whether a title alone gives reason to pass its column on as a count.
pub(crate) fn may_count(title: &Title) -> bool {
    title.is(Role::Count) || by_title(title).is_some()
}

/// Whether a column of counts holds weights or shares, even if they are whole, and so not people.
pub(crate) fn holds_weights(title: &Title) -> bool {
    by_title(title) == Some(Suspicion::Weights)
}

/// A column whose rows are kinds of buyers.
pub(crate) fn is_segments(title: &Title) -> bool {
    title.mentions("segment segments group persona cluster cohort")
}

/// The sum and the greatest of a column of single positive amounts or percentages; none if it has anything else, or
/// sums to more than `most`.
fn sum_of(table: &Table, column: usize, most: f64) -> Option<(f64, f64)> {
    let (mut sum, mut greatest) = (0.0, 0.0f64);
    for cell in table.cells(column) {
        let bare = cell.text.strip_suffix('%').map_or(cell, |number| cell.with_text(number.trim_end()));
        let [low, high] = rough(bare).filter(|_| Content::of(bare) == Content::Amount)?;
        (sum, greatest) = (sum + high, greatest.max(high));
        if low != high || low < 0.0 || sum > most {
            return None;
        }
    }
    Some((sum, greatest))
}

/// Rounded shares may miss their sum a little.
fn by_content(table: &Table, column: usize) -> Option<Suspicion> {
    let (sum, greatest) = sum_of(table, column, 101.0)?;
    let sums_to = |whole: u8| {
        let slack = if greatest.fract() == 0.0 { 0.0 } else { 0.011 };
        (sum / f64::from(whole) - 1.0).abs() <= slack + 1e-9 && greatest < f64::from(whole)
    };
    [1, 100].into_iter().find(|&whole| sums_to(whole)).map(Suspicion::Sums)
}

/// The free columns that may be counts. Among many columns some sum to 100 by chance, so only the outer ones are added up.
fn suspects(columns: &Columns) -> Vec<(usize, Suspicion)> {
    let table = &*columns.table;
    let is_index = |column: usize| table.rows().len() > 2 && is_running_index(table, column);
    let numeric: Vec<usize> =
        columns.free().filter(|&column| table.holds(column) == Holds::Amounts).collect();
    let mut found = Vec::new();
    for (position, &column) in numeric.iter().enumerate() {
        let is_outer = numeric.len() > 1 && (position < 2 || position + 1 == numeric.len());
        let suspicion = by_title(&table.titles[column])
            .or_else(|| (is_outer && columns.role(column).is_none()).then(|| by_content(table, column))?);
        let is_open = |_: &_| !columns.is_claimed(column) && !is_index(column);
        found.extend(suspicion.filter(is_open).map(|suspicion| (column, suspicion)));
    }
    // Where all columns have the same sum, points were shared out.
    let sum = |&column: &usize| by_content(table, column);
    if numeric.iter().all(|column| sum(column).is_some() && sum(column) == sum(&numeric[0])) {
        found.retain(|suspect| !matches!(suspect.1, Suspicion::Sums(_)));
    }
    found
}

/// Takes the column that the flag names, or that is called a count or, with a population, a weight or a share.
pub(super) fn take(columns: &mut Columns) -> Result<Option<usize>> {
    let given = columns.take_given("count_column", &columns.options.count_column)?;
    let Some(column) = given.map_or_else(|| take_by_title(columns), Ok)? else { return Ok(None) };
    let is_scaled = words(columns.table.name(column)).iter().skip(1).any(|word| is_among(word, SCALES));
    if is_scaled && columns.options.population.is_none() {
        let fault = format!("the counts in {} have a unit; write them in full", columns.table.quoted(column));
        return Err(or_a_population(columns.table.refuse(column, fault)));
    }
    Ok(Some(column))
}

fn take_by_title(columns: &mut Columns) -> Result<Option<usize>> {
    let mut called = columns.named(Role::Count, Fit::Dressed);
    called.retain(|&column| columns.table.holds(column) != Holds::Text);
    if called.is_empty() && columns.options.population.is_some() {
        let is_weights =
            |suspect: &(usize, Suspicion)| matches!(suspect.1, Suspicion::Weights | Suspicion::Sums(1));
        called.extend(suspects(columns).into_iter().filter(is_weights).map(|suspect| suspect.0));
    }
    let table = &*columns.table;
    if let [first, second, ..] = called[..] {
        let fault = table.refuse_both([first, second], "say how many buyers a row stands for");
        return Err(fault.or_any(table.ways(&[As("count_column", "does")], [first, second])));
    }
    let Some(&column) = called.first() else { return Ok(None) };
    if table.titles[column].role != Some((Role::Count, Fit::Own)) {
        let note = format!("{} gives the count; if it does not", table.quoted(column));
        columns.notes.advise(note, "count_column", "none");
    }
    Ok(Some(columns.take(column)))
}

/// In a list, a `count` that goes with the item and not with the buyer counts something else.
pub(super) fn of_buyers(columns: &mut Columns, count: usize, buyer: Option<usize>, item: usize) -> bool {
    let table = &*columns.table;
    let is_of_items = columns.options.count_column.is_none()
        && buyer.is_some()
        && !is_constant_by(table, count, buyer)
        && is_constant_by(table, count, Some(item));
    if is_of_items {
        columns.notes.push(format!("{} goes with the item and not with the buyer, and was ignored; if it is a supply, call it `supply`", table.quoted(count)));
    }
    !is_of_items
}

/// Where no column was taken for the count: notes each that may be one. One that would be sold as an item is refused if
/// more than its title speaks for that.
pub(super) fn check(columns: &mut Columns, would_be_items: bool) -> Result<()> {
    let options = columns.options;
    if options.count_column.is_some() {
        return Ok(());
    }
    for (column, suspicion) in suspects(columns) {
        let table = &*columns.table;
        let (title, argument) = (table.quoted(column), table.argument(&[column]));
        let is_fractional =
            table.filled(column).any(|cell| rough(cell).is_none_or(|ends| ends[1].fract() != 0.0));
        let needs_population =
            options.population.is_none() && (suspicion != Suspicion::Size || is_fractional);
        let reason = match suspicion {
            Suspicion::Size => "may say how many buyers each row stands for".to_owned(),
            Suspicion::Weights => "may hold shares or weights".to_owned(),
            Suspicion::Sums(sum) => format!("sums to {sum}, and so may hold shares"),
        };
        // With a population, weights are found by their title.
        let is_found = needs_population && matches!(suspicion, Suspicion::Weights | Suspicion::Sums(1));
        let condition = if needs_population { "it gives shares of N buyers" } else { "it does" };
        let cure = Way::under(condition)
            .and("count_column", (!is_found).then_some(argument))
            .and("population", needs_population.then_some(BUYERS));
        let is_aside = table.titles[column].sure_role() == Some(Role::Remark);
        let would_be_sold = would_be_items && !is_aside && options.form != Some(Form::Matrix);
        if would_be_sold && is_likely(columns, column, suspicion) {
            let fault = table.blame(column, reason).or_any([cure, table.way(As::IGNORED, &[column])]);
            return Err(fault.or("count_column", "none", "it counts no buyers"));
        }
        if would_be_items || !matches!(suspicion, Suspicion::Sums(100)) {
            let [a_column, _] = table.sheet.column_and_row();
            columns.notes.push(message!("the {a_column} {title} {reason}; if so, give {}", cure.typed()));
        }
    }
    Ok(())
}

fn is_likely(columns: &Columns, column: usize, suspicion: Suspicion) -> bool {
    let table = &*columns.table;
    let names_segments =
        |other: usize| other != column && is_segments(&table.titles[other]) && table.is_key(&[other]);
    let has_segments = (0..table.titles.len()).any(names_segments);
    // Survey weights are mostly scaled to a mean of 1, and shares to a sum of 1 or 100.
    let rows = table.rows().len() as f64;
    let is_scaled = by_content(table, column).is_some()
        || sum_of(table, column, 2.0 * rows).is_some_and(|(sum, _)| sum > rows / 2.0);
    match suspicion {
        Suspicion::Size => has_segments || (table.titles[column].is(Role::Buyer) && columns.has_names()),
        Suspicion::Weights => has_segments || is_scaled,
        Suspicion::Sums(1) if has_segments => true,
        Suspicion::Sums(_) => table.filled(column).all(|cell| cell.text.ends_with('%')),
    }
}
