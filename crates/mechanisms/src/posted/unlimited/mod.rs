//! Searches that rest on the closed form of `judging/independent`, where no item can run out.

pub(super) mod ascend;
#[cfg(feature = "highs")]
pub(super) mod milp;
pub(super) mod raise;
mod sweep;
