//! One node of the search, and the round of column and row generation that tightens its bound.

use robust_pricing_model::Score;

use super::branching;
use super::domain::{Decision, Domain};
use super::formulation::Column;
use super::heuristics::rounding;
use super::lagrangian::bound::lagrangian_bound;
use super::relaxation::lp_method::LpMethod;
use super::relaxation::master::Relaxation;
use super::separation::{envy_rows, regret_cuts};
use super::task::Task;
use crate::costs;

/// What loading the program and reading it back cost, in pivots.
const PIVOTS_TO_LOAD: usize = 20;
/// What the Lagrangian's look at one open pair costs, in units of work.
const WORK_PER_OPEN_PAIR: usize = 4;
/// A thorough rounding takes matchings, so only one round in this many has one.
const ROUNDS_PER_ROUNDING: usize = 3;
/// PDHG does not resolve a gap of less than one part in this many of the greatest valuation.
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
    /// The gap at the last reduced-cost fixing.
    fixed_at: Score,
}

/// What a round makes of a node.
pub(super) enum NodeState {
    Closed,
    Open(Box<Node>),
    /// The likelier child comes first; or the one that comes first in a proof.
    Split(Box<[Node; 2]>),
}

/// What the Lagrangian bound says of a node.
#[derive(PartialEq, Eq)]
enum BoundResult {
    /// No solution in it reaches the target.
    Pruned,
    /// The relaxation lacked a column that would raise its value.
    LacksColumns,
    HasAllColumns,
}

impl Node {
    pub fn root(domain: Domain, relaxation: Relaxation, bound: Score) -> Self {
        Self { domain, relaxation, bound, depth: 0, history: Vec::new(), fixed_at: Score::MAX }
    }

    /// Roughly how many bytes it holds.
    pub fn footprint(&self) -> usize {
        const PER_OPEN_PAIR: usize = 24;
        const PER_LINE: usize = 48;
        PER_OPEN_PAIR * self.domain.size()
            + PER_LINE * (self.relaxation.columns.len() + self.relaxation.rows())
    }

    /// Whether this is the root, with a relaxation that a restart can use.
    pub fn is_worked_root(&self) -> bool {
        self.depth == 0 && !self.history.is_empty()
    }

    /// Solves the relaxation once, then adds the rows and columns that it lacks, or else splits.
    pub fn round(self, task: &mut Task) -> NodeState {
        let (before, kernel) = (task.work, &task.goal.kernel);
        let state = self.tighten(task);
        task.stop.spend(task.work - before, costs::PIVOT_ON_A_ROW);
        task.stop.spend(kernel.buyers() + kernel.items(), costs::PRICING);
        state
    }

    fn tighten(mut self, task: &mut Task) -> NodeState {
        if self.history.is_empty() && !self.survives_first_look(task) {
            return NodeState::Closed;
        }
        let is_solved = self.solve_relaxation(task);
        let support = self.relaxation.support();
        let has_all_rows = is_solved && !self.add_violated_rows(&support, task);
        let result = self.bound_and_price(task);
        if result == BoundResult::Pruned {
            return self.close(task);
        }
        self.round_to_solution(&support, task);

        let lp_method = self.relaxation.lp_method;
        let is_optimal = !lp_method.is_inexact() && has_all_rows && result == BoundResult::HasAllColumns;
        let is_spent = is_optimal || self.is_tailing_off(task.target, &support);
        // A new solution raises the target, which may yet close the node without a split.
        if !is_spent || task.found.is_some() || task.stop.is_due() {
            return NodeState::Open(Box::new(self));
        }
        let gap = self.bound - task.target + task.goal.grain;
        if lp_method.is_inexact() && gap * FINEST_GAP_PARTS < task.goal.unit() {
            self.relaxation.lp_method = LpMethod::SimplexToTheEnd;
            self.history.clear();
            return NodeState::Open(Box::new(self));
        }
        self.split(task)
    }

    /// Many nodes die of their last decision alone, or under their parent's duals. Both tests are far cheaper than a solve.
    fn survives_first_look(&mut self, task: &mut Task) -> bool {
        task.propagate(&mut self.domain) && self.bound_and_price(task) != BoundResult::Pruned
    }

