//! Rows that compete with each other: the offers of a choice task, and the bids of an auction.

use std::cmp::Ordering::{Greater, Less};

use super::replies::Replies;
use super::survey::Survey;
use crate::amounts::{answer, rough};
use crate::cells::Row;
use crate::error::ReadError;
use crate::forms::conjoint::choice_tasks;
use crate::roles::is_constant_by;
use crate::way::As;
use crate::words::{Fit, Role};

/// Sets of rows with at most one yes each. On a ladder that would be the cheapest, and in an auction the dearest.
pub(super) fn of_choices(survey: &Survey, price: usize) -> Option<ReadError> {
    let Survey { table, who, open, .. } = survey;
    let is_choice = |column: usize, keys: [Option<usize>; 2]| {
        let (tasks, mut picks, mut is_beaten) = (survey.groups(keys, price, column), 0, [false; 2]);
        for task in &tasks {
            let chosen = Vec::from_iter(task.iter().filter(|offer| answer(offer.1) == Some(true)));
            let [chosen] = chosen[..] else { if chosen.is_empty() { continue } else { return false } };
            picks += usize::from(task.len() > 1);
            let others = task.iter().filter(|other| other.0 != chosen.0 && answer(other.1).is_some());
            others.for_each(|other| is_beaten[usize::from(other.0 > chosen.0)] = true);
        }
        picks >= 3 && 3 * picks >= 2 * tasks.len() && is_beaten == [true; 2]
    };
    let has_choices = |&&column: &&usize| {
        let tasks =
            open.iter().copied().filter(|&task| task != column && task != price).map(Some).chain([None]);
        table.filled(column).all(|cell| answer(cell).is_some())
            && !is_constant_by(table, column, *who)
            && tasks.flat_map(|task| [[*who, task], [None, task]]).any(|keys| is_choice(column, keys))
    };
    let role = survey.columns.role(price);
    let is_price =
        role != Some(Role::Value) && (survey.is_called_price(price) || (who.is_some() && role.is_none()));
    open.iter().filter(|_| is_price).find(has_choices).map(|&column| choice_tasks(table, column))
}

/// An opening or a closing price is the same for all in one auction, while the bids differ, are of its size, and keep to
/// one side of it. `is_given` says that a flag has named it.
pub(super) fn of_auctions(survey: &Survey, price: usize, is_given: bool) -> Option<ReadError> {
    let (Survey { columns, table, who, item, open, .. }, rows) = (survey, survey.table.rows().len());
    let is_auction = |&column: &usize| {
        let auctions = table.distinct(column);
        column != price
            && !survey.is_called_price(column)
            && auctions > usize::from(who.is_none())
            && rows >= (auctions + 3).max(3 * auctions / 2)
            && is_constant_by(table, price, Some(column))
    };
    // Without a title, the column that seemed to name the respondents may name the auctions.
    let guessed = who.filter(|&who| columns.role(who).is_none() && columns.options.buyer_column.is_none());
    let keys =
        item.iter().copied().chain(guessed).chain(columns.named(Role::Id, Fit::Hint)).chain(open.clone());
    let would_be_taken =
        is_given || survey.is_called_price(price) || columns.role(price) == Some(Role::Value);
    let auction = keys.filter(|_| would_be_taken).find(is_auction)?;
    let sum = |column: usize| table.filled(column).filter_map(rough).map(|ends| ends[1]).sum::<f64>();
    let apart = |&column: &usize| (sum(column) / sum(price)).ln().abs();
    let order = |row: Row, column: usize| rough(row.cell(column))?.partial_cmp(&rough(row.cell(price))?);
    // A bidder's rating is the same in all their bids, and an answer to the price would fall as that rises.
    let is_of_bids = |&column: &usize| {
        let [falls, rises] = Replies::new(columns, survey.groups([None; 2], price, column)).falls_and_rises();
        let is_seldom =
            |side| 10 * table.rows().filter(|&row| order(row, column) == Some(side)).count() <= rows;
        apart(&column) < 2.0
            && falls <= 2 * rises
            && (is_seldom(Less) || is_seldom(Greater))
            && who.iter().chain([&auction]).all(|&key| !is_constant_by(table, column, Some(key)))
    };
    let others =
        open.iter().copied().chain(item.filter(|_| is_given)).chain(columns.named(Role::High, Fit::Dressed));
    let bids = others.filter(is_of_bids).min_by(|a, b| apart(a).total_cmp(&apart(b)))?;
    let fault = format!("is the same for all who share one {}", table.quoted(auction));
    let way = table.way(As("value_column", "has the bids"), &[bids]);
    let of_guessed = guessed.filter(|&guessed| guessed == auction).map(|_| table.argument(&[auction]));
    let way = way.and("repeats", guessed.map(|_| "highest".into())).and("item_column", of_guessed);
    Some(table.blame(price, fault + ", so it is a price that was set, and no bidder's value").or_any([way]))
}
