//! Notes on a market that was read, but may not be what was meant.

use std::collections::HashMap;

use robust_pricing_model::Value::{Blank, List};
use robust_pricing_model::{Decimal, Market, Term, message, set};

use crate::error::quoted;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::words::{folded, is_among, is_listed};

/// A code for "no answer" is at least this many times any true amount of its item.
const APART: i128 = 5;
/// What studies of choice call the offer of nothing.
const NONES: &str = "none nothing neither nopurchase nobuy nochoice noneofthese noneoftheabove outsideoption outsidegood optout";

pub(crate) fn note(market: &Market, options: &ReadOptions, notes: &mut Notes) {
    notes.extend([market.buyer_names(), market.item_names()].into_iter().filter_map(near_twins));
    if let Some((item, found)) = codes(market) {
        let note =
            format!("{} is far above the other values of {}; if it means no value", found[0], quoted(item));
        notes.advise(note, "missing", List(found.into_iter().map(Into::into).collect()));
    }
    let letters = |name: &str| folded(&name.replace(|letter: char| !letter.is_alphabetic(), ""));
    let items = || market.item_names().iter().filter(|name| !is_listed(name, &options.keep));
    let item_called = |known: &str| items().find(|name| is_among(&letters(name), known));
    if let Some(name) = item_called(NONES) {
        let note = format!("{} was read as an item for sale; if it stands for buying nothing", quoted(name));
        notes.advise(note, "ignore", name.as_str());
    }
    if let Some(name) = item_called("toocheap tooexpensive").map(|name| quoted(name)) {
        notes.push(format!("{name} was read as an item; Van Westendorp's four questions need a column each"));
    }
    // A survey or a table of segments seldom states a supply, and is seldom about unique items.
    let is_of_many = options.is_survey() || market.is_sample() || market.terms().has(Term::Count);
    if is_of_many && options.supply.is_none() && !market.terms().has(Term::Supply) {
        let flag = set("supply", "unlimited");
        notes.push(message!("there is one copy of each item; for more, give {}, or a number", flag));
    }
    // Those who answer a survey are seldom the very buyers.
    if options.is_survey() && options.population.is_none() {
        let note = "the figures hold only for those who answered; for other buyers";
        notes.push(message!("{note}, give {} with their number", set("population", Blank("N"))));
    }
}

/// A note on the first two names that people would take for one.
fn near_twins(names: &[String]) -> Option<String> {
    let mut seen = HashMap::new();
    let (first, second) = names.iter().find_map(|name| Some((seen.insert(folded(name), name)?, name)))?;
    let is_case = first.to_lowercase() == second.to_lowercase();
    let difference = if is_case { "letter case" } else { "width, spacing or a final stop" };
    Some(format!("{} and {} differ only in {difference}, and count as two", quoted(first), quoted(second)))
}

/// Surveys write 999 or 9999 where somebody gave no answer.
fn codes(market: &Market) -> Option<(&String, Vec<Decimal>)> {
    let unit = 10i128.pow(market.decimals());
    let nines: Vec<i128> = (2..10).map(|digits| (10i128.pow(digits) - 1) * unit).collect();
    let high = &market.valuations().high;
    market.items().iter().find_map(|(item, name)| {
        if !nines.contains(&high.greatest_of(item).wide()) {
            return None;
        }
        let amounts = || high.listed_of(item).map(|(_, amount)| amount.wide());
        let usual = amounts().filter(|amount| !nines.contains(amount)).max().filter(|&usual| usual > 0)?;
        let is_code = |&&code: &&i128| code >= APART * usual && amounts().any(|amount| amount == code);
        let found: Vec<Decimal> = nines.iter().filter(is_code).map(|&code| market.amount(code)).collect();
        (!found.is_empty()).then_some((name, found))
    })
}
