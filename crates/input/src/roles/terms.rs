//! The columns of demands, budgets, supplies and costs.

use robust_pricing_model::Value::On;

use super::columns::Columns;
use super::signs::is_constant_by;
use crate::amounts::rough;
use crate::error::Result;
use crate::layout::Holds;
use crate::way::As;
use crate::words::{Fit, Role, is_listed};

const BOTH: &str = "is constant both by buyer and by item, and was read as a demand; if it is a supply, call it `supply`; if it is neither";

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
    let of_buyers = [(Role::Demand, Fit::Dressed), (Role::Budget, Fit::Hint)];
    for (role, worst) in of_buyers.into_iter().chain([(Role::Supply, of_items), (Role::Cost, of_items)]) {
        let Some(column) = columns.take_named(role, worst)? else { continue };
        if columns.fit(column) == Fit::Hint && columns.table.holds(column) == Holds::Text {
            columns.notes.push(format!("{} holds no numbers, and was ignored", columns.table.quoted(column)));
            continue;
        }
        if matches!(rows, Rows::Matrix) && matches!(role, Role::Supply | Role::Cost) {
            let fault = format!("a {} belongs to an item, but the rows are buyers", role.name());
            let fault = columns.table.refuse(column, fault).or("transpose", On, "the rows are items");
            return Err(fault.or_any(columns.table.ways(&[As::IGNORED, As::KEPT], [column])));
        }
        if columns.fit(column) > Fit::Own {
            columns.note(column, &format!("gives the {}; if it does not", role.name()), "ignore");
        }
        terms.push((role, column));
    }
    for column in columns.named(Role::Quantity, Fit::Dressed) {
        let taken = Vec::from_iter(terms.iter().map(|term| term.0));
        terms.extend(judge_quantity(columns, column, rows, &taken)?.map(|role| (role, columns.take(column))));
    }
    Ok(terms)
}

/// A quantity is a supply where it is constant by item and not by buyer. Where both fit, it is a demand.
fn judge_quantity(columns: &mut Columns, column: usize, rows: Rows, terms: &[Role]) -> Result<Option<Role>> {
    let table = &*columns.table;
    let goes_with = |key: Option<usize>| is_constant_by(table, column, key);
    let (by_buyer, by_item) = match rows {
        Rows::Pairs { buyer, item } => (buyer.is_none() || goes_with(buyer), goes_with(Some(item))),
        Rows::OneGood => (true, goes_with(None)),
        Rows::Matrix => (true, false),
    };
    let lacks = |role: Role| !terms.contains(&role);
    let is_all_ones = table.filled(column).all(|cell| rough(cell) == Some([1.0; 2]));
    let (role, note) = match (by_buyer && lacks(Role::Demand), by_item && lacks(Role::Supply)) {
        (true, true) if !is_all_ones => (Role::Demand, BOTH),
        (true, _) => (Role::Demand, "gives each buyer's demand; if it does not"),
        (false, true) => (Role::Supply, "is constant by item, and so gives the supply; if it does not"),
        (false, false) if by_buyer || by_item => return Ok(None),
        (false, false) => {
            let fault =
                "is constant neither by buyer, as a demand is, nor by item, as a supply is; correct it";
            return Err(table.blame(column, fault).or_any(table.ways(&[As::IGNORED], [column])));
        }
    };
    if !is_listed(role.name(), &columns.options.ignore) {
        columns.note(column, note, "ignore");
    }
    Ok(Some(role))
}
