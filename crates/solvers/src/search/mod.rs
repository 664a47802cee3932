//! The `search` engine: branch and bound (Land and Doig, 1960) over a linear program whose columns and rows are both
//! generated as they are needed, which is branch, price and cut (Barnhart and others, 1998).
//!
//! `formulation` states the program, `root` starts the tree, and `node` does one round of these steps:
//!
//! | Step | Where |
//! | --- | --- |
//! | Tighten the `domain`, which is what the node still allows | `propagation/` |
//! | Solve the linear relaxation in floating point | `relaxation/` |
//! | Add the rows that it violates | `separation/` |
//! | Prove a bound in integers, rule out sales, and add columns | `lagrangian/` |
//! | Look for better solutions | `heuristics/` |
//! | Split the node | `branching` |
//!
//! This file schedules the nodes. A step hands a fixed list of jobs to however many cores there are, and merges their
//! results in order, so the search takes the same course on every machine. `replay` runs the nodes once more, to `log` a proof.

mod branching;
mod domain;
mod formulation;
mod heuristics;
mod lagrangian;
pub(crate) mod log;
mod node;
mod propagation;
mod relaxation;
pub(crate) mod replay;
mod root;
mod separation;
mod task;

use std::cell::RefCell;

use robust_pricing_model::{Priced, Score};

use self::domain::Domain;
use self::heuristics::ejection_chains;
use self::node::{Node, NodeState};
use self::relaxation::master::Relaxation;
use self::root::{Root, Start};
use self::task::{Storage, Task};
use crate::allotments::SEARCH;
use crate::cut::Cut;
use crate::engine::{Maximiser, Scored, Step};
use crate::goal::Goal;
use crate::interface::error::Result;
use crate::interface::stop::Stop;

#[cfg(test)]
pub(crate) use self::relaxation::lp_method::IS_EVERY_PROGRAM_LARGE;

/// While the open nodes hold more bytes than this, the search goes depth first and so stops growing.
const MEMORY: usize = 48 << 20;
/// A step takes one in this many of the open nodes, so that it stays near best first; but enough
/// to keep a few cores busy, and few enough for news to spread soon.
const NODES_PER_JOB: usize = 4;
const FEWEST_JOBS: usize = 4;
const MOST_JOBS: usize = 64;
/// Depth first, each job leaves a node at every level that it passes, so memory grows with their number.
const MOST_DEEP_JOBS: usize = 8;

thread_local! {
    static STORAGE: RefCell<Storage> = RefCell::default();
}

#[derive(Default)]
pub(crate) struct Search {
    root: Root,
    /// The open nodes; none before the root is made.
    open: Option<Vec<Node>>,
    /// The root's domain before its last slice, which holds every solution that could beat the best. The local searches
    /// keep to it. A node's own would confine them to one branch, and to a poor one once the search goes depth first.
    whole: Option<Domain>,
    /// The best score when nodes were last pruned. If the best falls below it, they are needed again.
    pruned_at: Score,
    steps: usize,
    /// How many local searches in a row have found nothing.
    vain_searches: usize,
    /// The work of the last step.
    last_work: usize,
}

enum Job<'a> {
    Dive(Box<Node>),
    /// A local search within a domain, and its work.
    LocalSearch(&'a Domain, usize),
}

/// What a job hands back.
struct JobResult {
    /// The nodes that a dive left open; none for a local search.
    nodes: Option<Vec<Node>>,
    found: Option<Priced>,
    cut: Option<Cut>,
    root: Option<Relaxation>,
    work: usize,
}

impl Maximiser for Search {
    fn advance(&mut self, goal: &Goal, best: &Scored, stop: &Stop) -> Result<Step> {
        let mut step = Step::by("root");
        let earlier = self.open.take().filter(|_| best.score >= self.pruned_at);
        self.pruned_at = best.score;
        let open = match earlier {
            Some(open) => self.work(open, goal, best, &mut step, stop),
            None => match self.root.start(goal, best, &mut step.found, stop) {
                Start::Node(root) => vec![*root],
                Start::Stopped(bound) => return Ok(Step { bound, is_starting: true, ..step }),
                Start::Proven => {
                    self.pruned_at =
                        step.found.iter().map(|priced| goal.score(priced)).fold(best.score, Score::max);
                    Vec::new()
                }
            },
        };
        // Every solution is in an open node, or was shown to be no better than the best at the time.
        step.bound = open.iter().map(|node| node.bound).fold(self.pruned_at, Score::max);
        self.open = Some(open);
        Ok(step)
    }

