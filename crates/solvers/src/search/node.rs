//! One node of the search, and the round of work that tightens its bound.

use robust_pricing_model::{Priced, Score};

use super::domain::Domain;
use super::penalty::Penalty;
use super::relaxation::Relaxation;
use super::rows::Sale;
use super::{branch, rounding, separate};
use crate::goal::{Cut, Goal};
use crate::simplex::Simplex;
use crate::stop::Stop;

/// What a task needs, and what it has found.
pub(super) struct Task<'a> {
    pub goal: &'a Goal,
    /// The least score that would improve on the best solution.
    pub target: Score,
    pub stop: &'a Stop,
    pub simplex: &'a mut Simplex,
    /// A solution that reaches the target.
    pub found: Option<Priced>,
    /// A new cut that the relaxation breaks.
    pub cut: Option<Cut>,
    /// Work done, in rough units of one pivot on one row. Unlike time, it is the same on every run.
    pub work: usize,
    /// The relaxation after the latest round at the root.
    pub root: Option<Relaxation>,
}

impl Task<'_> {
    pub fn offer(&mut self, priced: Priced) {
        let score = self.goal.score(&priced);
        if score >= self.target && self.found.as_ref().is_none_or(|found| score > self.goal.score(found)) {
            self.found = Some(priced);
        }
    }
}

#[derive(Clone)]
pub(super) struct Node {
    pub domain: Domain,
    pub relaxation: Relaxation,
    /// No solution in the domain that beats the best one scores more.
    pub bound: Score,
    pub depth: usize,
    /// The bound before each round at this node.
    history: Vec<Score>,
    /// The gap when the penalty last narrowed the domain.
    narrowed_at: Score,
}

pub(super) enum Outcome {
    Closed,
    Open(Box<Node>),
    /// The likelier child comes first.
    Split(Box<[Node; 2]>),
}

impl Node {
    pub fn root(domain: Domain, relaxation: Relaxation, bound: Score) -> Self {
        Self { domain, relaxation, bound, depth: 0, history: Vec::new(), narrowed_at: Score::MAX }
    }

    /// Roughly how many bytes it holds.
    pub fn footprint(&self) -> usize {
        24 * self.domain.size() + 48 * (self.relaxation.sales.len() + self.relaxation.rows())
    }

    /// Solves the relaxation once, then adds the rows and columns that it lacks, or else splits.
    pub fn round(mut self, task: &mut Task) -> Outcome {
        let (goal, stop) = (task.goal, task.stop);
        if self.history.is_empty()
            && !(self.domain.propagate(&goal.kernel, stop) && self.appraise(task).is_some())
        {
            return Outcome::Closed;
        }
        self.history.push(self.bound);
        let solved = self.relaxation.solve(
            goal,
            &self.domain,
            task.target,
            self.bound - task.target,
            task.simplex,
            stop,
        );
        task.work += (solved.pivots + 20) * self.relaxation.rows();

        let support = self.relaxation.support();
        let is_whole = solved.is_optimal && !self.add_rows(&support, task);
        let appraisal = self.appraise(task);
        if self.depth == 0 {
            task.root = Some(self.relaxation.clone());
        }
        let Some(is_lacking) = appraisal else { return Outcome::Closed };
        let cut =
            self.relaxation.cuts.iter().max_by(|a, b| a.value.total_cmp(&b.value)).map_or(0, |row| row.key);
        task.offer(rounding::round(
            goal,
            &goal.cuts[cut],
            &self.domain,
            &support,
            self.history.len() + self.depth,
            stop,
        ));

        let is_spent = (is_whole && !is_lacking) || self.has_stalled(task.target);
        if is_spent && task.found.is_none() && !stop.is_due() {
            self.split(task)
        } else {
            Outcome::Open(Box::new(self))
        }
    }

    /// Returns whether `support` breaks any row.
    fn add_rows(&mut self, support: &[(Sale, f64)], task: &mut Task) -> bool {
        let cuts = separate::broken_cuts(task.goal, &self.relaxation, support);
        if cuts.is_empty() {
            task.cut = separate::new_cut(task.goal, &self.relaxation, support, task.stop);
        }
        self.relaxation.add_rows(separate::broken_envies(&task.goal.kernel, support), cuts) > 0
            || task.cut.is_some()
    }

    /// Bounds the node and refreshes its columns. Returns none if that closes it, and otherwise
    /// whether the relaxation lacked a column.
    fn appraise(&mut self, task: &mut Task) -> Option<bool> {
        task.work += 4 * self.domain.size();
        let mut penalty = Penalty::new(task.goal, &self.domain, &self.relaxation);
        let Some(appraisal) = penalty.appraise(
            &mut self.domain,
            &self.relaxation,
            task.target,
            &mut self.narrowed_at,
            task.stop,
        ) else {
            return Some(true);
        };
        self.bound = self.bound.min(task.goal.round_down(appraisal.bound));
        self.relaxation.add_sales(appraisal.promising.into_iter());
        (self.bound >= task.target).then_some(appraisal.is_lacking)
    }

    /// Whether the last few rounds closed so little of the gap that branching will do better. The
    /// root is given longer, since every node inherits its rows.
    fn has_stalled(&self, target: Score) -> bool {
        let (rounds, share) = if self.depth == 0 { (10, 0.03) } else { (3, 0.25) };
        let earlier = self.history.len().checked_sub(rounds).map(|round| self.history[round]);
        earlier.is_some_and(|earlier| ((earlier - self.bound) as f64) < share * (earlier - target + 1) as f64)
    }

    fn split(mut self, task: &mut Task) -> Outcome {
        if !self.domain.propagate(&task.goal.kernel, task.stop) {
            return Outcome::Closed;
        }
        let Some(decisions) = branch::choose(task.goal, &self.domain, &self.relaxation) else {
            // One allocation is left. If it beats the best, the node stays open: a new cut may yet refute it.
            let allocation = self.domain.fixed();
            if self
                .domain
                .offers
                .iter()
                .all(|(buyer, offers)| offers.len() <= task.goal.kernel.demands[buyer])
                && let Ok(priced) = task.goal.kernel.price(allocation)
            {
                task.offer(priced);
            }
            return if task.found.is_some() { Outcome::Open(Box::new(self)) } else { Outcome::Closed };
        };
        self.depth += 1;
        self.history.clear();
        self.narrowed_at = Score::MAX;
        let mut children = [self.clone(), self];
        children.iter_mut().zip(decisions).for_each(|(child, decision)| child.domain.decide(decision));
        Outcome::Split(Box::new(children))
    }
}
