//! Arranges the groups as the paper does: one parameter runs down each block, and the others name it.

use std::collections::{HashMap, HashSet};

use robust_pricing_library::internal::Parameters;

use super::summary::Group;
use crate::compute::columns::listed;
use crate::plan::Plan;

pub(super) struct Layout<'a> {
    pub axis: &'a str,
    /// The name of each pair of a method and an engine.
    pub series: Vec<String>,
    pub blocks: Vec<Block<'a>>,
}

pub(super) struct Block<'a> {
    pub title: String,
    /// For each series, its groups with their place on the axis, in order.
    pub series: Vec<Vec<(f64, &'a Group<'a>)>>,
}

impl<'a> Layout<'a> {
    pub fn new(plan: &'a Plan, groups: &'a [Group<'a>]) -> Self {
        let axis = choose_axis(plan);
        let pairs: Vec<(&String, &String)> = plan
            .methods
            .iter()
            .flat_map(|method| plan.engines.iter().map(move |engine| (method, engine)))
            .collect();
        let mut blocks: Vec<Block> = Vec::new();
        let mut positions = HashMap::new();
        for group in groups {
            let title = title(group.parameters, axis);
            let position = *positions.entry(title.clone()).or_insert_with(|| {
                blocks.push(Block { title, series: vec![Vec::new(); pairs.len()] });
                blocks.len() - 1
            });
            let series = pairs
                .iter()
                .position(|&(method, engine)| method == group.method && engine == group.engine)
                .unwrap_or(0);
            blocks[position].series[series].push((place(group.parameters, axis), group));
        }
        for groups in blocks.iter_mut().flat_map(|block| &mut block.series) {
            groups.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let name = |&(method, engine): &(&String, &String)| {
            if plan.engines == ["auto"] { method.clone() } else { format!("{method} on {engine}") }
        };
        Self { axis, series: pairs.iter().map(name).collect(), blocks }
    }

    pub fn axis_name(&self) -> String {
        if self.axis == "k" { "K".to_owned() } else { self.axis.replace('_', " ") }
    }
}

/// The one that the experiment names; else K if it varies; else the one with the most values.
fn choose_axis(plan: &Plan) -> &str {
    let values = |&parameter: &&str| {
        let numbers = plan.cells.iter().filter_map(|cell| cell.parameters.number(parameter));
        numbers.map(f64::to_bits).collect::<HashSet<_>>().len()
    };
    let named = plan.columns().into_iter().find(|parameter| plan.axis.as_deref() == Some(parameter));
    let most_varied =
        plan.columns().into_iter().rev().filter(|parameter| values(parameter) > 1).max_by_key(values);
    named.or((values(&"k") > 1).then_some("k")).or(most_varied).unwrap_or("k")
}

/// A market that is not square has the paper's K = max(buyers, items).
fn place(parameters: &Parameters, axis: &str) -> f64 {
    let larger_side = || Some(parameters.number("buyers")?.max(parameters.number("items")?));
    parameters.number(axis).or_else(|| larger_side().filter(|_| axis == "k")).unwrap_or(0.0)
}

fn title(parameters: &Parameters, axis: &str) -> String {
    let has_k = !parameters.get("k").is_empty() && !matches!(axis, "buyers" | "items");
    let shown = listed(parameters).filter(|&(parameter, value)| match parameter {
        _ if parameter == axis => false,
        "family" => value != "file",
        "k" => has_k,
        "buyers" | "items" => !has_k,
        "common_draws" => false,
        "demand" => value != "1",
        "welfare_weight" => value != "0",
        _ => true,
    });
    let part = |(parameter, value): (&str, &str)| {
        if parameter == "family" {
            value.to_owned()
        } else {
            format!("{} {value}", parameter.replace('_', " "))
        }
    };
    shown.map(part).collect::<Vec<_>>().join(", ")
}
