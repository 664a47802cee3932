//! What a conjoint study leaves: choice tasks and part-worths. Neither holds amounts of money, so both are refused.

use crate::amounts::{answer, rough};
use crate::error::{ReadError, Result};
use crate::layout::{Holds, Table};
use crate::roles::Columns;
use crate::words::words;

/// How many rows and columns are looked at.
const SAMPLE: usize = 30;
pub(super) const CURE: &str =
    "work out from them what each respondent would pay for each item, and give those amounts";

/// A row for each alternative of a task, or a row for each task with the price of each alternative. To pass one over is
/// no refusal of its price.
pub(super) fn refuse_choice_tasks(columns: &Columns) -> Result<()> {
    let table = columns.table.first_rows(SAMPLE);
    let count = |known: &str| columns.free().filter(|&column| columns.mentions(column, known)).count();
    let is_choice = |&column: &usize| {
        let is_called_so = columns.mentions(column, "choice chosen choose chose selected picked");
        is_called_so && words(table.name(column)).len() == 1 && table.distinct(column) <= 6
    };
    let Some(choice) = columns.free().find(is_choice) else { return Ok(()) };
    let (prices, has_tasks) = (count("price"), count("task set ques chid situation trial obs question") > 0);
    let is_long =
        count("task") > 0 || (count("alt alternative concept profile") > 0 && (has_tasks || prices > 0));
    let is_wide = prices > 1 && (has_tasks || table.filled(choice).any(|cell| answer(cell).is_none()));
    if is_long || is_wide { Err(choice_tasks(&table, choice)) } else { Ok(()) }
}

pub(super) fn choice_tasks(table: &Table, column: usize) -> ReadError {
    let fault = "these are choice tasks, which say what was picked and not what it is worth";
    table.refuse(column, format!("{fault}; {CURE}"))
}

/// Utilities, which are centred on 0. A code such as -99 is negative too, but is always the same.
pub(super) fn refuse_part_worths(columns: &Columns) -> Result<()> {
    let table = &*columns.table;
    let (mut negative, mut values) = (Vec::new(), Vec::new());
    for column in columns.free().take(SAMPLE) {
        let own =
            table.filled(column).take(SAMPLE).filter_map(rough).map(|ends| ends[0]).filter(|&low| low < 0.0);
        negative.extend(own.clone().next().map(|_| column));
        values.extend(own);
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    // Codes are a few whole numbers.
    let is_varied = values.len() > 4 || (values.len() > 1 && values.iter().any(|value| value.fract() != 0.0));
    let is_called_so = |&column: &usize| {
        let title = words(table.name(column)).concat();
        let is_utility = !negative.is_empty()
            && ["utilit", "util", "beta", "coef", "intercept"].iter().any(|word| title.contains(word));
        (title.contains("partworth") || is_utility) && table.holds(column) == Holds::Amounts
    };
    let by_content = negative.first().copied().filter(|_| negative.len() > 1 && is_varied);
    let Some(column) = columns.free().find(is_called_so).or(by_content) else { return Ok(()) };
    let fault = "these look like part-worths, which are utilities and not amounts of money";
    Err(table.refuse(column, format!("{fault}; {CURE}")))
}
