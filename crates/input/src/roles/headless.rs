//! A file whose first row is a record like the others, as in a log.

use robust_pricing_model::Value::{Column, List, On};

use crate::amounts::Content;
use crate::error::Result;
use crate::layout::{Holds, Table};
use crate::options::ReadOptions;
use crate::way::Way;

/// Refuses a header that has amounts above the columns of amounts, and no corner.
pub(crate) fn refuse(table: &Table, options: &ReadOptions) -> Result<()> {
    let names_a_column = options.buyer_column.as_deref().is_some_and(|name| name != "none")
        || !(options.items.is_empty() && options.value_columns.is_empty());
    let is_declared = options.is_matrix() || options.no_header;
    let is_word =
        |column: usize| matches!(Content::of(table.header.cell(column)), Content::Text | Content::Date);
    if is_declared || (names_a_column && !options.is_trial) || (0..table.titles.len()).all(is_word) {
        return Ok(());
    }
    let corner = (0..table.titles.len()).find(|&column| table.filled(column).next().is_some());
    let has_corner = corner
        .map(|corner| &table.titles[corner])
        .is_none_or(|title| title.text().is_empty() || title.role.is_some() || title.parts.len() > 1);
    if has_corner || table.titles.iter().any(|title| title.sure_role().is_some()) {
        return Ok(());
    }
    let above = |holds: Holds| (0..table.titles.len()).filter(move |&column| table.holds(column) == holds);
    let values = Vec::from_iter(above(Holds::Amounts));
    // A word that others gave too, such as `dk`, is an answer.
    let is_title = |&column: &usize| {
        let mut cells = table.rows().take(100).flat_map(|row| row.filled());
        is_word(column) && cells.all(|cell| cell.text != table.header.cell(column).text)
    };
    if values.is_empty() || values.iter().any(is_title) {
        return Ok(());
    }
    let mut fault = table.refuse(0, "this row looks like values, and not like a header");
    if let ([buyers, items, ..], 1 | 2) = (&Vec::from_iter(above(Holds::Text))[..], values.len()) {
        let place = |columns: &[usize]| List(columns.iter().map(|column| Column(column + 1)).collect());
        let as_list = Way::new("no_header", On, "each row has a buyer and an item");
        let as_list = as_list.and("buyer_column", place(&[*buyers])).and("item_column", place(&[*items]));
        fault = fault.or_any([as_list.and("value_column", place(&values))]);
    }
    let fault = fault.or("no_header", On, "the file has no header");
    Err(fault.or("form", "matrix", "the numbers name the items"))
}
