//! One node of the search, and the round of work that tightens its bound.

use robust_pricing_model::Score;

use super::branching;
use super::domain::{Decision, Domain};
use super::formulation::Deal;
use super::heuristics::rounding;
use super::lagrangian::bound::appraise;
use super::relaxation::lp_method::{Approach, Patience};
use super::relaxation::master::Relaxation;
use super::separation::envy_rows;
use super::separation::regret_cuts;
use super::task::Task;

/// What loading the program and reading it back cost, in pivots.
const PIVOTS_TO_LOAD: usize = 20;
/// What the penalty's look at one opening costs, in units of work.
const WORK_PER_OPENING: usize = 4;
/// A thorough rounding takes matchings, so only one round in this many has one.
const ROUNDS_PER_ROUNDING: usize = 3;
/// Gradient steps do not resolve a gap of less than one part in this many of the greatest valuation.
const FINEST_GAP_PARTS: Score = 1000;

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
        let has_all_rows = is_solved && !self.add_broken_rows(&support, task);
        let prospect = self.appraise(task);
        if prospect == Prospect::Hopeless {
            return self.close(task);
        }
        self.round_to_solution(&support, task);

        let approach = self.relaxation.approach;
        let is_optimal = !approach.is_rough() && has_all_rows && prospect == Prospect::HasAllColumns;
        let is_spent = is_optimal || self.has_stalled(task.target);
        // A new solution raises the target, which may yet close the node without a split.
        if !is_spent || task.found.is_some() || task.stop.is_due() {
            return Fate::Open(Box::new(self));
        }
        let gap = self.bound - task.target + task.goal.grain;
        if approach.is_rough() && gap * FINEST_GAP_PARTS < task.goal.unit() {
            self.relaxation.approach = Approach::SimplexToTheEnd;
            self.history.clear();
            return Fate::Open(Box::new(self));
        }
        self.split(task)
    }

    /// Many nodes die of their last decision alone, or under their parent's duals. Both tests are far cheaper than a solve.
    fn survives_first_look(&mut self, task: &mut Task) -> bool {
        self.domain.propagate(&task.goal.kernel, task.stop) && self.appraise(task) != Prospect::Hopeless
    }

    /// Returns whether the solution is near enough to the optimum to show which rows are missing.
    fn solve_relaxation(&mut self, task: &mut Task) -> bool {
        self.history.push(self.bound);
        let (relaxation, gap) = (&mut self.relaxation, self.bound - task.target);
        if let Approach::Gradient { weight } = relaxation.approach {
            task.work +=
                relaxation.solve_by_gradient(task.goal, &self.domain, gap, weight, &mut task.storage.halpern);
            return true;
        }
        let simplex = &mut task.storage.simplex;
        let solved =
            relaxation.solve_by_simplex(task.goal, &self.domain, task.target, gap, simplex, task.stop);
        task.work += (solved.pivots + PIVOTS_TO_LOAD) * relaxation.rows();
        relaxation.approach =
            relaxation.approach.after(solved.pivots, relaxation.envies.len(), &task.goal.kernel);
        solved.is_optimal
    }

    /// Returns whether `support` breaks any row.
    fn add_broken_rows(&mut self, support: &[(Deal, f64)], task: &mut Task) -> bool {
        let cuts = regret_cuts::known(task.goal, &self.relaxation, support);
        // A new cut takes a matching, so the known ones go first.
        if cuts.is_empty() {
            task.cut = regret_cuts::derive(task.goal, &self.relaxation, support, task.stop);
        }
        let envies = envy_rows::find(&task.goal.kernel, support, self.relaxation.approach.tuning());
        let added = self.relaxation.add_rows(envies, cuts);
        added > 0 || task.cut.is_some()
    }

    /// Bounds the node in integers, narrows its domain, and refreshes its columns.
    fn appraise(&mut self, task: &mut Task) -> Prospect {
        task.work += WORK_PER_OPENING * self.domain.size();
        let appraisal = appraise(
            task.goal,
            &mut self.domain,
            &self.relaxation,
            task.target,
            &mut self.narrowed_at,
            task.stop,
        );
        // A pass that was stopped has shown nothing.
        let Some(appraisal) = appraisal else { return Prospect::LacksColumns };
        self.bound = self.bound.min(task.goal.round_down(appraisal.bound));
        match self.relaxation.add_deals(&appraisal.candidates) {
            _ if self.bound < task.target => Prospect::Hopeless,
            true => Prospect::LacksColumns,
            false => Prospect::HasAllColumns,
        }
    }

    /// Looks for a solution near the relaxation's; now and then thoroughly, under the cut that weighs most there.
    fn round_to_solution(&self, support: &[(Deal, f64)], task: &mut Task) {
        if !self.history.len().is_multiple_of(ROUNDS_PER_ROUNDING) {
            if let Ok(priced) = task.goal.kernel.price(rounding::by_share(task.goal, support)) {
                task.offer(priced);
            }
            return;
        }
        let heaviest = self.relaxation.cuts.iter().max_by(|a, b| a.value.total_cmp(&b.value));
        let cut = &task.goal.cuts[heaviest.map_or(0, |row| row.key)];
        let turn = self.history.len() / ROUNDS_PER_ROUNDING + self.depth;
        task.offer(rounding::round(task.goal, cut, &self.domain, support, turn, task.stop));
    }

    /// Whether the last few rounds closed so little of the gap that branching will do better.
    fn has_stalled(&self, target: Score) -> bool {
        let tuning = self.relaxation.approach.tuning();
        let Patience { rounds, items_per_round, share } =
            if self.depth == 0 { tuning.at_the_root } else { tuning.below_the_root };
        let rounds = rounds + self.domain.must_sell.count() / items_per_round;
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
        let Some([likelier, other]) = branching::choose(task.goal, &self.domain, &self.relaxation) else {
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
