//! The best solution and the best bound that the searches have had at a checkpoint.

use robust_pricing_model::Score;

use super::problem::Sales;
use crate::interface::stop::Stop;

/// Is shown a step, and the value and the bound after it.
pub(crate) type Show<'a> = &'a (dyn Fn(&'static str, Score, Score) + Sync);

pub(super) struct Record<'a> {
    pub best: Sales,
    /// No solution is worth more.
    pub bound: Score,
    pub show: Show<'a>,
}

impl Record<'_> {
    pub fn is_open(&self) -> bool {
        self.best.value < self.bound
    }

    /// A checkpoint, with the best solution and the `bound` of one `step`. Returns whether to go on.
    pub fn keep(&mut self, step: &'static str, found: &Sales, bound: Score, stop: &Stop) -> bool {
        let goes_on = stop.checkpoint(|| {
            if found.value > self.best.value {
                self.best = found.clone();
            }
            self.bound = self.bound.min(bound.max(self.best.value));
            (self.show)(step, self.best.value, self.bound);
        });
        goes_on && self.is_open()
    }
}
