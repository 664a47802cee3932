//! The signs that a table holds answers of yes or no, and that it holds them in a way that would be misread.

use std::collections::BTreeSet;

use robust_pricing_model::text::list;
use robust_pricing_model::{message, named, set};

use super::layouts::{
    ANSWER_TITLES, SAMPLE_CELLS, is_titled, ladder, numbered_titles, share_of_answers, with_prices_in_columns,
};
use super::question::{Question, Reply};
use super::replies::{Kind, Replies};
use crate::amounts::answers::{Key, answer};
use crate::amounts::content::rough;
use crate::amounts::missing::Codes;
use crate::cells::sheet::Row;
use crate::error::{Result, quoted};
use crate::forms::ladder::Step;
use crate::forms::tallies;
use crate::layout::table::Holds;
use crate::roles::columns::Columns;
use crate::roles::signs::is_running_index;
use crate::words::{Fit, Role};

/// Refuses what is evidently such a survey. Small made-up markets have values of 0 and 1 too, under `i1` and `i2`.
pub(in crate::forms) fn refuse_unnamed(columns: &mut Columns) -> Result<()> {
    let table = &*columns.table;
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
    if !has_values {
        refuse_other_answers(columns)?;
    }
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

/// Refuses a ladder of prices whose answers are on a scale, or are quantities or ranks. Values would not fall as the price rises.
fn refuse_other_answers(columns: &Columns) -> Result<()> {
    let (table, is_declared) = (&*columns.table, columns.options.is_survey());
    let may_ask = |steps: &Vec<Step>| {
        steps.len() > 1 && (is_declared || steps[0].asks() || table.holds(steps[0].column) == Holds::Text)
    };
    for steps in numbered_titles(columns, false).into_iter().filter(may_ask) {
        let priced = |row: Row<'_>| {
            Vec::from_iter(steps.iter().filter_map(|step| {
                Some((rough(step.price)?[0], table.sheet.row(row.position).cell(step.column)))
            }))
        };
        let replies = Replies::new(columns, table.rows().take(SAMPLE_CELLS).map(priced).collect());
        let ([falls, rises], has_currency) = (replies.falls_and_rises(), steps[0].currency.is_some());
        let falls = falls > 1 && falls >= 4 * rises;
        let asks = steps[0].asks()
            || (is_declared && ladder(columns, false).iter().all(|step| step.stem() == steps[0].stem()));
        let is_evident = replies.are_known()
            || (asks && falls)
            || ((has_currency || (asks && is_declared)) && replies.are_ratings());
        if is_evident && replies.kind(columns, steps[0].column) != Kind::YesNo {
            let fault = replies.refusal(columns, steps[0].column, Vec::new());
            let may_be_items = replies.are_numbers && !is_declared && !(has_currency && falls);
            return Err(if may_be_items {
                fault.or("form", "matrix", "each column is an item")
            } else {
                fault
            });
        }
    }
    Ok(())
}

/// Says how `--yes` has divided the answers, since one that is misspelt would mean no.
pub(super) fn note_scale(columns: &mut Columns, questions: &[Question]) -> Result<()> {
    let (table, options, key) = (&*columns.table, columns.options, Key::new(columns.options));
    if options.yes.is_empty() {
        return Ok(());
    }
    let cells = || {
        questions
            .iter()
            .flat_map(|question| table.filled(question.column()))
            .filter_map(|cell| key.given(cell))
    };
    let noes =
        BTreeSet::from_iter(cells().filter(|&cell| key.said(cell) == Some(false)).map(|cell| cell.quoted()));
    let noes = list(&Vec::from_iter(noes), 12);
    let is_unused = |name: &&String| {
        let code = Codes::new(std::slice::from_ref(name));
        cells().all(|cell| !code.has(cell))
    };
    let unused = Vec::from_iter(options.yes.iter().filter(is_unused).map(|name| quoted(name)));
    if unused.len() == options.yes.len() {
        return Err(table.refuse(
            questions[0].column(),
            message!(
                "{} names {}, which is not there; the answers are {noes}",
                named("yes"),
                list(&unused, 12)
            ),
        ));
    }
    columns.notes.extend((!unused.is_empty()).then(|| format!("nobody answered {}", list(&unused, 12))));
    columns.notes.extend((!noes.is_empty()).then(|| format!("these answers count as no: {noes}")));
    Ok(())
}

/// Refuses or notes what is suspect in the `questions` that were found, and in the `steps` of their ladder.
pub(super) fn check(columns: &mut Columns, questions: &[Question], steps: &[Step]) -> Result<()> {
    let table = &*columns.table;
    if columns.options.yes.is_empty() && questions.iter().all(|question| question.price.is_ok()) {
        refuse_other_answers(columns)?;
    }
    if questions.is_empty() {
        tallies::refuse(columns)?;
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
