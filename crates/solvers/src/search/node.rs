//! One node of the search, and the round of work that tightens its bound.

use robust_pricing_model::{Priced, Score};

use super::domain::Domain;
use super::penalty::Penalty;
use super::relaxation::Relaxation;
use super::{branch, rounding, separate};
use crate::goal::Goal;
use crate::simplex::Simplex;
use crate::stop::Stop;
use crate::tune::t;

/// What a task needs, and what it has found.
pub(super) struct Task<'a> {
    pub goal: &'a Goal,
    /// The least score that would improve on the best solution.
    pub target: Score,
    pub stop: &'a Stop,
    pub simplex: &'a mut Simplex,
    /// A solution that reaches the target.
    pub found: Option<Priced>,
    /// Work done, in rough units of one pivot on one row. Unlike time, it is the same on every run.
    pub work: usize,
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
    Open(Node),
    /// The likelier child comes first.
    Split([Node; 2]),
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
        let t0 = std::time::Instant::now();
        let solved = self.relaxation.solve(goal, &self.domain, self.bound - task.target, task.simplex, stop);
        let t1 = t0.elapsed();
        task.work += (solved.pivots + 20) * self.relaxation.rows();

        let support = self.relaxation.support();
        let mut new_rows = 0;
        if solved.is_optimal {
            let cuts = separate::broken_cuts(goal, &self.relaxation, &support);
            new_rows = self.relaxation.add_rows(separate::broken_envies(&goal.kernel, &support), cuts);
        }
        let Some(is_lacking) = self.appraise(task) else { return Outcome::Closed };
        let t2 = t0.elapsed();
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
        if t("LOG", 0.0) > 1.0 {
            eprintln!(
                "d{} r{} bound {} target {} piv {} rows {} +{} cols {} supp {} dom {} lack {} lp {:?} price {:?} round {:?}",
                self.depth,
                self.history.len(),
                self.bound,
                task.target,
                solved.pivots,
                self.relaxation.rows(),
                new_rows,
                self.relaxation.sales.len(),
                support.len(),
                self.domain.size(),
                is_lacking,
                t1,
                t2 - t1,
                t0.elapsed() - t2
            );
        }

        let is_settled = solved.is_optimal && new_rows == 0 && !is_lacking;
        if task.found.is_some() || stop.is_due() || !(is_settled || self.has_stalled(task.target)) {
            return Outcome::Open(self);
        }
        self.split(task)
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

    /// Whether the last few rounds closed so little of the gap that branching will do better.
    fn has_stalled(&self, target: Score) -> bool {
        let (rounds, share) =
            if self.depth == 0 { (t("SR0", 10.0), t("SS0", 0.03)) } else { (t("SR", 4.0), t("SS", 0.1)) };
        let earlier = self.history.len().checked_sub(rounds as usize).map(|round| self.history[round]);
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
            return if task.found.is_some() { Outcome::Open(self) } else { Outcome::Closed };
        };
        self.depth += 1;
        self.history.clear();
        self.narrowed_at = Score::MAX;
        let mut children = [self.clone(), self];
        children.iter_mut().zip(decisions).for_each(|(child, decision)| child.domain.decide(decision));
        Outcome::Split(children)
    }
}
