//! The signs that a table holds answers of yes or no, and that it holds them in a way that would be misread.

use super::layouts::{
    ANSWER_TITLES, MOST_POINTS, SAMPLE_CELLS, ladder, share_of_answers, side_by_side, with_prices_in_columns,
};
use super::question::{Question, Reply};
use super::replies::{WOULD_BUY, YES_OR_NO};
use super::scales;
use super::shown::is_own;
use crate::amounts::{Content, answer, is_whole};
use crate::error::{ReadError, Result};
use crate::forms::ladder::Step;
use crate::forms::tallies;
use crate::layout::Holds;
use crate::roles::Columns;
use crate::way::{As, Way};
use crate::words::{Fit, Role, words};

/// Refuses what is evidently such a survey. Small made-up markets have values of 0 and 1 too, under `i1` and `i2`.
pub(in crate::forms) fn refuse_unnamed(columns: &mut Columns) -> Result<()> {
    let table = &*columns.table;
    let is_evident = |question: &Question| {
        let is_beside =
            |price: usize| table.titles[price].is(Role::Price) && price.abs_diff(question.column()) == 1;
        question.price.is_err_and(is_beside) || columns.mentions(question.column(), ANSWER_TITLES)
    };
    // Beside what each has said they would pay, a price and a sale add nothing.
    let top = table.first_rows(SAMPLE_CELLS);
    let is_stated = |column: &usize| is_own(columns, *column) && top.distinct(*column) > MOST_POINTS;
    let has_stated = columns.named(Role::Value, Fit::Dressed).iter().any(is_stated);
    let in_columns = with_prices_in_columns(columns)?.filter(|_| !has_stated).filter(|all| {
        let are_in_words = all.len() > 1 && all.iter().all(|one| table.holds(one.column()) == Holds::Text);
        let is_double_bounded = all.iter().any(|one| !matches!(one.reply, Reply::Column(_)));
        is_double_bounded || are_in_words || all.iter().all(is_evident)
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
    let are_prices = has_two_prices && (has_words || steps.iter().all(Step::is_round));
    let asks = steps.iter().any(Step::asks);
    let is_ladder = !has_values && is_binary && (has_yes || has_words) && (asks || are_prices);
    let of_ladder = steps.first().filter(|_| is_ladder && !is_aside).map(|step| step.column);
    if let Some(column) = in_columns.map(|questions| questions[0].column()).or(of_ladder) {
        let fault = table.blame(column, YES_OR_NO).or("form", "yes-no", WOULD_BUY);
        return Err(fault.or_any((of_ladder.is_some() && !asks).then(Way::matrix)));
    }
    if let Some(step) = steps.first().filter(|_| is_ladder) {
        let note = format!("the price in the title {} was not read", table.quoted(step.column));
        columns.notes.advise(note + "; for answers of yes or no at it", "form", "yes-no");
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
    for (step, question) in steps.iter().zip(questions) {
        let title = table.quoted(step.column);
        let has_two_numbers = step.currency.is_none() && question.good.as_deref().is_some_and(is_whole);
        return Err(step.price.refuse(match (step.is_scaled, has_two_numbers) {
            (true, _) => format!("the price in {title} has a unit; write it in full, such as 1500 or 0.50"),
            (_, true) => format!("{title} has two numbers; write its price as one, as 9.99 or $9"),
            _ => continue,
        }));
    }
    let shared = |question: &Question| {
        let mut own = words(table.name(question.column()));
        own.retain(|word| question.price.is_err_and(|price| columns.mentions(price, word)));
        own
    };
    if questions.iter().any(|question| shared(question) != shared(&questions[0])) {
        columns.notes.push("all questions were read as about one good; for several, write a row for each, with a column `item`");
    }
    let is_alone = |one: &Question| questions.iter().filter(|other| other.good == one.good).count() == 1;
    if steps.len() > 1 && questions.iter().all(is_alone) {
        columns.notes.advise("each title names another item; if all ask about one", "item_column", "none");
    }
    Ok(())
}

fn without_questions(columns: &Columns) -> ReadError {
    let table = &*columns.table;
    let numbered = "the digits in titles such as this number the questions, and are no prices";
    let first = ladder(columns, true).first().map(|step| (step.column, numbered));
    let (column, cause) = first.unwrap_or((0, "no answers of yes or no at a price were found"));
    let cure = "put each price in its title, as in `buy at $5`, or in a column";
    let both = side_by_side(columns);
    let is_open = !both.is_empty() && columns.options.value_columns.is_empty();
    let way = is_open.then(|| table.way(As("value_column", "are the prices, and then their answers"), &both));
    table.refuse(column, format!("{cause}; {cure}")).or_any(way)
}
