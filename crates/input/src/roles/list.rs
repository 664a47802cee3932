//! The columns of the items and the values in a list, or in a market of one good.

use robust_pricing_model::Value::On;
use robust_pricing_model::{message, named};

use super::columns::Columns;
use super::pairs::pair_up;
use super::parts::{ItemColumns, Source};
use super::signs::is_running_index;
use super::stated::likeliest;
use crate::error::{ReadError, Result, quoted};
use crate::layout::{FORMS, Holds};
use crate::way::{As, Way};
use crate::words::{Fit, Role};

/// The name of a market's only good, where the file gives none.
pub(crate) const ONLY_ITEM: &str = "item";

pub(super) fn item(columns: &mut Columns) -> Result<usize> {
    if let Some(&column) = columns.named(Role::Item, Fit::Hint).first() {
        return Ok(columns.take(column));
    }
    let fault = columns.table.header.refuse(format!("the header has no column `item`; {FORMS}"));
    let texts = columns.unexplained(Holds::Text).into_iter().rev().take(2);
    Err(fault.or_any(columns.table.ways(&[As::ITEMS], texts)))
}

/// The columns that `--value-column` names.
pub(crate) fn given_source(columns: &mut Columns) -> Result<Option<Source>> {
    let (names, option) = (&columns.options.value_columns, "value_column");
    match names.iter().map(|name| columns.take_for(option, name)).collect::<Result<Vec<_>>>()?[..] {
        [] => Ok(None),
        [value] => Ok(Some(Source::One(value))),
        [low, high] => Ok(Some(Source::Two(low, high))),
        _ => {
            Err(ReadError::new(message!("{} takes one column, or two: the low and the high", named(option))))
        }
    }
}

/// The columns whose titles say that they hold the valuation.
pub(super) fn named_source(columns: &mut Columns) -> Result<Option<Source>> {
    for fit in [Fit::Dressed, Fit::Hint] {
        if columns.has(Role::Low, fit) && columns.has(Role::High, fit) {
            let ends = columns.take_named(Role::Low, fit)?.zip(columns.take_named(Role::High, fit)?);
            return Ok(ends.map(|(low, high)| Source::Two(low, high)));
        }
        if fit == Fit::Dressed {
            refuse_lone_end(columns)?;
        }
        for role in [Role::Value, Role::Price] {
            if let Some(column) = columns.take_named(role, fit)? {
                return Ok(Some(Source::One(column)));
            }
        }
    }
    Ok(None)
}

fn refuse_lone_end(columns: &Columns) -> Result<()> {
    for (end, other) in [(Role::Low, Role::High), (Role::High, Role::Low)] {
        let Some(&column) = columns.named(end, Fit::Dressed).first() else { continue };
        if columns.has(other, Fit::Hint) {
            continue;
        }
        let table = &*columns.table;
        let fault = format!("the header has no column `{}` beside {}", other.name(), table.quoted(column));
        let mut others = columns.unexplained(Holds::Amounts);
        others.retain(|&other| other != column);
        let ends = |&other: &usize| if end == Role::Low { [column, other] } else { [other, column] };
        let as_ends = likeliest(columns, &others).first().map(|other| table.way(As::ENDS, &ends(other)));
        let value = columns.named(Role::Value, Fit::Dressed).first().copied().unwrap_or(column);
        return Err(table.header.refuse(fault).or_any(as_ends).or_any([table.way(As::VALUE, &[value])]));
    }
    Ok(())
}

/// Where no title names the valuation: the only column, or pair of columns, that holds amounts.
pub(super) fn only_source(columns: &mut Columns, item: Option<usize>) -> Result<Source> {
    let mut amounts = columns.unexplained(Holds::Amounts);
    if amounts.len() > 1 {
        amounts.retain(|&column| columns.table.rows().len() < 3 || !is_running_index(columns.table, column));
    }
    // Beside numbers under `item`, one more column of numbers may as well make a matrix.
    let has_items = columns.options.item_column.is_some()
        || item.is_none_or(|item| columns.table.holds(item) != Holds::Amounts);
    if let (Ok([only]), true) = (pair_up(columns, &amounts).as_deref(), has_items) {
        columns.notes.push(format!("the values are those of {}", quoted(&only.name)));
        columns.take_all(only.source.columns());
        return Ok(only.source);
    }
    let (table, likeliest) = (&*columns.table, likeliest(columns, &amounts));
    let fault = (table.header.refuse(format!("the header has no column `value`; {FORMS}")))
        .or_any((amounts.len() == 2).then(|| table.way(As::ENDS, &amounts)))
        .or_any(table.ways(&[As::VALUE], likeliest.into_iter().take(3)));
    // A flag that names the items' column has made it a list already.
    Err(match columns.options.item_column {
        Some(_) => fault,
        None => fault.or("transpose", On, "the titles are buyers").or_any([Way::matrix()]),
    })
}

/// The only item, unless a column may name several.
pub(super) fn only_item(columns: &mut Columns, keys: &[usize], source: Source) -> Result<ItemColumns> {
    let table = &*columns.table;
    let name = match source {
        Source::One(column) => table.name(column),
        Source::Two(..) => ONLY_ITEM,
    };
    let only = ItemColumns { name: name.to_owned(), source };
    if columns.options.item_column.is_some() {
        return Ok(only);
    }
    let buyers_repeat = !keys.is_empty() && !table.is_key(keys);
    let (texts, mut numbers) = (columns.unexplained(Holds::Text), columns.unexplained(Holds::Amounts));
    numbers.retain(|&column| buyers_repeat || !is_running_index(table, column));
    let mut candidates = [texts, numbers].concat();
    if buyers_repeat {
        // Only a column that tells a buyer's rows apart can name the items, be it one of dates.
        candidates.extend(columns.free().filter(|&column| table.holds(column) == Holds::Dates));
        candidates.sort_by_key(|&column| !table.is_key(&[keys, &[column]].concat()));
    }
    let Some(&column) = candidates.first() else { return Ok(only) };
    let (options, holds) = (columns.options, table.holds(column));
    if options.repeats.is_some() || (!buyers_repeat && !options.value_columns.is_empty()) {
        if holds == Holds::Text {
            columns.note_items(column, "one good was read");
        }
        return Ok(only);
    }
    let as_list = table.way(As::ITEMS, &[column]);
    let as_one_good = Way::new("value_column", table.argument(&source.to_vec()), "there is one good");
    Err(table.refuse(column, "the header has no column `item`").or_any(match (buyers_repeat, holds) {
        (true, _) => vec![as_list, Way::new("repeats", "highest", "it is a log of bids on one good")],
        (false, Holds::Amounts) => vec![as_one_good, Way::matrix(), as_list],
        (false, _) => vec![as_one_good, as_list],
    }))
}
