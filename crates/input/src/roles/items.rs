//! Which columns of a matrix are items.

use robust_pricing_model::text::list;

use super::columns::{Columns, Place};
use super::oddities::{is_kept, note_dropped, weed_out};
use super::pairs::pair_up;
use super::parts::{ItemColumns, Source};
use super::signs::{is_packed_date, is_running_index};
use super::stated::{likeliest, refuse_among_others};
use crate::amounts::Content;
use crate::cells::Row;
use crate::error::Result;
use crate::layout::{FORMS, Holds};
use crate::way::Way;
use crate::words::{Fit, Half, Role, folded};

/// The items that `--items` names, by their own names or those of their columns.
pub(super) fn listed(columns: &mut Columns) -> Result<Vec<ItemColumns>> {
    let mut chosen = Vec::new();
    for name in &columns.options.items {
        let half = |column: usize| Half::of(columns.table.name(column));
        let has_stem = |&column: &usize| half(column).is_some_and(|half| folded(half.stem) == folded(name));
        let halves: Vec<usize> = columns.free().filter(has_stem).collect();
        let mut called = columns.table.columns_called(name);
        called.retain(|&column| columns.is_free(column));
        if called.is_empty() && halves.is_empty() {
            return Err(columns.table.unknown("items", name));
        }
        chosen.extend(if called.is_empty() { halves } else { called });
    }
    chosen.sort_unstable();
    chosen.dedup();
    pair_up(columns, &chosen)
}

/// The items, where no flag lists them.
pub(super) fn detect(
    columns: &mut Columns,
    buyer: Place,
    term_rows: &[(Role, Row)],
) -> Result<Vec<ItemColumns>> {
    let mut candidates = Vec::new();
    for column in Vec::from_iter(columns.free()) {
        candidates.extend(may_be_item(columns, column, buyer)?.then_some(column));
    }
    drop_empty(columns, &mut candidates, term_rows);
    let table = &*columns.table;
    if candidates.is_empty() {
        let mut cells = columns.free().flat_map(|column| table.filled(column));
        let date = cells.find(|&cell| Content::of(cell) == Content::Date);
        let first = table.rows().next().unwrap_or(table.header);
        return Err(match date {
            Some(cell) => cell.refuse("this is a date, and no column holds numbers; a spreadsheet turns 10-12 into a date, so format the cells as text or write 10..12"),
            None => first.refuse(format!("no column holds numbers; {FORMS}")),
        });
    }
    refuse_mixed_questions(columns, &candidates)?;
    let mut items = pair_up(columns, &candidates)?;
    weed_out(columns, &mut items)?;
    refuse_among_others(columns, &items)?;
    let varies = |&text: &usize| items.len() == 1 && columns.table.distinct(text) > 1;
    if let Some(text) = columns.unexplained(Holds::Text).into_iter().find(varies) {
        columns.note_items(text, "one item was found");
    }
    Ok(items)
}

/// An empty column is no item, unless it is half of a pair or something else speaks of it.
fn drop_empty(columns: &mut Columns, candidates: &mut Vec<usize>, term_rows: &[(Role, Row)]) {
    let is_empty = |&column: &usize| {
        let (title, options) = (&columns.table.titles[column], columns.options);
        columns.table.filled(column).next().is_none()
            && term_rows.iter().all(|(_, row)| row.cell(column).text.is_empty())
            && !(title.is_half() || options.is_half)
            && !(is_kept(columns, column) || options.priced.iter().any(|name| title.is_called(name)))
    };
    let empty: Vec<usize> = candidates.iter().copied().filter(is_empty).collect();
    if empty.is_empty() || empty.len() == candidates.len() {
        return;
    }
    candidates.retain(|column| empty.binary_search(column).is_err());
    let titles: Vec<String> = empty.iter().map(|&column| columns.table.quoted(column)).collect();
    let note = format!("empty, and so no item: {}; for one that nobody wants", list(&titles, 30));
    columns.notes.advise(note, "keep", columns.table.argument(&empty[..empty.len().min(30)]));
    columns.take_all(empty);
}

/// Judges one column by its title and the kind of its cells.
fn may_be_item(columns: &mut Columns, column: usize, buyer: Place) -> Result<bool> {
    let (table, title) = (&*columns.table, &columns.table.titles[column]);
    if is_kept(columns, column) {
        return Ok(true);
    }
    if title.text().is_empty() {
        // A cell under no name would be lost, and usually means that the cells before it have shifted.
        let is_count =
            table.rows().len() > 1 && is_running_index(table, column) && column < table.header_width;
        let is_stray = buyer.is_none_or(|buyer| column > buyer) && !is_count;
        let stray = table.filled(column).next().filter(|_| is_stray);
        return stray.map_or(Ok(false), |cell| Err(table.refuse_stray(cell)));
    }
    let is_aside =
        matches!(title.sure_role(), Some(Role::Id | Role::Numbering | Role::Remark | Role::Currency))
            || title.role == Some((Role::Buyer, Fit::Dressed));
    match table.holds(column) {
        // One word where a number should be is a fault, which is refused at its cell.
        Holds::Text => Ok(!is_aside && title.role.is_none() && table.filled(column).nth(1).is_none()),
        Holds::Dates => Ok(false),
        Holds::Nothing => Ok(!is_aside),
        Holds::Amounts if is_aside && title.sure_role() == Some(Role::Remark) && !table.is_survey_export => {
            note_dropped(columns, Source::One(column), "is no item, going by its title");
            Ok(false)
        }
        Holds::Amounts if is_packed_date(table, column) && table.rows().len() > 1 => {
            note_dropped(columns, Source::One(column), "holds dates");
            Ok(false)
        }
        Holds::Amounts => Ok(!is_aside),
    }
}

/// A survey asks many things. Only the parts of one question, such as `Q1_1` and `Q1_2`, can be taken for the items.
fn refuse_mixed_questions(columns: &Columns, candidates: &[usize]) -> Result<()> {
    let table = &*columns.table;
    let question =
        |column: usize| table.titles[column].parts.first()?.rsplit_once('_').map(|(question, _)| question);
    let is_same = |&a: &usize, &b: &usize| question(a).is_some() && question(a) == question(b);
    let mut questions = Vec::from_iter(candidates.chunk_by(is_same));
    if !table.is_survey_export || questions.len() == 1 {
        return Ok(());
    }
    let fault = "this survey has several questions with numbers, of which not all may be values";
    let likeliest = likeliest(columns, candidates);
    questions.sort_by_key(|parts| (!likeliest.contains(&parts[0]), parts.len() == 1));
    questions.insert(usize::from(questions[0].len() > 1), &likeliest);
    let way = |parts| Way::new("items", table.argument(parts), "only those are what buyers would pay");
    Err(table.header.refuse(fault).or_any(questions.into_iter().take(3).map(way)))
}
