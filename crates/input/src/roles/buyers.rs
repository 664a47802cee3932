//! Which column names the buyers.

use std::collections::HashSet;

use robust_pricing_model::Value::On;

use super::columns::{Columns, Place};
use super::counts::is_segments;
use super::parts::Source;
use super::shape::Shape;
use super::signs::{Scale, is_packed_date, is_running_index, whole_numbers};
use crate::amounts::Content;
use crate::cells::Cell;
use crate::error::Result;
use crate::layout::{Holds, Table};
use crate::options::Form;
use crate::way::{As, Way};
use crate::words::{Fit, Role, words};

/// So many rows in order are numbered, whatever the other columns hold.
const LONG_COUNT: usize = 12;

/// In a list, where the items' column is known. None means that the rows are numbered.
pub(super) fn in_list(
    columns: &mut Columns,
    shape: Shape,
    values: Option<Source>,
    has_counts: bool,
) -> Result<Place> {
    let (table, options, is_one_good) = (&*columns.table, columns.options, shape == Shape::OneGood);
    // Once the flag has named the prices of one good, the other columns mostly describe the buyers.
    let is_survey = is_one_good && !options.value_columns.is_empty() && options.repeats.is_none();
    let can_name = |&column: &usize| {
        let is_sure = table.titles[column].sure_role().is_some();
        table.filled(column).next().is_some() && (is_sure || !is_survey || table.is_key(&[column]))
    };
    // A list of several goods needs its buyers, so an empty column of them is a fault.
    let is_needed =
        |&column: &usize| !is_one_good && table.titles[column].role == Some((Role::Buyer, Fit::Own));
    let found = columns.of_buyers().into_iter().find(can_name).or(columns.free().find(is_needed));
    if let Some(column) = found {
        return Ok(Some(columns.take(column)));
    }
    let is_unnamed_text =
        |&column: &usize| table.name(column).is_empty() && table.holds(column) == Holds::Text;
    let mut texts = columns.unexplained(Holds::Text);
    texts.extend(columns.free().filter(is_unnamed_text));
    if texts.is_empty() && (has_counts || !is_one_good) {
        texts.extend(of_segments(columns).filter(|&column| !is_one_good || table.is_key(&[column])));
    }
    // Two columns that tell the rows apart only together are buyers and items.
    let is_list = matches!(texts[..], [first, second] if !table.is_key(&[first]) && !table.is_key(&[second]) && is_crossed(table, [first, second]));
    if is_survey && !is_list {
        texts = Vec::from_iter(texts.into_iter().find(|&column| table.is_key(&[column])));
    }
    match texts[..] {
        [column] => Ok(Some(columns.take(column))),
        [] if is_one_good => Ok(in_first_column(columns)),
        [first, second, ..] if is_one_good => {
            let as_list = |[buyers, items]: [usize; 2]| {
                table.way(As::BUYERS, &[buyers]).and("item_column", table.argument(&[items]))
            };
            let as_one_good = |values: Source| {
                Way::new("value_column", table.argument(&values.to_vec()), "there is one good")
            };
            Err((table.refuse(first, "no title says which column has the buyers, and which the items"))
                .or_any([[first, second], [second, first]].map(as_list))
                .or_any(values.filter(|_| !is_survey).map(as_one_good)))
        }
        _ => {
            let others = texts.into_iter().chain(columns.unexplained(Holds::Amounts)).take(2);
            let fault = table.header.refuse("the header has no column `buyer`");
            Err(fault.or_any(table.ways(&[As::BUYERS], others)).or_any([Way::numbered()]))
        }
    }
}

fn of_segments(columns: &Columns) -> Place {
    let mut called = columns.free().filter(|&column| is_segments(&columns.table.titles[column]));
    called.find(|&column| columns.table.holds(column) == Holds::Text)
}

/// Whether no two rows agree in both columns, and most pairs of their names occur.
fn is_crossed(table: &Table, columns: [usize; 2]) -> bool {
    table.is_key(&columns) && 2 * table.rows().len() > table.distinct(columns[0]) * table.distinct(columns[1])
}

/// For one good without a column of names: a count of the rows if there is one, and else their numbers.
fn in_first_column(columns: &mut Columns) -> Place {
    let first = columns.free().next()?;
    let is_count = columns.role(first) == Some(Role::Numbering) || is_running_index(columns.table, first);
    let is_key = (is_count || columns.table.name(first).is_empty()) && columns.table.is_key(&[first]);
    is_key.then(|| columns.take(first))
}

/// In a matrix. None means that the rows are numbered.
pub(super) fn in_matrix(columns: &mut Columns, scenario: Place, has_counts: bool) -> Result<Place> {
    let may_be_segments = has_counts && !columns.has(Role::Buyer, Fit::Own);
    let segments = of_segments(columns).filter(|&column| may_be_segments && columns.table.is_key(&[column]));
    let found = if segments.is_some() { segments } else { choose(columns, scenario)? };
    let Some(column) = found else { return Ok(None) };
    if columns.role(column) == Some(Role::Item) && !columns.options.is_matrix() {
        let fault =
            columns.table.refuse(column, "the rows seem to be items, but a matrix has a row for each buyer");
        let fault = fault.or("transpose", On, "the columns are the buyers");
        return Err(fault.or_any(columns.table.ways(&[As::BUYERS], [column])));
    }
    Ok(Some(columns.take(column)))
}

