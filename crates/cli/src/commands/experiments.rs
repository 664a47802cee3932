//! `run` and `report`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use robust_pricing::Monitor;
use robust_pricing_harness::{Experiment, Finished, RunOptions, Shard, dry_run, join, run};

use crate::arguments::threads;
use crate::terminal;

/// Run an experiment, going on from where it last stopped
#[derive(Args)]
#[command(after_long_help = "\
Examples:
  robust-pricing run table1
  robust-pricing run experiments/peak.toml --dry-run
  robust-pricing run experiments/peak.toml --shard 2/8")]
pub struct Run {
    /// A TOML file, or the built-in name table1
    experiment: PathBuf,
    /// The folder for the results [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many runs go at once [default: one for each core]
    #[arg(long, value_name = "N", visible_alias = "threads", value_parser = threads)]
    jobs: Option<NonZeroUsize>,
    /// Run only part I of N, with I from 1; `report` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Discard the journal and start again
    #[arg(long)]
    fresh: bool,
    /// Let the experiment start the commands that it names as methods
    #[arg(long)]
    allow_commands: bool,
    /// List the work and do none of it
    #[arg(long)]
    dry_run: bool,
}

impl Run {
    pub fn execute(self) -> anyhow::Result<bool> {
        let experiment = Experiment::load(&self.experiment)?;
        experiment.notes.iter().for_each(terminal::note);
        let options = RunOptions {
            out: self.out,
            jobs: self.jobs,
            shard: self.shard,
            fresh: self.fresh,
            allow_commands: self.allow_commands,
            monitor: Monitor::default(),
        };
        terminal::pass_signals_to(&options.monitor);
        if self.dry_run {
            terminal::print_lines(&dry_run(&experiment, &options)?)?;
            return Ok(true);
        }
        let finished = run(&experiment, &options)?;
        Ok(show(&finished)? && finished.missing == 0)
    }
}

/// Write tables and plots from finished runs or shards
#[derive(Args)]
#[command(after_long_help = "\
Examples:
  robust-pricing report results/table1
  robust-pricing report results/peak/shard-* --out results/peak")]
pub struct Report {
    /// Folders that `run` has written
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder for the report [default: the one given, or results/NAME for shards]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Report even if shards or runs are missing
    #[arg(long)]
    partial: bool,
}

impl Report {
    pub fn execute(self) -> anyhow::Result<bool> {
        Ok(show(&join(&self.folders, self.out, self.partial)?)?)
    }
}

/// Returns whether no run failed.
fn show(finished: &Finished) -> std::io::Result<bool> {
    let printed = terminal::print_lines(&finished.table);
    finished.notes.iter().for_each(terminal::note);
    printed.map(|()| finished.failed == 0)
}
