//! One cell of a grid: the recipe of its markets, and its settings.

use std::path::Path;

use robust_pricing_input::{GRID_SETTINGS, Parameters, Recipe, is_parameter_of, market_parameters};
use robust_pricing_library::{ParameterError, Settings};

use super::columns::in_order;

/// The name of every parameter, in the order of the columns.
pub(crate) fn parameter_names() -> Vec<&'static str> {
    in_order(market_parameters().into_iter().chain(GRID_SETTINGS.iter().copied()))
}

/// Whether `parameter` means anything to the family called `name`.
pub(crate) fn applies(parameter: &str, name: &str) -> bool {
    GRID_SETTINGS.contains(&parameter) || is_parameter_of(parameter, name)
}

/// Parameters that are known to be valid, written in one standard way.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub parameters: Parameters,
    pub recipe: Recipe,
    /// Those of the parameters that are settings, by name.
    pub settings: Vec<(&'static str, String)>,
}

impl Cell {
    pub fn new(
        mut given: Parameters,
        folder: &Path,
        notes: &mut Vec<String>,
    ) -> Result<Self, ParameterError> {
        // Stored keys have the weight in every cell.
        if given.get("welfare_weight").is_empty() {
            given.set("welfare_weight", Settings::default().welfare_weight);
        }
        let mut settings = Vec::new();
        for &name in GRID_SETTINGS {
            given.shorten(name);
            let text = given.get(name).trim();
            if !given.get(name).is_empty() {
                Settings::default().set(name, text).map_err(|fault| ParameterError::new(name, fault))?;
                settings.push((name, text.to_owned()));
                given.set(name, "");
            }
        }
        let recipe = Recipe::new(given, folder, notes)?;
        let mut parameters = recipe.parameters.clone();
        for (name, text) in &settings {
            parameters.set(name, text);
        }
        Ok(Self { parameters, recipe, settings })
    }
}
