//! The tables `[[grid]]`: each stands for the product of its parameters.

use std::collections::HashSet;
use std::path::Path;

use robust_pricing_input::{Parameters, family_names};
use robust_pricing_library::{ReadError, defaults};
use toml::de::{DeTable, DeValue};

use super::document::{Choice, Document, Value};
use crate::compute::cell::{Cell, applies, parameter_names};
use crate::compute::columns::SIZES;

const MOST_CELLS: usize = 100_000;

pub(super) struct Grids<'a> {
    pub document: &'a Document<'a>,
    /// The keys that belong above the grids.
    pub top_keys: &'a [&'a str],
    /// Whether the experiment has `common_draws`.
    pub in_common: bool,
    /// Where market files are found from, and what was assumed in reading them.
    pub folder: &'a Path,
    pub notes: &'a mut Vec<String>,
}

impl Grids<'_> {
    /// The cells of all grids, each once, in the order of their first appearance.
    pub fn cells(&mut self, top: &DeTable) -> Result<Vec<Cell>, ReadError> {
        let document = self.document;
        const CURE: &str = "add a line [[grid]], and below it family, k, min, max and delta";
        let no_grid = |span| document.refuse(span, format!("there is no grid; {CURE}"));
        let value = top.get("grid").ok_or_else(|| no_grid(0..0))?;
        let grids = match value.get_ref() {
            DeValue::Array(grids) if !grids.is_empty() => &grids[..],
            _ => std::slice::from_ref(value),
        };
        let mut cells = Vec::new();
        for grid in grids {
            let DeValue::Table(table) = grid.get_ref() else { return Err(no_grid(grid.span())) };
            self.expand(table, grid, &mut cells)?;
        }
        let mut seen = HashSet::new();
        cells.retain(|cell| seen.insert(cell.parameters.clone()));
        Ok(cells)
    }

    fn expand(&mut self, table: &DeTable, grid: &Value, cells: &mut Vec<Cell>) -> Result<(), ReadError> {
        let document = self.document;
        if let Some(key) = table.keys().find(|key| self.top_keys.contains(&key.get_ref().as_ref())) {
            let fault =
                format!("`{}` is for the whole experiment; move it above the first [[grid]]", key.get_ref());
            return Err(document.refuse(key.span(), fault));
        }
        // The family comes first, since an unknown one brings keys of its own.
        let families = match table.get("family") {
            Some(value) => document.choices(value)?,
            None => {
                let text = if table.contains_key("file") { "file" } else { defaults::FAMILY }.to_owned();
                vec![Choice { text, span: grid.span() }]
            }
        };
        for family in &families {
            document.check_name("family", &family.text, family.span.clone(), &family_names())?;
        }
        document.check_keys(table, &parameter_names())?;
        let mut axes: Vec<(&str, Vec<Choice>)> = vec![("family", families.clone())];
        for parameter in parameter_names().into_iter().filter(|&parameter| parameter != "family") {
            if let Some(value) = table.get(parameter) {
                axes.push((parameter, document.choices(value)?));
            }
        }
        // The size varies fastest, as down a block of the paper's table.
        axes.sort_by_key(|(parameter, _)| SIZES.contains(parameter));
        let count = axes.iter().try_fold(1usize, |count, (_, choices)| count.checked_mul(choices.len()));
        let Some(count) = count.filter(|&count| count <= MOST_CELLS - cells.len()) else {
            let fault = format!("the grids have more than {MOST_CELLS} cells; shorten some lists");
            return Err(document.refuse(grid.span(), fault));
        };

        for mut position in 0..count {
            let mut chosen: Vec<(&str, &Choice)> = Vec::new();
            for (parameter, choices) in axes.iter().rev() {
                chosen.insert(0, (*parameter, &choices[position % choices.len()]));
                position /= choices.len();
            }
            // Where several families share a grid, each takes its own parameters.
            let is_anothers = |parameter: &str| {
                !applies(parameter, &chosen[0].1.text)
                    && families.iter().any(|family| applies(parameter, &family.text))
            };
            let mut parameters = Parameters::default();
            for (parameter, choice) in chosen.iter().filter(|(parameter, _)| !is_anothers(parameter)) {
                parameters.set(parameter, &choice.text);
            }
            // As a parameter it enters the key and the row of each run, from which the market can be drawn again.
            if self.in_common && applies("common_draws", &chosen[0].1.text) {
                parameters.set("common_draws", true);
            }
            cells.push(Cell::new(parameters, self.folder, self.notes).map_err(|fault| {
                let blamed = chosen.iter().find(|(parameter, _)| *parameter == fault.parameter());
                document.refuse(blamed.map_or(grid.span(), |(_, choice)| choice.span.clone()), fault)
            })?);
        }
        Ok(())
    }
}
