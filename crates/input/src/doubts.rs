//! Notes on a market that was read, but may not be what was meant.

use std::collections::HashMap;

use robust_pricing_model::text::argument;
use robust_pricing_model::{Decimal, Market, Term};

use crate::error::quoted;
use crate::options::{Form, ReadOptions};
use crate::words::{folded, is_among, is_listed, words};

/// A code for "no answer" is at least this many times any true amount of its item.
const APART: i128 = 5;

pub(crate) fn about(market: &Market, options: &ReadOptions) -> impl Iterator<Item = String> {
    let twins = [market.buyer_names(), market.item_names()].map(near_twins);
    twins
        .into_iter()
        .chain([
            codes(market),
            item_of_none(market, options),
            item_of_a_question(market),
            single_copies(market, options),
        ])
        .flatten()
}

/// A note on the first two names that people would take for one.
fn near_twins(names: &[String]) -> Option<String> {
    let mut seen = HashMap::new();
    let (first, second) = names.iter().find_map(|name| Some((seen.insert(folded(name), name)?, name)))?;
    let difference = match first.to_lowercase() == second.to_lowercase() {
        true => "letter case",
        false => "width, spacing or a final stop",
    };
    Some(format!("{} and {} differ only in {difference}, and count as two", quoted(first), quoted(second)))
}

/// Surveys write 999 or 9999 where somebody gave no answer.
fn codes(market: &Market) -> Option<String> {
    let unit = 10i128.pow(market.decimals());
    let nines: Vec<i128> = (2..10).map(|digits| (10i128.pow(digits) - 1) * unit).collect();
    let high = &market.valuations().high;
    let (item, found) = market.items().iter().find_map(|(item, name)| {
        if !nines.contains(&high.greatest_of(item).wide()) {
            return None;
        }
        let amounts = || high.listed_of(item).map(|(_, amount)| amount.wide());
        let usual = amounts().filter(|amount| !nines.contains(amount)).max().filter(|&usual| usual > 0)?;
        let is_code = |&&code: &&i128| code >= APART * usual && amounts().any(|amount| amount == code);
        let found: Vec<Decimal> = nines.iter().filter(is_code).map(|&code| market.amount(code)).collect();
        (!found.is_empty()).then_some((name, found))
    })?;
    let found = Vec::from_iter(found.iter().map(Decimal::to_string));
    Some(format!(
        "{} is far above the other values of {}; if it means no value, give --missing {}",
        found[0],
        quoted(item),
        found.join(",")
    ))
}

/// Studies of choice list "none" beside the goods.
fn item_of_none(market: &Market, options: &ReadOptions) -> Option<String> {
    let is_none = |name: &&String| {
        let letters: String = name.chars().filter(|letter| letter.is_alphabetic()).collect();
        is_among(
            &folded(&letters),
            "none nothing neither nopurchase nobuy nochoice noneofthese noneoftheabove outsideoption outsidegood optout",
        ) && !is_listed(name, &options.keep)
    };
    let name = market.item_names().iter().find(is_none)?;
    Some(format!(
        "{} was read as an item for sale; if it stands for buying nothing, give --ignore {}",
        quoted(name),
        argument(name)
    ))
}

/// Van Westendorp's questions may stand in a column, as if they were items.
fn item_of_a_question(market: &Market) -> Option<String> {
    let name =
        market.item_names().iter().find(|name| is_among(&words(name).concat(), "toocheap tooexpensive"))?;
    Some(format!("{} was read as an item; Van Westendorp's four questions need a column each", quoted(name)))
}

/// A survey or a table of segments seldom states a supply, and is seldom about unique items.
fn single_copies(market: &Market, options: &ReadOptions) -> Option<String> {
    let is_survey = matches!(options.form, Some(Form::YesNo | Form::VanWestendorp))
        || market.is_sample()
        || market.terms().has(Term::Count);
    (is_survey && options.supply.is_none() && !market.terms().has(Term::Supply))
        .then(|| "there is one copy of each item; for more, give --supply unlimited, or a number".to_owned())
}
