//! Whether a table is a list, a market of one good, or a matrix.

use super::columns::Columns;
use super::parts::Source;
use super::signs::ends;
use crate::layout::Holds;
use crate::options::Form;
use crate::words::{Fit, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A column names the items.
    List,
    /// The columns of a list, but for that one.
    OneGood,
    /// The titles name the items.
    Matrix,
}

impl Shape {
    /// `has_buyers` says that a flag has settled the buyers' column.
    pub fn of(columns: &Columns, has_buyers: bool) -> Self {
        let options = columns.options;
        let names_values = !options.value_columns.is_empty()
            || columns.has(Role::Value, Fit::Dressed)
            || columns.has(Role::Low, Fit::Dressed) && columns.has(Role::High, Fit::Dressed)
            || names_only_ends(columns);
        let is_stacked = columns.table.titles.iter().any(|title| title.end.is_some());
        let is_long = options.form == Some(Form::Long);
        match options.item_column.as_deref() {
            Some("none") => Self::OneGood,
            Some(_) => Self::List,
            _ if options.is_matrix() || is_stacked => Self::Matrix,
            _ if names_items(columns, names_values, has_buyers) => Self::List,
            _ if is_long && (columns.has(Role::Item, Fit::Hint) || !names_values) => Self::List,
            _ if !options.items.is_empty() && options.value_columns.is_empty() => Self::Matrix,
            _ if names_values || (!has_buyers && is_lone_column(columns)) => Self::OneGood,
            _ => Self::Matrix,
        }
    }
}

fn is_lone_column(columns: &Columns) -> bool {
    let mut free = columns.free();
    free.next().is_some_and(|column| free.next().is_none() && columns.table.holds(column) == Holds::Amounts)
}

/// "Floor" and "ceiling", or "left" and "right", are two ends only if nothing else holds amounts and they are in order.
fn names_only_ends(columns: &Columns) -> bool {
    let (lows, highs) = (columns.named(Role::Low, Fit::Hint), columns.named(Role::High, Fit::Hint));
    let ([low], [high]) = (&lows[..], &highs[..]) else { return false };
    let source = Source::Two(*low, *high);
    let is_in_order = |row| ends(row, source).is_some_and(|[low, high]| low <= high);
    columns.unexplained(Holds::Amounts).len() == 2 && columns.table.rows().all(is_in_order)
}

/// Whether a column names the items. Its title alone is not enough: "Room" or "Good" may be an item
/// of a matrix, a remark on the buyer, or the corner of a matrix that has the items in its rows.
fn names_items(columns: &Columns, names_values: bool, has_buyers: bool) -> bool {
    let Some(&item) = columns.named(Role::Item, Fit::Hint).first() else { return false };
    // Before anything that takes a pass over the rows.
    if names_values {
        return true;
    }
    let (fit, is_text) = (columns.fit(item), columns.table.holds(item) != Holds::Amounts);
    let names_an_amount =
        [Role::Low, Role::High, Role::Price].iter().any(|&role| columns.has(role, Fit::Dressed));
    let is_called_so = is_text && fit < Fit::Hint;
    if names_an_amount && is_called_so {
        return true;
    }
    let others = [columns.of_buyers(), columns.unexplained(Holds::Text)].concat();
    let buyer = others.into_iter().find(|&column| column != item);
    if buyer.is_none() && !has_buyers {
        return false;
    }
    let buyers_repeat =
        buyer.is_some_and(|buyer| !columns.table.is_key(&[buyer]) && columns.table.is_key(&[buyer, item]));
    let has_one_amount =
        columns.unexplained(Holds::Amounts).iter().filter(|&&column| column != item).count() == 1;
    fit == Fit::Own || (buyers_repeat && (is_text || has_one_amount)) || (is_called_so && has_one_amount)
}
