//! What a conjoint study leaves: choice tasks and part-worths. Neither holds amounts of money, so both are refused.

use std::collections::HashSet;

use crate::amounts::{answer, rough};
use crate::error::{ReadError, Result};
use crate::layout::{Holds, Table};
use crate::roles::Columns;
use crate::words::words;

/// How many rows and columns are looked at.
const SAMPLE: usize = 30;
pub(super) const CURE: &str =
    "work out from them what each respondent would pay for each item, and give those amounts";

/// The free columns with one of these words in their titles.
fn mentioning(columns: &Columns, known: &str) -> Vec<usize> {
    columns.free().filter(|&column| columns.mentions(column, known)).collect()
}

/// A row for each alternative of a task, or a row for each task with the price of each alternative. To pass one over is
/// no refusal of its price.
pub(super) fn refuse_choice_tasks(columns: &Columns) -> Result<()> {
    let table = &*columns.table;
    let is_few = |&column: &usize| {
        table.filled(column).take(SAMPLE).map(|cell| cell.text).collect::<HashSet<_>>().len() <= 6
    };
    let is_choice = |&column: &usize| words(table.titles[column].text()).len() == 1 && is_few(&column);
    let Some(choice) =
        mentioning(columns, "choice chosen choose chose selected picked").into_iter().find(is_choice)
    else {
        return Ok(());
    };
    let prices = mentioning(columns, "price");
    let has_tasks = !mentioning(columns, "task set ques chid situation trial obs question").is_empty();
    let has_alternatives = !mentioning(columns, "alt alternative concept profile").is_empty();
    let is_yes_or_no = table.filled(choice).take(SAMPLE).all(|cell| answer(cell).is_some());
    let is_long =
        (has_alternatives && (has_tasks || !prices.is_empty())) || !mentioning(columns, "task").is_empty();
    if !is_long && (prices.len() < 2 || (is_yes_or_no && !has_tasks)) {
        return Ok(());
    }
    Err(choice_tasks(table, choice))
}

pub(super) fn choice_tasks(table: &Table, column: usize) -> ReadError {
    table.refuse(
        column,
        format!("these are choice tasks, which say what was picked and not what it is worth; {CURE}"),
    )
}

/// Utilities, which are centred on 0. A code such as -99 is negative too, but is always the same.
pub(super) fn refuse_part_worths(columns: &Columns) -> Result<()> {
    let table = &*columns.table;
    let negatives = |column: usize| {
        let values = table.filled(column).take(SAMPLE).filter_map(rough);
        values.filter(|ends| ends[0] < 0.0).map(|ends| ends[0].to_bits()).collect::<Vec<_>>()
    };
    let negative: Vec<(usize, Vec<u64>)> = columns
        .free()
        .take(SAMPLE)
        .map(|column| (column, negatives(column)))
        .filter(|found| !found.1.is_empty())
        .collect();
    let values: Vec<f64> = negative
        .iter()
        .flat_map(|found| &found.1)
        .collect::<HashSet<_>>()
        .into_iter()
        .map(|&bits| f64::from_bits(bits))
        .collect();
    // Codes are a few whole numbers.
    let is_varied = values.len() > 4 || (values.len() > 1 && values.iter().any(|value| value.fract() != 0.0));
    let is_called_so = |&column: &usize| {
        let title = words(table.titles[column].text()).concat();
        let is_utility = !negative.is_empty()
            && ["utilit", "util", "beta", "coef", "intercept"].iter().any(|word| title.contains(word));
        (title.contains("partworth") || is_utility) && table.holds(column) == Holds::Amounts
    };
    let by_content = negative.first().filter(|_| negative.len() > 1 && is_varied).map(|found| found.0);
    match columns.free().find(is_called_so).or(by_content) {
        Some(column) => Err(table.refuse(
            column,
            format!("these look like part-worths, which are utilities and not amounts of money; {CURE}"),
        )),
        None => Ok(()),
    }
}
