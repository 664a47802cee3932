//! The `search` engine: branch and bound over sales, with propagation and an envy penalty.
//!
//! Work goes in steps. A step hands a fixed list of jobs to however many cores there are, and
//! merges their results in order, so the search takes the same course on every machine.

mod branch;
mod caps;
mod domain;
mod keenest;
mod node;
mod penalty;
mod propagate;
mod relaxation;
mod root;
mod rounding;
mod rows;
mod separate;
mod walk;

use std::cell::RefCell;

use robust_pricing_model::Score;

use self::domain::Domain;
use self::node::{Node, Outcome, Task};
use self::root::{Planted, Root};
use crate::SolveError;
use crate::engine::{Maximiser, Scored, Step};
use crate::goal::Goal;
use crate::simplex::Simplex;
use crate::stop::Stop;

/// The work of one job in a step: a few milliseconds.
const SLICE: usize = 300_000;
/// While the open nodes hold more bytes than this, the search goes depth first and so stops growing.
const MEMORY: usize = 16 << 20;
/// Easy problems end within this many steps, and need no local search. After as many walks in
/// vain, walks are one step further apart.
const PATIENCE: usize = 8;

thread_local! {
    static SIMPLEX: RefCell<Simplex> = RefCell::default();
}

#[derive(Default)]
pub(crate) struct Search {
    root: Root,
    /// The open nodes; none before the root is planted.
    open: Option<Vec<Node>>,
    /// The best score when nodes were last pruned. If the best falls below it, they are needed again.
    pruned_at: Score,
    steps: usize,
    /// How many walks in a row have found nothing.
    vain_walks: usize,
}

enum Job {
    Dive(Box<Node>),
    /// A local search within a domain, and its work.
    Walk(Domain, usize),
}

impl Maximiser for Search {
    fn advance(&mut self, goal: &Goal, best: &Scored, stop: &Stop) -> Result<Step, SolveError> {
        let mut step = Step::default();
        let earlier = self.open.take().filter(|_| best.score >= self.pruned_at);
        self.pruned_at = best.score;
        let open = match earlier {
            Some(open) => self.work(open, goal, best, &mut step, stop),
            None => match self.root.plant(goal, best, &mut step.found, stop) {
                Planted::Node(root) => vec![*root],
                Planted::Stopped(bound) => return Ok(Step { bound, ..step }),
                Planted::Proven => {
                    self.pruned_at =
                        step.found.iter().map(|priced| goal.score(priced)).fold(best.score, Score::max);
                    Vec::new()
                }
            },
        };
        step.bound = open.iter().map(|node| node.bound).fold(self.pruned_at, Score::max);
        self.open = Some(open);
        Ok(step)
    }

    fn restart(&mut self) {
        self.open = None;
    }
}

impl Search {
    /// Works on the most promising nodes for one slice each, and returns the nodes left open.
    fn work(
        &mut self,
        mut open: Vec<Node>,
        goal: &Goal,
        best: &Scored,
        step: &mut Step,
        stop: &Stop,
    ) -> Vec<Node> {
        self.steps += 1;
        let (target, seed) = (best.score + goal.grain, self.steps as u64);
        open.retain(|node| node.bound >= target);
        let results = stop.map(self.take_jobs(&mut open), |job| {
            SIMPLEX.with_borrow_mut(|simplex| {
                let mut task =
                    Task { goal, target, stop, simplex, found: None, cut: None, work: 0, root: None };
                let nodes = match job {
                    Job::Dive(node) => Some(dive(*node, &mut task)),
                    Job::Walk(domain, work) => {
                        walk::walk(&mut task, &best.priced, &domain, seed, work);
                        None
                    }
                };
                (nodes, task.found, task.cut, task.root)
            })
        });
        for (nodes, found, cut, root) in results {
            match nodes {
                Some(nodes) => open.extend(nodes),
                None => self.vain_walks = if found.is_some() { 0 } else { self.vain_walks + 1 },
            }
            step.found.extend(found);
            step.cuts.extend(cut);
            self.root.warm = root.or(self.root.warm.take());
        }
        open
    }

    fn take_jobs(&self, open: &mut Vec<Node>) -> Vec<Job> {
        if open.iter().map(Node::footprint).sum::<usize>() > MEMORY {
            open.sort_by_key(|node| node.depth);
        } else {
            open.sort_by_key(|node| (node.bound, node.depth));
        }
        let batch = open.split_off(open.len().saturating_sub((open.len() / 4).clamp(4, 64)));
        let is_walk_due = self.steps > PATIENCE && self.steps.is_multiple_of(1 + self.vain_walks / PATIENCE);
        // A walk takes about as long as a round at the node, so that it fills an idle core and holds nothing up.
        let walk = batch
            .last()
            .filter(|_| is_walk_due)
            .map(|node| Job::Walk(node.domain.clone(), (2 * node.relaxation.rows().pow(2)).min(4 * SLICE)));
        batch.into_iter().rev().map(|node| Job::Dive(Box::new(node))).chain(walk).collect()
    }
}

/// Goes depth first from `node` for one slice, or until it has news for the others. Returns what is left open.
fn dive(node: Node, task: &mut Task) -> Vec<Node> {
    let mut stack = vec![node];
    while task.work < SLICE && task.found.is_none() && task.cut.is_none() && !task.stop.is_due() {
        match stack.pop().map(|node| node.round(task)) {
            None => break,
            Some(Outcome::Closed) => {}
            Some(Outcome::Open(node)) => stack.push(*node),
            Some(Outcome::Split(children)) => stack.extend(children.into_iter().rev()),
        }
    }
    stack
}
