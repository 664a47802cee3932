//! Which groups share a panel, and the pen that each line has in every plot.
//!
//! The lines of a panel are the methods. With a series they are its values, and each method has a panel of its own.

use std::collections::{HashMap, HashSet};

use super::blocks::{Block, Layout, title};
use super::plot::Pen;
use super::summary::Group;
use crate::axes::{Part, Scale, in_words, number};
use crate::compute::methods::standing;
use crate::plan::Plan;

/// Each of our methods has its pen, so that it looks the same in the figures of several experiments.
const PENS: [&[&str]; 8] = [
    &["exact"],
    &["paper"],
    &["heuristic", "priority"],
    &["posted"],
    &["reserved_offers", "reserved"],
    &[],
    &["any"],
    &["revenue"],
];

/// A panel of any plot, before it is known what is plotted.
pub(super) struct Pane<'a> {
    /// Its method, where the lines are values.
    pub method: Option<&'a str>,
    pub title: String,
    pub scale: Scale<'a>,
    /// Panes that differ only in their method have the same.
    pub row: usize,
    pub curves: Vec<Curve<'a>>,
}

pub(super) struct Curve<'a> {
    pub name: String,
    pub pen: Pen,
    /// With their places on the axis, in order.
    pub groups: &'a [(f64, &'a Group<'a>)],
}

pub(super) fn all<'a>(plan: &'a Plan, layout: &'a Layout<'a>) -> Vec<Pane<'a>> {
    match layout.axes.series {
        Some(series) => by_value(plan, layout, series),
        None => by_method(plan, layout),
    }
}

/// For each method on each engine. One that has no pen of its own, or finds it taken, gets the first that is free.
pub(super) fn pens_of_methods(plan: &Plan) -> Vec<Pen> {
    let mut taken = HashSet::new();
    let own = |method: &String| PENS.iter().position(|names| names.contains(&method.as_str()));
    let methods = plan.methods.iter().flat_map(|method| plan.engines.iter().map(move |_| method));
    let pens = Vec::from_iter(methods.map(|method| own(method).filter(|&pen| taken.insert(pen))));
    let mut free = (0..).filter(|pen| !taken.contains(pen));
    pens.into_iter().map(|pen| Pen(pen.or_else(|| free.next()).unwrap_or(0))).collect()
}

fn by_method<'a>(plan: &Plan, layout: &'a Layout<'a>) -> Vec<Pane<'a>> {
    let pens = pens_of_methods(plan);
    let pane = |(row, block): (usize, &'a Block<'a>)| {
        let methods = layout.methods.iter().zip(&pens).zip(&block.methods);
        let curves =
            methods.map(|((name, &pen), groups)| Curve { name: name.clone(), pen, groups }).collect();
        Pane { method: None, title: block.title(), scale: block.scale, row, curves }
    };
    layout.blocks.iter().enumerate().map(pane).collect()
}

fn by_value<'a>(plan: &'a Plan, layout: &'a Layout<'a>, series: &str) -> Vec<Pane<'a>> {
    let of_lines = layout.axes.line_parameters(plan);
    // Each block with the name of its line, and the title of its panel.
    let split = |block: &'a Block<'a>| {
        let (own, rest): (Vec<Part>, _) =
            block.parts.iter().cloned().partition(|part| of_lines.contains(&part.0.as_str()));
        (block, if own.is_empty() { in_words(block.parameters, series) } else { title(&own) }, rest)
    };
    let mut blocks = Vec::from_iter(layout.blocks.iter().map(split));
    let mut rows = HashMap::new();
    for (block, _, rest) in &blocks {
        let next = rows.len();
        rows.entry((block.scale, rest.clone())).or_insert(next);
    }
    // The amounts rise, then the percentages, and the words follow as the grid has them.
    let rank = |block: &Block| {
        let number = number(block.parameters, series);
        (number.is_none(), block.parameters.get(series).ends_with('%'), number.unwrap_or(0.0).to_bits())
    };
    blocks.sort_by_key(|entry| rank(entry.0));

    let (mut pens, count) = (HashMap::new(), layout.methods.len());
    let mut panes: Vec<Option<Pane>> = std::iter::repeat_with(|| None).take(rows.len() * count).collect();
    for (block, name, rest) in blocks {
        let next = Pen(pens.len());
        let (pen, row) = (*pens.entry(name.clone()).or_insert(next), rows[&(block.scale, rest.clone())]);
        for (position, (method, groups)) in layout.methods.iter().zip(&block.methods).enumerate() {
            let empty = || Pane {
                method: Some(method),
                title: title(&rest),
                scale: block.scale,
                row,
                curves: Vec::new(),
            };
            panes[row * count + position].get_or_insert_with(empty).curves.push(Curve {
                name: name.clone(),
                pen,
                groups,
            });
        }
    }
    let mut panes = Vec::from_iter(panes.into_iter().flatten().enumerate());
    panes.sort_by_key(|(position, pane)| {
        (pane.row, standing(&plan.methods[position % count / plan.engines.len()]))
    });
    panes.into_iter().map(|entry| entry.1).collect()
}
