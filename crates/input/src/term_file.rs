//! A file of terms: a column of the market's items, and any of their costs, supplies and caps.

use std::collections::HashMap;

use robust_pricing_model::Market;

use crate::amounts::Amounts;
use crate::cells::{Row, Sheet};
use crate::error::Result;
use crate::item_table::ItemTable;
use crate::item_terms::OfItem;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::roles::Columns;
use crate::words::{Fit, Role, is_listed, words};

const FORM: &str =
    "write `item` and any of `cost`, `supply` and `cap` as the header, and a row below it for each item";

pub(crate) fn read(
    sheet: &Sheet,
    market: &Market,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<HashMap<String, OfItem>> {
    let file = ItemTable { market, options, form: FORM, what: "other terms", most_across: usize::MAX };
    file.open(sheet, notes, |columns, item| {
        let of_roles =
            |roles: &[Role]| Vec::from_iter(roles.iter().flat_map(|&role| columns.named(role, Fit::Hint)));
        let (costs, supplies) = (of_roles(&[Role::Cost]), of_roles(&[Role::Supply, Role::Quantity]));
        let caps = Vec::from_iter(columns.free().filter(|&column| columns.table.titles[column].is_cap()));
        let is_ignored = [Role::Cost, Role::Supply].map(|role| is_listed(role.name(), &options.ignore));
        let cost = take_only(columns, &costs, "cost")?.filter(|_| !is_ignored[0]);
        let supply = take_only(columns, &supplies, "supply")?.filter(|_| !is_ignored[1]);
        let cap = take_only(columns, &caps, "cap")?;
        if cost.or(supply).or(cap).is_none() && !is_ignored.contains(&true) {
            return Err(columns.table.header.refuse(format!("no column holds a term; {FORM}")));
        }
        file.close(columns, item)?;
        let table = &*columns.table;
        let cells = cost.into_iter().chain(cap).flat_map(|column| table.cells(column));
        let mut amounts = Amounts::new(table.sheet, cells, options, columns.notes)?;
        let by_item = file.by_item(table, [item, item], |row: Row| {
            let mut amount =
                |column: Option<usize>| column.map_or(Ok(None), |column| amounts.single(row.cell(column)));
            let (cost, cap) = (amount(cost)?, amount(cap)?);
            let supply = supply.map_or(Ok(None), |column| amounts.supply(row.cell(column)))?;
            Ok(OfItem { cost, cap, supply })
        })?;
        amounts.finish(columns.notes);
        Ok(by_item)
    })
}

fn take_only(columns: &mut Columns, candidates: &[usize], term: &str) -> Result<Option<usize>> {
    if let [first, second, ..] = *candidates {
        return Err(columns.table.refuse_both([first, second], &format!("be the {term}; keep only one")));
    }
    let Some(&only) = candidates.first() else { return Ok(None) };
    let is_called_so = words(columns.table.name(only)) == [term];
    columns.notes.extend((!is_called_so).then(|| format!("{} gives the {term}", columns.table.quoted(only))));
    Ok(Some(columns.take(only)))
}
