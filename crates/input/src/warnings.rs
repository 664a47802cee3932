//! Notes on a market that was read, but may not be what was meant.

use std::collections::HashMap;

use robust_pricing_model::Value::{Blank, List};
use robust_pricing_model::{Decimal, Market, Message, Term, message, set};

use crate::error::quoted;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::words::{folded, is_among, is_listed, words};

/// A code for "no answer" is at least this many times any true amount of its item.
const APART: i128 = 5;

pub(crate) fn note(market: &Market, options: &ReadOptions, notes: &mut Notes) {
    notes.extend([market.buyer_names(), market.item_names()].into_iter().filter_map(near_twins));
    notes.extend(codes(market));
    notes.extend(item_of_none(market, options));
    notes.extend(item_of_a_question(market));
    notes.extend(single_copies(market, options));
    notes.extend(no_population(options));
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
fn codes(market: &Market) -> Option<Message> {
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

    Some(message!(
        "{} is far above the other values of {}; if it means no value, give {}",
        found[0],
        quoted(item),
        set("missing", List(found.iter().map(|&code| code.into()).collect()))
    ))
}

/// Studies of choice list "none" beside the goods.
fn item_of_none(market: &Market, options: &ReadOptions) -> Option<Message> {
    let is_none = |name: &&String| {
        let letters: String = name.chars().filter(|letter| letter.is_alphabetic()).collect();
        is_among(
            &folded(&letters),
            "none nothing neither nopurchase nobuy nochoice noneofthese noneoftheabove outsideoption outsidegood optout",
        ) && !is_listed(name, &options.keep)
    };
    let name = market.item_names().iter().find(is_none)?;
    Some(message!(
        "{} was read as an item for sale; if it stands for buying nothing, give {}",
        quoted(name),
        set("ignore", name.as_str())
    ))
}

/// Van Westendorp's questions may stand in a column, as if they were items.
fn item_of_a_question(market: &Market) -> Option<String> {
    let name =
        market.item_names().iter().find(|name| is_among(&words(name).concat(), "toocheap tooexpensive"))?;
    Some(format!("{} was read as an item; Van Westendorp's four questions need a column each", quoted(name)))
}

/// Those who answer a survey are seldom the very buyers.
fn no_population(options: &ReadOptions) -> Option<Message> {
    (options.is_survey() && options.population.is_none()).then(|| {
        message!(
            "the figures hold only for those who answered; for other buyers, give {} with their number",
            set("population", Blank("N"))
        )
    })
}

/// A survey or a table of segments seldom states a supply, and is seldom about unique items.
fn single_copies(market: &Market, options: &ReadOptions) -> Option<Message> {
    let is_survey = options.is_survey() || market.is_sample() || market.terms().has(Term::Count);
    (is_survey && options.supply.is_none() && !market.terms().has(Term::Supply)).then(|| {
        message!("there is one copy of each item; for more, give {}, or a number", set("supply", "unlimited"))
    })
}
