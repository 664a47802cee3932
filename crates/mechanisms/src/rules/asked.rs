//! What the settings ask of posted prices.

use robust_pricing_model::Value::{self, List};
use robust_pricing_model::{Decimal, Setting, set};
use robust_pricing_solvers::Settings;

/// The price rules, as they would be given.
pub(crate) fn price_rules(settings: &Settings) -> Vec<Setting> {
    let repeated =
        |name, values: Vec<Value>| (!values.is_empty()).then(|| set(name, Value::Repeated(values)));
    let chain = |items: &Vec<String>| List(items.iter().map(|item| item.as_str().into()).collect());
    let rules = [
        settings.step.map(|step| set("step", step)),
        settings.ending.map(|ending| set("ending", ending)),
        repeated("ascending", settings.ascending.iter().map(chain).collect()),
        settings.apart.map(|apart| set("apart", apart)),
        repeated("between", settings.between.iter().map(|limits| Value::Word(limits.to_string())).collect()),
    ];
    rules.into_iter().flatten().collect()
}

/// Whether the typical profit counts for more than breaking ties.
pub(crate) fn weighs_typical(settings: &Settings) -> bool {
    settings.floor.is_some() || settings.caution.is_some_and(|caution| caution != Decimal::from(1))
}

/// Whether a setting was given that only posted prices have.
pub fn asks_for_posted(settings: &Settings) -> bool {
    settings.caution.is_some() || settings.floor.is_some() || !price_rules(settings).is_empty()
}
