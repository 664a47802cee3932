//! Arranges the groups as the paper does: one parameter runs down each block, and the others name it.

use std::collections::{BTreeMap, HashMap, HashSet};

use robust_pricing_input::Parameters;

use super::summary::Group;
use crate::axes::{Axes, Part, Scale, number};
use crate::compute::columns::SIZES;
use crate::plan::Plan;

/// The title of a block names at most this many files.
const MOST_NAMES: usize = 5;

pub(super) struct Layout<'a> {
    pub axes: Axes<'a>,
    /// The name of each method on each engine.
    pub methods: Vec<String>,
    pub blocks: Vec<Block<'a>>,
}

pub(super) struct Block<'a> {
    pub parts: Vec<Part>,
    pub scale: Scale<'a>,
    /// Those of one of its cells.
    pub parameters: &'a Parameters,
    /// For each method, its groups with their place on the axis, in order.
    pub methods: Vec<Vec<(f64, &'a Group<'a>)>>,
    /// For each method, the group of all its files, where those have several places.
    pub pooled: Vec<Option<&'a Group<'a>>>,
}

impl<'a> Layout<'a> {
    /// `groups` have one place on the axis each. `wholes` are the same runs, grouped by their cells alone.
    pub fn new(plan: &'a Plan, axes: Axes<'a>, groups: &'a [Group<'a>], wholes: &'a [Group<'a>]) -> Self {
        let pairs: Vec<(&String, &String)> = plan
            .methods
            .iter()
            .flat_map(|method| plan.engines.iter().map(move |engine| (method, engine)))
            .collect();
        let method_of = |group: &Group| {
            pairs
                .iter()
                .position(|&(method, engine)| method == group.method && engine == group.engine)
                .unwrap_or(0)
        };
        let joint_titles = titles_of_files(groups, axes);
        let mut blocks: Vec<Block> = Vec::new();
        let mut positions = HashMap::new();
        for group in groups {
            let (own, (scale, place)) = (axes.parts(&group.parameters), axes.place(&group.parameters));
            let parts = joint_titles.get(&own).cloned().unwrap_or(own);
            let position = *positions.entry((scale, parts.clone())).or_insert_with(|| {
                let (methods, pooled) = (vec![Vec::new(); pairs.len()], vec![None; pairs.len()]);
                blocks.push(Block { parts, scale, parameters: &group.parameters, methods, pooled });
                blocks.len() - 1
            });
            blocks[position].methods[method_of(group)].push((place, group));
        }
        for whole in wholes.iter().filter(|whole| number(&whole.parameters, axes.axis).is_none()) {
            let scale = Scale { parameter: axes.axis, is_percentage: false };
            if let Some(&position) = positions.get(&(scale, axes.parts(&whole.parameters))) {
                let (block, method) = (&mut blocks[position], method_of(whole));
                block.pooled[method] = (block.methods[method].len() > 1).then_some(whole);
            }
        }
        for groups in blocks.iter_mut().flat_map(|block| &mut block.methods) {
            groups.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let name = |&(method, engine): &(&String, &String)| {
            if plan.engines == ["auto"] { method.clone() } else { format!("{method} on {engine}") }
        };
        Self { axes, methods: pairs.iter().map(name).collect(), blocks }
    }

    /// That of the first block.
    pub fn axis_name(&self) -> String {
        self.blocks.first().map(|block| block.scale.name()).unwrap_or_default()
    }
}

impl<'a> Block<'a> {
    pub fn title(&self) -> String {
        title(&self.parts)
    }

    /// The groups of a method, each with its label in a table.
    pub fn rows(&self, method: usize) -> Vec<(String, &'a Group<'a>)> {
        let placed = self.methods[method].iter().map(|&(place, group)| (place.to_string(), group));
        placed.chain(self.pooled[method].map(|group| ("all".to_owned(), group))).collect()
    }
}

pub(super) fn title(parts: &[Part]) -> String {
    Vec::from_iter(parts.iter().map(|part| part.1.as_str())).join(", ")
}

/// Files that differ in size, and are alike otherwise, make one block. Returns its title, by the title of each.
fn titles_of_files(groups: &[Group], axes: Axes) -> HashMap<Vec<Part>, Vec<Part>> {
    type FilesBySize<'a> = BTreeMap<usize, BTreeMap<&'a str, Vec<Part>>>;
    // For the other parameters: the files at each size, with their own titles.
    let mut alike: HashMap<Vec<Part>, FilesBySize> = HashMap::new();
    let are_joined = SIZES.contains(&axes.axis) && axes.series != Some("file");
    for group in groups.iter().filter(|group| are_joined && group.parameters.get("family") == "file") {
        let (own, size) = (axes.parts(&group.parameters), axes.place(&group.parameters).1 as usize);
        let rest = own.iter().filter(|part| part.0 != "file").cloned().collect();
        alike.entry(rest).or_default().entry(size).or_default().insert(group.parameters.get("file"), own);
    }
    let mut titles = HashMap::new();
    for (mut joint, sizes) in
        alike.into_iter().filter(|(_, sizes)| sizes.values().all(|files| files.len() == 1))
    {
        let mut seen = HashSet::new();
        let files: Vec<_> = sizes.into_values().flatten().filter(|file| seen.insert(file.0)).collect();
        let names = match files.len() {
            1 => continue,
            ..=MOST_NAMES => format!("files {}", Vec::from_iter(files.iter().map(|file| file.0)).join(", ")),
            count => format!("{count} files"),
        };
        joint.push(("file".to_owned(), names));
        titles.extend(files.into_iter().map(|(_, own)| (own, joint.clone())));
    }
    titles
}
