//! Seeded markets, from the parameters of an experiment's grid.

use std::borrow::Cow;
use std::path::Path;

use robust_pricing_input::{GRID_SETTINGS, ParameterError, Parameters, Recipe};
use robust_pricing_model::Market;
use robust_pricing_solvers::Settings;

use crate::defaults;

/// The market that an experiment gives for these names and values of a grid's parameters, such as `("k", "50")`.
/// The `family` is [`defaults::FAMILY`] unless it is among them. Repetitions count from 1.
///
/// # Errors
/// If a parameter is missing, is out of range, or means nothing to the family.
pub fn generate(
    parameters: &[(impl AsRef<str>, impl AsRef<str>)],
    seed: u64,
    repetition: u64,
) -> Result<Market, ParameterError> {
    let mut given = Parameters::default();
    given.set("family", defaults::FAMILY);
    for (name, value) in parameters.iter().map(|(name, value)| (name.as_ref(), value.as_ref())) {
        if GRID_SETTINGS.contains(&name) && !value.is_empty() {
            Settings::default().set(name, value).map_err(|fault| ParameterError::new(name, fault))?;
        } else {
            given.set(name, value);
        }
    }
    Recipe::new(given, Path::new(""), &mut Vec::new())?.market(seed, repetition).map(Cow::into_owned)
}
