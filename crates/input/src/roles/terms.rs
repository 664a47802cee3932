//! The columns of demands, budgets, supplies and costs.

use robust_pricing_model::Value::{Blank, On};
use robust_pricing_model::{message, set};

use super::columns::Columns;
use super::signs::is_constant_by;
use crate::amounts::rough;
use crate::error::Result;
use crate::layout::Holds;
use crate::words::{Fit, Role, is_listed};

/// Who and what a row is about.
#[derive(Clone, Copy)]
pub(super) enum Rows {
    /// A buyer, if there is a column of them, and the item in a column.
    Pairs { buyer: Option<usize>, item: usize },
    /// A buyer and the only item.
    OneGood,
    /// A buyer and every item.
    Matrix,
}

/// Takes the columns that give terms.
pub(super) fn take(columns: &mut Columns, rows: Rows) -> Result<Vec<(Role, usize)>> {
    let mut terms = Vec::new();
    // In a matrix, "power supply" is an item; no item is called "monthly budget".
    let of_items = if matches!(rows, Rows::Matrix) { Fit::Dressed } else { Fit::Hint };
    for (role, worst) in [
        (Role::Demand, Fit::Dressed),
        (Role::Budget, Fit::Hint),
        (Role::Supply, of_items),
        (Role::Cost, of_items),
    ] {
        let Some(column) = columns.take_named(role, worst)? else { continue };
        let (title, argument) = (columns.table.quoted(column), columns.table.argument(&[column]));
        if columns.fit(column) == Fit::Hint && columns.table.holds(column) == Holds::Text {
            columns.notes.push(format!("{title} holds no numbers, and was ignored"));
            continue;
        }
        if matches!(rows, Rows::Matrix) && matches!(role, Role::Supply | Role::Cost) {
            let (table, fault) =
                (&*columns.table, format!("a {} belongs to an item, but the rows are buyers", role.name()));
            let fault = table.refuse(column, fault).or("transpose", On, "the rows are items");
            return Err(table.or(table.or_ignore(fault, &[column]), "keep", &[column], "is an item"));
        }
        if columns.fit(column) > Fit::Own {
            columns.notes.push(message!(
                "{title} gives the {}; if it does not, give {}",
                role.name(),
                set("ignore", argument)
            ));
        }
        terms.push((role, column));
    }
    for column in columns.named(Role::Quantity, Fit::Dressed) {
        let is_open = |role: Role| terms.iter().all(|&(taken, _)| taken != role);
        if let Some(role) = judge_quantity(columns, column, rows, [Role::Demand, Role::Supply].map(is_open))?
        {
            terms.push((role, columns.take(column)));
        }
    }
    Ok(terms)
}

/// A quantity is a supply where it is constant by item and not by buyer. Where both fit, it is a demand.
fn judge_quantity(
    columns: &mut Columns,
    column: usize,
    rows: Rows,
    [lacks_demand, lacks_supply]: [bool; 2],
) -> Result<Option<Role>> {
    let table = &*columns.table;
    let (by_buyer, by_item) = match rows {
        Rows::Pairs { buyer, item } => (
            buyer.is_none() || is_constant_by(table, column, buyer),
            is_constant_by(table, column, Some(item)),
        ),
        Rows::OneGood => (true, is_constant_by(table, column, None)),
        Rows::Matrix => (true, false),
    };
    let (title, argument) = (table.quoted(column), table.argument(&[column]));
    let is_all_ones = table.filled(column).all(|cell| rough(cell) == Some([1.0; 2]));
    let (role, note) = match (by_buyer && lacks_demand, by_item && lacks_supply) {
        (true, true) if !is_all_ones => (
            Role::Demand,
            message!(
                "{title} is constant both by buyer and by item, and was read as a demand; if it is a supply, call it `supply`, or give {}{}",
                set("ignore", argument),
                set("supply", Blank("N"))
            ),
        ),
        (true, _) => (
            Role::Demand,
            message!("{title} gives each buyer's demand; if it does not, give {}", set("ignore", argument)),
        ),
        (false, true) => (
            Role::Supply,
            message!(
                "{title} is constant by item, and so gives the supply; if it does not, give {}",
                set("ignore", argument)
            ),
        ),
        (false, false) if by_buyer || by_item => return Ok(None),
        (false, false) => {
            let fault = format!(
                "{title} is constant neither by buyer, as a demand is, nor by item, as a supply is; correct it"
            );
            return Err(table.or_ignore(table.refuse(column, fault), &[column]));
        }
    };
    if !is_listed(role.name(), &columns.options.ignore) {
        columns.notes.push(note);
    }
    Ok(Some(role))
}
