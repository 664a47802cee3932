//! A price list: a column of the market's items, and one of their prices.

use std::collections::HashMap;

use robust_pricing_model::Value::Blank;
use robust_pricing_model::{Market, NamedPrice, Nanos, message, named, set};

use crate::amounts::content::Content;
use crate::amounts::reader::Amounts;
use crate::cells::sheet::{Row, Sheet};
use crate::error::{ReadError, Result, quoted};
use crate::guard::without_guard;
use crate::layout::table::{Holds, Table};
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::roles::columns::Columns;
use crate::words::{Fit, Role, folded, is_listed};

pub(crate) const BUYERS_IGNORED: &str = "the buyers in the price list were ignored: here anyone may take any item, so a guarantee that rests on reserving each item for its buyer does not apply";
const FORM: &str = "write `item,price`, and a row below it for each item on offer";

/// The price of each of the market's items that has been met, and the row that gave it.
type Listed<'a> = HashMap<&'a str, Option<(Option<Nanos>, Row<'a>)>>;

pub(crate) fn read(
    sheet: &Sheet,
    market: &Market,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<NamedPrice>> {
    let is_item: std::collections::HashSet<&str> = market.item_names().iter().map(String::as_str).collect();
    let is_item = |text: &str| is_item.contains(without_guard(text));
    let no_header = |_| ReadError::new(format!("no header was found; {FORM}")).on_line(1);
    // The flags for the market's layout say nothing about this file.
    let mut layout = ReadOptions::default();
    let found = Table::find(sheet, &layout, &mut Notes::default()).map_err(no_header)?;
    let has_titles = found.header.filled().any(|cell| Role::of(cell.text).is_some() && !is_item(cell.text));
    let items_in_header = found.header.filled().filter(|cell| is_item(cell.text)).count();
    let is_across = items_in_header > 1
        && found.rows().len() == 1
        && found.header.filled().skip(1).all(|cell| is_item(cell.text));
    let turned = is_across.then(|| sheet.transposed(found.header.position, false)).transpose()?;
    let has_corner = found.header.filled().next().is_some_and(|cell| !is_item(cell.text))
        || found.header.cell(0).text.is_empty();
    layout.no_header = match is_across {
        true => !has_corner,
        false => !has_titles && found.header.filled().any(|cell| Content::of(cell) == Content::Amount),
    };
    let mut table = Table::find(turned.as_ref().unwrap_or(sheet), &layout, notes).map_err(no_header)?;
    layout.ignore = options.ignore.iter().filter(|name| table.has_title(name)).cloned().collect();
    let columns = &mut Columns::new(&mut table, &layout, notes)?;

    let item = item_column(columns, options, is_item)?;
    let price = price_column(columns, options)?;
    if columns.take_named(Role::Buyer, Fit::Dressed)?.is_some() {
        columns.notes.push(BUYERS_IGNORED.to_owned());
    }
    if let Some(&term) = [Role::Supply, Role::Cost, Role::Budget]
        .map(|role| columns.named(role, Fit::Dressed))
        .concat()
        .first()
    {
        let title = columns.table.quoted(term);
        columns.notes.push(format!("{title} of the price list was not read: terms belong in the market"));
        columns.take(term);
    }
    columns.refuse_shifted_cells()?;
    columns.note_the_rest();

    // What the flags leave out of the market has no use for a price.
    table.take_rows(|row| {
        let name = row.cell(item).text;
        let is_left_out = is_listed(name, &options.ignore)
            || !(options.items.is_empty() || is_listed(name, &options.items));
        !is_item(name) && (is_left_out || Role::surely_of(name) == Some(Role::Total))
    });
    let mut amounts = Amounts::new(table.sheet, table.cells(price), options, notes)?;
    let mut listed: Listed = market.item_names().iter().map(|name| (name.as_str(), None)).collect();
    for row in table.rows() {
        let (name, amount) = (row.cell(item), amounts.single(row.cell(price))?);
        let entry = listed.get_mut(name.name("item")?).ok_or_else(|| {
            let twin = market.item_names().iter().find(|own| folded(own) == folded(name.text));
            let cure = twin.map_or("correct or remove the row".to_owned(), |twin| {
                format!("write it as {}", quoted(twin))
            });
            name.refuse(format!("the market has no item {}; {cure}", name.quoted()))
        })?;
        let (first, earlier) = *entry.get_or_insert((amount, row));
        if first != amount {
            return Err(row.cell(price).refuse(message!(
                "{} has another price on {}; keep one",
                name.quoted(),
                earlier.place()
            )));
        }
    }
    amounts.finish(notes);
    let priced = |name: &String| Some((name.clone(), listed[name.as_str()]?.0?.value()));
    Ok(market.item_names().iter().filter_map(priced).collect())
}

/// The column that the flag names if this file has it, or that is called `item`, or that has the most of the market's items.
fn item_column(
    columns: &mut Columns,
    options: &ReadOptions,
    is_item: impl Fn(&str) -> bool,
) -> Result<usize> {
    if let Some(name) = options.item_column.as_deref().filter(|name| columns.table.has_title(name)) {
        return columns.take_for("item_column", name);
    }
    let evidence = |&column: &usize| {
        let matches = columns.table.cells(column).filter(|cell| is_item(cell.text)).count();
        let role = columns.role(column);
        (
            role != Some(Role::Price),
            matches > 0,
            role == Some(Role::Item),
            matches,
            std::cmp::Reverse((columns.fit(column), column)),
        )
    };
    match columns.free().max_by_key(evidence).filter(|column| evidence(column).1 || evidence(column).2) {
        Some(column) => Ok(columns.take(column)),
        None => Err(columns.table.header.refuse(message!(
            "no column names the market's items; give {}, or {FORM}",
            set("item_column", Blank("NAME"))
        ))),
    }
}

fn price_column(columns: &mut Columns, options: &ReadOptions) -> Result<usize> {
    if let Some(name) = &options.price_column {
        return columns.take_for("price_column", name);
    }
    let mut candidates = columns.named(Role::Price, Fit::Hint);
    let best = candidates.first().map(|&column| columns.fit(column));
    candidates.retain(|&column| Some(columns.fit(column)) == best);
    if candidates.is_empty() {
        candidates = columns.unexplained(Holds::Amounts);
    }
    match candidates[..] {
        [only] => {
            if columns.table.titles[only].sure_role() != Some(Role::Price) && !columns.options.no_header {
                columns.notes.push(format!("the prices are those of {}", columns.table.quoted(only)));
            }
            Ok(columns.take(only))
        }
        [first, second, ..] => Err(columns.table.refuse(
            second,
            message!(
                "both {} and {} could be the prices; give {} with one of them",
                columns.table.quoted(first),
                columns.table.quoted(second),
                named("price_column")
            ),
        )),
        [] => Err(columns.table.header.refuse(message!(
            "no column holds prices; give {}, or {FORM}",
            set("price_column", Blank("NAME"))
        ))),
    }
}
