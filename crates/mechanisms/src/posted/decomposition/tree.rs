//! Best-first branch and bound over one relaxation. A branch cuts one item's prices in two.

use std::sync::Arc;

use robust_pricing_model::{Item, Money, Score};
use robust_pricing_solvers::Stop;

use super::certificate::certify;
use super::cooling::{Cooling, PASSES_FOR_THE_REST, Schedule};
use super::domain::{Cell, Domain, PARTS};
use super::relaxation::Relaxation;
use super::rounding::rounded;
use crate::choice::Prices;
use crate::costs;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;

/// Many rough nodes close a gap sooner than a few fine ones.
const SCHEDULE: Schedule = Schedule { passes: 10, ratio: 0.5, precision: 0.08, gain: 0.1, width: 4.0 };
/// A node starts so many times warmer than its parent ended, for a like gap.
const REHEAT: f64 = 8.0;
/// However small the gap, the multipliers must be warm enough to move by this share of what the branch put at stake.
const STAKE_SHARE: f64 = 0.3;

/// Some lists: those of a relaxation with each of some domains confined to a range.
#[derive(Clone)]
pub(super) struct Node {
    /// None earns more, in parts of a tick.
    bound: Score,
    start: Arc<Relaxation>,
    ranges: Vec<(usize, Cell)>,
    /// The temperature at which its cooling starts.
    temperature: f64,
}

impl Node {
    /// In slots.
    pub fn footprint(&self) -> usize {
        self.start.footprint()
    }
}

/// A node that has been cooled.
pub(super) struct Leaf {
    node: Node,
    /// The position of the domain to branch on, and the greatest price of the cheaper branch. None for a single list.
    cut: Option<(usize, Money)>,
    pub stake: f64,
    /// How far each item's price is believed to be from that of the best list.
    pub disagreements: Vec<(f64, Item)>,
}

/// What the work on one node gave. There is no leaf if none of its lists is above the floor.
pub(super) struct Outcome {
    leaf: Option<(Leaf, Candidate)>,
    work: usize,
}

pub(super) struct Tree {
    pub whole: Arc<Relaxation>,
    /// What the best list earns in it, and by how much more a list must earn to be of interest. Both are in parts of a tick.
    value: Score,
    tolerance: Score,
    /// The first node, until it is handed out.
    root: Option<Node>,
    /// By rising bound.
    leaves: Vec<Leaf>,
    /// No list that was dropped earns more.
    dropped: Score,
    pub work: usize,
}

impl Tree {
    /// `best` must lie within the cells of `whole`. The root starts at a temperature that suits its gap, up to the `warmest`.
    /// None if it was stopped.
    pub fn new(
        problem: &Problem,
        mut whole: Relaxation,
        best: &Prices,
        tolerance: Score,
        warmest: f64,
        stop: &Stop,
    ) -> Option<Self> {
        let value = whole.value(problem, best);
        whole.prepare(problem, stop)?;
        let bound = certify(&whole, problem, 0, stop).bound;
        stop.spend(PASSES_FOR_THE_REST * (whole.slots() + whole.choices()), costs::SLOT);
        whole.shelve();
        let temperature =
            REHEAT * SCHEDULE.precision * (bound - value) as f64 / PARTS as f64 / whole.copies();
        let whole = Arc::new(whole);
        let root =
            Node { bound, start: whole.clone(), ranges: Vec::new(), temperature: temperature.min(warmest) };
        Some(Self { whole, value, tolerance, root: Some(root), leaves: Vec::new(), dropped: value, work: 0 })
    }

    /// It is true only while no node is handed out.
    pub fn bound(&self) -> Score {
        self.root
            .iter()
            .chain(self.top().map(|leaf| &leaf.node))
            .map(|node| node.bound)
            .fold(self.dropped, Score::max)
    }

    pub fn value(&self) -> Score {
        self.value
    }

    /// Lists that earn no more than this are dropped.
    pub fn floor(&self) -> Score {
        self.value + self.tolerance
    }

    /// The leaf of the greatest bound.
    pub fn top(&self) -> Option<&Leaf> {
        self.leaves.last()
    }

    pub fn has_nodes(&self) -> bool {
        self.root.is_some() || self.top().is_some_and(|leaf| leaf.cut.is_some())
    }

