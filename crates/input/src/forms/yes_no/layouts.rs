//! Which columns hold the prices and the answers.

use super::question::{Question, Reply};
use crate::amounts::{Key, answer, rough, two_answers};
use crate::cells::Cell;
use crate::error::Result;
use crate::forms::ladder::{Step, by_stem, goods, number_questions};
use crate::layout::{Holds, Table};
use crate::roles::{Columns, is_running_index};
use crate::words::Role;

/// How many cells show what a column holds.
pub(super) const SAMPLE_CELLS: usize = 60;
/// A scale has no more points than 0 to 10.
pub(super) const MOST_POINTS: usize = 11;
pub(super) const PRICE_TITLES: &str = "bid bids price prices offer offered asked fee bidh bidl bidhigh bidlow bidhi bidlo preis prix precio prezzo preço prijs pris cena цена";
pub(super) const ANSWER_TITLES: &str = "buy buys bought purchase purchased accept accepted answer answers ans response resp r y yes vote choice pay willing gekauft kauf kaufen antwort intent intention likelihood";

/// The share of a column's first cells that pass `test`; none if it has none.
pub(super) fn share(columns: &Columns, column: usize, test: fn(Cell) -> bool) -> Option<f64> {
    let key = Key::new(columns.options);
    let cells = columns.table.filled(column).filter_map(|cell| key.given(cell));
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

/// Under `--yes` any cell is an answer. A column of them then has few points, and a yes among them or a title that says so.
pub(super) fn share_of_answers(columns: &Columns, column: usize) -> Option<f64> {
    if columns.options.yes.is_empty() {
        return share(columns, column, |cell| answer(cell).is_some());
    }
    let (table, key) = (&*columns.table, Key::new(columns.options));
    let is_of_prices =
        columns.options.value_columns.first().is_some_and(|name| table.columns_called(name) == [column])
            || (columns.mentions(column, PRICE_TITLES) && Step::of(table, column).is_none());
    let is_point = |cell: Cell| {
        rough(cell).is_none_or(|[number, _]| number.fract() == 0.0 && number < MOST_POINTS as f64)
    };
    let is_scale = !is_of_prices
        && !matches!(columns.role(column), Some(Role::Buyer | Role::Id))
        && share(columns, column, is_point)? > 0.8
        && table.distinct(column) <= 2 * MOST_POINTS
        && (columns.mentions(column, ANSWER_TITLES)
            || table.filled(column).any(|cell| key.said(cell) == Some(true)));
    Some(f64::from(is_scale))
}

pub(super) fn holds_answers(columns: &Columns, column: usize) -> bool {
    share_of_answers(columns, column) > Some(0.5)
}

pub(super) fn holds_prices(columns: &Columns, column: usize) -> bool {
    columns.table.holds(column) == Holds::Amounts && share_of_answers(columns, column) < Some(0.9)
}

/// Where no title tells, a price stands before its answer. These are all such prices, and then their answers.
pub(super) fn side_by_side(columns: &Columns) -> Vec<usize> {
    let mut prices = columns.unexplained(Holds::Amounts);
    prices.retain(|&price| columns.free().any(|next| next == price + 1 && holds_answers(columns, next)));
    prices.retain(|&price| !holds_answers(columns, price) && !is_running_index(columns.table, price));
    prices.iter().copied().chain(prices.iter().map(|price| price + 1)).collect()
}

/// The questions whose prices stand in columns of their own. `--value-column` may name those and then the answers'.
pub(super) fn with_prices_in_columns<'a>(columns: &Columns<'a, '_>) -> Result<Option<Vec<Question<'a>>>> {
    let table = &*columns.table;
    let given = columns.options.value_columns.iter().map(|name| table.column_for("value_column", name));
    let given = given.collect::<Result<Vec<_>>>()?;
    let holds_two = |&column: &usize| share(columns, column, |cell| two_answers(cell).is_some()) > Some(0.5);
    let is_called_price = |column: &usize| {
        if given.is_empty() { columns.mentions(*column, PRICE_TITLES) } else { given.contains(column) }
    };
    let mut prices = Vec::from_iter(columns.free().filter(is_called_price));
    prices.retain(|&column| holds_prices(columns, column));
    let pairs = if given.is_empty() { numbered_pairs(columns) } else { Vec::new() };
    if prices.is_empty() {
        return Ok((pairs.len() > 1).then_some(pairs));
    }
    let others = || columns.free().filter(|column| !prices.contains(column));
    if let Some(both) = others().find(holds_two) {
        let after = |said: bool| Reply::Second(both, Some(said));
        if let [first, second] = prices[..] {
            let second = Question::in_columns(second, Reply::Second(both, None));
            return Ok(Some(vec![Question::in_columns(first, Reply::First(both)), second]));
        }
        return Ok(double_bounded(table, &prices, [after(false), Reply::First(both), after(true)]));
    }
    let steps = ladder(columns, false);
    let is_step = |&column: &usize| steps.iter().any(|step| step.column == column);
    let answers = || others().filter(|column| holds_answers(columns, *column) && !is_step(column));
    let named = Vec::from_iter(others().filter(|column| given.contains(column)));
    let titled = Vec::from_iter(answers().filter(|&column| columns.mentions(column, ANSWER_TITLES)));
    let untitled = Vec::from_iter(answers().filter(|&column| columns.role(column).is_none()));
    let replies = [named, titled, untitled].into_iter().find(|replies| !replies.is_empty());
    let question = |(&price, reply): (&usize, usize)| Question::in_columns(price, Reply::Column(reply));
    if let Some(&[first, second]) = replies.as_deref().filter(|_| prices.len() == 3) {
        let after = |said: bool| Reply::After(second, first, said);
        return Ok(double_bounded(table, &prices, [after(false), Reply::Column(first), after(true)]));
    }
    if pairs.len() >= prices.len().max(2) {
        return Ok(Some(pairs));
    }
    let in_order = |replies: Vec<usize>| prices.iter().zip(replies).map(question).collect();
    let replies = replies.filter(|replies| replies.len() == prices.len());
    Ok(replies.map(in_order).or((pairs.len() > 1).then_some(pairs)))
}

/// Each column of answers with the only column of prices that has the same number in its title, as `R2` and `BL2`.
fn numbered_pairs<'a>(columns: &Columns<'a, '_>) -> Vec<Question<'a>> {
    let mut numbered =
        Vec::from_iter(columns.free().map(|column| (columns.table.titles[column].digits(), column)));
    numbered.retain(|title| !title.0.is_empty());
    numbered.sort();
    let pair = |alike: &[(String, usize)]| {
        let only = |holds: fn(&Columns, usize) -> bool| {
            let mut found = alike.iter().map(|title| title.1).filter(|&column| holds(columns, column));
            found.next().filter(|_| found.next().is_none())
        };
        Some(Question::in_columns(only(holds_prices)?, Reply::Column(only(holds_answers)?)))
    };
    numbered.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1).filter_map(pair).collect()
}

