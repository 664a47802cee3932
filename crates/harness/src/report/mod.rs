//! Everything that is derived from the runs: the summary, the tables, the plots and the page.

mod blocks;
mod figures;
mod html;
mod plot;
mod published;
mod summary;
mod table;

use std::io;

use self::blocks::Layout;
use self::table::Table;
use crate::folder::{Folder, RUNS};
use crate::journal::Outcomes;
use crate::plan::{Plan, Run};
use crate::{Finished, HarnessError, runs_csv};

pub(crate) fn write(
    folder: &Folder,
    plan: &Plan,
    runs: &[Run],
    outcomes: &Outcomes,
    mut notes: Vec<String>,
) -> Result<Finished, HarnessError> {
    folder.write(RUNS, |out| runs_csv::write(out, plan, runs, outcomes))?;
    let groups = summary::groups(plan, runs, outcomes);
    folder.write("summary.csv", |out| summary::write(out, &groups))?;
    folder.write_or_remove("published.csv", published::distances(&groups).as_deref())?;

    let layout = Layout::new(plan, &groups);
    let table = Table::new(&layout);
    folder.write_or_remove("table.md", Some(&table.markdown()))?;
    folder.write_or_remove("table.tex", Some(&table.latex()))?;

    let mut drawn = Vec::new();
    for (name, figure) in figures::all(plan, &layout) {
        let drawing = figure.map(|figure| figure.draw()).transpose().map_err(io::Error::other)?;
        folder.write_or_remove(
            &format!("{name}.svg"),
            drawing.as_ref().map(plot::Drawing::standalone).as_deref(),
        )?;
        drawn.extend(drawing);
    }
    let (failed, missing) = (groups.iter().map(|group| group.failed).sum(), runs.len() - outcomes.len());
    folder.write_or_remove("report.html", Some(&html::page(plan, &layout, &table, &drawn, missing)))?;

    let first_error = runs.iter().find_map(|run| outcomes.get(&run.key)?.error.as_ref());
    notes.extend(
        first_error.map(|error| format!("{failed} runs failed and are marked in {RUNS}; the first: {error}")),
    );
    notes.extend((missing > 0).then(|| format!("{missing} runs are missing; `run` goes on from here")));
    notes.push(format!("results are in {}; open report.html there", folder.path.display()));
    Ok(Finished { table: table.text(), notes, failed, missing })
}

/// Text for HTML and SVG.
fn escape(text: &str) -> String {
    robust_pricing_formats::printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
