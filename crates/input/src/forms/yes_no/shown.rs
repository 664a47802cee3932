//! Prices that were shown are not values. Whoever asked has set them, and the answer is in another column.

use std::collections::HashMap;

use super::layouts::{ANSWER_TITLES, MOST_POINTS, PRICE_TITLES, is_titled, share_of_answers};
use super::replies::{Kind, Replies};
use crate::amounts::answers::answer;
use crate::amounts::content::rough;
use crate::cells::sheet::{Cell, Row};
use crate::error::{ReadError, Result};
use crate::forms::conjoint::choice_tasks;
use crate::layout::table::{Holds, Table};
use crate::roles::columns::Columns;
use crate::roles::signs::is_constant_by;
use crate::words::{Fit, Role};

/// How many rows and columns are looked at.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_COLUMNS: usize = 30;
/// A survey shows no more different prices than this.
const FEW_PRICES: usize = 20;
/// Where each respondent answers once, fewer cannot show that the answers fall with the price.
const ENOUGH_RESPONDENTS: usize = 20;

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
            && !is_titled(columns, column, "bid offer amount")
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
            called(&options.item_column).unwrap_or(columns.named(Role::Item, Fit::Dressed)).first().copied();
        let mut names = called(&options.buyer_column)
            .unwrap_or([Role::Buyer, Role::Id].map(|role| columns.named(role, Fit::Hint)).concat());
        if names.is_empty() && options.buyer_column.is_none() {
            let first = columns.free().find(|&column| !table.titles[column].text().is_empty());
            names.extend(first.filter(|&column| {
                columns.role(column).is_none() && !is_titled(columns, column, PRICE_TITLES)
            }));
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
        is_titled(self.columns, column, PRICE_TITLES)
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
        let is_yes_or_no = |&&column: &&usize| self.table.filled(column).all(|cell| answer(cell).is_some());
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

    fn of_answers(&self, price: usize, has_questions: bool) -> Option<ReadError> {
        let (columns, table, options) = (self.columns, &self.table, self.columns.options);
        let keys = [self.who, self.item];
        let who = self.who.filter(|_| !table.is_key(&Vec::from_iter(keys.into_iter().flatten())));
        let (is_called_price, distinct, rows) =
            (self.is_called_price(price), table.distinct(price), table.rows().len());
        let are_few = (2..=FEW_PRICES.min(rows / 2)).contains(&distinct);
        let are_the_same = who.is_some() && are_few && self.are_the_same_for_all(price);
        let is_alone = || {
            self.open.iter().all(|&other| {
                other == price || table.holds(other) != Holds::Amounts || table.distinct(other) <= 2
            })
        };
        if !(is_called_price || are_the_same || (are_few && is_alone())) || !options.yes.is_empty() {
            return None;
        }
        let judge = |&column: &usize| {
            let replies = Replies::new(
                columns,
                self.groups(if who.is_some() { keys } else { [None; 2] }, price, column),
            );
            let (is_known, [falls, rises]) = (replies.are_known(), replies.falls_and_rises());
            // Other words answer only if they repeat. Those of which each respondent has one each name items.
            let may_answer = is_known
                || who.is_some_and(|who| {
                    replies.are_numbers
                        || (are_the_same
                            && table.distinct(column) <= MOST_POINTS
                            && !table.is_key(&[who, column]))
                });
            let falls = match who {
                Some(_) => falls >= 3 && falls >= 5 * rises,
                None => rows >= ENOUGH_RESPONDENTS && falls > 2 * rises,
            };
            let is_named = is_called_price
                && replies.kind(columns, column) == Kind::Scale
                && (is_known || (are_few && is_titled(columns, column, ANSWER_TITLES)));
            let is_answer =
                is_named || (may_answer && ((are_the_same && is_called_price) || (are_few && falls)));
            is_answer.then_some(((is_named || is_known, falls), column, replies))
        };
        let varies = |&&column: &&usize| column != price && !is_constant_by(table, column, who);
        let (_, column, replies) =
            self.open.iter().rev().filter(varies).filter_map(judge).max_by_key(|found| found.0)?;
        let is_doubtful = who.is_none() && !is_called_price;
        if (has_questions && replies.kind(columns, column) == Kind::YesNo)
            || (is_doubtful && !options.is_survey() && !options.value_columns.is_empty())
        {
            return None;
        }
        let is_titled = is_called_price && is_titled(columns, column, ANSWER_TITLES);
        let flags = (!is_titled && options.value_columns.is_empty())
            .then(|| ("value_column", table.argument(&[price, column])));
        let mut fault = replies.refusal(columns, column, Vec::from_iter(flags));
        if is_doubtful {
            fault = table.or(fault, "value_column", &[price], "is what each buyer would pay");
        } else if !is_called_price && replies.are_numbers && !replies.are_known() {
            fault = table.or(fault, "item_column", &[price], "names the items");
        }
        Some(fault)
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
        sets.into_values().any(|count| count > 1 && 2 * count > groups.len())
    }

    /// An opening or a closing price is the same for all in one auction, while amounts of its size differ. Those are the bids.
    fn of_auctions(&self, price: usize, is_given: bool) -> Option<ReadError> {
        let (table, rows) = (&self.table, self.table.rows().len());
        let is_auction = |&column: &usize| {
            let auctions = table.distinct(column);
            column != price
                && auctions > 0
                && rows >= (auctions + 3).max(3 * auctions / 2)
                && is_constant_by(table, price, Some(column))
        };
        let keys = self
            .item
            .into_iter()
            .chain(self.columns.named(Role::Id, Fit::Hint))
            .chain(self.open.iter().copied());
        let auction = keys.filter(|_| is_given || self.is_called_price(price)).find(is_auction)?;
        let sum = |column: usize| table.filled(column).filter_map(rough).map(|ends| ends[1]).sum::<f64>();
        let apart = |&column: &usize| (sum(column) / sum(price)).ln().abs();
        let is_of_bids = |&column: &usize| {
            apart(&column) < 2.0
                && !is_constant_by(table, column, Some(auction))
                && (self.who.is_none()
                    || !is_constant_by(table, column, self.who)
                    || table.is_key(&[auction, self.who.unwrap_or(auction)]))
        };
        let bids = self
            .open
            .iter()
            .copied()
            .chain(self.item)
            .filter(is_of_bids)
            .min_by(|a, b| apart(a).total_cmp(&apart(b)))?;
        let fault = format!(
            "{} is the same for all who share one {}, so it is a price that was set, and no bidder's value",
            table.quoted(price),
            table.quoted(auction)
        );
        Some(table.or(table.refuse(price, fault), "value_column", &[bids], "has the bids"))
    }
}
