//! What a run computes: its settings and its method. A change in this folder makes journalled runs stale.

pub(crate) mod cell;
pub(crate) mod columns;
pub(crate) mod external;
pub(crate) mod methods;
pub(crate) mod result;
