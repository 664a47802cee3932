//! The `search` engine: branch and bound over sales, with propagation and an envy penalty.
//!
//! Work goes in steps. A step hands a fixed list of tasks to however many cores there are, and
//! merges their results in order, so the search takes the same course on every machine.

mod branch;
mod domain;
mod node;
mod penalty;
mod propagate;
mod relaxation;
mod rounding;
mod separate;

use std::cell::RefCell;

use robust_pricing_model::{Priced, Score};

use self::domain::Domain;
use self::node::{Node, Outcome, Task};
use self::relaxation::Relaxation;
use crate::SolveError;
use crate::engine::{Maximiser, Scored, Step, matching_bound, repair};
use crate::goal::Goal;
use crate::simplex::Simplex;
use crate::stop::Stop;
use crate::tune::t;
use crate::withholding::Withholding;

/// The work of one task in a step: a few milliseconds.
const SLICE: usize = 300_000;
/// While the open nodes hold more bytes than this, the search goes depth first and so stops growing.
const MEMORY: usize = 48 << 20;

thread_local! {
    static SIMPLEX: RefCell<Simplex> = RefCell::default();
}

#[derive(Default)]
pub(crate) struct Search {
    /// The open nodes; none before the root is planted.
    open: Option<Vec<Node>>,
    /// The best score when nodes were last pruned. If the best falls below it, they are needed again.
    pruned_at: Score,
    /// The root's latest relaxation. Its rows hold under any weights and cuts, so a restart begins there.
    warm: Option<Relaxation>,
    steps: usize,
}

impl Maximiser for Search {
    fn advance(&mut self, goal: &Goal, best: &Scored, stop: &Stop) -> Result<Step, SolveError> {
        let (open, found) = match self.open.take().filter(|_| best.score >= self.pruned_at) {
            Some(open) => self.step(open, goal, best, stop),
            None => self.plant(goal, best, stop),
        };
        let bound = open.iter().map(|node| node.bound).fold(self.pruned_at, Score::max);
        if t("LOG", 0.0) > 0.0 && (self.steps % 20 == 0 || open.is_empty()) {
            eprintln!(
                "step {} open {} bound {bound} best {} cuts {}",
                self.steps,
                open.len(),
                best.score,
                goal.cuts.len()
            );
        }
        self.open = Some(open);
        Ok(Step { found, bound, is_exhausted: false })
    }

    fn restart(&mut self) {
        self.open = None;
    }
}

impl Search {
    /// Finds first solutions and a first bound, and makes the root if they do not meet.
    fn plant(&mut self, goal: &Goal, best: &Scored, stop: &Stop) -> (Vec<Node>, Vec<Priced>) {
        let kernel = &goal.kernel;
        let cut = goal.binding_cut(&best.priced.allocation);
        let (matching, bound) = matching_bound(goal, &goal.cuts[cut], stop);
        let mut found = Vec::new();
        if matching.is_complete && goal.is_optimistic {
            let mut withholding = Withholding::new(kernel, &matching);
            withholding.improve(t("WI", 2000.0) as usize, stop);
            let is_proven = kernel.is_known() && withholding.prove(t("WP", 2000000.0) as usize, stop);
            found.push(withholding.best());
            if is_proven {
                self.pruned_at = goal.score(&found[0]);
                return (Vec::new(), found);
            }
        } else {
            found.push(repair(kernel, matching.allocation.clone(), stop));
        }

        self.pruned_at = best.score;
        let domain = Domain::new(kernel);
        let relaxation = self
            .warm
            .take()
            .unwrap_or_else(|| Relaxation::new(goal, &matching.utilities, &matching.prices, cut));
        (vec![Node::root(domain, relaxation, bound)], found)
    }

    /// Works on the most promising nodes for one slice each.
    fn step(
        &mut self,
        mut open: Vec<Node>,
        goal: &Goal,
        best: &Scored,
        stop: &Stop,
    ) -> (Vec<Node>, Vec<Priced>) {
        self.pruned_at = best.score;
        self.steps += 1;
        let target = best.score + goal.grain;
        if let [root] = &open[..]
            && root.depth == 0
        {
            self.warm = Some(root.relaxation.clone());
        }
        open.retain(|node| node.bound >= target);
        if open.iter().map(Node::footprint).sum::<usize>() > MEMORY {
            open.sort_by_key(|node| node.depth);
        } else {
            open.sort_by_key(|node| (node.bound, node.depth));
        }
        let batch = open.split_off(open.len().saturating_sub((open.len() / 4).clamp(4, 64)));
        let results = stop.map(batch, |node| {
            SIMPLEX.with_borrow_mut(|simplex| {
                let mut task = Task { goal, target, stop, simplex, found: None, work: 0 };
                (dive(node, &mut task), task.found)
            })
        });
        let mut found = Vec::new();
        for (nodes, solution) in results {
            open.extend(nodes);
            found.extend(solution);
        }
        (open, found)
    }
}

/// Goes depth first from `node` for one slice, or until it finds a better solution. Returns what is left open.
fn dive(node: Node, task: &mut Task) -> Vec<Node> {
    let mut stack = vec![node];
    while task.work < SLICE && task.found.is_none() && !task.stop.is_due() {
        match stack.pop().map(|node| node.round(task)) {
            None => break,
            Some(Outcome::Closed) => {}
            Some(Outcome::Open(node)) => stack.push(node),
            Some(Outcome::Split([likelier, other])) => stack.extend([other, likelier]),
        }
    }
    stack
}
