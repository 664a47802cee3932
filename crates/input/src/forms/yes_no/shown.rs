//! Prices that were shown are not values. Whoever asked has set them, and the answer is in another column.

use std::cmp::Ordering::{Greater, Less};
use std::collections::HashMap;

use super::layouts::{ANSWER_TITLES, MOST_POINTS, PRICE_TITLES, share_of_answers, with_prices_in_columns};
use super::replies::{Kind, MOST_COMPARED, Replies};
use crate::amounts::{answer, rough};
use crate::cells::{Cell, Row};
use crate::error::{ReadError, Result};
use crate::forms::conjoint::choice_tasks;
use crate::layout::{Holds, Table};
use crate::roles::{Columns, is_constant_by};
use crate::words::{Fit, Role};

/// How many rows and columns are looked at.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_COLUMNS: usize = 30;
/// A survey shows no more different prices than this.
const FEW_PRICES: usize = 30;
/// Unless all get the same prices, fewer pairs of answers may fall with the price by chance.
const ENOUGH: usize = 20;

/// The signs that a column's prices were set.
struct Prices {
    column: usize,
    are_called_so: bool,
    are_few: bool,
    are_the_same_for_all: bool,
}

struct Survey<'a, 'c, 't> {
    columns: &'c Columns<'a, 't>,
    /// The first rows.
    table: Table<'a>,
    /// The columns that name the respondents, if some have several rows, and the items.
    who: Option<usize>,
    item: Option<usize>,
    /// The others, but for those that a flag or a title has explained.
    open: Vec<usize>,
}

/// Refuses a table in which shown prices would be taken for values, or whose answers are not those of `--form yes-no`.
/// `has_questions` says that these have been found.
pub(in crate::forms) fn refuse(columns: &mut Columns, has_questions: bool) -> Result<()> {
    let options = columns.options;
    let given =
        options.value_columns.first().and_then(|name| columns.table.column_for("value_column", name).ok());
    let mut named = [Role::Value, Role::Low].into_iter().flat_map(|role| columns.named(role, Fit::Dressed));
    let taken = given.or_else(|| named.find(|&column| share_of_answers(columns, column) < Some(0.9)));
    // A `bid` may be one that was asked about, but a `value` or a `low` is the buyer's own.
    let is_own = |column: usize| {
        columns.role(column).is_some_and(|role| role.is_end() || role == Role::Value)
            && !columns.mentions(column, "bid offer amount")
    };
    if taken.is_some_and(is_own) {
        return Ok(());
    }
    let survey = Survey::of(columns);
    let mut prices = taken.map_or(survey.open.clone(), |column| vec![column]);
    prices.retain(|&column| {
        columns.is_free(column)
            && survey.table.holds(column) == Holds::Amounts
            && share_of_answers(columns, column) < Some(0.9)
    });
    prices.sort_by_key(|&column| !survey.is_called_price(column));
    let fault = prices.into_iter().find_map(|price| {
        let of_auction = || survey.of_auctions(price, given.is_some()).filter(|_| !options.is_survey());
        survey.of_choices(price).or_else(|| survey.of_answers(price, has_questions)).or_else(of_auction)
    });
    fault.map_or(Ok(()), |fault| columns.doubt(fault, given.is_some() && !options.is_survey()))
}

