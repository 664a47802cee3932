//! Experiments: a TOML file becomes runs, a journal, tables, plots and a report.
//!
//! This crate is a part of `robust-pricing`, whose commands `run` and `report` are its
//! stable interface.

mod compute;
mod error;
mod experiment;
mod folder;
mod join;
mod journal;
mod ownership;
mod plan;
mod report;
mod runner;
mod runs_csv;
mod store;

pub use error::HarnessError;
pub use experiment::Experiment;
pub use join::join;
pub use plan::Shard;
pub use report::Finished;
pub use runner::{RunOptions, dry_run, run};
pub use runs_csv::market_of_row;
