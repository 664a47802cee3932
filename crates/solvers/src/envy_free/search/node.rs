//! One node of the search, and the round of work that tightens its bound.

use robust_pricing_model::Score;

use super::domain::{Decision, Domain};
use super::penalty::Penalty;
use super::relaxation::Relaxation;
use super::rows::Deal;
use super::task::Task;
use super::{branch, rounding, separate};

/// What loading the program and reading it back cost, in pivots.
const PIVOTS_TO_LOAD: usize = 20;
/// What the penalty's look at one opening costs, in units of work.
const WORK_PER_OPENING: usize = 4;

/// A node is split once its last `rounds` have closed less than `share` of its gap.
struct Patience {
    rounds: usize,
    share: f64,
}

/// Every node inherits the root's rows, so even slow progress pays there.
const AT_THE_ROOT: Patience = Patience { rounds: 10, share: 0.03 };
const BELOW_THE_ROOT: Patience = Patience { rounds: 3, share: 0.25 };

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

/// What a round makes of a node.
pub(super) enum Fate {
    Closed,
    Open(Box<Node>),
    /// The likelier child comes first.
    Split(Box<[Node; 2]>),
}

/// What the penalty says of a node.
#[derive(PartialEq, Eq)]
enum Prospect {
    /// No solution in it reaches the target.
    Hopeless,
    /// The relaxation lacked a column that would raise its value.
    LacksColumns,
    HasAllColumns,
}

impl Node {
    pub fn root(domain: Domain, relaxation: Relaxation, bound: Score) -> Self {
        Self { domain, relaxation, bound, depth: 0, history: Vec::new(), narrowed_at: Score::MAX }
    }

    /// Roughly how many bytes it holds.
    pub fn footprint(&self) -> usize {
        const PER_OPENING: usize = 24;
        const PER_LINE: usize = 48;
        PER_OPENING * self.domain.size() + PER_LINE * (self.relaxation.deals.len() + self.relaxation.rows())
    }

    /// Whether this is the root, with a relaxation that a restart can use.
    pub fn is_worked_root(&self) -> bool {
        self.depth == 0 && !self.history.is_empty()
    }

    /// Solves the relaxation once, then adds the rows and columns that it lacks, or else splits.
    pub fn round(mut self, task: &mut Task) -> Fate {
        if self.history.is_empty() && !self.survives_first_look(task) {
            return Fate::Closed;
        }
        let is_solved = self.solve_relaxation(task);
        let support = self.relaxation.support();
        // Only an optimum shows which rows are missing.
        let has_all_rows = is_solved && !self.add_broken_rows(&support, task);
        let prospect = self.appraise(task);
        if prospect == Prospect::Hopeless {
            return self.close(task);
        }
        self.round_to_solution(&support, task);

        let is_spent = (has_all_rows && prospect == Prospect::HasAllColumns) || self.has_stalled(task.target);
        // A new solution raises the target, which may yet close the node without a split.
        if is_spent && task.found.is_none() && !task.stop.is_due() {
            self.split(task)
        } else {
            Fate::Open(Box::new(self))
        }
    }

    /// Many nodes die of their last decision alone, or under their parent's duals. Both tests are far cheaper than a solve.
    fn survives_first_look(&mut self, task: &mut Task) -> bool {
        self.domain.propagate(&task.goal.kernel, task.stop) && self.appraise(task) != Prospect::Hopeless
    }

    /// Returns whether the simplex method reached the optimum.
    fn solve_relaxation(&mut self, task: &mut Task) -> bool {
        self.history.push(self.bound);
        let gap = self.bound - task.target;
        let solved =
            self.relaxation.solve(task.goal, &self.domain, task.target, gap, task.simplex, task.stop);
        task.work += (solved.pivots + PIVOTS_TO_LOAD) * self.relaxation.rows();
        solved.is_optimal
    }

    /// Returns whether `support` breaks any row.
    fn add_broken_rows(&mut self, support: &[(Deal, f64)], task: &mut Task) -> bool {
        let cuts = separate::broken_cuts(task.goal, &self.relaxation, support);
        // A new cut takes a matching, so the known ones go first.
        if cuts.is_empty() {
            task.cut = separate::new_cut(task.goal, &self.relaxation, support, task.stop);
        }
        let added = self.relaxation.add_rows(separate::broken_envies(&task.goal.kernel, support), cuts);
        added > 0 || task.cut.is_some()
    }

    /// Bounds the node in integers, narrows its domain, and refreshes its columns.
    fn appraise(&mut self, task: &mut Task) -> Prospect {
        task.work += WORK_PER_OPENING * self.domain.size();
        let mut penalty = Penalty::new(task.goal, &self.domain, &self.relaxation);
        let appraisal = penalty.appraise(
            &mut self.domain,
            &self.relaxation,
            task.target,
            &mut self.narrowed_at,
            task.stop,
        );
        // A pass that was stopped has shown nothing.
        let Some(appraisal) = appraisal else { return Prospect::LacksColumns };
        self.bound = self.bound.min(task.goal.round_down(appraisal.bound));
        self.relaxation.add_deals(appraisal.promising);
        match appraisal.is_lacking {
            _ if self.bound < task.target => Prospect::Hopeless,
            true => Prospect::LacksColumns,
            false => Prospect::HasAllColumns,
        }
    }

    /// Looks for a solution near the relaxation's, under the cut that weighs most there.
    fn round_to_solution(&self, support: &[(Deal, f64)], task: &mut Task) {
        let heaviest = self.relaxation.cuts.iter().max_by(|a, b| a.value.total_cmp(&b.value));
        let cut = &task.goal.cuts[heaviest.map_or(0, |row| row.key)];
        let turn = self.history.len() + self.depth;
        task.offer(rounding::round(task.goal, cut, &self.domain, support, turn, task.stop));
    }

    /// Whether the last few rounds closed so little of the gap that branching will do better.
    fn has_stalled(&self, target: Score) -> bool {
        let Patience { rounds, share } = if self.depth == 0 { AT_THE_ROOT } else { BELOW_THE_ROOT };
        let Some(round) = self.history.len().checked_sub(rounds) else { return false };
        let earlier = self.history[round];
        ((earlier - self.bound) as f64) < share * (earlier - target + 1) as f64
    }

    fn close(self, task: &mut Task) -> Fate {
        if self.is_worked_root() {
            task.root = Some(self.relaxation);
        }
        Fate::Closed
    }

    fn split(mut self, task: &mut Task) -> Fate {
        if !self.domain.propagate(&task.goal.kernel, task.stop) {
            return self.close(task);
        }
        let Some([likelier, other]) = branch::choose(task.goal, &self.domain, &self.relaxation) else {
            return self.settle_last_allocation(task);
        };
        if self.is_worked_root() {
            task.root = Some(self.relaxation.clone());
        }
        Fate::Split(Box::new([self.clone().into_child(likelier), self.into_child(other)]))
    }

    /// If the one allocation that is left beats the best, the node stays open: a new cut may yet refute it.
    fn settle_last_allocation(self, task: &mut Task) -> Fate {
        let kernel = &task.goal.kernel;
        let fits =
            self.domain.openings.iter().all(|(buyer, openings)| openings.len() <= kernel.demands[buyer]);
        if fits && let Ok(priced) = kernel.price(self.domain.fixed()) {
            task.offer(priced);
        }
        if task.found.is_some() { Fate::Open(Box::new(self)) } else { self.close(task) }
    }

    fn into_child(mut self, decision: Decision) -> Self {
        self.domain.decide(decision);
        self.depth += 1;
        self.history.clear();
        self.narrowed_at = Score::MAX;
        self
    }
}
