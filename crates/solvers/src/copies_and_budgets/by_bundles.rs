//! Branch and bound over bundles, buyer by buyer: exact for any demands, in small markets.
//!
//! The buyers so far must be content with one another's bundles, since later sales only add envy and lower prices.

use robust_pricing_model::{Buyer, Id, Item, PerItem, Score};

use super::pricing::Pricing;
use super::problem::{Problem, Sales};
use super::record::Record;
use crate::blocks::groups::{Bundle, Group, copies};
use crate::blocks::price_box::PriceBox;
use crate::costs;
use crate::interface::stop::Stop;

/// With more buyers, or more bundles for one of them, the search would never end, and is not begun.
const MOST_BUYERS: usize = 16;
const MOST_BUNDLES: usize = 3_000;
const NODES_PER_CHECK: usize = 64;
const STEP: &str = "bundles";

struct Tree<'a, 'b> {
    problem: &'a Problem<'a>,
    stop: &'a Stop,
    /// Each buyer's bundles, the most valuable first.
    bundles: Vec<Vec<Bundle>>,
    chosen: Vec<Group>,
    left: PerItem<u64>,
    best: Sales,
    record: &'a mut Record<'b>,
    /// No solution is worth more than this, and none in a part that was left unsearched more than that.
    ceiling: Score,
    open: Score,
    nodes: usize,
    most_nodes: usize,
}

/// Searches for up to so many `looks` at a pair. No row has a count.
pub(super) fn search(problem: &Problem, record: &mut Record, looks: usize, stop: &Stop) {
    if problem.buyers().count() > MOST_BUYERS || !record.is_open() || stop.is_due() {
        return;
    }
    let Some(bundles) = problem.buyers().map(|buyer| bundles_of(problem, buyer)).collect() else {
        return;
    };
    let (left, most_nodes) = (problem.capacities.clone(), looks / problem.size());
    let mut tree = Tree {
        problem,
        stop,
        bundles,
        chosen: Vec::new(),
        left,
        best: record.best.clone(),
        ceiling: record.bound,
        record,
        open: 0,
        nodes: 0,
        most_nodes,
    };
    tree.visit(problem.whole_box());
    tree.record.keep(STEP, &tree.best, tree.open, stop);
}

/// None if there are too many.
fn bundles_of(problem: &Problem, buyer: Buyer) -> Option<Vec<Bundle>> {
    let mut bundles = vec![Bundle::new()];
    for item in problem.items().filter(|&item| problem.is_possible((buyer, item))) {
        for earlier in 0..bundles.len() {
            let room = problem.demand(buyer) - copies(&bundles[earlier]);
            for count in 1..=room.min(problem.capacities[item]) {
                bundles.push([&bundles[earlier][..], &[(item, count)]].concat());
                if bundles.len() > MOST_BUNDLES {
                    return None;
                }
            }
        }
    }
    let worth = |&(item, copies): &(Item, u64)| problem.low((buyer, item)).wide() * Score::from(copies);
    bundles.sort_by_cached_key(|bundle| -bundle.iter().map(worth).sum::<Score>());
    Some(bundles)
}

impl Tree<'_, '_> {
    fn visit(&mut self, mut limits: PriceBox) {
        self.stop.spend(self.problem.pairs(), costs::PAIR_IN_PRICING);
        let pricing = Pricing::new(self.problem, &self.chosen);
        if pricing.descend(&mut limits).is_err() {
            return;
        }
        let bound = (pricing.bound(&limits.upper) + self.most_from_the_rest(&limits)).min(self.ceiling);
        if bound <= self.best.value {
            return;
        }
        let (nodes, most_nodes, stop) = (&mut self.nodes, &mut self.most_nodes, self.stop);
        let pairs = self.problem.pairs();
        let mut is_spent = || {
            *nodes += 1;
            stop.spend(pairs, costs::PAIR_IN_PRICING);
            if nodes.is_multiple_of(NODES_PER_CHECK) && stop.is_due() {
                *most_nodes = 0;
            }
            nodes > most_nodes
        };
        let buyer = self.chosen.len();
        if buyer == self.bundles.len() {
            self.open = self.open.max(pricing.search(limits, &mut self.best, is_spent).unwrap_or(0));
            if self.best.value > self.record.best.value {
                self.record.keep(STEP, &self.best, Score::MAX, stop);
            }
        } else if is_spent() {
            self.open = self.open.max(bound);
        } else {
            for position in 0..self.bundles[buyer].len() {
                self.try_bundle(buyer, position, &limits);
            }
        }
    }

    fn try_bundle(&mut self, buyer: usize, position: usize, limits: &PriceBox) {
        let bundle = &self.bundles[buyer][position];
        if bundle.iter().any(|&(item, copies)| copies > self.left[item]) {
            return;
        }
        for &(item, copies) in bundle {
            self.left[item] -= copies;
        }
        self.chosen.push(Group { buyer: Buyer::at(buyer), members: 1, bundle: bundle.clone() });
        self.visit(limits.clone());
        self.chosen.pop();
        for &(item, copies) in &self.bundles[buyer][position] {
            self.left[item] += copies;
        }
    }

    /// The lesser of what the later buyers could each bring alone, and of what the copies that are left could.
    fn most_from_the_rest(&self, limits: &PriceBox) -> Score {
        let problem = self.problem;
        let (mut by_buyers, mut by_items) = (0, PerItem::filled(self.left.count(), 0));
        for buyer in Buyer::all(self.bundles.len()).skip(self.chosen.len()) {
            let offer = |item: Item| {
                (item, problem.sure_price((buyer, item)).min(limits.upper[item]), self.left[item])
            };
            let offers = || problem.items().filter(|&item| self.left[item] > 0).map(offer);
            by_buyers += problem.most_from(buyer, offers());
            for (item, price, copies) in offers() {
                by_items[item] =
                    by_items[item].max(problem.worth((buyer, item), price) * Score::from(copies));
            }
        }
        by_items.values().iter().sum::<Score>().min(by_buyers)
    }
}