    /// Hands out the root, or both branches of the top leaf.
    pub fn take_nodes(&mut self, problem: &Problem) -> Vec<Node> {
        let Some(Leaf { node, cut: Some((position, price)), .. }) =
            self.leaves.pop_if(|leaf| leaf.cut.is_some())
        else {
            return Vec::from_iter(self.root.take());
        };
        let branch =
            |range: Cell| Node { ranges: [&node.ranges[..], &[(position, range)]].concat(), ..node.clone() };
        node.start.domains[position].hull().split(price, problem.allowed.grid).map(branch).into()
    }

    /// Cools a node that was handed out. None if it was stopped, and the tree then bounds nothing any more.
    pub fn work_on(&self, problem: &Problem, node: Node, best: &Prices, stop: &Stop) -> Option<Outcome> {
        (!stop.is_due()).then_some(())?;
        let (mut relaxation, floor) =
            (Relaxation { temperature: node.temperature, ..Relaxation::clone(&node.start) }, self.floor());
        if node.bound <= floor || !relaxation.confine(problem, &node.ranges) {
            return Some(Outcome { leaf: None, work: 0 });
        }
        let mut cooling = Cooling::new(problem, SCHEDULE, relaxation, node.bound);
        loop {
            if !cooling.stage(floor, best, stop)? {
                return Some(Outcome { leaf: None, work: cooling.work });
            }
            (!stop.is_due()).then_some(())?;
            if !cooling.goes_on(floor) {
                break;
            }
        }
        let found = rounded(problem, &cooling.relaxation.domains, &cooling.beliefs, best, stop);
        Some(Outcome { work: cooling.work, leaf: Some((Leaf::of(problem, cooling, floor, best), found)) })
    }

    /// Takes a node back, and returns the list that was found in it.
    pub fn take_back(&mut self, outcome: Outcome) -> Option<Candidate> {
        self.work += outcome.work;
        self.dropped = self.dropped.max(self.floor());
        let (leaf, found) = outcome.leaf?;
        self.leaves.insert(self.leaves.partition_point(|other| other.node.bound <= leaf.node.bound), leaf);
        Some(found)
    }

    /// Measures against a new best list, while no node is handed out.
    pub fn follow(&mut self, problem: &Problem, best: &Prices) {
        self.value = self.whole.value(problem, best);
        let useless = self.leaves.partition_point(|leaf| leaf.node.bound <= self.floor());
        self.dropped =
            self.leaves.drain(..useless).map(|leaf| leaf.node.bound).fold(self.dropped, Score::max);
    }

    /// Lets the leaves keep their own multipliers for up to `slots` slots, the highest bounds first. The others keep only the hulls
    /// of their domains, and will start from the whole again.
    pub fn keep_within(&mut self, mut slots: usize) {
        for Leaf { node, .. } in self.leaves.iter_mut().rev().filter(|leaf| leaf.node.ranges.is_empty()) {
            slots = slots.saturating_sub(node.start.footprint());
            if slots == 0 {
                node.ranges = node.start.domains.iter().map(Domain::hull).enumerate().collect();
                node.start = self.whole.clone();
            }
        }
    }
}

impl Leaf {
    fn of(problem: &Problem, cooling: Cooling, floor: Score, best: &Prices) -> Self {
        let Cooling { mut relaxation, beliefs, bound, last_bound, .. } = cooling;
        let (mut stake, mut cut) = (0.0, halving(problem, &relaxation.domains));
        for (position, (domain, belief)) in relaxation.domains.iter().zip(&beliefs).enumerate() {
            // The last stage may have dropped one side.
            let hull = domain.hull();
            for (more, price) in belief.cuts().filter(|(_, price)| (hull.lower..hull.upper).contains(price)) {
                if more > stake {
                    (stake, cut) = (more, Some((position, price)));
                }
            }
        }
        let disagreements = relaxation.disagreements(problem, &beliefs, best);
        let [gap, last_gap] = [bound, last_bound].map(|bound| (bound - floor) as f64 / PARTS as f64);
        let temperature = REHEAT * relaxation.temperature * gap.max(STAKE_SHARE * stake) / last_gap;
        relaxation.shelve();
        let node = Node { bound, start: Arc::new(relaxation), ranges: Vec::new(), temperature };
        Self { node, cut, stake, disagreements }
    }
}

/// The cut for when the beliefs suggest none: through the middle of the widest domain.
fn halving(problem: &Problem, domains: &[Domain]) -> Option<(usize, Money)> {
    let (position, hull) =
        domains.iter().map(Domain::hull).enumerate().max_by_key(|(_, hull)| hull.upper - hull.lower)?;
    (hull.lower < hull.upper).then(|| (position, hull.middle(problem.allowed.grid)))
}
