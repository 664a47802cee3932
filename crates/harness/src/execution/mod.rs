//! The two ways to fill a folder of results: by doing the runs, or by joining folders that have them.

pub(crate) mod join;
pub(crate) mod runner;
mod settle;
