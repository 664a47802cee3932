//! Primal heuristics. Each only proposes allocations, which are then priced exactly, so none can spoil a proof.

pub(super) mod ejection_chains;
pub(super) mod rounding;
