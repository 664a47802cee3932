//! The trait behind which every engine maximises a goal.

use robust_pricing_model::{Priced, Score};
use robust_pricing_numerics::Claim;

use crate::cut::Cut;
use crate::goal::Goal;
use crate::interface::error::Result;
use crate::interface::stop::Stop;

/// A solution with its value under a goal.
#[derive(Clone, Debug)]
pub(crate) struct Scored {
    pub priced: Priced,
    pub score: Score,
}

/// What one slice of work gave.
#[derive(Default)]
pub(crate) struct Step {
    pub found: Vec<Priced>,
    /// Further cuts, derived from the goal's rival.
    pub cuts: Vec<Cut>,
    /// No solution scores more.
    pub bound: Score,
    /// A better bound that is not exact.
    pub claim: Claim,
    /// The engine can do no more for this goal, proof or not.
    pub is_exhausted: bool,
    /// The engine has not got beyond its root, so its solutions are still poor.
    pub is_starting: bool,
    /// What a trace calls the part of the engine that found the solutions, and that which found the bound.
    pub finder: &'static str,
    pub prover: &'static str,
}

impl Step {
    pub fn by(name: &'static str) -> Self {
        Self { finder: name, prover: name, ..Self::default() }
    }
}

/// A way to maximise a goal, in slices.
pub(crate) trait Maximiser: Send {
    /// Works for a while. Cuts may have been added since the last call, and `best` may have fallen.
    fn advance(&mut self, goal: &Goal, best: &Scored, stop: &Stop) -> Result<Step>;
    /// Forgets what it has concluded, because the kernel's weights have changed.
    fn restart(&mut self);
}
