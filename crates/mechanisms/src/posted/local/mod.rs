//! The local search over price lists, for any goal: `anneal` walks by the steps of `moves`, and `walk` judges each.

pub(super) mod anneal;
pub(super) mod goal;
pub(super) mod improve;
pub(super) mod moves;
pub(super) mod walk;
