//! Builds one report from finished folders: a whole experiment, or its shards.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::error::{HarnessError, Result};
use crate::plan::{Plan, Run, Shard};
use crate::report::{self, Finished};
use crate::storage::folder::{Folder, JOURNAL, RUNS, TRACES, read_plan};
use crate::storage::journal::{self, Journal, Results};
use crate::storage::{publishing, runs_csv, traces_csv};

/// Joins `folders` into `out`. Runs that are missing are refused unless `allow_partial`.
pub fn join(folders: &[PathBuf], out: Option<PathBuf>, allow_partial: bool) -> Result<Finished> {
    let plans = folders.iter().map(|folder| read_plan(folder)).collect::<Result<Vec<_>, _>>()?;
    let mut plan = Plan { shard: None, ..common_plan(folders, &plans)?.clone() };
    for machine in plans.iter().flat_map(|part| &part.machines) {
        machine.clone().join(&mut plan.machines);
    }
    let runs = plan.runs();
    let keys: HashSet<u128> = runs.iter().map(|run| run.key).collect();

    let (mut journalled, mut tabled, mut notes, mut gaps) =
        (Results::new(), Results::new(), Vec::new(), Vec::new());
    for (folder, part) in folders.iter().zip(&plans) {
        let (own_table, own_journal) = read_runs(folder, part, &mut notes)?;
        let is_known = |run: &&Run| own_table.contains_key(&run.key) || own_journal.contains_key(&run.key);
        match part.runs().iter().filter(|run| !is_known(run)).count() {
            0 => {}
            lacking => gaps.push(format!("{} is unfinished, with {lacking} runs missing", folder.display())),
        }
        tabled.extend(own_table);
        journalled.extend(own_journal);
    }
    let count = plans[0].shard.map_or(0, |shard| shard.count);
    let absent = (1..=count)
        .map(|index| Shard { index, count })
        .filter(|&shard| plans.iter().all(|plan| plan.shard != Some(shard)));
    gaps.extend(absent.map(|shard| format!("shard {shard} is missing")));
    if !gaps.is_empty() && !allow_partial {
        return Err(HarnessError::Refused(format!(
            "{}; run what is missing, or give --partial to report on the rest",
            gaps.join("; ")
        )));
    }
    notes.extend(gaps);

    let in_place = (folders.len() == 1 && count == 0).then(|| folders[0].clone());
    let folder = Folder::claim(out.or(in_place).unwrap_or_else(|| Folder::default_for(&plan)), &mut notes)?;
    publishing::prepare(&folder.path, &plan)?;
    // The joined folder gets a journal too, so that `run` can go on from it. A table never becomes one.
    if !journalled.is_empty() {
        let path = folder.path.join(JOURNAL);
        let mut journal = Journal::open(&path)?;
        let present = journal::read(&path, |key| keys.contains(&key), &mut Vec::new())?;
        for (key, result) in journalled
            .iter()
            .filter(|(key, result)| present.get(key).is_none_or(|present| present != *result))
        {
            journal.append(*key, result)?;
        }
    }
    // The table is what was reported before, so the journal only adds what it lacks.
    for (key, result) in journalled {
        match tabled.get_mut(&key).filter(|known| !known.has_failed()) {
            Some(known) => (known.trace, known.remark) = (known.trace.take().or(result.trace), result.remark),
            None => _ = tabled.insert(key, result),
        }
    }
    report::write(&folder, &plan, &runs, &tabled, notes)
}

/// The runs in a folder's table and in its journal. A killed run has no table. Committed results have no
/// journal, or one that other code has since added to, and whose keys therefore name other runs.
fn read_runs(folder: &Path, plan: &Plan, notes: &mut Vec<String>) -> Result<(Results, Results)> {
    let keys: HashSet<u128> = plan.runs().iter().map(|run| run.key).collect();
    let mut journalled = Results::new();
    if folder.join(JOURNAL).exists() {
        journalled = journal::read(&folder.join(JOURNAL), |key| keys.contains(&key), notes)?;
    }
    match runs_csv::read(&folder.join(RUNS), plan) {
        Ok(mut tabled) => {
            if plan.trace && folder.join(TRACES).exists() {
                traces_csv::read(&folder.join(TRACES), plan, &mut tabled)?;
            }
            Ok((tabled, journalled))
        }
        Err(_) if !journalled.is_empty() || !folder.join(RUNS).exists() => Ok((Results::new(), journalled)),
        Err(fault) => Err(fault.into()),
    }
}

/// The plan that most folders share. Any other folder is foreign.
fn common_plan<'a>(folders: &[PathBuf], plans: &'a [Plan]) -> Result<&'a Plan> {
    let support =
        |&position: &usize| plans.iter().filter(|other| plans[position].difference(other).is_none()).count();
    let common = (0..plans.len())
        .rev()
        .max_by_key(support)
        .ok_or_else(|| HarnessError::Refused("give at least one folder".to_owned()))?;
    let foreign = folders.iter().zip(plans).filter_map(|(folder, plan)| {
        Some(format!(
            "{} is foreign: its {} differs from that of {}",
            folder.display(),
            plans[common].difference(plan)?,
            folders[common].display()
        ))
    });
    match foreign.collect::<Vec<_>>().join("; ") {
        none if none.is_empty() => Ok(&plans[common]),
        faults => Err(HarnessError::Refused(format!("{faults}; leave it out, or run it again"))),
    }
}