/// A first price, and then a higher after a yes and a lower after a no. `replies` are in the order of the prices.
fn double_bounded<'a>(table: &Table, prices: &[usize], replies: [Reply; 3]) -> Option<Vec<Question<'a>>> {
    // Their titles vary, so the three are told apart by their size.
    let is_below = |one: usize, other: usize| {
        let amounts = table.rows().filter_map(|row| rough(row.cell(one)).zip(rough(row.cell(other))));
        let pairs = amounts.filter(|(one, other)| one[0] > 0.0 && other[0] > 0.0).take(SAMPLE_CELLS);
        pairs.map(|(one, other)| (other[0] - one[0]).signum()).sum::<f64>() > 0.0
    };
    let &[a, b, c] = prices else { return None };
    let mut orders = [[c, a, b], [b, a, c], [a, b, c], [c, b, a], [a, c, b], [b, c, a]].into_iter();
    let order = orders.find(|&[lower, first, higher]| is_below(lower, first) && is_below(first, higher))?;
    Some([1, 2, 0].map(|position| Question::in_columns(order[position], replies[position])).into())
}

/// The titles with a number, good by good. Those that only number the questions are left out, unless they are kept.
pub(super) fn numbered_titles<'a>(columns: &Columns<'a, '_>, with_codes: bool) -> Vec<Vec<Step<'a>>> {
    let mut ladders = by_stem(columns.free().filter_map(|column| Step::of(columns.table, column)));
    let is_kept = |steps: &[Step]| columns.is_kept(columns.table.name(steps[0].column));
    ladders.retain(|steps| with_codes || !number_questions(steps) || is_kept(steps));
    ladders
}

/// The columns with a number in their titles and answers below it, and any others of the same good.
pub(super) fn ladder<'a>(columns: &Columns<'a, '_>, with_codes: bool) -> Vec<Step<'a>> {
    let mut ladders = numbered_titles(columns, with_codes);
    ladders.retain(|steps| steps.iter().any(|step| share_of_answers(columns, step.column) >= Some(0.5)));
    // Beside a ladder, a lone `over_18` describes the buyer.
    let is_sure = |steps: &Vec<Step>| steps.len() > 1 || steps[0].asks();
    if ladders.iter().any(is_sure) {
        ladders.retain(is_sure);
    }
    let mut steps = Vec::from_iter(ladders.into_iter().flatten());
    steps.sort_by_key(|step| step.column);
    steps
}

/// The questions, and the steps of a ladder.
pub(super) fn find_questions<'a>(columns: &Columns<'a, '_>) -> Result<(Vec<Question<'a>>, Vec<Step<'a>>)> {
    if let Some(questions) = with_prices_in_columns(columns)? {
        return Ok((questions, Vec::new()));
    }
    // Where columns were named for the prices, the titles do not hold them.
    let steps = if columns.options.value_columns.is_empty() { ladder(columns, false) } else { Vec::new() };
    let is_one_good = columns.options.item_column.as_deref() == Some("none");
    let question = |(step, good): (&Step<'a>, Option<String>)| Question {
        good: good.filter(|_| !is_one_good),
        price: Ok(step.price),
        reply: Reply::Column(step.column),
    };
    Ok((steps.iter().zip(goods(&steps)).map(question).collect(), steps))
}
