//! The `search` engine: branch and bound over sales, with propagation and an envy penalty.
//!
//! Work goes in steps. A step hands a fixed list of jobs to however many cores there are, and
//! merges their results in order, so the search takes the same course on every machine.

mod branching;
mod domain;
mod formulation;
mod heuristics;
mod lagrangian;
mod node;
mod propagation;
mod relaxation;
mod root;
mod separation;
mod task;

use std::cell::RefCell;

use robust_pricing_model::{Priced, Score};

use self::domain::Domain;
use self::heuristics::ejection_chains;
use self::node::{Fate, Node};
#[cfg(test)]
pub(crate) use self::relaxation::lp_method::IS_EVERY_PROGRAM_LARGE;
use self::relaxation::master::Relaxation;
use self::root::{Planted, Root};
use self::task::{Storage, Task};
use super::engine::{Maximiser, Scored, Step};
use super::goal::{Cut, Goal};
use crate::error::SolveError;
use crate::stop::Stop;

/// The work of one job in a step: a few milliseconds.
const SLICE: usize = 300_000;
/// While the open nodes hold more bytes than this, the search goes depth first and so stops growing.
const MEMORY: usize = 16 << 20;
/// Easy problems end within this many steps, and need no local search. After as many walks in
/// vain, walks are one step further apart.
const PATIENCE: usize = 8;
/// A step takes one in this many of the open nodes, so that it stays near best first; but enough
/// to keep a few cores busy, and few enough for news to spread soon.
const NODES_PER_JOB: usize = 4;
const FEWEST_JOBS: usize = 4;
const MOST_JOBS: usize = 64;
/// A walk takes one part in this many of the last step's work. It holds up its step, so it may take only a few slices.
const WORK_PER_WALK: usize = 20;
const LONGEST_WALK: usize = 4 * SLICE;

thread_local! {
    static STORAGE: RefCell<Storage> = RefCell::default();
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
    /// The work of the last step.
    last_work: usize,
}

enum Job {
    Dive(Box<Node>),
    /// A local search within a domain, and its work.
    Walk(Domain, usize),
}

/// What a job hands back.
struct Harvest {
    /// The nodes that a dive left open; none for a walk.
    nodes: Option<Vec<Node>>,
    found: Option<Priced>,
    cut: Option<Cut>,
    root: Option<Relaxation>,
    work: usize,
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
        // Every solution is in an open node, or was shown to be no better than the best at the time.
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
        // Scores are multiples of the grain, so a better solution is better by at least that.
        let target = best.score + goal.grain;
        open.retain(|node| node.bound >= target);

        let jobs = self.jobs_for(take_best(&mut open));
        let seed = self.steps as u64;
        self.last_work = 0;
        for harvest in stop.map(jobs, |job| job.run(goal, best, seed, stop)) {
            self.gather(harvest, &mut open, step);
        }
        open
    }

    fn jobs_for(&self, batch: Vec<Node>) -> Vec<Job> {
        let is_walk_due = self.steps > PATIENCE && self.steps.is_multiple_of(1 + self.vain_walks / PATIENCE);
        let mut walk = None;
        if is_walk_due && let Some(node) = batch.first() {
            let work = self.last_work / WORK_PER_WALK;
            walk = Some(Job::Walk(node.domain.clone(), work.min(LONGEST_WALK)));
        }
        batch.into_iter().map(|node| Job::Dive(Box::new(node))).chain(walk).collect()
    }

    fn gather(&mut self, harvest: Harvest, open: &mut Vec<Node>, step: &mut Step) {
        self.last_work += harvest.work;
        match harvest.nodes {
            Some(nodes) => open.extend(nodes),
            None if harvest.found.is_some() => self.vain_walks = 0,
            None => self.vain_walks += 1,
        }
        step.found.extend(harvest.found);
        step.cuts.extend(harvest.cut);
        if harvest.root.is_some() {
            self.root.warm = harvest.root;
        }
    }
}

/// Takes the nodes of the highest bounds, the best first; or the deepest, which close soonest, if memory is short.
fn take_best(open: &mut Vec<Node>) -> Vec<Node> {
    if open.iter().map(Node::footprint).sum::<usize>() > MEMORY {
        open.sort_by_key(|node| node.depth);
    } else {
        open.sort_by_key(|node| (node.bound, node.depth));
    }
    let count = (open.len() / NODES_PER_JOB).clamp(FEWEST_JOBS, MOST_JOBS);
    let mut batch = open.split_off(open.len().saturating_sub(count));
    batch.reverse();
    batch
}

impl Job {
    fn run(self, goal: &Goal, best: &Scored, seed: u64, stop: &Stop) -> Harvest {
        STORAGE.with_borrow_mut(|storage| {
            let mut task = Task::new(goal, best.score + goal.grain, stop, storage);
            let nodes = match self {
                Self::Dive(node) => Some(dive(*node, &mut task)),
                Self::Walk(domain, work) => {
                    ejection_chains::walk(&mut task, &best.priced, &domain, seed, work);
                    None
                }
            };
            Harvest { nodes, found: task.found, cut: task.cut, root: task.root, work: task.work }
        })
    }
}

/// Goes depth first from `node` for one slice, or until it has news for the others. Returns what is left open.
fn dive(node: Node, task: &mut Task) -> Vec<Node> {
    let mut stack = vec![node];
    while task.work < SLICE && !task.has_news() && !task.stop.is_due() {
        let Some(node) = stack.pop() else { break };
        match node.round(task) {
            Fate::Closed => {}
            Fate::Open(node) => stack.push(*node),
            Fate::Split(children) => stack.extend(children.into_iter().rev()),
        }
    }
    if let Some(root) = stack.first().filter(|node| node.is_worked_root()) {
        task.root = Some(root.relaxation.clone());
    }
    stack
}
