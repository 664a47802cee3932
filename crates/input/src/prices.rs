//! A price list: a column of the market's items, and one of their prices.

use robust_pricing_model::{Market, NamedPrice, message, named};

use crate::amounts::Amounts;
use crate::cells::Sheet;
use crate::error::Result;
use crate::item_table::ItemTable;
use crate::layout::Holds;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::roles::Columns;
use crate::way::As;
use crate::words::{Fit, Role};

pub(crate) const BUYERS_IGNORED: &str = "the buyers in the price list were ignored: here anyone may take any item, so a guarantee that rests on reserving each item for its buyer does not apply";
const FORM: &str = "write `item,price`, and a row below it for each item on offer";

pub(crate) fn read(
    sheet: &Sheet,
    market: &Market,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<NamedPrice>> {
    let list = ItemTable { market, options, form: FORM, what: "another price", most_across: 1 };
    let prices = list.open(sheet, notes, |columns, item| {
        let price = price_column(columns, options)?;
        if columns.take_named(Role::Buyer, Fit::Dressed)?.is_some() {
            columns.notes.push(BUYERS_IGNORED.to_owned());
        }
        let terms = [Role::Supply, Role::Cost].map(|role| columns.named(role, Fit::Dressed)).concat();
        for term in terms {
            let note = format!("{} of the price list was not read", columns.table.quoted(term));
            let note = message!("{note}; to use it, give the file as {} too", named("terms"));
            columns.notes.extend(options.terms.is_none().then_some(note));
            columns.take(term);
        }
        list.close(columns, item)?;
        let table = &*columns.table;
        let mut amounts = Amounts::new(table.sheet, table.cells(price), options, columns.notes)?;
        let prices = list.by_item(table, [item, price], |row| amounts.single(row.cell(price)))?;
        amounts.finish(columns.notes);
        Ok(prices)
    })?;
    let priced = |name: &String| Some((name.clone(), prices.get(name).copied()??.value()));
    Ok(market.item_names().iter().filter_map(priced).collect())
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
    let table = &*columns.table;
    if let [only] = candidates[..] {
        if table.titles[only].sure_role() != Some(Role::Price) && !columns.options.no_header {
            columns.notes.push(format!("the prices are those of {}", table.quoted(only)));
        }
        return Ok(columns.take(only));
    }
    let how_many = if candidates.is_empty() { "no" } else { "more than one" };
    if candidates.is_empty() {
        candidates.extend(columns.free().filter(|&column| table.holds(column) == Holds::Amounts));
    }
    let fault = table.header.refuse(format!("{how_many} column could hold the prices; {FORM}"));
    Err(fault.or_any(table.ways(&[As("price_column", "has the prices")], candidates)))
}
