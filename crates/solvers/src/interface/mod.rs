//! What a caller gives a run and gets from it. The mechanisms share all but the solution.

pub(crate) mod error;
pub(crate) mod named;
pub(crate) mod settings;
pub(crate) mod solution;
pub(crate) mod status;
pub(crate) mod stop;
