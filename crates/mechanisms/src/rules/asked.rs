//! What the settings ask of posted prices.

use robust_pricing_model::Decimal;
use robust_pricing_solvers::Settings;

/// The price rules, each as the name and the text of a setting.
pub fn price_rules(settings: &Settings) -> Vec<(&'static str, String)> {
    let mut rules = Vec::from_iter(settings.step.map(|step| ("step", step.to_string())));
    rules.extend(settings.ending.map(|ending| ("ending", ending.to_string())));
    rules.extend(settings.ascending.iter().map(|chain| ("ascending", chain.join(","))));
    rules.extend(settings.between.iter().map(|limits| ("between", limits.to_string())));
    rules
}

/// Whether the typical profit counts for more than breaking ties.
pub(crate) fn weighs_typical(settings: &Settings) -> bool {
    settings.floor.is_some() || settings.caution.is_some_and(|caution| caution != Decimal::from(1))
}

/// Whether a setting was given that only posted prices have.
pub fn asks_for_posted(settings: &Settings) -> bool {
    settings.caution.is_some() || settings.floor.is_some() || !price_rules(settings).is_empty()
}
