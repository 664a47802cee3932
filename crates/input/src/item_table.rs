//! A table with a row for each of a market's items, as a price list and a file of terms are.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use robust_pricing_model::{Market, message};

use crate::amounts::Content;
use crate::cells::{Row, Sheet};
use crate::error::{ReadError, Result, quoted};
use crate::guard::without_guard;
use crate::layout::Table;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::roles::Columns;
use crate::words::{Role, folded, is_listed};

/// What tells one kind of such a table from another.
pub(crate) struct ItemTable<'m> {
    pub market: &'m Market,
    pub options: &'m ReadOptions,
    /// How to write one, as a cure.
    pub form: &'static str,
    /// What a row gives its item.
    pub what: &'static str,
    /// The most rows below a header that has the items, which then run across.
    pub most_across: usize,
}

impl ItemTable<'_> {
    /// Lays `sheet` out, and hands `read` its columns, among which that of the items has been taken.
    pub fn open<T>(
        &self,
        sheet: &Sheet,
        notes: &mut Notes,
        read: impl FnOnce(&mut Columns, usize) -> Result<T>,
    ) -> Result<T> {
        let (options, items) = (self.options, self.items());
        let is_item = |text: &str| items.contains(without_guard(text));
        let no_header = |_| ReadError::new(format!("no header was found; {}", self.form)).on_line(1);
        // The flags for the market's layout say nothing about this file.
        let mut layout = ReadOptions::default();
        let found = Table::plain(sheet).map_err(no_header)?;
        let has_titles =
            found.header.filled().any(|cell| Role::of(cell.text).is_some() && !is_item(cell.text));
        let items_in_header = found.header.filled().filter(|cell| is_item(cell.text)).count();
        let is_across = items_in_header > 1
            && (1..=self.most_across).contains(&found.rows().len())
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
        let item = self.item_column(columns, is_item)?;
        read(columns, item)
    }

    /// Once all its columns have been taken: refuses rows that are shifted, and drops those that are of no item.
    pub fn close(&self, columns: &mut Columns, item: usize) -> Result<()> {
        let (options, items) = (self.options, self.items());
        columns.refuse_shifted_cells()?;
        columns.note_the_rest();
        // What the flags leave out of the market has no use for a row here.
        columns.table.take_rows(|row| {
            let name = row.cell(item).text;
            let is_left_out = is_listed(name, &options.ignore)
                || !(options.items.is_empty() || is_listed(name, &options.items));
            !items.contains(without_guard(name))
                && (is_left_out || Role::surely_of(name) == Some(Role::Total))
        });
        Ok(())
    }

    /// What `read` finds in each item's row. A second row that differs is refused at `column`.
    pub fn by_item<'a, T: PartialEq>(
        &self,
        table: &Table<'a>,
        [item, column]: [usize; 2],
        mut read: impl FnMut(Row<'a>) -> Result<T>,
    ) -> Result<HashMap<String, T>> {
        let (items, mut found) = (self.items(), HashMap::<&str, (T, Row)>::new());
        for row in table.rows() {
            let (cell, value) = (row.cell(item), read(row)?);
            let Some(name) = items.get(cell.name("item")?) else {
                let twin = self.market.item_names().iter().find(|own| folded(own) == folded(cell.text));
                let cure = twin.map_or("correct or remove the row".to_owned(), |twin| {
                    format!("write it as {}", quoted(twin))
                });
                return Err(cell.refuse(format!("the market has no item {}; {cure}", cell.quoted())));
            };
            match found.get(name) {
                None => _ = found.insert(name, (value, row)),
                Some((earlier, _)) if *earlier == value => {}
                Some((_, earlier)) => {
                    let fault =
                        message!("{} has {} on {}; keep one", cell.quoted(), self.what, earlier.place());
                    return Err(row.cell(column).refuse(fault));
                }
            }
        }
        Ok(found.into_iter().map(|(name, (value, _))| (name.to_owned(), value)).collect())
    }

    fn items(&self) -> HashSet<&str> {
        self.market.item_names().iter().map(String::as_str).collect()
    }

    /// The column that the flag names if this file has it, or that is called `item`, or that has the most of the market's items.
    fn item_column(&self, columns: &mut Columns, is_item: impl Fn(&str) -> bool) -> Result<usize> {
        if let Some(name) = self.options.item_column.as_deref().filter(|name| columns.table.has_title(name)) {
            return columns.take_for("item_column", name);
        }
        let evidence = |&column: &usize| {
            let matches = columns.table.cells(column).filter(|cell| is_item(cell.text)).count();
            let (role, place) = (columns.role(column), Reverse((columns.fit(column), column)));
            (role != Some(Role::Price), matches > 0, role == Some(Role::Item), matches, place)
        };
        let best =
            columns.free().max_by_key(evidence).filter(|column| evidence(column).1 || evidence(column).2);
        let fault =
            || columns.table.header.refuse(format!("no column names the market's items; {}", self.form));
        Ok(columns.take(best.ok_or_else(fault)?))
    }
}
