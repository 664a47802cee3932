//! The outcome of least worth: branch and bound over which items sell out.
//!
//! Once that is settled, the cheapest outcome is a flow from buyers to items. Until then, the flow
//! without the thresholds of the undecided items is a lower bound.

use std::cell::Cell;

use robust_pricing_model::{Id, Item, Money, PerItem, Score};
use robust_pricing_numerics::Flow;
use robust_pricing_solvers::{Bundle, Group, PriceBox, Stop, deal, hand_out};

use super::kinds::{Kind, kinds};
use crate::costs;
use crate::judging::problem::Problem;

/// When a search may end.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// An outcome worth at most this answers the question.
    pub low_enough: Score,
    /// So does a proof that none is worth less than this.
    pub high_enough: Score,
    /// The most arcs to look at.
    pub work: usize,
    /// Whether to say who holds what in the worst outcome.
    pub wants_outcome: bool,
}

impl Effort {
    pub fn exact(work: usize) -> Self {
        Self { low_enough: Score::MIN, high_enough: Score::MAX, work, wants_outcome: false }
    }
}

/// What is known of the least worth of an outcome.
#[derive(Clone, Debug)]
pub(crate) struct Least {
    /// No outcome is worth less.
    pub bound: Score,
    /// The worth of the worst outcome found; without limit if none was.
    pub attained: Score,
    /// Who holds what in it, if that was asked for. Buyers without anything may be missing.
    pub outcome: Option<Vec<Group>>,
    /// Whether the search got to its end.
    pub is_complete: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Undecided,
    SoldOut,
    OnShelf,
}

/// Some items' fates, and the flow for them.
struct Node {
    fates: PerItem<Fate>,
    bound: Score,
    /// Undecided items that the flow leaves on the shelf although a buyer prefers them.
    coveted: Vec<Item>,
}

pub(crate) struct Adversary<'a> {
    problem: &'a Problem<'a>,
    kinds: Vec<Kind>,
    /// Whether a budget was loosened, so that a flow gives a bound but no outcome.
    is_loosened: bool,
    flow: Flow,
    /// The kind of each of the flow's sources.
    sources: Vec<usize>,
    worth: PerItem<Money>,
    /// The items by rising worth.
    order: Vec<Item>,
    /// The worth of the worst outcome so far, and what each kind holds in it.
    outcome: Option<(Score, Vec<Bundle>)>,
    /// Nodes that cannot go below this are of no interest.
    cutoff: Score,
}

impl<'a> Adversary<'a> {
    pub fn new(problem: &'a Problem, prices: &PriceBox) -> Self {
        let (kinds, is_loosened) = kinds(problem, prices);
        let (flow, worth, order) = (Flow::default(), Vec::new().into(), problem.wanted_items());
        let (sources, outcome) = (Vec::new(), None);
        Self { problem, kinds, is_loosened, flow, sources, worth, order, outcome, cutoff: Score::MAX }
    }

    /// The work of all searches so far.
    pub fn work(&self) -> usize {
        self.flow.work + self.problem.size()
    }

    /// The least sum of `worth`, which is not negative, over the copies sold in an outcome.
    pub fn least(&mut self, worth: &PerItem<Money>, effort: Effort, stop: &Stop) -> Least {
        (self.worth, self.outcome, self.cutoff) = (worth.clone(), None, effort.high_enough);
        self.order.sort_by_key(|&item| worth[item]);
        let (most_work, counted) = (self.flow.work.saturating_add(effort.work), Cell::new(self.flow.work));
        let fates = self
            .problem
            .is_scarce
            .values()
            .iter()
            .map(|&is_scarce| if is_scarce { Fate::Undecided } else { Fate::OnShelf });
        let mut stack = Vec::from_iter(self.relax(fates.collect()));
        let count =
            |this: &Self| stop.spend(this.flow.work - counted.replace(this.flow.work), costs::ADVERSARYS_ARC);
        let is_over = |this: &Self| {
            count(this);
            this.cutoff <= effort.low_enough || this.flow.work > most_work || stop.is_due()
        };
        while !is_over(self)
            && let Some(node) = stack.pop()
        {
            if node.bound < self.cutoff {
                let children = self.branch(node, &is_over);
                stack.extend(children);
            }
        }
        count(self);
        let bound = stack.iter().map(|node| node.bound).fold(self.cutoff, Score::min);
        // Over a box there may be no outcome at all, and nothing is then known.
        let (bound, worst) = (if bound == Score::MAX { 0 } else { bound }, self.outcome.as_ref());
        let outcome = worst.filter(|_| effort.wants_outcome).map(|worst| self.dealt(&worst.1));
        Least {
            bound,
            attained: worst.map_or(Score::MAX, |worst| worst.0),
            outcome,
            is_complete: stack.is_empty(),
        }
    }