impl<'a, 'c, 't> Survey<'a, 'c, 't> {
    fn of(columns: &'c Columns<'a, 't>) -> Self {
        let (table, options) = (columns.table.first_rows(SAMPLE_ROWS), columns.options);
        let called = |name: &Option<String>| name.as_ref().map(|name| table.columns_called(name));
        let item =
            called(&options.item_column).unwrap_or(columns.named(Role::Item, Fit::Hint)).first().copied();
        let mut names = called(&options.buyer_column)
            .unwrap_or([Role::Buyer, Role::Id].map(|role| columns.named(role, Fit::Hint)).concat());
        if names.is_empty() && options.buyer_column.is_none() {
            let first = columns.free().find(|&column| !table.titles[column].text().is_empty());
            names.extend(
                first.filter(|&column| {
                    columns.role(column).is_none() && !columns.mentions(column, PRICE_TITLES)
                }),
            );
        }
        let who = names.iter().copied().find(|&column| !table.is_key(&[column]));
        let is_open = |&column: &usize| {
            let role = table.titles[column].sure_role();
            matches!(
                role,
                None | Some(Role::Price | Role::Value | Role::Cost | Role::Quantity | Role::Demand)
            ) && ![who, item].contains(&Some(column))
                && !called(&options.count_column).is_some_and(|counts| counts.contains(&column))
                && !table.titles[column].text().is_empty()
        };
        Self {
            open: columns.free().take(SAMPLE_COLUMNS).filter(is_open).collect(),
            columns,
            table,
            who,
            item,
        }
    }

    fn is_called_price(&self, column: usize) -> bool {
        self.columns.mentions(column, PRICE_TITLES)
    }

    /// The prices and the cells of `column`, for each set of rows that agree in `keys`.
    fn groups(&self, keys: [Option<usize>; 2], price: usize, column: usize) -> Vec<Vec<(f64, Cell<'a>)>> {
        let mut groups = HashMap::<_, Vec<_>>::new();
        let priced = |row: Row<'a>| Some((rough(row.cell(price))?[0], row.cell(column)));
        for row in self.table.rows() {
            groups.entry(keys.map(|key| key.map(|key| row.cell(key).text))).or_default().extend(priced(row));
        }
        let mut groups = Vec::from_iter(groups);
        groups.sort_by_key(|group| group.0);
        groups.into_iter().map(|group| group.1).collect()
    }

    /// Sets of rows with at most one yes each. On a ladder that would be the cheapest, and in an auction the dearest.
    fn of_choices(&self, price: usize) -> Option<ReadError> {
        let is_yes_or_no = |&&column: &&usize| {
            self.table.filled(column).all(|cell| answer(cell).is_some())
                && !is_constant_by(&self.table, column, self.who)
        };
        let is_choice = |column: usize, keys: [Option<usize>; 2]| {
            let (tasks, mut picks, mut is_beaten) = (self.groups(keys, price, column), 0, [false; 2]);
            for task in &tasks {
                let chosen = Vec::from_iter(task.iter().filter(|offer| answer(offer.1) == Some(true)));
                let [chosen] = chosen[..] else { if chosen.is_empty() { continue } else { return false } };
                picks += usize::from(task.len() > 1);
                task.iter()
                    .filter(|other| other.0 != chosen.0 && answer(other.1).is_some())
                    .for_each(|other| is_beaten[usize::from(other.0 > chosen.0)] = true);
            }
            picks >= 3 && 3 * picks >= 2 * tasks.len() && is_beaten == [true; 2]
        };
        let has_bids = self.columns.role(price) == Some(Role::Value);
        let is_price =
            self.is_called_price(price) || (self.who.is_some() && self.columns.role(price).is_none());
        let column =
            self.open.iter().filter(|_| is_price && !has_bids).filter(is_yes_or_no).find(|&&column| {
                let tasks = self
                    .open
                    .iter()
                    .copied()
                    .filter(|&task| task != column && task != price)
                    .map(Some)
                    .chain([None]);
                tasks.flat_map(|task| [[self.who, task], [None, task]]).any(|keys| is_choice(column, keys))
            })?;
        Some(choice_tasks(&self.table, *column))
    }

    /// The columns that tell one respondent's answers on one item from the others; none if each has only one.
    fn keys(&self) -> Option<[Option<usize>; 2]> {
        let keys = [Some(self.who?), self.item];
        (!self.table.is_key(&Vec::from_iter(keys.into_iter().flatten()))).then_some(keys)
    }

