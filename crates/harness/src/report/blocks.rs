//! Arranges the groups as the paper does: one parameter runs down each block, and the others name it.

use std::collections::{BTreeMap, HashMap, HashSet};

use robust_pricing_input::Parameters;

use super::summary::Group;
use crate::compute::columns::{SIZES, listed};
use crate::plan::Plan;

/// The title of a block names at most this many files.
const MOST_NAMES: usize = 5;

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
    /// For each series, the group of all its files, where those have several places.
    pub pooled: Vec<Option<&'a Group<'a>>>,
}

impl<'a> Layout<'a> {
    /// `groups` have one place on the axis each. `wholes` are the same runs, grouped by their cells alone.
    pub fn new(plan: &'a Plan, axis: &'a str, groups: &'a [Group<'a>], wholes: &'a [Group<'a>]) -> Self {
        let pairs: Vec<(&String, &String)> = plan
            .methods
            .iter()
            .flat_map(|method| plan.engines.iter().map(move |engine| (method, engine)))
            .collect();
        let series_of = |group: &Group| {
            pairs
                .iter()
                .position(|&(method, engine)| method == group.method && engine == group.engine)
                .unwrap_or(0)
        };
        let joint_titles = titles_of_files(groups, axis);
        let mut blocks: Vec<Block> = Vec::new();
        let mut positions = HashMap::new();
        for group in groups {
            let own = title(&group.parameters, axis);
            let title = joint_titles.get(&own).cloned().unwrap_or(own);
            let position = *positions.entry(title.clone()).or_insert_with(|| {
                let (series, pooled) = (vec![Vec::new(); pairs.len()], vec![None; pairs.len()]);
                blocks.push(Block { title, series, pooled });
                blocks.len() - 1
            });
            let place = place(&group.parameters, axis).unwrap_or(0.0);
            blocks[position].series[series_of(group)].push((place, group));
        }
        for whole in wholes.iter().filter(|whole| place(&whole.parameters, axis).is_none()) {
            if let Some(&position) = positions.get(&title(&whole.parameters, axis)) {
                let (block, series) = (&mut blocks[position], series_of(whole));
                block.pooled[series] = (block.series[series].len() > 1).then_some(whole);
            }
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

impl<'a> Block<'a> {
    /// The groups of a series, each with its label in a table.
    pub fn rows(&self, series: usize) -> Vec<(String, &'a Group<'a>)> {
        let placed = self.series[series].iter().map(|&(place, group)| (place.to_string(), group));
        placed.chain(self.pooled[series].map(|group| ("all".to_owned(), group))).collect()
    }
}

/// The one that the experiment names; else K if it varies; else the one with the most values.
pub(super) fn choose_axis(plan: &Plan) -> &str {
    let values = |&parameter: &&str| {
        let numbers = plan.cells.iter().filter_map(|cell| match cell.sizes.first() {
            Some(_) if parameter == "k" => place(&cell.parameters, "k"),
            _ => cell.parameters.number(parameter),
        });
        numbers.map(f64::to_bits).collect::<HashSet<_>>().len()
    };
    let named = plan.columns().into_iter().find(|parameter| plan.axis.as_deref() == Some(parameter));
    let most_varied =
        plan.columns().into_iter().rev().filter(|parameter| values(parameter) > 1).max_by_key(values);
    named.or((values(&"k") > 1).then_some("k")).or(most_varied).unwrap_or("k")
}

/// A market that is not square has the paper's K = max(buyers, items).
fn place(parameters: &Parameters, axis: &str) -> Option<f64> {
    let larger_side = || Some(parameters.number("buyers")?.max(parameters.number("items")?));
    parameters.number(axis).or_else(|| larger_side().filter(|_| axis == "k"))
}

/// Files that differ in size, and are alike otherwise, make one block. Returns its title, by the title of each.
fn titles_of_files(groups: &[Group], axis: &str) -> HashMap<String, String> {
    // For the other parameters: the files at each size, with their own titles.
    let mut alike: HashMap<String, BTreeMap<usize, BTreeMap<&str, String>>> = HashMap::new();
    for group in
        groups.iter().filter(|group| SIZES.contains(&axis) && group.parameters.get("family") == "file")
    {
        let mut rest = Parameters::clone(&group.parameters);
        rest.set("file", "");
        let size = place(&rest, axis).unwrap_or(0.0) as usize;
        let files = alike.entry(title(&rest, axis)).or_default().entry(size).or_default();
        files.insert(group.parameters.get("file"), title(&group.parameters, axis));
    }
    let mut titles = HashMap::new();
    for (rest, sizes) in alike.into_iter().filter(|(_, sizes)| sizes.values().all(|files| files.len() == 1)) {
        let mut seen = HashSet::new();
        let files: Vec<_> = sizes.into_values().flatten().filter(|file| seen.insert(file.0)).collect();
        let names = match files.len() {
            1 => continue,
            ..=MOST_NAMES => format!("files {}", Vec::from_iter(files.iter().map(|file| file.0)).join(", ")),
            count => format!("{count} files"),
        };
        let joint = if rest.is_empty() { names } else { format!("{rest}, {names}") };
        titles.extend(files.into_iter().map(|(_, own)| (own, joint.clone())));
    }
    titles
}

fn title(parameters: &Parameters, axis: &str) -> String {
    let is_file = parameters.get("family") == "file";
    let is_square = !parameters.get("k").is_empty() && parameters.get("buyers") == parameters.get("items");
    let has_k = is_square && !matches!(axis, "buyers" | "items");
    let shown = listed(parameters).filter(|&(parameter, value)| match parameter {
        _ if parameter == axis => false,
        "family" => !is_file,
        _ if is_file && SIZES.contains(&parameter) && SIZES.contains(&axis) => false,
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
