//! Prices that were shown are not values. Whoever asked has set them, and the answer is in another column.

use std::collections::HashMap;

use super::contests::{of_auctions, of_choices};
use super::layouts::{
    ANSWER_TITLES, MOST_POINTS, holds_prices, share_of_answers, side_by_side, with_prices_in_columns,
};
use super::replies::{ENOUGH, Kind, MOST_COMPARED, Replies};
use super::survey::Survey;
use crate::error::{ReadError, Result};
use crate::layout::Holds;
use crate::roles::{Columns, is_constant_by};
use crate::way::As;
use crate::words::{Fit, Role};

/// A survey shows no more different prices than this.
const FEW_PRICES: usize = 30;

/// The signs that a column's prices were set.
struct Prices {
    column: usize,
    are_called_so: bool,
    are_few: bool,
    are_the_same_for_all: bool,
    are_dealt: bool,
}

/// Refuses a table in which shown prices would be taken for values, or whose answers are not those of `--form yes-no`.
/// `has_questions` says that these have been found.
pub(in crate::forms) fn refuse(columns: &mut Columns, has_questions: bool) -> Result<()> {
    let options = columns.options;
    let given =
        options.value_columns.first().and_then(|name| columns.table.column_for("value_column", name).ok());
    let mut named = [Role::Value, Role::Low].into_iter().flat_map(|role| columns.named(role, Fit::Dressed));
    let taken = given.or_else(|| named.find(|&column| share_of_answers(columns, column) < Some(0.9)));
    let survey = &Survey::of(columns);
    if taken.is_some_and(|column| is_own(columns, column)) && !survey.has_repeats {
        return Ok(());
    }
    let mut prices = taken.map_or(survey.open.clone(), |column| vec![column]);
    prices.retain(|&column| columns.is_free(column) && holds_prices(columns, column));
    prices.sort_by_key(|&column| !survey.is_called_price(column));
    let fault = prices.into_iter().find_map(|price| {
        let of_auction = || of_auctions(survey, price, given.is_some()).filter(|_| !options.is_survey());
        of_choices(survey, price).or_else(|| of_answers(survey, price, has_questions)).or_else(of_auction)
    });
    fault.map_or(Ok(()), |fault| columns.doubt(fault, given.is_some() && !options.is_survey()))
}

/// A `bid` may be one that was asked about, but a lone `value` or `low` is the buyer's own.
pub(super) fn is_own(columns: &Columns, column: usize) -> bool {
    columns.role(column).is_some_and(|role| role.is_end() || role == Role::Value)
        && !columns.mentions(column, "bid offer amount")
}

fn of_answers(survey: &Survey, price: usize, has_questions: bool) -> Option<ReadError> {
    let (columns, table, options) = (survey.columns, &survey.table, survey.columns.options);
    let prices = Prices::of(survey, price).filter(|_| options.yes.is_empty())?;
    let keys = if survey.has_repeats { [survey.who, survey.item] } else { [None; 2] };
    let may_answer = |&&column: &&usize| column != price && !is_constant_by(table, column, survey.who);
    let found = survey.open.iter().rev().filter(may_answer).filter_map(|&column| {
        let replies = Replies::new(columns, survey.groups(keys, price, column));
        Some((prices.are_answered(survey, column, &replies)?, column, replies))
    });
    let (_, column, replies) = found.max_by_key(|found| found.0)?;
    // With one row each and no title to go by, the amounts may as well be stated, and the answers be about something else.
    let (is_doubtful, is_given) =
        (!survey.has_repeats && !prices.are_called_so, !options.value_columns.is_empty());
    let is_read = has_questions && replies.kind(columns, column) == Kind::YesNo;
    if is_read || (is_doubtful && is_given && !options.is_survey()) {
        return None;
    }
    // Naming one pair of columns would leave out any others.
    let [digits, own_digits] = [price, column].map(|column| table.titles[column].digits());
    let questions = with_prices_in_columns(columns).ok().flatten().unwrap_or_default();
    let are_named = is_given
        || questions.iter().any(|question| question.column() == column)
        || (!digits.is_empty() && digits == own_digits)
        || (prices.are_called_so && columns.mentions(column, ANSWER_TITLES));
    let may_be_items = !prices.are_called_so && replies.are_numbers && !replies.run_out();
    let other = if is_doubtful { Some(As::VALUE) } else { may_be_items.then_some(As::ITEMS) };
    let all = Some(side_by_side(columns)).filter(|all| all.contains(&column) && all.contains(&price));
    let named = (!are_named).then(|| table.argument(&all.unwrap_or(vec![price, column])));
    let fault = replies.refusal(columns, column, named);
    Some(fault.or_any(table.ways(other.as_slice(), [price])))
}

