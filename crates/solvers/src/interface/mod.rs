//! What a caller gives a run and gets from it. The mechanisms share all but the solution.

mod ending;
pub(crate) mod error;
pub(crate) mod gap;
pub(crate) mod limits;
pub(crate) mod monitor;
pub(crate) mod named;
pub(crate) mod settings;
pub(crate) mod solution;
pub(crate) mod status;
pub(crate) mod stop;
pub(crate) mod trace;
mod turns;
mod watch;
pub(crate) mod work;