    fn restart(&mut self) {
        self.open = None;
        self.root.restart();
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
        // Scores are multiples of the grain, so a better solution is better by at least that.
        let target = best.score + goal.grain;
        open.retain(|node| node.bound >= target);
        if let [root @ Node { depth: 0, .. }] = &open[..] {
            self.whole = Some(root.domain.clone());
        }

        let jobs = self.jobs_for(take_best(&mut open));
        let results = stop.map(jobs, |job| job.run(goal, best, self.steps as u64, stop));
        self.last_work = 0;
        (step.finder, step.prover) = ("rounding", "branch_and_bound");
        let mut most = Score::MIN;
        for result in results {
            if let Some(score) =
                result.found.as_ref().map(|found| goal.score(found)).filter(|&score| score > most)
            {
                (most, step.finder) =
                    (score, if result.nodes.is_some() { "rounding" } else { "local_search" });
            }
            self.gather(result, &mut open, step);
        }
        open
    }

    fn jobs_for(&self, batch: Vec<Node>) -> Vec<Job<'_>> {
        let is_local_search_due = self.steps > SEARCH.easy_steps
            && self.steps.is_multiple_of(1 + self.vain_searches / SEARCH.easy_steps);
        let work = (self.last_work / SEARCH.work_per_local_search)
            .min(SEARCH.slices_per_local_search * SEARCH.slice);
        let whole = self.whole.as_ref().filter(|_| is_local_search_due && !batch.is_empty());
        let local_search = whole.map(|whole| Job::LocalSearch(whole, work));
        batch.into_iter().map(|node| Job::Dive(Box::new(node))).chain(local_search).collect()
    }

    fn gather(&mut self, result: JobResult, open: &mut Vec<Node>, step: &mut Step) {
        self.last_work += result.work;
        match result.nodes {
            Some(nodes) => open.extend(nodes),
            None if result.found.is_some() => self.vain_searches = 0,
            None => self.vain_searches += 1,
        }
        step.found.extend(result.found);
        step.cuts.extend(result.cut);
        if result.root.is_some() {
            self.root.warm = result.root;
        }
    }
}

/// Takes the nodes of the highest bounds, the best first; or the deepest, which close soonest, if memory is short.
fn take_best(open: &mut Vec<Node>) -> Vec<Node> {
    let most_jobs = if open.iter().map(Node::footprint).sum::<usize>() > MEMORY {
        open.sort_by_key(|node| node.depth);
        MOST_DEEP_JOBS
    } else {
        open.sort_by_key(|node| (node.bound, node.depth));
        MOST_JOBS
    };
    let count = (open.len() / NODES_PER_JOB).clamp(FEWEST_JOBS, most_jobs);
    let mut batch = open.split_off(open.len().saturating_sub(count));
    batch.reverse();
    batch
}

impl Job<'_> {
    fn run(self, goal: &Goal, best: &Scored, seed: u64, stop: &Stop) -> JobResult {
        STORAGE.with_borrow_mut(|storage| {
            let mut task = Task::new(goal, best.score + goal.grain, stop, storage);
            let nodes = match self {
                Self::Dive(node) => Some(dive(*node, &mut task)),
                Self::LocalSearch(domain, work) => {
                    ejection_chains::search(&mut task, &best.priced, domain, seed, work);
                    None
                }
            };
            JobResult { nodes, found: task.found, cut: task.cut, root: task.root, work: task.work }
        })
    }
}

/// Goes depth first from `node` for one slice, or until it has news for the others. Returns what is left open.
fn dive(node: Node, task: &mut Task) -> Vec<Node> {
    let mut stack = vec![node];
    while task.work < SEARCH.slice && !task.has_news() && !task.stop.is_due() {
        let Some(node) = stack.pop() else { break };
        match node.round(task) {
            NodeState::Closed => {}
            NodeState::Open(node) => stack.push(*node),
            NodeState::Split(children) => stack.extend(children.into_iter().rev()),
        }
    }
    if let Some(root) = stack.first().filter(|node| node.is_worked_root()) {
        task.root = Some(root.relaxation.clone());
    }
    stack
}