    /// Tries both fates of each coveted item. Where one is hopeless the item gets the other; otherwise the
    /// split that raises the weaker bound most is taken. Returns the nodes to go on with, the likeliest last.
    fn branch(&mut self, mut node: Node, is_over: &impl Fn(&Self) -> bool) -> Vec<Node> {
        let (mut best, mut has_settled) = (None::<[Node; 2]>, false);
        for item in node.coveted.clone() {
            if is_over(self) {
                return vec![node];
            }
            let mut child = |fate: Fate| {
                let mut fates = node.fates.clone();
                fates[item] = fate;
                self.relax(fates)
            };
            match [child(Fate::OnShelf), child(Fate::SoldOut)] {
                [None, None] => return Vec::new(),
                [Some(only), None] | [None, Some(only)] => (node, has_settled) = (only, true),
                [Some(first), Some(second)] => {
                    let pair = if first.bound > second.bound { [first, second] } else { [second, first] };
                    let strength = |pair: &[Node; 2]| (pair[1].bound, pair[0].bound);
                    if best.as_ref().is_none_or(|best| strength(&pair) > strength(best)) {
                        best = Some(pair);
                    }
                }
            }
        }
        if has_settled { vec![node] } else { best.map_or(Vec::new(), Vec::from) }
    }

    /// The node for `fates`; none if it holds no outcome below the cutoff, or its flow is an outcome itself.
    fn relax(&mut self, fates: PerItem<Fate>) -> Option<Node> {
        let bound = self.cheapest_flow(&fates).filter(|&bound| bound < self.cutoff)?;
        let coveted = self.coveted(&fates);
        if !coveted.is_empty() {
            return Some(Node { fates, bound, coveted });
        }
        self.cutoff = bound;
        if !self.is_loosened {
            self.outcome = Some((bound, self.holdings()));
        }
        None
    }

    /// Places the buyers who must buy, first in the items that sell out and then in the least worth.
    /// Other buyers then take what is left of the former.
    fn cheapest_flow(&mut self, fates: &PerItem<Fate>) -> Option<Score> {
        let (problem, flow) = (self.problem, &mut self.flow);
        flow.reset(fates.count());
        self.sources.clear();
        let thresholds_of = |kind: &Kind| kind.taste.highest_thresholds(|item| fates[item] == Fate::OnShelf);
        for (position, kind) in self.kinds.iter().enumerate() {
            if let thresholds @ [Some(threshold), _] = thresholds_of(kind) {
                flow.add_source(
                    threshold.copies * kind.count,
                    kind.taste.allowed(thresholds).map(Item::index),
                );
                self.sources.push(position);
            }
        }
        let sold_out = || self.order.iter().copied().filter(|&item| fates[item] == Fate::SoldOut);
        for item in sold_out().chain(self.order.iter().copied().filter(|&item| fates[item] != Fate::SoldOut))
        {
            let kept_back = u64::from(fates[item] == Fate::OnShelf && problem.is_scarce[item]);
            flow.fill(item.index(), problem.capacities[item] - kept_back);
        }
        if flow.left() > 0 {
            return None;
        }
        if sold_out().any(|item| flow.received(item.index()) < problem.capacities[item]) {
            for (position, kind) in self.kinds.iter().enumerate() {
                let thresholds = thresholds_of(kind);
                let spare = kind.taste.demand - thresholds[0].map_or(0, |threshold| threshold.copies);
                if spare > 0 {
                    flow.add_source(
                        spare * kind.count,
                        kind.taste
                            .allowed(thresholds)
                            .filter(|&item| fates[item] == Fate::SoldOut)
                            .map(Item::index),
                    );
                    self.sources.push(position);
                }
            }
            flow.reopen();
            for item in sold_out() {
                flow.fill(item.index(), problem.capacities[item]);
                if flow.received(item.index()) < problem.capacities[item] {
                    return None;
                }
            }
        }
        flow.work += self.kinds.len();
        Some(
            self.order
                .iter()
                .map(|&item| self.worth[item].wide() * Score::from(flow.received(item.index())))
                .sum(),
        )
    }

    /// What the buyers of each kind hold together in the flow.
    fn holdings(&self) -> Vec<Bundle> {
        let mut holdings = vec![Vec::new(); self.kinds.len()];
        for (source, &kind) in self.sources.iter().enumerate() {
            holdings[kind].extend(self.flow.sent(source).map(|(item, copies)| (Item::at(item), copies)));
        }
        holdings
    }

    fn coveted(&mut self, fates: &PerItem<Fate>) -> Vec<Item> {
        let is_left = |item: Item| {
            fates[item] == Fate::Undecided && self.flow.received(item.index()) < self.problem.capacities[item]
        };
        let mut is_coveted = PerItem::filled(fates.count(), false);
        let mut work = 0;
        for (kind, held) in self.kinds.iter().zip(self.holdings()) {
            let copies: u64 = held.iter().map(|held| held.1).sum();
            work += kind.taste.thresholds.len();
            for threshold in kind.taste.thresholds.iter().filter(|threshold| is_left(threshold.item)) {
                let clears = |&(item, _): &(Item, u64)| {
                    item == threshold.item || kind.taste.options[..threshold.cleared_by].contains(&item)
                };
                is_coveted[threshold.item] |=
                    copies < threshold.copies * kind.count || !held.iter().all(clears);
            }
        }
        self.flow.work += work;
        self.order.iter().rev().copied().filter(|&item| is_coveted[item]).collect()
    }

    /// Deals each kind's holdings out to its buyers.
    fn dealt(&self, holdings: &[Bundle]) -> Vec<Group> {
        let of_kind = |(kind, held): (&Kind, &Bundle)| {
            let groups = deal(kind.buyers[0], kind.count, kind.taste.demand, held);
            hand_out(groups, &kind.buyers, self.problem.market)
        };
        self.kinds.iter().zip(holdings).flat_map(of_kind).collect()
    }
}
