//! A folder of results: its lock, its journal, its table of runs, and whose files may be replaced.

pub(crate) mod folder;
pub(crate) mod journal;
pub(crate) mod ownership;
pub(crate) mod publishing;
pub(crate) mod runs_csv;
pub(crate) mod traces_csv;
