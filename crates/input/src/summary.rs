//! What was read, in words.

use robust_pricing_model::text::{counted, grouped, list};
use robust_pricing_model::{Market, Term};

use crate::options::ReadOptions;

/// How many items are named.
const MOST_NAMED: usize = 6;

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
        match market.scenario_names().len() {
            0 if market.is_known() => options
                .spread
                .map_or("known values".to_owned(), |spread| format!("known values, give or take {spread}")),
            0 => "ranges".to_owned(),
            count => format!("values in {}", counted(count, "scenario")),
        },
    ];
    parts.extend(options.scale.map(|scale| format!("values multiplied by {scale}")));
    let mut terms: Vec<&str> = market.terms().present().into_iter().map(Term::name).collect();
    if market.demands().values().iter().any(|&demand| demand != 1) {
        terms.insert(0, "demand");
    }
    if !terms.is_empty() {
        parts.push(format!("terms: {}", terms.join(", ")));
    }
    parts.join("; ")
}
