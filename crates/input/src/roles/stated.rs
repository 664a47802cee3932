//! A survey of one good has one column of stated prices among ratings, ages and other prices. Those are no items.

use std::collections::HashSet;

use super::columns::Columns;
use super::parts::ItemColumns;
use crate::error::Result;
use crate::layout::Title;
use crate::way::{As, Way};
use crate::words::{Fit, Role, is_among, words};

/// How much a title sounds like a price that the buyer has stated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sound {
    Unknown,
    Price,
    WillingnessToPay,
}

fn sound(title: &Title) -> Sound {
    // The lowest row of a header has the question.
    let question = Title::new(title.parts.iter().rfind(|part| !part.is_empty()).map_or("", String::as_str));
    let asks = |pair: &[String]| is_among(&pair[0], "would you to d") && pair[1] == "pay";
    match title.role {
        _ if words(question.text()).windows(2).any(asks) => Sound::WillingnessToPay,
        _ if question.mentions("wtp willing willingness zahlungsbereitschaft") => Sound::WillingnessToPay,
        // A "current price" or a "list price" is not their own.
        Some((Role::Price, Fit::Own)) => Sound::Price,
        Some((Role::Price, Fit::Hint)) if question.mentions("price") => Sound::Price,
        _ => Sound::Unknown,
    }
}

/// Those of the `candidates` whose titles sound most like stated prices.
pub(super) fn likeliest(columns: &Columns, candidates: &[usize]) -> Vec<usize> {
    let sound = |&column: &usize| sound(&columns.table.titles[column]);
    let best = candidates.iter().map(sound).max();
    candidates.iter().copied().filter(|column| Some(sound(column)) == best).collect()
}

/// Refuses items of which only some are called prices.
pub(super) fn refuse_among_others(columns: &Columns, items: &[ItemColumns]) -> Result<()> {
    let (table, firsts) = (&*columns.table, Vec::from_iter(items.iter().map(|item| item.source.first())));
    if items.len() < 2 || columns.options.is_matrix() {
        return Ok(());
    }
    let best = HashSet::<usize>::from_iter(likeliest(columns, &firsts));
    let (prices, others): (Vec<_>, Vec<_>) =
        items.iter().partition(|item| best.contains(&item.source.first()));
    let Some(other) = others.iter().find(|item| !columns.is_kept(&item.name)) else { return Ok(()) };
    let price = table.quoted(prices[0].source.first());
    let fault = format!("does not look like a price that buyers have stated, as {price} does");
    let all = table.argument(&Vec::from_iter(prices.iter().flat_map(|item| item.source.columns())));
    Err((table.blame(other.source.first(), fault))
        .or_any((prices.len() > 1).then(|| Way::new("items", all, "only those are prices")))
        .or_any([table.way(As::VALUE, &prices[0].source.to_vec()), Way::matrix()]))
}