fn choose(columns: &mut Columns, scenario: Place) -> Result<Place> {
    if let Some(&own) = columns.named(Role::Buyer, Fit::Own).first() {
        return Ok(Some(own));
    }
    let table = &*columns.table;
    let Some(first) = columns.free().next() else { return Ok(None) };
    let is_key = |column: usize| table.is_key(&[column].into_iter().chain(scenario).collect::<Vec<_>>());
    let has_names = |column: usize| {
        // A word that the next column has too, such as `none`, is an answer.
        let compared = if table.holds(column + 1) == Holds::Amounts { 100 } else { 0 };
        let answers: HashSet<&str> = table.filled(column + 1).take(compared).map(|cell| cell.text).collect();
        let is_name = |cell: &Cell| Content::of(*cell) != Content::Amount && !answers.contains(cell.text);
        let (names, numbers): (Vec<_>, Vec<_>) =
            table.filled(column).filter(|&cell| Content::of(cell) != Content::Nothing).partition(is_name);
        !names.is_empty() && names.len() >= numbers.len()
    };

    // A first column of distinct names or IDs is the custom, whatever follows it.
    let lead = columns.free().find(|&column| !is_bookkeeping(columns, column));
    let may_name = || match columns.role(first) {
        Some(Role::Buyer | Role::Id) => true,
        role => role != Some(Role::Item) && has_names(first),
    };
    if lead == Some(first) && may_name() && is_key(first) {
        return Ok(Some(first));
    }
    // Over numbers further right, "agent" or "student" is an item, and only "agent id" a key.
    let mut named = columns.of_buyers();
    named.retain(|&column| {
        let is_id = columns.fit(column) == Fit::Dressed || table.titles[column].sure_role() == Some(Role::Id);
        table.filled(column).next().is_some() && (Some(column) == lead || is_id || has_names(column))
    });
    if let Some(&column) = named.iter().find(|&&column| is_key(column)).or(named.first()) {
        return Ok(Some(column));
    }
    match lead {
        Some(lead) if has_names(lead) && (lead == first || is_key(lead)) => Ok(Some(lead)),
        Some(lead) if lead == first && !columns.options.transpose => judge_numbers(columns, first),
        _ => Ok(Some(first).filter(|&first| is_key(first))),
    }
}

/// Whether a column only keeps the books: a count of the rows, a date, a remark.
fn is_bookkeeping(columns: &Columns, column: usize) -> bool {
    let (table, title) = (&*columns.table, &columns.table.titles[column]);
    match title.sure_role() {
        Some(Role::Buyer | Role::Id) => false,
        Some(Role::Numbering | Role::Remark | Role::Currency) => true,
        _ if title.text().is_empty() => whole_numbers(table, column).is_some(),
        None if is_running_index(table, column) || is_packed_date(table, column) => columns.has_names(),
        _ => table.holds(column) == Holds::Dates && !title.is(Role::Item),
    }
}

/// A first column of numbers under an unknown title holds either IDs or the first item's values.
fn judge_numbers(columns: &mut Columns, first: usize) -> Result<Place> {
    if first == 0 && columns.options.has_index() {
        return Ok(Some(first));
    }
    if columns.is_claimed(first) {
        return Ok(None);
    }
    let table = &*columns.table;
    let ids = whole_numbers(table, first).filter(|_| table.is_key(&[first]));
    let is_padded = table.filled(first).any(|cell| cell.text.len() > 1 && cell.text.starts_with('0'));
    let own = Scale::of(table, Source::One(first));
    let others = columns.free().skip(1).map(|column| Scale::of(table, Source::One(column)));
    let others = others.fold(Scale::NONE, Scale::with);
    let stands_apart = own.is_above(others, 2.0) || others.is_above(own, 10.0);
    // Titles that start or end alike ask alike.
    let ends = |column: usize| {
        let words = words(table.name(column));
        [words.first(), words.last()]
            .map(|word| word.map(|word| word.trim_end_matches(char::is_numeric).to_owned()))
    };
    let asks_alike = columns.free().nth(1).is_some_and(|next| {
        ends(first).into_iter().zip(ends(next)).any(|(own, other)| own.is_some() && own == other)
    });
    let is_declared = columns.options.form == Some(Form::Matrix) && !columns.options.is_trial;
    let are_names = |ids: Vec<u64>| {
        let is_run = is_running_index(table, first)
            || (ids.len() > 2 && ids.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1])));
        // Where some rows were deleted, a short count looks like small answers in order.
        let has_gaps =
            ids.is_sorted() && ids.first() <= Some(&1) && ids.last() < Some(&(2 * ids.len() as u64));
        let is_unlike = stands_apart || (has_gaps && others.greatest > 2.0 * own.greatest);
        is_padded
            || ((is_run || has_gaps) && ids.len() >= LONG_COUNT)
            || (!asks_alike && (is_run || is_unlike || is_declared))
    };
    if ids.is_some_and(are_names) {
        let title = table.quoted(first);
        let note = format!("the numbers under {title} name the buyers; if they are an item's values");
        columns.notes.advise(note, "buyer_column", "none");
        return Ok(Some(first));
    }
    let names = columns.unexplained(Holds::Text).into_iter().find(|&column| table.is_key(&[column]));
    let as_item = match names {
        Some(names) => table.way(As::BUYERS, &[names]),
        None if is_running_index(table, first) => table.way(As::KEPT, &[first]),
        None => Way::numbered(),
    };
    let fault = table.blame(first, "looks like the other columns of values, and not like names");
    Err(fault.or_any([as_item, table.way(As::BUYERS, &[first])]))
}
