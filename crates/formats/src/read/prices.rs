//! A price list: the columns `item` and `price`.

use std::collections::HashMap;

use robust_pricing_model::{Decimal, Market, Nanos};

use super::ReadOptions;
use super::amounts::Amounts;
use super::header::{Role, Roles};
use super::layout::MOST_TITLE_ROWS;
use super::sheet::Sheet;
use crate::ReadError;

pub(super) fn read(
    sheet: &Sheet,
    market: &Market,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<(String, Decimal)>, ReadError> {
    let no_header = || {
        ReadError::new("no header was found; write `item,price`, and a row below it for each item on offer")
            .on_line(1)
    };
    let mut top = sheet.rows().take(MOST_TITLE_ROWS).map(|row| (row, Roles::of(row)));
    let (header, roles) =
        top.find(|(_, roles)| roles.has(Role::Item) && roles.has(Role::Price)).ok_or_else(no_header)?;
    let (item, price) = roles.column(Role::Item)?.zip(roles.column(Role::Price)?).ok_or_else(no_header)?;
    notes.extend(
        roles
            .has(Role::Buyer)
            .then(|| "the buyers in the price list were ignored: anyone may take any item".to_owned()),
    );

    let body = sheet.rows().filter(|row| row.line > header.line);
    let mut amounts = Amounts::new(sheet, body.clone().map(|row| row.cell(price)), options, notes)?;
    let mut listed: HashMap<&str, Option<(Option<Nanos>, usize)>> =
        market.item_names().iter().map(|name| (name.as_str(), None)).collect();
    for row in body {
        if let Some(stray) =
            row.filled().find(|cell| sheet.delimiter.is_some() && cell.column >= header.width())
        {
            return Err(stray.refuse(format!(
                "{} stands in a column without a name; put quotes around any cell with a comma in it",
                stray.quoted()
            )));
        }
        let (name, amount) = (row.cell(item), amounts.single(row.cell(price))?);
        let entry = listed.get_mut(name.name("item")?).ok_or_else(|| {
            name.refuse(format!("the market has no item {}; correct or remove the row", name.quoted()))
        })?;
        let (first, line) = *entry.get_or_insert((amount, row.line));
        if first != amount {
            return Err(row
                .cell(price)
                .refuse(format!("{} has another price on line {line}; keep one", name.quoted())));
        }
    }
    amounts.finish(notes);
    let priced = |name: &String| Some((name.clone(), listed[name.as_str()]?.0?.value()));
    Ok(market.item_names().iter().filter_map(priced).collect())
}
