//! Carries out the runs that the journal lacks.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use robust_pricing_formats::align;
use robust_pricing_solvers::{Monitor, Status};

use crate::error::HarnessError;
use crate::experiment::Experiment;
use crate::folder::{Folder, JOURNAL};
use crate::journal::{self, Journal, Outcomes};
use crate::outcome::Outcome;
use crate::plan::{Plan, Run, Shard};
use crate::report::{self, Finished};
use crate::store;

/// How to run an experiment. None of it changes a result.
#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    /// The folder for the results, instead of `results/NAME`.
    pub out: Option<PathBuf>,
    /// How many runs go at once, instead of one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Run only this part.
    pub shard: Option<Shard>,
    /// Forget the journal.
    pub fresh: bool,
    /// Interrupts the experiment; runs under way are then dropped.
    pub monitor: Monitor,
}

impl RunOptions {
    fn place(&self, experiment: &Experiment) -> (Plan, PathBuf) {
        let plan = Plan { shard: self.shard, ..experiment.plan.clone() };
        let path = self.out.clone().unwrap_or_else(|| Folder::default_for(&plan));
        (plan, path)
    }

    /// The runs that need not be done again. A failed one is tried anew.
    fn reusable(
        &self,
        folder: &Path,
        runs: &[Run],
        notes: &mut Vec<String>,
    ) -> Result<Outcomes, HarnessError> {
        if self.fresh || !folder.join(JOURNAL).exists() {
            return Ok(Outcomes::new());
        }
        let keys: HashSet<u128> = runs.iter().map(|run| run.key).collect();
        let mut outcomes = journal::read(&folder.join(JOURNAL), |key| keys.contains(&key), notes)?;
        outcomes.retain(|_, outcome| !outcome.has_failed());
        Ok(outcomes)
    }
}

/// Runs what is missing, and writes the tables and the report.
pub fn run(experiment: &Experiment, options: &RunOptions) -> Result<Finished, HarnessError> {
    let (plan, path) = options.place(experiment);
    let (runs, mut notes) = (plan.runs(), Vec::new());
    let folder = Folder::claim(path, &mut notes)?;
    let (outcomes, journal) = (options.reusable(&folder.path, &runs, &mut notes)?, folder.path.join(JOURNAL));
    store::prepare(&folder.path, &plan)?;
    if options.fresh && journal.exists() {
        std::fs::remove_file(&journal)?;
    }
    let journal = Journal::open(&journal)?;

    let to_do: Vec<Run> = runs.iter().copied().filter(|run| !outcomes.contains_key(&run.key)).collect();
    let reused = outcomes.len();
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(runs.len() as u64).with_style(style).with_position(reused as u64);
    bar.enable_steady_tick(std::time::Duration::from_millis(250));
    let store = Mutex::new((journal, outcomes));
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.jobs.map_or(0, NonZeroUsize::get).min(to_do.len().max(1)))
        .build();
    let stored = pool
        .map_err(|cause| HarnessError::Refused(format!("cannot start the threads: {cause}; lower --jobs")))?
        .install(|| {
            to_do.into_iter().take_while(|_| !options.monitor.is_interrupted()).par_bridge().try_for_each(
                |run| {
                    let outcome = Outcome::of(&plan, &experiment.cells[run.cell], run, &options.monitor);
                    if !outcome.has_status(Status::Interrupted) {
                        let (journal, outcomes) = &mut *store.lock().unwrap_or_else(PoisonError::into_inner);
                        journal.append(run.key, &outcome)?;
                        outcomes.insert(run.key, outcome);
                        bar.inc(1);
                    }
                    std::io::Result::Ok(())
                },
            )
        });
    bar.finish_and_clear();
    stored?;
    let (journal, outcomes) = store.into_inner().unwrap_or_else(PoisonError::into_inner);
    journal.sync()?;
    notes.push(format!("{} runs computed, {reused} reused from the journal", outcomes.len() - reused));
    report::write(&folder, &plan, &runs, &outcomes, notes)
}

/// Lists the work, and changes nothing.
pub fn dry_run(experiment: &Experiment, options: &RunOptions) -> Result<Vec<String>, HarnessError> {
    let (plan, path) = options.place(experiment);
    let runs = plan.runs();
    let done = options.reusable(&path, &runs, &mut Vec::new())?;
    let mut rows = vec![["cell", "method", "engine", "runs", "to do"].map(String::from).to_vec()];
    for group in runs.chunk_by(Run::is_same_group) {
        let named: Vec<String> = plan.cells[group[0].cell]
            .parameters
            .given()
            .map(|(parameter, value)| format!("{}={value}", parameter.name()))
            .collect();
        let to_do = group.iter().filter(|run| !done.contains_key(&run.key)).count();
        rows.push(vec![
            named.join(" "),
            plan.methods[group[0].method].clone(),
            plan.engines[group[0].engine].clone(),
            group.len().to_string(),
            to_do.to_string(),
        ]);
    }
    let mut lines = align(&rows, 3);
    lines.push(format!(
        "{} runs, {} to do, each limited to {} s, into {}",
        runs.len(),
        runs.len() - done.len(),
        plan.time_limit,
        path.display()
    ));
    Ok(lines)
}
