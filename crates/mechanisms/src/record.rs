//! The best price list and the best bound that the steps of one search have had at a checkpoint.

use std::sync::{Mutex, MutexGuard, PoisonError};

use robust_pricing_model::{Market, Score};
use robust_pricing_solvers::Stop;

use crate::judging::criterion::Candidate;

/// Is shown a step, and the value and the bound after it.
pub(crate) type Show<'a> = &'a (dyn Fn(&'static str, Score, Score) + Sync);

pub(crate) struct Record<'a> {
    /// The best list, and a value that no list exceeds. Only one step runs at a time, so the lock is always free.
    state: Mutex<(Candidate, Score)>,
    show: Show<'a>,
    /// A list of this value ends the search.
    pub enough: Score,
}

impl<'a> Record<'a> {
    /// `best` and `bound` are from a first `step`, which no limit has affected.
    pub fn new(step: &'static str, best: Candidate, bound: Score, show: Show<'a>) -> Self {
        show(step, best.value, bound);
        Self { state: Mutex::new((best, bound)), show, enough: Score::MAX }
    }

    pub fn best(&self) -> Candidate {
        self.state().0.clone()
    }

    pub fn value(&self) -> Score {
        self.state().0.value
    }

    pub fn bound(&self) -> Score {
        self.state().1
    }

    /// Whether a better list is wanted, and may exist.
    pub fn is_open(&self) -> bool {
        self.value() < self.bound().min(self.enough)
    }

    /// A checkpoint, with what one `step` has found: a list, a bound, or both. Returns whether to go on.
    pub fn keep(
        &self,
        step: &'static str,
        found: Option<&Candidate>,
        bound: Option<Score>,
        stop: &Stop,
    ) -> bool {
        let goes_on = stop.checkpoint(|| {
            let (best, known) = &mut *self.state();
            if let Some(better) = found.filter(|found| found.value > best.value) {
                *best = better.clone();
            }
            *known = bound.map_or(*known, |bound| bound.min(*known)).max(best.value);
            (self.show)(step, best.value, *known);
        });
        goes_on && self.is_open()
    }

    /// Runs a local search to its end. Each of its `lists` is its best after one more slice of work.
    pub fn follow(&self, step: &'static str, mut lists: impl Iterator<Item = Candidate>, stop: &Stop) {
        let mut goes_on = self.is_open() && !stop.is_due();
        while goes_on && let Some(found) = lists.next() {
            goes_on = self.keep(step, Some(&found), None, stop);
        }
    }

    fn state(&self) -> MutexGuard<'_, (Candidate, Score)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Tells of bounds on the least max regret. For known values a gap is a share of the `profit`, if there is one.
pub(crate) fn show_regret(
    market: &Market,
    step: &'static str,
    [lower, upper]: [Score; 2],
    profit: Option<Score>,
    stop: &Stop,
) {
    let objective = profit.filter(|_| market.is_known()).unwrap_or(upper);
    stop.report([step; 2], [market.total_up(lower.max(0)), market.total_up(upper)], market.total(objective));
}
