//! The signs that a table holds answers of yes or no, and that it holds them in a way that would be misread.

use robust_pricing_model::{message, set};

use super::layouts::{ANSWER_TITLES, SAMPLE_CELLS, ladder, share_of_answers, with_prices_in_columns};
use super::question::{Question, Reply};
use super::scales;
use crate::amounts::{Content, answer};
use crate::error::{ReadError, Result};
use crate::forms::ladder::Step;
use crate::forms::tallies;
use crate::layout::Holds;
use crate::roles::{Columns, is_running_index};
use crate::words::{Fit, Role};

/// Refuses what is evidently such a survey. Small made-up markets have values of 0 and 1 too, under `i1` and `i2`.
pub(in crate::forms) fn refuse_unnamed(columns: &mut Columns) -> Result<()> {
    let table = &*columns.table;
    let is_evident = |question: &Question| {
        let is_called_price = question.price.is_err_and(|price| {
            table.titles[price].is(Role::Price) && price.abs_diff(question.column()) == 1
        });
        is_called_price || columns.mentions(question.column(), ANSWER_TITLES)
    };
    let in_columns = with_prices_in_columns(columns)?.filter(|questions| {
        let is_in_words = |question: &Question| table.holds(question.column()) == Holds::Text;
        let is_double_bounded = questions.iter().any(|question| !matches!(question.reply, Reply::Column(_)));
        is_double_bounded
            || questions.iter().all(is_evident)
            || (questions.len() > 1 && questions.iter().all(is_in_words))
    });
    let steps = ladder(columns, true);
    let cells = || steps.iter().flat_map(|step| table.filled(step.column).take(SAMPLE_CELLS));
    let has_words = cells().any(|cell| Content::of(cell) == Content::Text && answer(cell).is_some());
    let is_binary = has_words
        || steps.iter().all(|step| share_of_answers(columns, step.column).is_none_or(|share| share > 0.8));
    let has_values = columns.has(Role::Value, Fit::Dressed) || columns.has(Role::Low, Fit::Dressed);
    if !has_values {
        scales::refuse_in_ladder(columns)?;
    }
    let has_yes = cells().any(|cell| answer(cell) == Some(true));
    let has_two_prices = steps.iter().skip(1).any(|step| step.stem() == steps[0].stem());
    // One question in words, beside other amounts, may only describe the buyers of a matrix.
    let may_be_item = |column: usize| table.holds(column) == Holds::Amounts && columns.role(column).is_none();
    let is_aside =
        steps.len() == 1 && has_words && columns.free().filter(|&column| may_be_item(column)).count() > 1;
    let is_ladder = !has_values
        && is_binary
        && (has_yes || has_words)
        && (steps.iter().any(Step::asks)
            || (has_two_prices && (has_words || steps.iter().all(Step::is_round))));
    let of_ladder = steps.first().filter(|_| is_ladder && !is_aside).map(|step| step.column);
    if let Some(column) = in_columns.map(|questions| questions[0].column()).or(of_ladder) {
        let fault =
            table.refuse(column, format!("{} holds answers of yes or no at a price", table.quoted(column)));
        let fault = fault.or("form", "yes-no", "they say who would buy");
        let may_be_items = of_ladder.is_some() && !steps.iter().any(Step::asks);
        return Err(if may_be_items { fault.or("form", "matrix", "each column is an item") } else { fault });
    }
    let only_answers =
        |step: &Step| share_of_answers(columns, step.column) == Some(1.0) && table.rows().len() > 3;
    if steps.len() > 1 && !has_values && steps.iter().all(only_answers) {
        let title = table.quoted(steps[0].column);
        columns.notes.push(message!("{title} holds only 0 and 1, which were read as amounts; if they are answers, put each price in its title, and give {}", set("form", "yes-no")));
    } else if let Some(step) = steps.first().filter(|_| is_ladder) {
        let title = table.quoted(step.column);
        columns.notes.push(message!(
            "the price in the title {title} was not read; for answers of yes or no at it, give {}",
            set("form", "yes-no")
        ));
    }
    Ok(())
}

/// Refuses or notes what is suspect in the `questions` that were found, and in the `steps` of their ladder.
pub(super) fn check(columns: &mut Columns, questions: &[Question], steps: &[Step]) -> Result<()> {
    let table = &*columns.table;
    if columns.options.yes.is_empty() && questions.iter().all(|question| question.price.is_ok()) {
        scales::refuse_in_ladder(columns)?;
    }
    if questions.is_empty() {
        tallies::refuse(columns)?;
        return Err(without_questions(columns));
    }
    let is_digits = |good: &String| good.bytes().all(|byte| byte.is_ascii_digit());
    for (step, question) in steps.iter().zip(questions) {
        let title = table.quoted(step.column);
        if step.is_scaled {
            return Err(step
                .price
                .refuse(format!("the price in {title} has a unit; write it in full, such as 1500 or 0.50")));
        }
        if step.currency.is_none() && question.good.as_ref().is_some_and(is_digits) {
            return Err(step.price.refuse(format!(
                "{title} has two numbers; write its price as one, such as 9.99, or with its currency"
            )));
        }
    }
    let is_alone = |one: &Question| questions.iter().filter(|other| other.good == one.good).count() == 1;
    if steps.len() > 1 && questions.iter().all(is_alone) {
        columns.notes.push(message!(
            "each title names another item; if all ask about one, give {}",
            set("item_column", "none")
        ));
    }
    Ok(())
}

fn without_questions(columns: &Columns) -> ReadError {
    let table = &*columns.table;
    let (column, cause) = match ladder(columns, true).first() {
        Some(step) => {
            (step.column, "the digits in titles such as this number the questions, and are no prices")
        }
        None => (0, "no answers of yes or no at a price were found"),
    };
    let fault = table
        .refuse(column, format!("{cause}; put each price in its title, as in `buy at $5`, or in a column"));
    // Where no title tells, a price stands before its answer.
    let is_answer = |column: usize| share_of_answers(columns, column) > Some(0.5);
    let mut prices = columns.unexplained(Holds::Amounts);
    prices.retain(|&price| !is_answer(price) && !is_running_index(table, price));
    prices.retain(|&price| columns.free().any(|next| next == price + 1 && is_answer(next)));
    let both = Vec::from_iter(prices.iter().copied().chain(prices.iter().map(|price| price + 1)));
    let is_open = !both.is_empty() && columns.options.value_columns.is_empty();
    if is_open {
        table.or(fault, "value_column", &both, "are the prices, and then their answers")
    } else {
        fault
    }
}
