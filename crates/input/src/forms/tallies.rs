//! A row for each price, with how many said yes to it, and how many said no or were asked.

use super::ladder::Step;
use crate::amounts::{answer, rough};
use crate::error::Result;
use crate::layout::Holds;
use crate::roles::Columns;
use crate::words::{Fit, Role};

/// No survey asks more prices.
const MOST_ROWS: usize = 200;
const YES: &str = "yes yeses accepted accept ja oui sí sim tak ano да";
const FAULT: &str = "counts answers at each price, and such tallies are no values; write a row for each price and answer, under the titles `price`, `answer` and `count`; or, if the rows are buyers, name them in a column `buyer`";

/// Refuses such a table. It names no buyers. Beside the prices, a title says yes; or else the prices rise in uneven steps,
/// while one count falls and another does not.
pub(super) fn refuse(columns: &Columns) -> Result<()> {
    let table = &*columns.table;
    let names_buyers = columns.has(Role::Buyer, Fit::Synonym) || columns.has(Role::Id, Fit::Synonym);
    if table.rows().len() > MOST_ROWS || table.titles.len() > 10 || names_buyers {
        return Ok(());
    }
    // Or the prices are the titles, above a row of yeses and one of noes.
    let said = Vec::from_iter(table.cells(0).map(answer));
    let has_both =
        matches!(said[..], [Some(one), Some(other)] if one != other) && table.holds(0) == Holds::Text;
    if has_both && columns.free().filter_map(|column| Step::of(table, column)).count() > 1 {
        return Err(table.blame(0, FAULT));
    }
    let numbers = |column: usize| {
        Some((column, table.cells(column).map(|cell| Some(rough(cell)?[1])).collect::<Option<Vec<f64>>>()?))
    };
    let is_titled = |&column: &usize| !table.name(column).is_empty() && table.holds(column) == Holds::Amounts;
    let amounts = Vec::from_iter(columns.free().filter(is_titled).filter_map(numbers));
    let [(_, prices), counts @ ..] = &amounts[..] else { return Ok(()) };
    let are_counts = |numbers: &[f64]| {
        numbers.iter().all(|number| number.fract() == 0.0) && numbers.iter().any(|&number| number > 1.0)
    };
    let falls = |numbers: &[f64]| {
        4 * numbers.windows(2).filter(|pair| pair[1] < pair[0]).count() >= 3 * (numbers.len() - 1)
    };
    let is_ladder = prices.len() > 3
        && prices.windows(2).all(|pair| pair[0] < pair[1])
        && prices.windows(2).any(|pair| pair[1] >= 1.4 * pair[0] && pair[1] - pair[0] != 1.0)
        && counts.iter().any(|other| are_counts(&other.1) && !falls(&other.1))
        && columns.unexplained(Holds::Text).is_empty();
    let is_tally = |(column, numbers): &&(usize, Vec<f64>)| {
        let says_yes =
            columns.mentions(*column, YES) && numbers.iter().any(|number| ![0.0, 1.0].contains(number));
        says_yes || (is_ladder && are_counts(numbers) && falls(numbers))
    };
    counts.iter().find(is_tally).map_or(Ok(()), |tally| Err(table.blame(tally.0, FAULT)))
}
