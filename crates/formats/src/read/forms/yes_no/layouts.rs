//! Which columns hold the prices and the answers.

use std::collections::{HashMap, HashSet};

use super::question::{Question, Reply};
use crate::error::ReadError;
use crate::read::amounts::answers::{answer, two_answers};
use crate::read::amounts::content::{Content, rough};
use crate::read::amounts::missing::Codes;
use crate::read::cells::sheet::Cell;
use crate::read::forms::ladder::{Step, goods};
use crate::read::layout::table::Holds;
use crate::read::roles::columns::Columns;
use crate::words::{Fit, Role, is_among, words};

/// How many cells show what a column holds.
const SAMPLE_CELLS: usize = 60;
const PRICE_TITLES: &str =
    "bid bids price prices offer offered asked fee bidh bidl bidhigh bidlow bidhi bidlo preis";
const ANSWER_TITLES: &str = "buy buys bought purchase purchased accept accepted answer answers ans response resp r y yes vote choice pay willing";

/// The share of a column's first cells that pass `test`; none if it has none.
fn share(columns: &Columns, column: usize, test: fn(Cell) -> bool) -> Option<f64> {
    let codes = Codes::new(&columns.options.missing);
    let cells = columns
        .table
        .filled(column)
        .map(|cell| codes.cleared(cell))
        .filter(|&cell| Content::of(cell) != Content::Nothing);
    let (mut seen, mut passed) = (0.0, 0.0);
    for cell in cells.take(SAMPLE_CELLS) {
        (seen, passed) = (seen + 1.0, passed + f64::from(test(cell)));
        // Most columns show at once that they hold something else.
        if seen > 5.0 && passed == 0.0 {
            break;
        }
    }
    (seen > 0.0).then(|| passed / seen)
}

fn share_of_answers(columns: &Columns, column: usize) -> Option<f64> {
    share(columns, column, |cell| answer(cell).is_some())
}

fn is_titled(columns: &Columns, column: usize, known: &str) -> bool {
    let words = words(columns.table.titles[column].text());
    words.iter().any(|word| is_among(word.trim_end_matches(|letter: char| letter.is_ascii_digit()), known))
}

/// The questions whose prices stand in columns of their own. `--value-column` may name those and then the answers'.
fn with_prices_in_columns<'a>(columns: &Columns<'a, '_>) -> Result<Option<Vec<Question<'a>>>, ReadError> {
    let table = &*columns.table;
    let given = columns
        .options
        .value_columns
        .iter()
        .map(|name| table.column_for("--value-column", name))
        .collect::<Result<Vec<_>, _>>()?;
    let holds_two = |&column: &usize| share(columns, column, |cell| two_answers(cell).is_some()) > Some(0.5);
    let holds_answers = |&column: &usize| share_of_answers(columns, column) > Some(0.5);
    let is_price = |&column: &usize| {
        (given.contains(&column) || (given.is_empty() && is_titled(columns, column, PRICE_TITLES)))
            && table.holds(column) == Holds::Amounts
            && share_of_answers(columns, column) < Some(0.9)
    };
    let prices: Vec<usize> = columns.free().filter(is_price).collect();
    if prices.is_empty() {
        return Ok(None);
    }
    let others = || columns.free().filter(|column| !prices.contains(column));
    if let Some(both) = others().find(holds_two) {
        return Ok(double_bounded(columns, &prices, both));
    }
    // A ladder's titles have prices, where those of a first and a second question have at most 1 and 2.
    let is_step = |&column: &usize| {
        Step::of(table, column)
            .is_some_and(|step| step.currency.is_some() || !is_among(step.price.text, "1 2 3"))
    };
    let replies: Vec<usize> = others().filter(|column| holds_answers(column) && !is_step(column)).collect();
    let named: Vec<usize> = others().filter(|column| given.contains(column)).collect();
    let titled =
        Vec::from_iter(replies.iter().copied().filter(|&column| is_titled(columns, column, ANSWER_TITLES)));
    let untitled = Vec::from_iter(replies.iter().copied().filter(|&column| columns.role(column).is_none()));
    let replies = [named, titled, untitled].into_iter().find(|replies| !replies.is_empty());
    let question = |(&price, reply): (&usize, usize)| Question::in_columns(price, Reply::Column(reply));
    Ok(replies
        .filter(|replies| replies.len() == prices.len())
        .map(|replies| prices.iter().zip(replies).map(question).collect()))
}

/// Two answers in the column `both`: to two prices; or to a first, and then a higher after a yes and a lower after a no.
fn double_bounded<'a>(columns: &Columns<'a, '_>, prices: &[usize], both: usize) -> Option<Vec<Question<'a>>> {
    // Their titles vary, so the three are told apart by their size.
    let is_below = |one: usize, other: usize| {
        let amounts = columns.table.rows().filter_map(|row| rough(row.cell(one)).zip(rough(row.cell(other))));
        let pairs = amounts.filter(|(one, other)| one[0] > 0.0 && other[0] > 0.0).take(SAMPLE_CELLS);
        pairs.map(|(one, other)| (other[0] - one[0]).signum()).sum::<f64>() > 0.0
    };
    let first_of = |[lower, first, higher]: [usize; 3]| is_below(lower, first) && is_below(first, higher);
    let replies = match *prices {
        [first, second] => vec![(first, Reply::First(both)), (second, Reply::Second(both, None))],
        [a, b, c] => {
            let [lower, first, higher] = [[c, a, b], [b, a, c], [a, b, c], [c, b, a], [a, c, b], [b, c, a]]
                .into_iter()
                .find(|&order| first_of(order))?;
            vec![
                (first, Reply::First(both)),
                (higher, Reply::Second(both, Some(true))),
                (lower, Reply::Second(both, Some(false))),
            ]
        }
        _ => return None,
    };
    Some(replies.into_iter().map(|(price, reply)| Question::in_columns(price, reply)).collect())
}