    /// None unless the column's title or its amounts give reason to look for answers to it.
    fn prices(&self, column: usize) -> Option<Prices> {
        let table = &self.table;
        let are_few = (2..=FEW_PRICES.min(table.rows().len() / 2)).contains(&table.distinct(column));
        let are_the_same_for_all = are_few && self.keys().is_some() && self.are_the_same_for_all(column);
        let has_no_amounts =
            |&other: &usize| table.holds(other) != Holds::Amounts || table.distinct(other) <= 2;
        let is_alone = || self.open.iter().filter(|&&other| other != column).all(has_no_amounts);
        let are_called_so = self.is_called_price(column);
        let prices = Prices { column, are_called_so, are_few, are_the_same_for_all };
        (are_called_so || are_the_same_for_all || (are_few && is_alone())).then_some(prices)
    }

    /// The replies in `column`, if they answer the `prices`; and how plainly: by their words, and by falling with the price.
    fn replies(&self, prices: &Prices, column: usize) -> Option<([bool; 2], usize, Replies<'a>)> {
        let (columns, table, keys) = (self.columns, &self.table, self.keys());
        if column == prices.column || is_constant_by(table, column, self.who) {
            return None;
        }
        let replies = Replies::new(columns, self.groups(keys.unwrap_or_default(), prices.column, column));
        let (are_known, [falls, rises]) = (replies.are_known(), replies.falls_and_rises());
        let is_small = prices.are_called_so
            && !self.is_called_price(column)
            && (replies.are_ratings() || replies.run_out());
        // Other words answer only if they repeat. Those of which each respondent has one each name items.
        let repeat = |who: usize| table.distinct(column) <= MOST_POINTS && !table.is_key(&[who, column]);
        let may_answer = are_known
            || (replies.are_numbers && (keys.is_some() || is_small))
            || (prices.are_the_same_for_all && self.who.is_some_and(repeat));
        let fall = match keys {
            Some(_) => falls >= (5 * rises).max(if prices.are_the_same_for_all { 3 } else { ENOUGH }),
            // By three standard deviations, as in a rank-sum test.
            None => {
                falls.saturating_sub(rises).pow(2)
                    > 3 * table.rows().len().min(MOST_COMPARED) * (falls + rises)
            }
        };
        let is_called_so = are_known || (prices.are_few && columns.mentions(column, ANSWER_TITLES));
        let is_scale = prices.are_called_so && is_called_so && replies.kind(columns, column) == Kind::Scale;
        let are_set = (prices.are_the_same_for_all && prices.are_called_so) || (prices.are_few && fall);
        (is_scale || (may_answer && are_set)).then_some(([is_scale || are_known, fall], column, replies))
    }

    fn of_answers(&self, price: usize, has_questions: bool) -> Option<ReadError> {
        let (columns, table, options) = (self.columns, &self.table, self.columns.options);
        let prices = self.prices(price).filter(|_| options.yes.is_empty())?;
        let found = self.open.iter().rev().filter_map(|&column| self.replies(&prices, column));
        let (_, column, replies) = found.max_by_key(|found| found.0)?;
        // With one row each and no title to go by, the amounts may as well be stated, and the answers be about something else.
        let (is_doubtful, is_given) =
            (self.keys().is_none() && !prices.are_called_so, !options.value_columns.is_empty());
        if (has_questions && replies.kind(columns, column) == Kind::YesNo)
            || (is_doubtful && is_given && !options.is_survey())
        {
            return None;
        }
        // Naming one pair of columns would leave out any others.
        let [digits, own_digits] = [price, column].map(|column| table.titles[column].digits());
        let are_found = with_prices_in_columns(columns)
            .ok()
            .flatten()
            .is_some_and(|questions| questions.iter().any(|question| question.column() == column));
        let are_named = is_given
            || are_found
            || (!digits.is_empty() && digits == own_digits)
            || (prices.are_called_so && columns.mentions(column, ANSWER_TITLES));
        let flags = (!are_named).then(|| ("value_column", table.argument(&[price, column])));
        let fault = replies.refusal(columns, column, Vec::from_iter(flags));
        Some(match () {
            () if is_doubtful => table.or(fault, "value_column", &[price], "is what each buyer would pay"),
            () if prices.are_called_so || !replies.are_numbers || replies.run_out() => fault,
            () => table.or(fault, "item_column", &[price], "names the items"),
        })
    }

