//! Columns of numbers that are no items: totals, counts of the rows, constants.

use robust_pricing_model::Value::Blank;
use robust_pricing_model::{message, set};

use super::columns::Columns;
use super::parts::{ItemColumns, Source};
use super::signs::{Scale, constant, ends, is_running_index, sum_column};
use crate::error::{Result, quoted};
use crate::way::As;
use crate::words::{Fit, Half, Role};

/// A column that counts this many rows is no item, even where the items' values are as small.
const LONG_COUNT: usize = 8;
/// Where more columns than this are odd, that is how the market is.
const MOST_SUSPECTS: usize = 3;
/// How many other items show the usual size of a value.
const SAMPLE_ITEMS: usize = 50;

/// Drops what is surely no item, and notes what may be none.
pub(super) fn weed_out(columns: &mut Columns, items: &mut Vec<ItemColumns>) -> Result<()> {
    drop_named_totals(columns, items);
    judge_each(columns, items)?;
    drop_sum(columns, items);
    drop_named_totals(columns, items);
    Ok(())
}

pub(super) fn is_kept(columns: &Columns, column: usize) -> bool {
    columns.options.keep.iter().any(|name| {
        let half = Half::of(columns.table.name(column));
        columns.table.columns_called(name).contains(&column) || half.is_some_and(|half| half.stem == name)
    })
}

pub(super) fn note_dropped(columns: &mut Columns, source: Source, reason: &str) {
    let own = Vec::from_iter(source.columns().map(|column| columns.take(column)));
    let note = format!("{} {reason}, and was ignored; if it is an item", columns.table.quoted(own[0]));
    columns.notes.settle(own[0]);
    columns.notes.advise(note, "keep", columns.table.argument(&own));
}

pub(super) fn note_suspect(columns: &mut Columns, item: &ItemColumns, reason: &str) {
    let argument = columns.table.argument(&item.source.to_vec());
    columns.notes.suspect(item.source.first(), message!("{} {reason}, but was read as an item; if only one column holds prices, give {}; if this one is no item, give {}", quoted(&item.name), set("value_column", Blank("NAME")), set("ignore", argument)));
}

/// Columns called "total" or "mean" at the right edge are margins. "All" may be a bundle, so its content must agree.
fn drop_named_totals(columns: &mut Columns, items: &mut Vec<ItemColumns>) {
    while let [others @ .., last] = &items[..]
        && !others.is_empty()
        && !is_kept(columns, last.source.first())
        && let Some((Role::Total, fit)) = Role::of(&last.name)
    {
        let is_margin = |row| {
            let highs =
                others.iter().map(|item| Some(ends(row, item.source)?[1])).collect::<Option<Vec<_>>>();
            let Some((highs, [_, own])) = highs.zip(ends(row, last.source)) else { return false };
            let (total, greatest) = (highs.iter().sum::<f64>(), highs.iter().copied().fold(0.0, f64::max));
            own <= greatest || (own - total).abs() <= 1e-9 * total
        };
        if fit == Fit::Hint && !columns.table.rows().all(is_margin) {
            break;
        }
        note_dropped(columns, last.source, "was taken for a total");
        items.pop();
    }
}

fn judge_each(columns: &mut Columns, items: &mut Vec<ItemColumns>) -> Result<()> {
    if items.len() == 1 || columns.table.rows().len() == 1 {
        return Ok(());
    }
    let scales: Vec<Scale> = items.iter().map(|item| Scale::of(columns.table, item.source)).collect();
    let (mut kept, mut suspects) = (Vec::new(), 0);
    for (position, item) in items.iter().enumerate() {
        let others = scales.iter().enumerate().take(SAMPLE_ITEMS).filter(|&(other, _)| other != position);
        let others = others.fold(Scale::NONE, |all, (_, scale)| all.with(*scale));
        match oddity(columns, item.source, scales[position], others)? {
            Some((reason, true)) => {
                note_dropped(columns, item.source, &reason);
                continue;
            }
            Some((reason, false)) if suspects < MOST_SUSPECTS => {
                note_suspect(columns, item, &reason);
                suspects += 1;
            }
            _ => {}
        }
        kept.push(item.clone());
    }
    if kept.is_empty() {
        let fault = columns.table.header.refuse("no column looks like an item's values");
        return Err(fault.or_any(columns.table.ways(&[As::KEPT], [items[0].source.first()])));
    }
    *items = kept;
    Ok(())
}

/// What is odd about an item, and whether that settles the matter. Small made-up markets have items valued 1, 2, 3, or
/// alike by all. So a pattern settles it only together with a telling title, or with sizes unlike the `others`.
fn oddity(columns: &Columns, item: Source, own: Scale, others: Scale) -> Result<Option<(String, bool)>> {
    let (table, rows, column) = (&*columns.table, columns.table.rows().len(), item.first());
    let is_hinted = matches!(columns.role(column), Some(Role::Remark | Role::Id));
    if matches!(item, Source::Two(..)) || is_kept(columns, column) {
        return Ok(None);
    }
    if is_running_index(table, column) {
        let is_small = others.greatest > 5.0 * rows as f64;
        let is_settled = is_hinted || rows >= LONG_COUNT || (rows > 2 && is_small);
        return Ok((is_hinted || rows > 2 || is_small).then(|| ("counts the rows".to_owned(), is_settled)));
    }
    if let Some(amount) = constant(table, column).filter(|_| rows > 2 || is_hinted) {
        let reason = format!("is {amount} in every row");
        if !is_hinted && (own.is_above(others, 10.0) || others.is_above(own, 5.0)) {
            let fault = table.blame(column, format!("{reason}, and unlike the other values"));
            return Err(fault.or_any(table.ways(&[As::IGNORED, As::KEPT], [column])));
        }
        return Ok(Some((reason, is_hinted)));
    }
    if is_hinted || columns.role(column) == Some(Role::Total) {
        return Ok(Some(("has a title unlike an item's".to_owned(), false)));
    }
    Ok(own.is_above(others, 20.0).then(|| ("has far greater numbers than the other columns".into(), false)))
}

fn drop_sum(columns: &mut Columns, items: &mut Vec<ItemColumns>) {
    let sources: Vec<Source> = items.iter().map(|item| item.source).collect();
    let is_open = |found: &(usize, _)| items.len() > 1 && !is_kept(columns, sources[found.0].first());
    let Some((position, sum)) = sum_column(columns.table, &sources).filter(is_open) else { return };
    let (item, reason) = (&items[position], "is the sum of the other columns");
    if sum.is_beyond_chance() || matches!(Role::of(&item.name), Some((Role::Total, _))) {
        note_dropped(columns, item.source, reason);
        items.remove(position);
    } else if sum.is_possible() {
        note_suspect(columns, item, reason);
    }
}
