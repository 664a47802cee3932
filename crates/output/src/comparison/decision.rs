//! What a comparison comes to: which public lists beat the seller's own, and what the others trade.

use std::cmp::Ordering;

use robust_pricing_mechanisms::{Approach, Choice, Comparison};
use robust_pricing_model::text::grouped;
use robust_pricing_model::{Decimal, Market};

use super::gains;
use super::lines::{Line, is_public};
use crate::typical::roughly;

/// The seller's list if there is one, and the other public lists.
fn public<'l, 'a>(lines: &'l [Line<'a>]) -> (Option<&'a Choice>, Vec<&'l Line<'a>>) {
    let current = lines.iter().map(|line| line.choice).find(|choice| choice.approach == Approach::Current);
    (
        current,
        lines
            .iter()
            .filter(|line| is_public(line.choice) && line.choice.approach != Approach::Current)
            .collect(),
    )
}

/// The list to look at first: the best in the sum of both figures, among those that beat the seller's if any does.
pub(super) fn leading<'l, 'a>(lines: &'l [Line<'a>]) -> Option<&'l Line<'a>> {
    let (current, lists) = public(lines);
    let rank = |line: &Line| {
        let choice = line.choice;
        let beats = current.is_some_and(|current| choice.beats(current));
        choice
            .gain
            .map_or((beats.into(), choice.profit.to_f64() + choice.typical.profit.to_f64()), gains::rank)
    };
    lists.into_iter().rev().max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal))
}

/// The verdict, and then a sentence for each list. It is empty where there is no public list.
pub(crate) fn sentences(lines: &[Line], market: &Market, comparison: &Comparison) -> Vec<String> {
    let ((current, lists), Some(leading)) = (public(lines), leading(lines)) else { return Vec::new() };
    let mut sentences = match current.filter(|_| market.is_sample()) {
        Some(current) => gains::sentences(leading, &lists, current, market, comparison),
        None => verdict_and_trades(current, &lists),
    };
    if comparison.current_breaks_rules {
        sentences[0] += " Your prices do not keep the price rules.";
    }
    // The best of many lists on one sample owes something to that sample's luck.
    let caveat = match market.is_sample() {
        true => current
            .is_none()
            .then_some("The lists were fitted to this sample, so expect somewhat less from other buyers."),
        false => market
            .refusals()
            .next()
            .map(|_| "The figures hold only for those who answered, since no population was given."),
    };
    sentences.extend(caveat.map(String::from));
    sentences
}

fn verdict_and_trades(current: Option<&Choice>, lists: &[&Line]) -> Vec<String> {
    let Some((first, others)) = lists.split_first() else { return Vec::new() };
    let Some(current) = current else {
        let (guarantee, typical) = (grouped(first.choice.profit), first.choice.typical.profit);
        let figures = format!("guarantees {guarantee}, and typically earns {}", roughly([typical])(typical));
        let opening = match others {
            [] if first.folded.is_empty() => format!("The {} {figures}.", first.name()),
            [] => format!("One public list is the best found on both counts: it {figures}."),
            _ => format!("Of the public lists, the safest {figures}."),
        };
        let trades = others
            .iter()
            .map(|line| format!("Against that, the {} {}.", line.name(), trade(line.choice, first.choice)));
        return [opening].into_iter().chain(trades).collect();
    };
    let is_better_twice =
        |line: &&&Line| line.choice.profit > current.profit && typically(line.choice, current).is_gt();
    let winners: Vec<String> =
        lists.iter().filter(is_better_twice).map(|line| line.label().to_lowercase()).collect();
    let verdict = match (&winners[..], lists.iter().find(|line| line.choice.beats(current))) {
        ([one], _) => format!("The {one} list beats your prices on both counts."),
        ([some @ .., last], _) => {
            format!("The {} and {last} lists beat your prices on both counts.", some.join(", "))
        }
        ([], Some(line)) if line.choice.profit > current.profit => {
            format!("The {} guarantees more than your prices, and typically earns as much.", line.name())
        }
        ([], Some(line)) => {
            format!("The {} typically earns more than your prices, and guarantees as much.", line.name())
        }
        ([], None) => "No list was found that beats your prices on both counts.".to_owned(),
    };
    let trades = lists.iter().map(|line| format!("The {} {}.", line.name(), trade(line.choice, current)));
    [verdict].into_iter().chain(trades).collect()
}

/// Typical profits are equal unless they differ by more than their errors.
fn typically(choice: &Choice, other: &Choice) -> Ordering {
    if choice.typical.differs_from(other.typical) {
        choice.typical.profit.cmp(&other.typical.profit)
    } else {
        Ordering::Equal
    }
}

/// As in "guarantees 20 more, but typically earns 5 less".
fn trade(choice: &Choice, other: &Choice) -> String {
    if choice.has_prices_of(other) {
        return "has the same prices".to_owned();
    }
    let gap = |one: Decimal, other: Decimal| one.distance(other).unwrap_or_default();
    let in_words = |order: Ordering, gap: String, same: &str| match order {
        Ordering::Greater => format!("{gap} more"),
        Ordering::Less => format!("{gap} less"),
        Ordering::Equal => same.to_owned(),
    };
    let (surely, usually) = (choice.profit.cmp(&other.profit), typically(choice, other));
    let typical = [choice.typical.profit, other.typical.profit];
    format!(
        "guarantees {}, {} typically earns {}",
        in_words(surely, grouped(gap(choice.profit, other.profit)), "the same"),
        if surely.is_ne() && usually == surely.reverse() { "but" } else { "and" },
        in_words(usually, roughly(typical)(gap(typical[0], typical[1])), "about the same")
    )
}