    /// Whether most respondents get the very same amounts. Those that count up by one number their rows, unless they are called prices.
    fn are_the_same_for_all(&self, price: usize) -> bool {
        let (groups, mut sets) =
            (self.groups([self.who, None], price, price), HashMap::<Vec<u64>, usize>::new());
        for group in &groups {
            let mut amounts = Vec::from_iter(group.iter().map(|shown| shown.0));
            amounts.sort_by(f64::total_cmp);
            let has_steps = amounts.windows(2).any(|pair| {
                pair[1] - pair[0] > f64::from(!self.is_called_price(price))
                    || pair[1].fract() != pair[0].fract()
            });
            *sets.entry(amounts.into_iter().map(f64::to_bits).collect()).or_default() +=
                usize::from(has_steps);
        }
        sets.into_values()
            .any(|count| count > 2 - usize::from(self.is_called_price(price)) && 2 * count > groups.len())
    }

    /// An opening or a closing price is the same for all in one auction, while the bids differ, are of its size, and keep to one side of it.
    fn of_auctions(&self, price: usize, is_given: bool) -> Option<ReadError> {
        let (table, rows) = (&self.table, self.table.rows().len());
        let is_auction = |&column: &usize| {
            let auctions = table.distinct(column);
            column != price
                && !self.is_called_price(column)
                && auctions > usize::from(self.who.is_none())
                && rows >= (auctions + 3).max(3 * auctions / 2)
                && is_constant_by(table, price, Some(column))
        };
        // Without a title, the column that seemed to name the respondents may name the auctions.
        let guessed = self
            .who
            .filter(|&who| self.columns.role(who).is_none() && self.columns.options.buyer_column.is_none());
        let keys = [
            self.item.into_iter().chain(guessed).collect(),
            self.columns.named(Role::Id, Fit::Hint),
            self.open.clone(),
        ]
        .concat();
        let auction =
            keys.into_iter().filter(|_| is_given || self.is_called_price(price)).find(is_auction)?;
        let sum = |column: usize| table.filled(column).filter_map(rough).map(|ends| ends[1]).sum::<f64>();
        let apart = |&column: &usize| (sum(column) / sum(price)).ln().abs();
        // A bidder's rating is the same in all their bids, and an answer to the price would fall as that rises.
        let is_of_bidder =
            |column: usize, who: usize| !table.is_key(&[who]) && is_constant_by(table, column, Some(who));
        let order = |row: Row, column: usize| rough(row.cell(column))?.partial_cmp(&rough(row.cell(price))?);
        let is_of_bids = |&column: &usize| {
            let [falls, rises] =
                Replies::new(self.columns, self.groups([None; 2], price, column)).falls_and_rises();
            apart(&column) < 2.0
                && rises >= 2 * falls
                && [Less, Greater].into_iter().any(|side| {
                    10 * table.rows().filter(|&row| order(row, column) == Some(side)).count() <= rows
                })
                && !is_constant_by(table, column, Some(auction))
                && !self.who.is_some_and(|who| is_of_bidder(column, who))
        };
        let others = self.open.iter().copied().chain(self.item.filter(|_| is_given));
        let bids = others.filter(is_of_bids).min_by(|a, b| apart(a).total_cmp(&apart(b)))?;
        let fault = format!(
            "{} is the same for all who share one {}, so it is a price that was set, and no bidder's value",
            table.quoted(price),
            table.quoted(auction)
        );
        let flags =
            [Some(("value_column", table.argument(&[bids]))), guessed.map(|_| ("repeats", "highest".into()))];
        let condition = format!("{} has the bids", table.quoted(bids));
        Some(table.refuse(price, fault).or_all(flags.into_iter().flatten().collect(), condition))
    }
}
