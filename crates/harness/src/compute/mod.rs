//! What a run computes: its market and its method. A change in this folder makes journalled runs stale.

pub(crate) mod cell;
pub(crate) mod external;
pub(crate) mod families;
pub(crate) mod methods;
pub(crate) mod parameters;
mod process;
pub(crate) mod result;
mod terms;
