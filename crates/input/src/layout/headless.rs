//! A file whose first row is a record like the others, as in a log.

use robust_pricing_model::Value::{Column, List, On};
use robust_pricing_model::{Message, message, set};

use crate::amounts::content::Content;
use crate::cells::sheet::{Row, Sheet};
use crate::words::Role;

/// How many rows must look like the first.
const SAMPLE_ROWS: usize = 5;

/// The flags that read such a file; none if its first row may well be a header.
pub(crate) fn flags_for(sheet: &Sheet) -> Option<Message> {
    let first = sheet.rows().next()?;
    let columns_of = |content: Content| {
        let columns = first.filled().filter(move |&cell| Content::of(cell) == content);
        Vec::from_iter(columns.map(|cell| Column(cell.column + 1)))
    };
    let is_alike = |row: Row| {
        first
            .filled()
            .all(|cell| [Content::of(cell), Content::Nothing].contains(&Content::of(row.cell(cell.column))))
    };
    let has_corner =
        first.cell(0).text.is_empty() || Role::surely_of(first.cell(0).text) == Some(Role::Buyer);
    let (names, amounts) = (columns_of(Content::Text), columns_of(Content::Amount));
    if has_corner || amounts.is_empty() || !sheet.rows().take(SAMPLE_ROWS).all(is_alike) {
        return None;
    }
    Some(match (&names[..], amounts.len()) {
        ([buyers, items, ..], 1 | 2) => {
            message!(
                "{}{}{}{}",
                set("no_header", On),
                set("buyer_column", buyers.clone()),
                set("item_column", items.clone()),
                set("value_column", List(amounts))
            )
        }
        _ => set("no_header", On).into(),
    })
}