impl Prices {
    /// None unless the column's title or its amounts give reason to look for answers to it.
    fn of(survey: &Survey, column: usize) -> Option<Self> {
        let (table, are_called_so) = (&survey.table, survey.is_called_price(column));
        let are_few = (2..=FEW_PRICES.min(table.rows().len() / 2)).contains(&table.distinct(column));
        let are_the_same_for_all = are_few && survey.has_repeats && are_the_same_for_all(survey, column);
        let has_amounts = |&other: &usize| table.holds(other) == Holds::Amounts && table.distinct(other) > 2;
        let is_alone = || !survey.open.iter().filter(|&&other| other != column).any(has_amounts);
        let are_dealt = are_few && are_dealt(survey, column);
        let prices = Self { column, are_called_so, are_few, are_the_same_for_all, are_dealt };
        (are_called_so || are_the_same_for_all || are_dealt || (are_few && is_alone())).then_some(prices)
    }

    /// Whether the `replies` in `column` answer these; and how plainly: by their words, and by falling with the price.
    fn are_answered(&self, survey: &Survey, column: usize, replies: &Replies) -> Option<[bool; 2]> {
        let &Survey { columns, ref table, who, has_repeats, .. } = survey;
        let (are_known, [falls, rises]) = (replies.are_known(), replies.falls_and_rises());
        let is_small = self.are_called_so && !survey.is_called_price(column) && replies.are_small(f64::MAX);
        // Other words answer only if they repeat. Those of which each respondent has one each name items.
        let repeat = |who: usize| table.distinct(column) <= MOST_POINTS && !table.is_key(&[who, column]);
        let may_answer = are_known
            || (replies.are_numbers && (has_repeats || is_small))
            || (self.are_the_same_for_all && who.is_some_and(repeat));
        // In standard deviations, as in a rank-sum test.
        let variance = (table.rows().len().min(MOST_COMPARED) * (falls + rises)) as f64 / 3.0;
        let slope = (falls as f64 - rises as f64) / variance.sqrt();
        let fewest = if self.are_the_same_for_all { 3 } else { ENOUGH };
        let fall = if has_repeats { falls >= fewest.max(5 * rises) } else { slope > 3.0 };
        let is_called_so = are_known || (self.are_few && columns.mentions(column, ANSWER_TITLES));
        let is_scale = self.are_called_so
            && match replies.kind(columns, column) {
                Kind::Scale => is_called_so,
                kind => kind == Kind::Rank && self.are_few && has_repeats,
            };
        let are_set = (self.are_the_same_for_all && self.are_called_so) || (self.are_few && fall);
        // Two unknown answers may run either way. Under a title that says so, any clear slope will do.
        let least = if self.are_called_so && are_known { 1.0 } else { 2.0 };
        let is_next = self.are_dealt
            && column == self.column + 1
            && (if are_known { slope } else { slope.abs() }) > least;
        (is_scale || is_next || (may_answer && are_set)).then_some([is_scale || are_known, fall])
    }
}

/// Whether most respondents get the very same amounts. Those that count up by one number their rows, unless they are called prices.
fn are_the_same_for_all(survey: &Survey, price: usize) -> bool {
    let (groups, is_called_so) =
        (survey.groups([survey.who, None], price, price), survey.is_called_price(price));
    let is_step =
        |pair: &[f64]| pair[1] - pair[0] > f64::from(!is_called_so) || pair[1].fract() != pair[0].fract();
    let mut sets = HashMap::<Vec<u64>, usize>::new();
    for group in &groups {
        let mut amounts = Vec::from_iter(group.iter().map(|shown| shown.0));
        amounts.sort_by(f64::total_cmp);
        let has_steps = amounts.windows(2).any(is_step);
        *sets.entry(amounts.into_iter().map(f64::to_bits).collect()).or_default() += usize::from(has_steps);
    }
    sets.into_values().any(|count| count > 2 - usize::from(is_called_so) && 2 * count > groups.len())
}

/// Whoever asks each person once deals the prices out about evenly, and notes one of two answers next to each. An item
/// would stand among others.
fn are_dealt(survey: &Survey, price: usize) -> bool {
    let Survey { columns, table, open, .. } = survey;
    let may_be_item = |own: usize| {
        open.contains(&own) && table.holds(own) == Holds::Amounts && (own > 0 || !table.is_key(&[0]))
    };
    let sizes = Vec::from_iter(survey.groups([Some(price), None], price, price).iter().map(Vec::len));
    survey.who.or(survey.item).is_none()
        && sizes.iter().all(|&size| size > 1 && sizes.iter().all(|&other| other <= 4 * size))
        && (open.contains(&(price + 1)) && table.distinct(price + 1) == 2)
        && columns.role(price + 1).is_none_or(|role| role == Role::Value)
        && !price.checked_sub(1).is_some_and(may_be_item)
}
