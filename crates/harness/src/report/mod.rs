//! Everything that is derived from the runs: the summary, the tables, the plots and the page.

mod blocks;
mod comparison;
mod convergence;
mod figures;
mod frame;
mod html;
mod latex;
mod pairs;
mod panes;
mod pgfplots;
mod plot;
mod provenance;
mod published;
mod summary;
mod svg;
mod table;
mod typeset;

use std::io;

use robust_pricing_model::text::printable;

use self::blocks::Layout;
use self::frame::Frame;
use self::table::Table;
use crate::axes::Axes;
use crate::compute::columns::SIZES;
use crate::error::Result;
use crate::plan::{Plan, Run};
use crate::storage::folder::{Folder, RUNS, TRACES};
use crate::storage::journal::Results;
use crate::storage::ownership::FIGURES;
use crate::storage::publishing::{self, Files};
use crate::storage::{runs_csv, traces_csv};

/// What `run` or `report` has done.
#[derive(Debug)]
pub struct Finished {
    /// The results in the layout of the paper's table.
    pub table: Vec<String>,
    /// Remarks for standard error.
    pub notes: Vec<String>,
    /// How many runs failed.
    pub failed: usize,
    /// How many runs are still to do.
    pub missing: usize,
}

pub(crate) fn write(
    folder: &Folder,
    plan: &Plan,
    runs: &[Run],
    results: &Results,
    mut notes: Vec<String>,
) -> Result<Finished> {
    let missing = runs.len() - results.len();
    let lack = (missing > 0).then(|| format!("{missing} of {} runs are missing", runs.len()));
    let shard = plan.shard.map(|shard| format!("this is only shard {shard}"));
    let caveat =
        [lack.clone(), shard].into_iter().flatten().reduce(|lack, shard| format!("{lack}, and {shard}"));
    let caveat = caveat.map(|caveat| format!("These results are partial: {caveat}."));

    // Tables and plots have a row for each size of a pattern's files. The CSV files have one only if the experiment
    // names that axis, since the files are the repetitions of one cell.
    let axes @ Axes { axis, .. } = Axes::of(plan);
    let has_patterns = plan.cells.iter().any(|cell| cell.sizes.len() > 1);
    let wholes = summary::groups(plan, runs, results, None);
    let sized =
        (has_patterns && SIZES.contains(&axis)).then(|| summary::groups(plan, runs, results, Some(axis)));
    let placed = sized.as_ref().unwrap_or(&wholes);
    let groups = if plan.axis.is_some() { placed } else { &wholes };
    let is_divided = plan.axis.is_some() && sized.is_some();
    let pooling = plan.pattern_of_several_sizes().filter(|_| !is_divided).map(|pattern| {
        let pattern = printable(pattern);
        format!("the files of `{pattern}` differ in size, and share a row of summary.csv; for a row for each size, set `axis` to \"k\", \"buyers\" or \"items\"")
    });
    let layout = Layout::new(plan, axes, placed, &wholes);
    let table = Table::new(&layout, caveat.clone());
    let mut files: Files = vec![
        (RUNS.into(), runs_csv::write(plan, runs, results, lack.as_deref())?),
        ("summary.csv".into(), summary::write(&plan.columns(), groups, lack.as_deref())?),
        ("table.md".into(), table.markdown().into()),
        ("table.tex".into(), table.latex().into()),
    ];
    if plan.trace {
        files.push((TRACES.into(), traces_csv::write(plan, runs, results, lack.as_deref())?));
    }
    if let Some(distances) = published::distances(groups, lack.as_deref()) {
        files.push(("published.csv".into(), distances.into()));
    }
    let pairs = pairs::of_methods(groups);
    if !pairs.is_empty() {
        files.push(("comparison.tex".into(), comparison::latex(plan, &layout, caveat.as_deref()).into()));
    }
    for (name, pairs) in [("pairs.csv", &pairs), ("widths.csv", &pairs::of_widths(groups))] {
        if !pairs.is_empty() {
            files.push((name.into(), pairs::write(&plan.columns(), pairs, lack.as_deref())?));
        }
    }
    let mut drawings = Vec::new();
    for (name, mut figure) in figures::all(plan, &layout, &pairs::of_methods(placed)) {
        if caveat.is_some() {
            figure.title += " (partial results)";
        }
        let frames = Frame::all(&figure);
        let drawing = svg::draw(&figure, &frames).map_err(io::Error::other)?;
        files.push((format!("{name}.svg"), drawing.standalone().into()));
        files.push((format!("{FIGURES}/{name}.tex"), pgfplots::write(plan, name, &figure, &frames).into()));
        drawings.push(drawing);
    }
    files.push((
        "report.html".into(),
        html::page(plan, &layout, &table, &drawings, caveat.as_deref(), pooling.as_deref()).into(),
    ));
    let path = publishing::publish(&folder.path, plan, (results, missing == 0), &files, &mut notes)?;

    notes.extend(pooling);
    let remark = |run: &Run| Some((&plan.methods[run.method], results.get(&run.key)?.remark.as_ref()?));
    if let Some((method, first)) = runs.iter().find_map(remark) {
        notes.push(format!(
            "in {} runs, first of `{method}`: {first}",
            runs.iter().filter_map(remark).count()
        ));
    }
    let failed = groups.iter().map(|group| group.failed).sum();
    if let Some(error) = runs.iter().find_map(|run| results.get(&run.key)?.error.as_ref()) {
        notes.push(format!("{failed} runs failed and are marked in {RUNS}; the first: {error}"));
    }
    if missing > 0 {
        notes.push(format!("{missing} runs are missing; `run` goes on from here"));
    }
    notes.push(format!("results are in {}; open report.html there", path.display()));
    Ok(Finished { table: table.text(), notes, failed, missing })
}
