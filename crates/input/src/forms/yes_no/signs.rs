//! The signs that a table holds answers of yes or no, and that it holds them in a way that would be misread.

use robust_pricing_model::{message, set};

use super::layouts::{
    ANSWER_TITLES, SAMPLE_CELLS, is_titled, ladder, share, share_of_answers, with_prices_in_columns,
};
use super::question::{Question, Reply};
use crate::amounts::answers::answer;
use crate::error::Result;
use crate::forms::ladder::Step;
use crate::layout::table::Holds;
use crate::roles::columns::Columns;
use crate::roles::signs::is_running_index;
use crate::words::{Fit, Role};

/// Refuses what is evidently such a survey. Small made-up markets have values of 0 and 1 too, under `i1` and `i2`.
pub(in crate::forms) fn refuse_unnamed(columns: &mut Columns) -> Result<()> {
    let table = &*columns.table;
    refuse_other_codes(columns)?;
    let is_evident = |question: &Question| {
        let is_called_price = question.price.is_err_and(|price| {
            table.titles[price].is(Role::Price) && price.abs_diff(question.column()) == 1
        });
        !matches!(question.reply, Reply::Column(_))
            || is_called_price
            || is_titled(columns, question.column(), ANSWER_TITLES)
    };
    let in_columns = with_prices_in_columns(columns)?.filter(|questions| {
        let is_in_words = |question: &Question| table.holds(question.column()) == Holds::Text;
        questions.iter().all(is_evident) || (questions.len() > 1 && questions.iter().all(is_in_words))
    });
    let steps = ladder(columns, true);
    let is_binary =
        steps.iter().all(|step| share_of_answers(columns, step.column).is_none_or(|share| share > 0.8));
    let has_words = steps.iter().any(|step| table.holds(step.column) == Holds::Text);
    let has_values = columns.has(Role::Value, Fit::Dressed) || columns.has(Role::Low, Fit::Dressed);
    let has_yes = steps
        .iter()
        .any(|step| table.filled(step.column).take(SAMPLE_CELLS).any(|cell| answer(cell) == Some(true)));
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
        return Err(fault.or("form", "yes-no", "they say who would buy"));
    }
    let only_answers =
        |step: &Step| share_of_answers(columns, step.column) == Some(1.0) && table.rows().len() > 3;
    if steps.len() > 1 && !has_values && steps.iter().all(only_answers) {
        let title = table.quoted(steps[0].column);
        columns.notes.push(message!("{title} holds only 0 and 1, which were read as amounts; if they are answers, put each price in its title, and give {}", set("form", "yes-no")));
    } else if let Some(step) =
        one_good_at_several_prices(columns).or(steps.into_iter().next().filter(|_| is_ladder))
    {
        let title = table.quoted(step.column);
        columns.notes.push(message!(
            "the price in the title {title} was not read; for answers of yes or no at it, give {}",
            set("form", "yes-no")
        ));
    }
    Ok(())
}

/// Titles that differ only in an amount of money.
fn priced_titles<'a>(columns: &Columns<'a, '_>) -> Vec<Step<'a>> {
    let steps = columns.free().filter_map(|column| Step::of(columns.table, column));
    let mut steps: Vec<Step> = steps.filter(|step| step.currency.is_some()).collect();
    let stem = steps.first().map(Step::stem);
    steps.retain(|step| Some(step.stem()) == stem);
    if steps.len() > 1 { steps } else { Vec::new() }
}

fn one_good_at_several_prices<'a>(columns: &Columns<'a, '_>) -> Option<Step<'a>> {
    let has_ratings = |step: &Step| share(columns, step.column, |cell| cell.text.len() == 1) == Some(1.0);
    priced_titles(columns).into_iter().find(has_ratings)
}

/// Some survey tools write 1 and 2, and which is yes differs among them.
fn refuse_other_codes(columns: &Columns) -> Result<()> {
    let steps = priced_titles(columns);
    let is_coded =
        |step: &Step| share(columns, step.column, |cell| ["1", "2"].contains(&cell.text)) == Some(1.0);
    match steps.iter().find(|step| share_of_answers(columns, step.column) < Some(1.0)) {
        Some(step) if steps.iter().all(is_coded) => Err(columns.table.refuse(
            step.column,
            format!(
                "{} holds 1 and 2, of which either may mean yes; write yes and no",
                columns.table.quoted(step.column)
            ),
        )),
        _ => Ok(()),
    }
}

/// Refuses or notes what is suspect in the `questions` that were found, and in the `steps` of their ladder.
pub(super) fn check(columns: &mut Columns, questions: &[Question], steps: &[Step]) -> Result<()> {
    let table = &*columns.table;
    refuse_other_codes(columns)?;
    let is_tally =
        |&column: &usize| is_titled(columns, column, "no nn nein") && table.holds(column) == Holds::Amounts;
    if let Some(column) = columns.free().find(is_tally).filter(|_| questions.is_empty()) {
        return Err(table.refuse(column, format!(
            "{} counts answers; write a row for each price and answer, under the titles `price`, `answer` and `count`",
            table.quoted(column)
        )));
    }
    if questions.is_empty() {
        let (column, cause) = match ladder(columns, true).first() {
            Some(step) => {
                (step.column, "the digits in titles such as this number the questions, and are no prices")
            }
            None => (0, "no answers of yes or no at a price were found"),
        };
        let mut fault = table.refuse(
            column,
            format!("{cause}; put each price in its title, as in `buy at $5`, or in a column"),
        );
        // Where no title tells, a price stands before its answer.
        let amounts = columns.unexplained(Holds::Amounts);
        let is_answer = |&column: &usize| share_of_answers(columns, column) > Some(0.5);
        let replies = columns.free().filter(|column| is_answer(column) && *column > 0);
        let pairs: (Vec<usize>, Vec<usize>) = replies
            .map(|reply| (reply - 1, reply))
            .filter(|(price, _)| {
                amounts.contains(price) && !is_answer(price) && !is_running_index(table, *price)
            })
            .unzip();
        if !pairs.0.is_empty() && columns.options.value_columns.is_empty() {
            fault = table.or(
                fault,
                "value_column",
                &[pairs.0, pairs.1].concat(),
                "are the prices, and then their answers",
            );
        }
        return Err(fault);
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