/// The columns with a price in their titles and answers below it, and any others of the same good.
fn ladder<'a>(columns: &Columns<'a, '_>) -> Vec<Step<'a>> {
    let mut steps: Vec<Step> = columns.free().filter_map(|column| Step::of(columns.table, column)).collect();
    let answered = steps.iter().filter(|step| share_of_answers(columns, step.column) >= Some(0.5));
    let stems: HashSet<Vec<String>> = answered.map(Step::stem).collect();
    steps.retain(|step| stems.contains(&step.stem()));
    // Beside a ladder, a lone `over_18` describes the buyer.
    let mut lengths = HashMap::<Vec<String>, usize>::new();
    for step in &steps {
        *lengths.entry(step.stem()).or_default() += 1;
    }
    let has_ladder = steps.iter().any(|step| step.asks() || lengths[&step.stem()] > 1);
    steps.retain(|step| step.asks() || lengths[&step.stem()] > 1 || !has_ladder);
    steps
}

/// Refuses what is evidently such a survey. Small made-up markets have values of 0 and 1 too, under `i1` and `i2`.
pub(in crate::read::forms) fn refuse_unnamed(columns: &mut Columns) -> Result<(), ReadError> {
    let table = &*columns.table;
    let is_evident = |question: &Question| {
        let is_called_price = question.price.is_err_and(|price| {
            table.titles[price].is(Role::Price) && price.abs_diff(question.column()) == 1
        });
        !matches!(question.reply, Reply::Column(_))
            || is_called_price
            || is_titled(columns, question.column(), ANSWER_TITLES)
    };
    let in_columns = with_prices_in_columns(columns)?.filter(|questions| questions.iter().all(is_evident));
    let steps = ladder(columns);
    let is_binary =
        steps.iter().all(|step| share_of_answers(columns, step.column).is_none_or(|share| share > 0.8));
    let has_words = steps.iter().any(|step| table.holds(step.column) == Holds::Text);
    let is_price =
        |step: &Step| step.price.text.ends_with(['0', '5', '9']) || step.price.text.contains(['.', ',']);
    let has_values = columns.has(Role::Value, Fit::Dressed) || columns.has(Role::Low, Fit::Dressed);
    let has_yes = steps
        .iter()
        .any(|step| table.filled(step.column).take(SAMPLE_CELLS).any(|cell| answer(cell) == Some(true)));
    let has_two_prices = steps.iter().skip(1).any(|step| step.stem() == steps[0].stem());
    let is_ladder = !has_values
        && is_binary
        && (has_yes || has_words)
        && (steps.iter().any(Step::asks) || (has_two_prices && (has_words || steps.iter().all(is_price))));
    let as_amounts = |question: &Question| {
        Some((question.column(), format!("--value-column {}", table.argument(&[question.price.err()?]))))
    };
    let of_ladder = steps.first().filter(|_| is_ladder).map(|step| (step.column, "--form matrix".to_owned()));
    if let Some((column, otherwise)) =
        in_columns.and_then(|questions| as_amounts(&questions[0])).or(of_ladder)
    {
        return Err(table.refuse(column, format!(
            "{} holds answers of yes or no at a price; give --form yes-no, or {otherwise} if the numbers are what buyers would pay",
            table.quoted(column)
        )));
    }
    let only_answers =
        |step: &Step| share_of_answers(columns, step.column) == Some(1.0) && table.rows().len() > 3;
    if steps.len() > 1 && !has_values && steps.iter().all(only_answers) {
        let title = table.quoted(steps[0].column);
        columns.notes.push(format!("{title} holds only 0 and 1, which were read as amounts; for answers at the prices in the titles, give --form yes-no"));
    }
    Ok(())
}

/// Takes the columns of the questions. Returns those, and the steps of a ladder.
pub(super) fn take_questions<'a>(
    columns: &mut Columns<'a, '_>,
) -> Result<(Vec<Question<'a>>, Vec<Step<'a>>), ReadError> {
    let (questions, steps) = match with_prices_in_columns(columns)? {
        Some(questions) => (questions, Vec::new()),
        None => {
            let steps = ladder(columns);
            let is_one_good = columns.options.item_column.as_deref() == Some("none");
            let question = |(step, good): (&Step<'a>, Option<String>)| Question {
                good: good.filter(|_| !is_one_good),
                price: Ok(step.price),
                reply: Reply::Column(step.column),
            };
            (steps.iter().zip(goods(&steps)).map(question).collect(), steps)
        }
    };
    if questions.is_empty() {
        return Err(columns.table.header.refuse(
            "no answers of yes or no at a price were found; put each price in the title of its answers, as in `buy at 5`, or give --value-column PRICE,ANSWER",
        ));
    }
    let is_digits = |good: &String| good.bytes().all(|byte| byte.is_ascii_digit());
    if let Some(step) = steps
        .iter()
        .zip(&questions)
        .find(|(step, question)| step.currency.is_none() && question.good.as_ref().is_some_and(is_digits))
    {
        let title = columns.table.quoted(step.0.column);
        return Err(step.0.price.refuse(format!(
            "{title} has two numbers; write its price as one, such as 9.99, or with its currency"
        )));
    }
    for question in &questions {
        columns.take(question.column());
        question.price.err().map(|price| columns.take(price));
    }
    Ok((questions, steps))
}
