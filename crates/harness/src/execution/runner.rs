//! Carries out the runs that the journal lacks.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use robust_pricing_library::build::wait_for_highs;
use robust_pricing_library::{Monitor, Status};
use robust_pricing_output::align;

use super::settle::settled;
use crate::compute::columns::listed;
use crate::compute::external;
use crate::compute::methods::{Conditions, method};
use crate::compute::result::RunResult;
use crate::error::{HarnessError, Result};
use crate::experiment::Experiment;
use crate::machine::Machine;
use crate::plan::{Plan, Run, Shard};
use crate::report::{self, Finished};
use crate::storage::folder::{Folder, JOURNAL, read_plan};
use crate::storage::journal::{self, Journal, Results};
use crate::storage::publishing;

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
    /// Start the commands that the experiment names as methods.
    pub allow_commands: bool,
    /// Interrupts the experiment; runs under way are then dropped.
    pub monitor: Monitor,
}

impl RunOptions {
    fn place(&self, experiment: &Experiment) -> (Plan, PathBuf) {
        let plan = Plan { shard: self.shard, ..experiment.plan.clone() };
        let path = self.out.clone().unwrap_or_else(|| Folder::default_for(&plan));
        (plan, path)
    }

    fn lack_of_permission(&self, plan: &Plan) -> Option<String> {
        let (name, command) = plan.commands.iter().next().filter(|_| !self.allow_commands)?;
        Some(format!(
            "the method `{name}` starts the command {:?}; if you trust the experiment's commands, give --allow-commands",
            command.words
        ))
    }

    /// The runs that need not be done again. A failed one is tried anew, and so is one that lacks the trace that is now asked for.
    fn reusable(&self, folder: &Path, plan: &Plan, runs: &[Run], notes: &mut Vec<String>) -> Result<Results> {
        if self.fresh || !folder.join(JOURNAL).exists() {
            return Ok(Results::new());
        }
        let keys: HashSet<u128> = runs.iter().map(|run| run.key).collect();
        let mut results = journal::read(&folder.join(JOURNAL), |key| keys.contains(&key), notes)?;
        results.retain(|_, result| !result.has_failed());
        for run in
            runs.iter().filter(|run| plan.trace && !plan.commands.contains_key(&plan.methods[run.method]))
        {
            if results.get(&run.key).is_some_and(|result| result.trace.is_none()) {
                results.remove(&run.key);
            }
        }
        Ok(results)
    }
}

/// Runs what is missing, and writes the tables and the report.
pub fn run(experiment: &Experiment, options: &RunOptions) -> Result<Finished> {
    let (mut plan, path) = options.place(experiment);
    if let Some(refusal) = options.lack_of_permission(&plan) {
        return Err(HarnessError::Refused(refusal));
    }
    let (runs, mut notes) = (plan.runs(), Vec::new());
    let folder = Folder::claim(path, &mut notes)?;
    let results = options.reusable(&folder.path, &plan, &runs, &mut notes)?;
    let to_do: Vec<Run> = runs.iter().copied().filter(|run| !results.contains_key(&run.key)).collect();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.jobs.map_or(0, NonZeroUsize::get).min(to_do.len().max(1)))
        .build()
        .map_err(|cause| HarnessError::Refused(format!("cannot start the threads: {cause}; lower --jobs")))?;
    if !results.is_empty() {
        plan.machines = read_plan(&folder.path).map(|earlier| earlier.machines).unwrap_or_default();
    }
    if !to_do.is_empty() {
        Machine::this(pool.current_num_threads()).join(&mut plan.machines);
    }
    publishing::prepare(&folder.path, &plan)?;
    let journal = folder.path.join(JOURNAL);
    if options.fresh && journal.exists() {
        std::fs::remove_file(&journal)?;
    }
    let journal = Journal::open(&journal)?;

    let reused = results.len();
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(runs.len() as u64).with_style(style).with_position(reused as u64);
    bar.enable_steady_tick(Duration::from_millis(250));
    let store = Mutex::new((journal, results));
    let stored = pool.install(|| {
        to_do.into_iter().take_while(|_| !options.monitor.is_interrupted()).par_bridge().try_for_each(|run| {
            let result = carry_out(experiment, run, &options.monitor);
            if !result.has_status(Status::Interrupted) {
                let (journal, results) = &mut *store.lock().unwrap_or_else(PoisonError::into_inner);
                journal.append(run.key, &result)?;
                results.insert(run.key, result);
                bar.inc(1);
            }
            wait_for_highs(&options.monitor);
            std::io::Result::Ok(())
        })
    });
    bar.finish_and_clear();
    stored?;
    let (mut journal, mut results) = store.into_inner().unwrap_or_else(PoisonError::into_inner);
    for (key, result) in settled(&plan, &runs, &results) {
        journal.append(key, &result)?;
        results.insert(key, result);
    }
    journal.sync()?;
    notes.push(format!("{} runs computed, {reused} reused from the journal", results.len() - reused));
    report::write(&folder, &plan, &runs, &results, notes)
}

/// Carries out a run on one thread. Whatever goes wrong becomes a failed result.
fn carry_out(experiment: &Experiment, run: Run, monitor: &Monitor) -> RunResult {
    let (plan, cell) = (&experiment.plan, &experiment.cells[run.cell]);
    let compute = || -> Result<RunResult, Box<dyn std::error::Error>> {
        let mut given = vec![("engine", plan.engines[run.engine].clone()), ("threads", "1".to_owned())];
        given.extend(plan.limits().into_iter().chain(cell.settings.iter().cloned()));
        let conditions = Conditions { given, monitor, is_traced: plan.trace };
        let (name, market) = (&plan.methods[run.method], cell.recipe.market(plan.seed, run.repetition)?);
        match plan.commands.get(name) {
            Some(command) => Ok(external::run(
                &command.words,
                command.objective.as_deref(),
                &experiment.folder,
                &market,
                &conditions,
            )?),
            None => Ok(method(name).ok_or("the method is unknown")?.run(&market, &conditions)?),
        }
    };
    match catch_unwind(AssertUnwindSafe(compute)) {
        Ok(Ok(result)) => result,
        Ok(Err(fault)) => RunResult::failure(fault.to_string()),
        Err(_) => RunResult::failure("the solver panicked; please report this with the row".to_owned()),
    }
}

/// Lists the work, and changes nothing.
pub fn dry_run(experiment: &Experiment, options: &RunOptions) -> Result<Vec<String>> {
    let (plan, path) = options.place(experiment);
    let runs = plan.runs();
    let done = options.reusable(&path, &plan, &runs, &mut Vec::new())?;
    let mut rows = vec![["cell", "method", "engine", "runs", "to do"].map(String::from).to_vec()];
    for group in runs.chunk_by(Run::is_same_group) {
        let named: Vec<String> = listed(&plan.cells[group[0].cell].parameters)
            .map(|(parameter, value)| format!("{parameter}={value}"))
            .collect();
        let to_do = group.iter().filter(|run| !done.contains_key(&run.key)).count();
        let (method, engine) = (plan.methods[group[0].method].clone(), plan.engines[group[0].engine].clone());
        rows.push(vec![named.join(" "), method, engine, group.len().to_string(), to_do.to_string()]);
    }
    let mut lines = align(&rows, 3);
    lines.extend(options.lack_of_permission(&plan));
    lines.push(format!(
        "{} runs, {} to do, each limited to {}, into {}",
        runs.len(),
        runs.len() - done.len(),
        plan.limits_in_words(),
        path.display()
    ));
    Ok(lines)
}
