//! `report.html`: one page that needs no other file, no script and no network.

use std::collections::HashSet;

use robust_pricing_model::text::counted;
use robust_pricing_output::as_markup;

use super::blocks::Layout;
use super::provenance;
use super::summary::Group;
use super::svg::Drawing;
use super::table::Table;
use crate::compute::methods::caveats;
use crate::plan::Plan;

const STYLE: &str = include_str!("report.css");

pub(super) fn page(
    plan: &Plan,
    layout: &Layout,
    table: &Table,
    drawings: &[Drawing],
    caveat: Option<&str>,
    remark: Option<&str>,
) -> String {
    let groups = || layout.blocks.iter().flat_map(|block| block.methods.iter().flatten());
    let total = |count: fn(&Group) -> usize| groups().map(|entry| count(entry.1)).sum::<usize>();
    let counts = format!(
        "{} runs: {} proven, {} unproven ({} of them at a limit), {} failed.",
        total(|group| group.runs),
        total(|group| group.proof_times.len()),
        total(|group| group.unproven()),
        total(|group| group.timed_out),
        total(|group| group.failed)
    );
    let mut remarks: Vec<String> = caveat.iter().map(|caveat| format!("<b>{caveat}</b>")).collect();
    remarks.extend(caveats(&plan.methods).into_iter().map(String::from));
    remarks.extend(remark.map(|remark| format!("Note: {}.", as_markup(remark))));
    let remarks: String = remarks.iter().map(|remark| format!("<p>{remark}</p>\n")).collect();
    let name = as_markup(plan.title());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}: robust-pricing report</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>\n\
         <p>{counts} {}, at most {} a run. Lines that coincide are moved a little apart, sideways.</p>\n\
         {remarks}{}<h2>Table</h2>\n{}{}</body>\n</html>\n",
        markets(plan),
        as_markup(&plan.limits_in_words()),
        drawings.iter().map(section).collect::<String>(),
        table.html(),
        provenance::html(plan)
    )
}

/// Where the markets came from. Files have no seed, and are not repeated.
fn markets(plan: &Plan) -> String {
    let (read, drawn): (Vec<_>, Vec<_>) =
        plan.cells.iter().partition(|cell| cell.parameters.get("family") == "file");
    let mut files = HashSet::new();
    for cell in read {
        files.extend(cell.files.iter().map(|file| file.0.as_str()));
        files.extend(cell.market.as_ref().map(|_| cell.parameters.get("file")));
    }
    let drawn = (!drawn.is_empty())
        .then(|| format!("Seed {}, {}", plan.seed, counted(plan.repetitions as usize, "repetition")));
    let read = (!files.is_empty()).then(|| counted(files.len(), "market file"));
    Vec::from_iter(drawn.into_iter().chain(read)).join(", ")
}

fn section(drawing: &Drawing) -> String {
    let legend: String =
        drawing.legend.iter().map(|(sample, name)| format!("<li>{sample}{}</li>", as_markup(name))).collect();
    let figure = |(title, chart): &(String, String)| {
        format!("<figure><figcaption>{}</figcaption>{chart}</figure>\n", as_markup(title))
    };
    let panels: String = drawing.panels.iter().map(figure).collect();
    format!(
        "<h2>{}</h2>\n<p class=\"note\">{}</p>\n<ul class=\"legend\">{legend}</ul>\n<div class=\"panels\">\n{panels}</div>\n",
        as_markup(&drawing.title),
        as_markup(&drawing.note)
    )
}
