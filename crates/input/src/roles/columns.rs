//! The columns of a table while they are given their roles, one after another.

use robust_pricing_model::text::list;
use robust_pricing_model::{message, named};

use crate::amounts::{Content, LONGEST_AMOUNT};
use crate::error::{ReadError, Result};
use crate::layout::{Holds, Table};
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::way::As;
use crate::words::{Fit, Role, folded, is_listed};

/// A column, or that there is none.
pub(super) type Place = Option<usize>;

pub(crate) struct Columns<'a, 't> {
    pub table: &'t mut Table<'a>,
    pub options: &'t ReadOptions,
    pub notes: &'t mut Notes,
    is_free: Vec<bool>,
}

impl<'a, 't> Columns<'a, 't> {
    /// Starts with every column free, except for those that `--ignore` names.
    pub fn new(table: &'t mut Table<'a>, options: &'t ReadOptions, notes: &'t mut Notes) -> Result<Self> {
        let mut is_free = vec![true; table.titles.len()];
        for name in &options.ignore {
            let columns = table.columns_called(name);
            columns.iter().for_each(|&column| is_free[column] = false);
            if columns.is_empty() && !ignore_rows(table, name) && !Role::names_a_term(name) {
                return Err(table.unknown("ignore", name));
            }
        }
        // A column that is kept or listed is an item, whatever its title says.
        for name in options.keep.iter().chain(&options.items) {
            table.columns_called(name).into_iter().for_each(|column| table.titles[column].role = None);
        }
        Ok(Self { table, options, notes, is_free })
    }

    /// The free columns that have a title or a cell.
    pub fn free(&self) -> impl Iterator<Item = usize> + Clone {
        let is_used =
            |column: usize| !self.table.name(column).is_empty() || self.table.filled(column).next().is_some();
        (0..self.is_free.len()).filter(move |&column| self.is_free[column] && is_used(column))
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.is_free[column]
    }

    pub fn take(&mut self, column: usize) -> usize {
        self.is_free[column] = false;
        column
    }

    pub fn take_all(&mut self, columns: impl IntoIterator<Item = usize>) {
        columns.into_iter().for_each(|column| self.is_free[column] = false);
    }

    /// Takes the column that `option` names.
    pub fn take_for(&mut self, option: &'static str, name: &str) -> Result<usize> {
        let column = self.table.column_for(option, name)?;
        if !self.is_free[column] {
            let fault = "names a column that another option names too; correct one of them";
            return Err(self.table.refuse(column, message!("{} {fault}", named(option))));
        }
        Ok(self.take(column))
    }

    /// The same for an option that may also say `none`, if it was given.
    pub fn take_given(&mut self, option: &'static str, name: &Option<String>) -> Result<Option<Place>> {
        let take = |name: &str| (name != "none").then(|| self.take_for(option, name)).transpose();
        name.as_deref().map(take).transpose()
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.table.titles[column].role.map(|(role, _)| role)
    }

    pub fn mentions(&self, column: usize, known: &str) -> bool {
        self.table.titles[column].mentions(known)
    }

    pub fn fit(&self, column: usize) -> Fit {
        self.table.titles[column].role.map_or(Fit::Hint, |(_, fit)| fit)
    }

    /// The free columns whose titles name `role` at least as well as `worst`, the best first.
    pub fn named(&self, role: Role, worst: Fit) -> Vec<usize> {
        let fits = |&column: &usize| {
            self.is_free[column] && self.role(column) == Some(role) && self.fit(column) <= worst
        };
        let mut columns: Vec<usize> = (0..self.is_free.len()).filter(fits).collect();
        columns.sort_by_key(|&column| self.fit(column));
        columns
    }

    /// Those that may name the buyers, going by their titles.
    pub fn of_buyers(&self) -> Vec<usize> {
        [self.named(Role::Buyer, Fit::Hint), self.named(Role::Id, Fit::Hint)].concat()
    }

    /// Whether a free column has a different word in each row.
    pub fn has_names(&self) -> bool {
        self.free().any(|column| self.table.holds(column) == Holds::Text && self.table.is_key(&[column]))
    }

    pub fn has(&self, role: Role, worst: Fit) -> bool {
        !self.named(role, worst).is_empty()
    }

