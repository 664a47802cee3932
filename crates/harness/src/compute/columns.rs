//! The order in which parameters are stored and shown.

use robust_pricing_input::Parameters;

/// The columns that every table has, in their order. Any other parameter follows them, by name,
/// in the tables that use it. Stored keys depend on this order.
pub(crate) const COLUMNS: [&str; 13] = [
    "family",
    "k",
    "buyers",
    "items",
    "min",
    "max",
    "delta",
    "demand",
    "spread",
    "wanted",
    "scenarios",
    "welfare_weight",
    "file",
];

/// The parameters that give the size of a market.
pub(crate) const SIZES: [&str; 3] = ["k", "buyers", "items"];

/// Puts the names of parameters in the order of the columns, each once.
pub(crate) fn in_order<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut names: Vec<&str> = names.into_iter().collect();
    names.sort_unstable_by_key(|name| {
        (COLUMNS.iter().position(|column| column == name).unwrap_or(COLUMNS.len()), *name)
    });
    names.dedup();
    names
}

/// Names and values, in the order of the columns.
pub(crate) fn listed(parameters: &Parameters) -> impl Iterator<Item = (&str, &str)> {
    in_order(parameters.names()).into_iter().map(|name| (name, parameters.get(name)))
}