    /// Returns whether the solution is near enough to the optimum to show which rows are missing.
    fn solve_relaxation(&mut self, task: &mut Task) -> bool {
        self.history.push(self.bound);
        let (relaxation, gap) = (&mut self.relaxation, self.bound - task.target);
        if let LpMethod::Pdhg { weight } = relaxation.lp_method {
            task.work +=
                relaxation.solve_by_pdhg(task.goal, &self.domain, gap, weight, &mut task.storage.pdhg);
            return true;
        }
        let simplex = &mut task.storage.simplex;
        let solved =
            relaxation.solve_by_simplex(task.goal, &self.domain, task.target, gap, simplex, task.stop);
        task.work += (solved.pivots + PIVOTS_TO_LOAD) * relaxation.rows();
        relaxation.lp_method =
            relaxation.lp_method.after(solved.pivots, relaxation.envy_rows.len(), &task.goal.kernel);
        if relaxation.lp_method.is_inexact() && !solved.is_optimal {
            relaxation.make_plausible();
        }
        solved.is_optimal
    }

    /// Returns whether `support` violates any row.
    fn add_violated_rows(&mut self, support: &[(Column, f64)], task: &mut Task) -> bool {
        let cuts = regret_cuts::known(task.goal, &self.relaxation, support);
        // A new cut takes a matching, so the known ones go first.
        if cuts.is_empty() {
            task.cut = regret_cuts::derive(task.goal, &self.relaxation, support, task.stop);
        }
        let envy_rows = envy_rows::find(&task.goal.kernel, support, self.relaxation.lp_method.tuning());
        let added = self.relaxation.add_rows(envy_rows, cuts);
        added > 0 || task.cut.is_some()
    }

    /// Bounds the node in integers, fixes by reduced cost, and adds the columns that price out well.
    fn bound_and_price(&mut self, task: &mut Task) -> BoundResult {
        task.work += WORK_PER_OPEN_PAIR * self.domain.size();
        let bounded = lagrangian_bound(
            task.goal,
            &mut self.domain,
            &self.relaxation,
            task.target,
            &mut self.fixed_at,
            task.log.as_mut(),
            task.stop,
        );
        // A pass that was stopped has shown nothing.
        let Some(bounded) = bounded else { return BoundResult::LacksColumns };
        self.bound = self.bound.min(task.goal.round_down(bounded.bound));
        match self.relaxation.add_columns(&bounded.candidates) {
            _ if self.bound < task.target => BoundResult::Pruned,
            true => BoundResult::LacksColumns,
            false => BoundResult::HasAllColumns,
        }
    }

    /// Looks for a solution near the relaxation's; now and then thoroughly, under the cut that weighs most there.
    fn round_to_solution(&self, support: &[(Column, f64)], task: &mut Task) {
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
    fn is_tailing_off(&self, target: Score, support: &[(Column, f64)]) -> bool {
        let (lp_method, tuning) = (self.relaxation.lp_method, self.relaxation.lp_method.tuning());
        let is_whole =
            !lp_method.is_inexact() && support.iter().all(|sale| sale.1 > 1.0 - tuning.least_share);
        let rule = if self.depth == 0 { tuning.at_the_root } else { tuning.below_the_root };
        rule.holds(&self.history, [self.bound, target], self.domain.must_sell.count(), is_whole)
    }

    fn close(self, task: &mut Task) -> NodeState {
        if self.is_worked_root() {
            task.root = Some(self.relaxation);
        }
        NodeState::Closed
    }

    fn split(mut self, task: &mut Task) -> NodeState {
        if !task.propagate(&mut self.domain) {
            return self.close(task);
        }
        let Some(mut decisions) = branching::choose(task.goal, &self.domain, &self.relaxation) else {
            return self.settle_last_allocation(task);
        };
        if self.is_worked_root() {
            task.root = Some(self.relaxation.clone());
        }
        if self.relaxation.lp_method.is_inexact() {
            self.relaxation.keep_only_what_is_used();
        }
        if task.log.as_mut().is_some_and(|log| !log.branch(decisions[0])) {
            decisions.reverse();
        }
        // Both are copies, which hold no spare room. Shrinking in place would leave the heap full of holes.
        NodeState::Split(Box::new(decisions.map(|decision| self.clone().into_child(decision))))
    }

    /// If the one allocation that is left beats the best, the node stays open: a new cut may yet refute it.
    fn settle_last_allocation(self, task: &mut Task) -> NodeState {
        if let Some(log) = &mut task.log {
            log.settle(task.goal.binding_cut(&self.domain.fixed()));
        }
        let kernel = &task.goal.kernel;
        let fits = self
            .domain
            .open_pairs
            .iter()
            .all(|(buyer, open_pairs)| open_pairs.len() <= kernel.demands[buyer]);
        if fits && let Ok(priced) = kernel.price(self.domain.fixed()) {
            task.offer(priced);
        }
        if task.found.is_some() { NodeState::Open(Box::new(self)) } else { self.close(task) }
    }

    fn into_child(mut self, decision: Decision) -> Self {
        self.domain.decide(decision);
        self.depth += 1;
        self.history.clear();
        self.fixed_at = Score::MAX;
        self
    }
}
