//! What was read, in words.

use std::collections::HashMap;

use robust_pricing_model::{Market, Term};

use crate::error::quoted;
use crate::text::{counted, list};
use crate::words::folded;

/// How many items are named.
const MOST_NAMED: usize = 6;

pub(super) fn of_market(market: &Market, buyers_from: &str) -> String {
    let (buyers, items) = (market.buyer_names(), market.item_names());
    let mut parts = vec![
        format!("{}, {buyers_from}", counted(buyers.len(), "buyer")),
        format!("{}: {}", counted(items.len(), "item"), list(items, MOST_NAMED)),
        match market.scenario_names().len() {
            0 if market.is_known() => "known values".to_owned(),
            0 => "ranges".to_owned(),
            count => format!("values in {}", counted(count, "scenario")),
        },
    ];
    let mut terms: Vec<&str> = market.terms().present().into_iter().map(Term::name).collect();
    if market.demands().values().iter().any(|&demand| demand != 1) {
        terms.insert(0, "demand");
    }
    if !terms.is_empty() {
        parts.push(format!("terms: {}", terms.join(", ")));
    }
    parts.join("; ")
}

/// A note on the first two names that people would take for one.
pub(super) fn near_twins(names: &[String]) -> Option<String> {
    let mut seen = HashMap::new();
    let (first, second) = names.iter().find_map(|name| Some((seen.insert(folded(name), name)?, name)))?;
    let difference = match first.to_lowercase() == second.to_lowercase() {
        true => "letter case",
        false => "width, spacing or a final stop",
    };
    Some(format!("{} and {} differ only in {difference}, and count as two", quoted(first), quoted(second)))
}
