//! Puts tables into a folder so that no finished result, and no file of anyone else's, is lost.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use robust_pricing_output::write_atomically;

use super::folder::{JOURNAL, PLAN, RUNS, read_plan, refuse};
use super::journal::Results;
use super::ownership::{FIGURES, FILES, Owner, file_digest, owner};
use super::runs_csv;
use crate::compute::result::RunResult;
use crate::error::Result;
use crate::plan::Plan;

/// Where the tables of an unfinished run go, if the folder holds complete ones.
const PARTIAL: &str = "partial";
/// The files that a run cannot do without. A stranger's file under any other name only keeps ours out.
const NEEDED: [&str; 7] = [PLAN, JOURNAL, RUNS, "summary.csv", "table.md", "table.tex", "report.html"];

/// The files of a report, by name.
pub(crate) type Files = Vec<(String, Vec<u8>)>;

/// What a folder holds before it is written to.
struct Holdings {
    path: PathBuf,
    plan: Option<Plan>,
    owners: BTreeMap<&'static str, Owner>,
}

impl Holdings {
    fn of(path: &Path) -> Result<Self> {
        let plan = read_plan(path).ok();
        let mut owners = BTreeMap::new();
        for name in FILES.iter().map(|(name, _)| name.as_str()).chain([JOURNAL]) {
            let owner = owner(path, plan.as_ref(), name)?;
            if owner == Owner::Stranger && NEEDED.contains(&name) {
                let fault = format!("its {name} was not written by robust-pricing and would be overwritten");
                return Err(refuse(path, fault));
            }
            owners.insert(name, owner);
        }
        Ok(Self { path: path.to_owned(), plan, owners })
    }

    fn has_tables(&self) -> bool {
        self.owners[RUNS] != Owner::Nobody
    }

    /// The runs in its table, under the keys that they would have with the solver `code`; none if that cannot be told.
    fn runs(&self, code: &str) -> Option<(Plan, Results)> {
        let plan = Plan { code: code.to_owned(), ..self.plan.clone()? };
        let results = runs_csv::read(&self.path.join(RUNS), &plan).ok()?;
        Some((plan, results))
    }

    fn is_complete(&self) -> bool {
        self.runs("").is_some_and(|(plan, results)| results.len() == plan.runs().len())
    }

    /// Why its files must be kept although new ones hold `results`. A run that other code has computed again is not lost.
    fn reason_to_keep(&self, plan: &Plan, results: &Results) -> Option<String> {
        if self.has_tables() {
            let Some((_, earlier)) = self.runs(&plan.code) else {
                return Some("they do not match their plan".to_owned());
            };
            let is_lost = |(key, result): &(&u128, &RunResult)| {
                !result.has_failed() && results.get(key).is_none_or(|new| new.has_failed())
            };
            match earlier.iter().filter(is_lost).count() {
                0 => {}
                lost => return Some(format!("they hold {lost} runs that the new ones lack")),
            }
        }
        let edited = self.owners.iter().find(|(_, owner)| **owner == Owner::Editor);
        edited.map(|(name, _)| format!("{name} was changed after it was written"))
    }

    fn own_files(&self) -> impl Iterator<Item = &'static str> {
        let is_own = |name: &&str| matches!(self.owners[name], Owner::Us | Owner::Editor);
        FILES.iter().map(|(name, _)| name.as_str()).filter(is_own)
    }

    /// Moves its files into a new folder within it, which `report` can read.
    fn set_aside(&mut self) -> io::Result<PathBuf> {
        let mut number = 1;
        while self.path.join(format!("earlier-{number}")).symlink_metadata().is_ok() {
            number += 1;
        }
        let aside = self.path.join(format!("earlier-{number}"));
        fs::create_dir(&aside)?;
        for name in self.own_files().collect::<Vec<_>>() {
            make_room(&aside.join(name))?;
            fs::rename(self.path.join(name), aside.join(name))?;
            self.owners.insert(name, Owner::Nobody);
        }
        Ok(aside)
    }
}

/// Refuses a folder in which a stranger's file is in the way. Otherwise leaves the plan there, so that
/// the journal can be reported on if the run is killed; but tables keep the plan that they belong to.
pub(crate) fn prepare(path: &Path, plan: &Plan) -> Result<()> {
    if Holdings::of(path)?.own_files().all(|name| name == PLAN) {
        write_plan(path, plan)?;
    }
    Ok(())
}

/// Writes `files`, which report on `results`, and returns the folder that they went to.
pub(crate) fn publish(
    path: &Path,
    plan: &Plan,
    (results, is_complete): (&Results, bool),
    files: &Files,
    notes: &mut Vec<String>,
) -> Result<PathBuf> {
    let mut holdings = Holdings::of(path)?;
    if !is_complete && holdings.is_complete() {
        notes.push(format!("the complete tables in {} were left as they are", path.display()));
        fs::create_dir_all(path.join(PARTIAL))?;
        holdings = Holdings::of(&path.join(PARTIAL))?;
    }
    if let Some(reason) = holdings.reason_to_keep(plan, results) {
        let aside = holdings.set_aside()?;
        notes.push(format!("the earlier tables were moved to {}, since {reason}", aside.display()));
    }
    let mut plan = Plan { files: BTreeMap::new(), ..plan.clone() };
    for (name, content) in files {
        let file = holdings.path.join(name);
        if holdings.owners[name.as_str()] == Owner::Stranger {
            notes
                .push(format!("{} was not written by robust-pricing, and was left as it is", file.display()));
        } else {
            make_room(&file)?;
            write_atomically(&file, |out| out.write_all(content))?;
            plan.files.insert(name.clone(), file_digest(content));
        }
    }
    for stale in holdings.own_files().filter(|&name| name != PLAN && !plan.files.contains_key(name)) {
        fs::remove_file(holdings.path.join(stale))?;
    }
    write_plan(&holdings.path, &plan)?;
    if is_complete {
        remove_if_superseded(&path.join(PARTIAL), &plan, results)?;
    }
    Ok(holdings.path)
}

/// Partial tables are of no use once complete ones hold all their runs.
fn remove_if_superseded(path: &Path, plan: &Plan, results: &Results) -> io::Result<()> {
    let Ok(holdings) = Holdings::of(path) else { return Ok(()) };
    if holdings.has_tables() && holdings.reason_to_keep(plan, results).is_none() {
        for name in holdings.own_files() {
            fs::remove_file(path.join(name))?;
        }
        // They stay if anything else is in them.
        let _ = (fs::remove_dir(path.join(FIGURES)), fs::remove_dir(path));
    }
    Ok(())
}

/// Makes the folder of a file.
fn make_room(file: &Path) -> io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all)
}

fn write_plan(path: &Path, plan: &Plan) -> io::Result<()> {
    write_atomically(&path.join(PLAN), |out| {
        serde_json::to_writer(&mut *out, plan)?;
        writeln!(out)
    })
}
