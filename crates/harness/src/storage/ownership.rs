//! Whether a file in a folder of results is one that this program wrote.
//!
//! `plan.json` lists the digest of each file written with it. A folder from before that list has
//! only the files' content to go by.

use std::fs;
use std::io;
use std::path::Path;
use std::sync::LazyLock;

use sha2::{Digest, Sha256};

use super::folder::{JOURNAL, PLAN, RUNS, TRACES};
use crate::plan::Plan;

/// The files besides the plots, each with its mark: text that every release puts in it.
const TABLES: [(&str, &str); 10] = [
    (RUNS, "family,k,buyers,items,"),
    ("summary.csv", "family,k,buyers,items,"),
    ("table.md", "The greatest revenue of a block is bold."),
    ("table.tex", "The greatest revenue of a block is bold."),
    ("comparison.tex", "% The methods side by side."),
    ("report.html", ": robust-pricing report</title>"),
    ("published.csv", "min,max,delta,k,engine,metric,published,"),
    ("pairs.csv", ",method,against,engine,pairs,"),
    ("widths.csv", ",method,against,engine,pairs,"),
    (TRACES, "family,k,buyers,items,"),
];
/// Each has a file NAME.svg and a file NAME.tex.
const PLOTS: [&str; 13] = [
    "regret",
    "relative-regret",
    "revenue",
    "typical",
    "welfare",
    "sold",
    "cuts",
    "seconds",
    "pairs",
    "pairs-revenue",
    "frontier",
    "solved",
    "convergence",
];
const SVG_MARK: &str =
    "fill=\"white\"/>\n<text x=\"12\" y=\"24\" font-family=\"sans-serif\" font-size=\"17\">";
pub(crate) const PGFPLOTS_MARK: &str = "% A plot of robust-pricing.";
/// The folder of the plots for LaTeX.
pub(crate) const FIGURES: &str = "figures";

/// Each file that a report may have, with its mark. The plan is last, since it vouches for the others.
pub(crate) static FILES: LazyLock<Vec<(String, &str)>> = LazyLock::new(|| {
    let mut files = Vec::from(TABLES.map(|(name, mark)| (name.to_owned(), mark)));
    files.extend(PLOTS.map(|name| (format!("{name}.svg"), SVG_MARK)));
    files.extend(PLOTS.map(|name| (format!("{FIGURES}/{name}.tex"), PGFPLOTS_MARK)));
    files.push((PLAN.to_owned(), "\"repetitions\""));
    files
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Nobody,
    Us,
    /// We wrote it, and somebody has changed it since.
    Editor,
    Stranger,
}

/// A digest that a change of line ends, as git may make, leaves alone.
pub(crate) fn file_digest(content: &[u8]) -> String {
    let mut hasher = Sha256::new();
    for line in content.split(|&byte| byte == b'\r') {
        hasher.update(line);
    }
    hasher.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect()
}

/// The owner of `name` in `folder`, whose plan is `plan`.
pub(crate) fn owner(folder: &Path, plan: Option<&Plan>, name: &str) -> io::Result<Owner> {
    let path = folder.join(name);
    if path.symlink_metadata().is_err() {
        // A file of the user's may be in the place of the folder for it.
        let is_barred = name.starts_with(FIGURES)
            && folder.join(FIGURES).symlink_metadata().is_ok()
            && !folder.join(FIGURES).is_dir();
        return Ok(if is_barred { Owner::Stranger } else { Owner::Nobody });
    }
    if !path.is_file() {
        return Ok(Owner::Stranger);
    }
    let content = fs::read(&path)?;
    let text = || String::from_utf8_lossy(&content).replace('\r', "");
    if name == JOURNAL {
        // A crash may have torn the only line.
        let is_torn = content.len() < 40
            && content.iter().take(8).all(u8::is_ascii_hexdigit)
            && !content.ends_with(b"\n");
        return Ok(if is_torn || text().contains(" {\"format_version\":") {
            Owner::Us
        } else {
            Owner::Stranger
        });
    }
    let listed = plan.and_then(|plan| plan.files.get(name));
    if listed.is_some_and(|listed| *listed == file_digest(&content)) || (name == PLAN && plan.is_some()) {
        return Ok(Owner::Us);
    }
    let is_marked = FILES.iter().any(|(known, mark)| known == name && text().contains(mark));
    let has_no_list = plan.is_some_and(|plan| plan.files.is_empty());
    Ok(match (is_marked, has_no_list) {
        (true, true) => Owner::Us,
        (true, false) => Owner::Editor,
        (false, _) => Owner::Stranger,
    })
}
