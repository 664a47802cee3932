//! The first rows of a table, by respondent. The rules on prices that were shown look at these.

use std::collections::BTreeMap;

use super::layouts::PRICE_TITLES;
use crate::amounts::rough;
use crate::cells::{Cell, Row};
use crate::layout::Table;
use crate::roles::Columns;
use crate::words::{Fit, Role};

/// How many rows and columns are looked at.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_COLUMNS: usize = 30;

pub(super) struct Survey<'a, 'c, 't> {
    pub columns: &'c Columns<'a, 't>,
    pub table: Table<'a>,
    /// The columns that name the respondents, if some have several rows, and the items.
    pub who: Option<usize>,
    pub item: Option<usize>,
    /// Whether some respondent has several rows on one item.
    pub has_repeats: bool,
    /// The other columns, but for those that a flag or a title has explained.
    pub open: Vec<usize>,
}

impl<'a, 'c, 't> Survey<'a, 'c, 't> {
    pub fn of(columns: &'c Columns<'a, 't>) -> Self {
        use Role::{Cost, Demand, Item, Price, Quantity, Value};
        let (table, options) = (columns.table.first_rows(SAMPLE_ROWS), columns.options);
        let called = |name: &Option<String>| name.as_ref().map(|name| table.columns_called(name));
        let item = called(&options.item_column).unwrap_or(columns.named(Item, Fit::Hint)).first().copied();
        let mut names = called(&options.buyer_column).unwrap_or(columns.of_buyers());
        let titled = || columns.free().filter(|&column| !table.name(column).is_empty());
        if names.is_empty() && options.buyer_column.is_none() {
            let may_name =
                |&first: &usize| columns.role(first).is_none() && !columns.mentions(first, PRICE_TITLES);
            names.extend(titled().next().filter(may_name));
        }
        let who = names.into_iter().find(|&column| !table.is_key(&[column]));
        let has_repeats = who.is_some() && !table.is_key(&Vec::from_iter(who.into_iter().chain(item)));
        let taken = [who, item, called(&options.count_column).unwrap_or_default().pop()];
        let is_open = |&column: &usize| {
            matches!(table.titles[column].sure_role(), None | Some(Price | Value | Cost | Quantity | Demand))
                && !taken.contains(&Some(column))
        };
        let open = titled().take(SAMPLE_COLUMNS).filter(is_open).collect();
        Self { columns, table, who, item, has_repeats, open }
    }

    pub fn is_called_price(&self, column: usize) -> bool {
        self.columns.mentions(column, PRICE_TITLES)
    }

    /// The prices and the cells of `column`, for each set of rows that agree in `keys`.
    pub fn groups(&self, keys: [Option<usize>; 2], price: usize, column: usize) -> Vec<Vec<(f64, Cell<'a>)>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        let priced = |row: Row<'a>| Some((rough(row.cell(price))?[0], row.cell(column)));
        for row in self.table.rows() {
            groups.entry(keys.map(|key| key.map(|key| row.cell(key).text))).or_default().extend(priced(row));
        }
        groups.into_values().collect()
    }
}