    /// Takes the best of those columns, and refuses a tie.
    pub fn take_named(&mut self, role: Role, worst: Fit) -> Result<Option<usize>> {
        match self.named(role, worst)[..] {
            [first, second, ..] if self.fit(first) == self.fit(second) => {
                let fault =
                    self.table.refuse_both([first, second], &format!("be the column `{}`", role.name()));
                // Beside another value, a `bid` is mostly the price that was asked about.
                let order = if self.mentions(first, "bid") { [first, second] } else { [second, first] };
                Err(fault.or_any(self.table.ways(&[As::IGNORED], order)))
            }
            [best, ..] => Ok(Some(self.take(best))),
            [] => Ok(None),
        }
    }

    /// The free columns with this content whose titles do not say that they are beside the point.
    pub fn unexplained(&self, holds: Holds) -> Vec<usize> {
        let of_market = [Role::Item, Role::Low, Role::High, Role::Value];
        let is_explained = |column: usize| {
            let title = &self.table.titles[column];
            title.text().is_empty()
                || title.is(Role::Budget)
                || matches!(title.role, Some((Role::Remark, Fit::Hint))) && holds != Holds::Amounts
                || title.sure_role().is_some_and(|role| !of_market.contains(&role))
        };
        self.free().filter(|&column| !is_explained(column) && self.table.holds(column) == holds).collect()
    }

    pub fn is_kept(&self, name: &str) -> bool {
        is_listed(name, &self.options.keep)
    }

    /// Whether `--keep` or `--items` names `column`.
    pub fn is_claimed(&self, column: usize) -> bool {
        let mut names = self.options.keep.iter().chain(&self.options.items);
        names.any(|name| self.table.columns_called(name).contains(&column))
    }

    /// A note that starts with the title of `column`, and ends with `flag` for that column.
    pub fn note(&mut self, column: usize, note: &str, flag: &'static str) {
        let note = format!("{} {note}", self.table.quoted(column));
        self.notes.advise(note, flag, self.table.argument(&[column]));
    }

    /// A note that ends with the flag that makes `column` name the items.
    pub fn note_items(&mut self, column: usize, note: &str) {
        let note = format!("{note}; if {} names the items", self.table.quoted(column));
        self.notes.advise(note, "item_column", self.table.argument(&[column]));
    }

    /// A doubt is a refusal, or only a note where the user's flag has overruled it.
    pub fn doubt(&mut self, fault: ReadError, is_overruled: bool) -> Result<()> {
        if !is_overruled || self.options.is_trial {
            return Err(fault);
        }
        self.notes.push(message!("read as told, but {}", fault.message));
        Ok(())
    }

    /// In a text file, a cell beyond the header usually means that a comma has torn a number in two.
    pub fn refuse_shifted_cells(&self) -> Result<()> {
        let table = &*self.table;
        let beyond =
            self.free().find(|&column| column >= table.header_width && table.sheet.delimiter.is_some());
        let stray = beyond.and_then(|column| table.filled(column).next());
        stray.map_or(Ok(()), |cell| Err(table.refuse_stray(cell)))
    }

    /// Names the columns that nothing has taken.
    pub fn note_the_rest(&mut self) {
        // The bare index of a frame is no news.
        let is_titled =
            |&column: &usize| column > 0 || !self.options.has_index() || !self.table.name(0).is_empty();
        let rest = Vec::from_iter(self.free().filter(is_titled).map(|column| self.table.quoted(column)));
        let [a_column, _] = self.table.sheet.column_and_row();
        self.notes.extend((!rest.is_empty()).then(|| format!("ignored {a_column}s: {}", list(&rest, 30))));
    }
}

/// Drops the rows with a cell that says `name`, and tells whether there were any.
fn ignore_rows(table: &mut Table, name: &str) -> bool {
    let name = folded(name);
    let rows = table.take_rows(|row| {
        let is_label = |cell| Content::of(cell) != Content::Amount;
        let mut labels = row.filled().take(1).chain(row.filled().filter(|&cell| is_label(cell)));
        labels.any(|cell| cell.text.len() <= LONGEST_AMOUNT.max(2 * name.len()) && folded(cell.text) == name)
    });
    !rows.is_empty()
}
