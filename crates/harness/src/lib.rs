//! Experiments: a TOML file becomes runs, a journal, tables, plots and a report.
//!
//! - `experiment` reads the file, and `plan` lists its runs.
//! - `compute` does one run, and `execution` all that are missing.
//! - `storage` keeps the results, and `report` derives the tables and plots from them, along `axes`.
//!
//! This crate is a part of `robust-pricing`, whose commands `run` and `report` are its
//! stable interface.

mod axes;
mod compute;
mod error;
mod execution;
mod experiment;
mod machine;
mod plan;
mod report;
mod storage;

pub use error::HarnessError;
pub use execution::join::join;
pub use execution::runner::{RunOptions, dry_run, run};
pub use experiment::Experiment;
pub use plan::Shard;
pub use report::Finished;
pub use storage::runs_csv::market_of_row;
