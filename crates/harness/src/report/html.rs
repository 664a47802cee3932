//! `report.html`: one page that needs no other file, no script and no network.

use super::blocks::Layout;
use super::escape;
use super::figures::MOST_PANELS;
use super::plot::Drawing;
use super::summary::Group;
use super::table::Table;
use crate::plan::Plan;

const STYLE: &str = include_str!("report.css");

pub(super) fn page(
    plan: &Plan,
    layout: &Layout,
    table: &Table,
    drawings: &[Drawing],
    caveat: Option<&str>,
) -> String {
    let total = |count: fn(&Group) -> usize| {
        layout
            .blocks
            .iter()
            .flat_map(|block| block.series.iter().flatten())
            .map(|entry| count(entry.1))
            .sum::<usize>()
    };
    let counts = format!(
        "{} runs: {} proven, {} unproven ({} of them at the time limit), {} failed.",
        total(|group| group.runs),
        total(|group| group.proof_times.len()),
        total(|group| group.gaps.len()),
        total(|group| group.timed_out),
        total(|group| group.failed)
    );
    let has_method = |names: &[&str]| plan.methods.iter().any(|method| names.contains(&method.as_str()));
    let remarks = [
        caveat.map(|caveat| format!("<b>{caveat}</b>")),
        has_method(&["paper", "heuristic"]).then(|| "The methods paper and heuristic claim a regret that may be too low, and seldom prove their solution best; the regret beside each claim is never too low.".to_owned()),
        has_method(&["reserved", "priority"]).then(|| "A mechanism's regret is measured against the best matching, a stronger benchmark than that of envy-free prices.".to_owned()),
        (layout.blocks.len() > MOST_PANELS).then(|| format!("The plots show the first {MOST_PANELS} of {} blocks; the table has them all.", layout.blocks.len())),
    ];
    let remarks: String = remarks.into_iter().flatten().map(|remark| format!("<p>{remark}</p>\n")).collect();
    let name = escape(&plan.name);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}: robust-pricing report</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>\n\
         <p>{counts} Seed {}, {} repetitions, at most {} s a run. Points are means, and bands their 95% intervals; where lines coincide, the last one covers the others.</p>\n\
         {remarks}{}<h2>Table</h2>\n{}</body>\n</html>\n",
        plan.seed,
        plan.repetitions,
        plan.time_limit,
        drawings.iter().map(section).collect::<String>(),
        table.html()
    )
}

fn section(drawing: &Drawing) -> String {
    let legend: String =
        drawing.legend.iter().map(|(sample, name)| format!("<li>{sample}{}</li>", escape(name))).collect();
    let panels: String = drawing
        .panels
        .iter()
        .map(|(title, chart)| format!("<figure><figcaption>{}</figcaption>{chart}</figure>\n", escape(title)))
        .collect();
    format!(
        "<h2>{}</h2>\n<ul class=\"legend\">{legend}</ul>\n<div class=\"panels\">\n{panels}</div>\n",
        escape(&drawing.title)
    )
}
