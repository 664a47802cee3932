//! Experiments: a TOML file becomes runs, a journal, tables, plots and a report.
//!
//! This crate is a part of `robust-pricing`, whose commands `run`, `report` and `generate` are its
//! stable interface.

mod cell;
mod experiment;
mod folder;
mod join;
mod journal;
mod outcome;
mod plan;
mod report;
mod runner;
mod runs_csv;

pub use cell::{Parameter, Parameters};
pub use experiment::Experiment;
pub use join::join;
pub use plan::Shard;
pub use runner::{RunOptions, dry_run, run};
pub use runs_csv::market_of_row;

/// Why an experiment or a report could not be carried out.
#[derive(Debug, thiserror::Error)]
pub enum HarnessError {
    /// An experiment, market or result file is at fault.
    #[error(transparent)]
    Input(#[from] robust_pricing_formats::ReadError),
    /// The request cannot be met as it stands.
    #[error("{0}")]
    Refused(String),
    /// A result could not be stored.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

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
