//! One job of a step, while a core works on it.

use robust_pricing_model::{Priced, Score};
use robust_pricing_numerics::{Pdhg, Simplex};

use super::domain::Domain;
use super::log::Log;
use super::relaxation::master::Relaxation;
use crate::cut::Cut;
use crate::goal::Goal;
use crate::interface::stop::Stop;

/// The memory of the two methods for linear programs, which a thread keeps from job to job.
#[derive(Default)]
pub(crate) struct Storage {
    pub simplex: Simplex,
    pub pdhg: Pdhg,
}

/// What a job needs, and what it has found.
pub(crate) struct Task<'a> {
    pub goal: &'a Goal,
    /// The least score that would improve on the best solution. A node whose bound is below it is pruned.
    pub target: Score,
    pub stop: &'a Stop,
    pub storage: &'a mut Storage,
    /// A solution that reaches the target.
    pub found: Option<Priced>,
    /// A new cut that the relaxation violates.
    pub cut: Option<Cut>,
    /// Work done, in rough units of one pivot on one row. Unlike time, it is the same on every run.
    pub work: usize,
    /// The root's relaxation, if the job worked on it.
    pub root: Option<Relaxation>,
    /// Where a proof is wanted: every step that has narrowed, split or closed a node.
    pub log: Option<Log>,
}

impl<'a> Task<'a> {
    pub fn new(goal: &'a Goal, target: Score, stop: &'a Stop, storage: &'a mut Storage) -> Self {
        Self { goal, target, stop, storage, found: None, cut: None, work: 0, root: None, log: None }
    }

    /// Returns false if no solution is left.
    pub fn propagate(&mut self, domain: &mut Domain) -> bool {
        let (is_alive, sweeps) = domain.propagate(&self.goal.kernel, self.log.is_some(), self.stop);
        if let Some(log) = &mut self.log {
            log.line(format_args!("propagate {sweeps}"));
        }
        is_alive
    }

    pub fn offer(&mut self, priced: Priced) {
        let score = self.goal.score(&priced);
        if score >= self.target && self.found.as_ref().is_none_or(|found| score > self.goal.score(found)) {
            self.found = Some(priced);
        }
    }

    /// Whether it has found something that every other job should know.
    pub fn has_news(&self) -> bool {
        self.found.is_some() || self.cut.is_some()
    }
}
