//! The columns of a table while they are given their roles, one after another.

use robust_pricing_model::text::list;
use robust_pricing_model::{message, named};

use crate::amounts::{Content, LONGEST_AMOUNT};
use crate::error::{ReadError, Result};
use crate::layout::{Holds, Table};
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::words::{Fit, Role, folded, is_listed};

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
            for &column in &columns {
                is_free[column] = false;
            }
            let is_term = matches!(
                Role::of(name),
                Some((Role::Demand | Role::Budget | Role::Count | Role::Supply | Role::Cost, Fit::Own))
            );
            if columns.is_empty() && !ignore_rows(table, name) && !is_term {
                return Err(table.unknown("ignore", name));
            }
        }
        // A column that is kept or listed is an item, whatever its title says.
        for name in options.keep.iter().chain(&options.items) {
            for column in table.columns_called(name) {
                table.titles[column].role = None;
            }
        }
        Ok(Self { table, options, notes, is_free })
    }

    /// The free columns that have a title or a cell.
    pub fn free(&self) -> impl Iterator<Item = usize> + Clone {
        let is_used = |column: usize| {
            !self.table.titles[column].text().is_empty() || self.table.filled(column).next().is_some()
        };
        (0..self.is_free.len()).filter(move |&column| self.is_free[column] && is_used(column))
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.is_free[column]
    }

    pub fn take(&mut self, column: usize) -> usize {
        self.is_free[column] = false;
        column
    }

    /// Takes the column that `option` names.
    pub fn take_for(&mut self, option: &'static str, name: &str) -> Result<usize> {
        let column = self.table.column_for(option, name)?;
        if !self.is_free[column] {
            let fault = message!(
                "{} names a column that another option names too; correct one of them",
                named(option)
            );
            return Err(self.table.refuse(column, fault));
        }
        Ok(self.take(column))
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

    pub fn has(&self, role: Role, worst: Fit) -> bool {
        !self.named(role, worst).is_empty()
    }

    /// Takes the best of those columns, and refuses a tie.
    pub fn take_named(&mut self, role: Role, worst: Fit) -> Result<Option<usize>> {
        match self.named(role, worst)[..] {
            [first, second, ..] if self.fit(first) == self.fit(second) => {
                let (table, [one, other]) =
                    (&*self.table, [first, second].map(|column| self.table.quoted(column)));
                let fault = table
                    .refuse(second, format!("both {one} and {other} could be the column `{}`", role.name()));
                // Beside another value, a `bid` is mostly the price that was asked about.
                let [one, other] = if folded(table.titles[first].text()) == "bid" {
                    [first, second]
                } else {
                    [second, first]
                };
                Err(table.or_ignore(table.or_ignore(fault, &[one]), &[other]))
            }
            [best, ..] => Ok(Some(self.take(best))),
            [] => Ok(None),
        }
    }

    /// The free columns with this content whose titles do not say that they are beside the point.
    pub fn unexplained(&self, holds: Holds) -> Vec<usize> {
        let is_explained = |column: usize| {
            let title = &self.table.titles[column];
            title.text().is_empty()
                || title.is(Role::Budget)
                || matches!(title.role, Some((Role::Remark, Fit::Hint))) && holds != Holds::Amounts
                || title
                    .sure_role()
                    .is_some_and(|role| !matches!(role, Role::Item | Role::Low | Role::High | Role::Value))
        };
        self.free().filter(|&column| !is_explained(column) && self.table.holds(column) == holds).collect()
    }

    pub fn is_kept(&self, name: &str) -> bool {
        is_listed(name, &self.options.keep)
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
        let mut beyond =
            self.free().filter(|&column| column >= table.header_width && table.sheet.delimiter.is_some());
        match beyond.next().and_then(|column| table.filled(column).next()) {
            Some(cell) => Err(table.refuse_stray(cell)),
            None => Ok(()),
        }
    }

    /// Names the columns that nothing has taken.
    pub fn note_the_rest(&mut self) {
        let is_bare_index =
            |column: usize| column == 0 && self.options.has_index() && self.table.titles[0].text().is_empty();
        let rest: Vec<String> = self
            .free()
            .filter(|&column| !is_bare_index(column))
            .map(|column| self.table.quoted(column))
            .collect();
        if !rest.is_empty() {
            self.notes.push(format!(
                "ignored {}s: {}",
                self.table.sheet.column_and_row()[0],
                list(&rest, 30)
            ));
        }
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
