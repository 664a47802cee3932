//! Arranges the groups as the paper does: one parameter runs down each block, and the others name it.

use std::collections::{HashMap, HashSet};

use super::summary::Group;
use crate::cell::{Parameter, Parameters};
use crate::plan::Plan;

pub(super) struct Layout<'a> {
    pub axis: Parameter,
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
    pub fn new(plan: &Plan, groups: &'a [Group<'a>]) -> Self {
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
        blocks
            .iter_mut()
            .flat_map(|block| &mut block.series)
            .for_each(|groups| groups.sort_by(|a, b| a.0.total_cmp(&b.0)));
        let name = |&(method, engine): &(&String, &String)| {
            if plan.engines == ["auto"] { method.clone() } else { format!("{method} on {engine}") }
        };
        Self { axis, series: pairs.iter().map(name).collect(), blocks }
    }

    pub fn axis_name(&self) -> String {
        if self.axis == Parameter::K { "K".to_owned() } else { self.axis.name().replace('_', " ") }
    }
}

/// The one that the experiment names; else K if it varies; else the one with the most values.
fn choose_axis(plan: &Plan) -> Parameter {
    let values = |&parameter: &Parameter| {
        let numbers = plan.cells.iter().filter_map(|cell| cell.parameters.number(parameter));
        numbers.map(f64::to_bits).collect::<HashSet<_>>().len()
    };
    let named = Parameter::ALL.into_iter().find(|parameter| plan.axis.as_deref() == Some(parameter.name()));
    let most_varied =
        Parameter::ALL.into_iter().rev().filter(|parameter| values(parameter) > 1).max_by_key(values);
    named.or((values(&Parameter::K) > 1).then_some(Parameter::K)).or(most_varied).unwrap_or(Parameter::K)
}

/// A market that is not square has the paper's K = max(buyers, items).
fn place(parameters: &Parameters, axis: Parameter) -> f64 {
    let larger_side =
        || Some(parameters.number(Parameter::Buyers)?.max(parameters.number(Parameter::Items)?));
    parameters.number(axis).or_else(|| larger_side().filter(|_| axis == Parameter::K)).unwrap_or(0.0)
}

fn title(parameters: &Parameters, axis: Parameter) -> String {
    let has_k =
        !parameters.get(Parameter::K).is_empty() && !matches!(axis, Parameter::Buyers | Parameter::Items);
    let shown = parameters.given().filter(|&(parameter, value)| match parameter {
        _ if parameter == axis => false,
        Parameter::Family => value != "file",
        Parameter::K => has_k,
        Parameter::Buyers | Parameter::Items => !has_k,
        Parameter::Demand => value != "1",
        Parameter::WelfareWeight => value != "0",
        _ => true,
    });
    let part = |(parameter, value): (Parameter, &str)| {
        if parameter == Parameter::Family {
            value.to_owned()
        } else {
            format!("{} {value}", parameter.name().replace('_', " "))
        }
    };
    shown.map(part).collect::<Vec<_>>().join(", ")
}
