//! What was read, in words.

use robust_pricing_model::text::{counted, grouped, list};
use robust_pricing_model::{Market, Money, Term};

use crate::error::shortened;
use crate::options::ReadOptions;
use crate::way::GREATEST_AMOUNT;

/// How many items are named.
const MOST_NAMED: usize = 6;
const MOST_VALUED: usize = 3;

/// "r1 values tea at 5 to 10 (6 buyers, 1 item)". The size of an excerpt would say nothing.
pub(crate) fn of_first_buyer(market: &Market, is_excerpt: bool) -> String {
    let (values, buyers) = (market.valuations(), market.buyer_names());
    let amount = |money: Money| market.amount(money.wide()).to_string().replace(GREATEST_AMOUNT, "AMOUNT");
    let value = |pair @ (_, item)| {
        let [low, high] = [values.low[pair], values.high[pair]].map(amount);
        let range = if low == high { low } else { format!("{low} to {high}") };
        format!("{} at {range}", shortened(&market.items()[item]))
    };
    let valued = Vec::from_iter(market.pairs().take(market.item_names().len().min(MOST_VALUED)).map(value));
    let items = counted(market.item_names().len(), "item");
    let size = match (is_excerpt, market.is_sample()) {
        (true, _) => "going by the first rows".to_owned(),
        (false, true) => format!("a sample, {items}"),
        (false, false) => format!("{}, {items}", counted(market.population() as usize, "buyer")),
    };
    let title = if buyers[0].starts_with(char::is_numeric) { "buyer " } else { "" };
    format!("{title}{} values {} ({size})", shortened(&buyers[0]), valued.join(", "))
}

pub(crate) fn of_market(market: &Market, buyers_from: &str, options: &ReadOptions) -> String {
    let (buyers, items) = (market.buyer_names(), market.item_names());
    let (rows, population) = (counted(buyers.len(), "row"), grouped(market.population()));
    let mut parts = vec![
        match (&market.terms().sample, market.terms().has(Term::Count)) {
            (Some(sample), _) => {
                let answers = counted(sample.size() as usize, "answer");
                let tallied =
                    if sample.size() > buyers.len() as u64 { format!(" in {rows}") } else { String::new() };
                format!("a sample of {answers}{tallied} for {population} buyers, {buyers_from}")
            }
            (None, true) => format!("{population} buyers in {rows}, {buyers_from}"),
            (None, false) => format!("{}, {buyers_from}", counted(buyers.len(), "buyer")),
        },
        format!("{}: {}", counted(items.len(), "item"), list(items, MOST_NAMED)),
        match (market.scenario_names().len(), market.is_known(), options.spread) {
            (0, true, Some(spread)) => format!("known values, give or take {spread}"),
            (0, true, None) => "known values".to_owned(),
            (0, false, _) => "ranges".to_owned(),
            (count, ..) => format!("values in {}", counted(count, "scenario")),
        },
    ];
    parts.extend(options.scale.map(|scale| format!("values multiplied by {scale}")));
    let mut terms: Vec<&str> = market.terms().present().into_iter().map(Term::name).collect();
    if market.demands().values().iter().any(|&demand| demand != 1) {
        terms.insert(0, "demand");
    }
    parts.extend((!terms.is_empty()).then(|| format!("terms: {}", terms.join(", "))));
    parts.join("; ")
}
