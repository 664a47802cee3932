//! The `auction` on a scenario set, where envy depends on who holds the item.
//!
//! No one price then stands for an item, so each pair has its own upper bound on the utility, and that takes a look
//! at every scenario. But the bounds only fall, so one that is out of date is still true. Only a buyer's few greatest
//! decide how much envy he can bear, and only those are kept up to date.

use robust_pricing_model::{Buyer, Id, Item, Kernel, Money, PerBuyer};

use crate::costs;
use crate::interface::stop::Stop;
use crate::search::domain::Domain;

/// The most sweeps, and the most bounds read in all. Every bound is valid, so ending early only loses strength.
const MOST_SWEEPS: usize = 5_000;
const MOST_WORK: usize = 1 << 30;
const WORK_PER_CHECK: usize = 1 << 16;

/// A pair that may still be sold, and the most utility that it can leave.
#[derive(Clone, Copy)]
struct Edge {
    item: Item,
    upper: Money,
}

pub(crate) struct ScenarioAuction {
    kernel: Kernel,
    /// Each buyer's edges, by rising bound.
    edges: PerBuyer<Vec<Edge>>,
    /// No hull slack of the buyer's is greater: it is at most what the held item can be worth above its low.
    most_slack: PerBuyer<Money>,
    /// Every buyer can bear this much envy of any item, as far as the bounds show.
    least_borne: Money,
    scratch: Vec<Money>,
    /// The bounds read so far, and how many of those the stopping rule has counted.
    work: usize,
    counted: usize,
    /// The sweeps that may still come before the last, thorough one.
    sweeps_left: usize,
    is_stopped: bool,
}

impl ScenarioAuction {
    pub fn new(kernel: &Kernel) -> Self {
        let mut edges = PerBuyer::filled(kernel.buyers(), Vec::new());
        let mut most_slack = PerBuyer::filled(kernel.buyers(), Money::ZERO);
        for pair @ (buyer, item) in kernel.wanted_pairs().filter(|&pair| kernel.own[pair] >= Money::ZERO) {
            edges[buyer].push(Edge { item, upper: kernel.own[pair] });
            if kernel.has_hull_slack() {
                most_slack[buyer] = most_slack[buyer].max(kernel.high[pair] - kernel.low[pair]);
            }
        }
        for edges in edges.values_mut() {
            edges.sort_by_key(|edge| edge.upper);
        }
        Self {
            kernel: kernel.clone(),
            edges,
            most_slack,
            least_borne: Money::ZERO,
            scratch: Vec::new(),
            work: 0,
            counted: 0,
            sweeps_left: MOST_SWEEPS,
            is_stopped: false,
        }
    }

    /// Goes on until it ends, or `stop` is due. Returns whether it has ended.
    pub fn go_on(&mut self, stop: &Stop) -> bool {
        self.is_stopped = false;
        while self.sweeps_left > 0 {
            let has_changed = self.sweep(false, stop);
            if self.is_stopped {
                return false;
            }
            self.sweeps_left = if has_changed { self.sweeps_left - 1 } else { 0 };
        }
        self.sweep(true, stop);
        stop.spend(self.work - std::mem::replace(&mut self.counted, self.work), costs::SCENARIO_BID);
        !self.is_stopped
    }

    fn is_spent(&mut self, stop: &Stop) -> bool {
        if self.work >= self.counted + WORK_PER_CHECK {
            stop.spend(self.work - std::mem::replace(&mut self.counted, self.work), costs::SCENARIO_BID);
            self.is_stopped = stop.is_due();
        }
        self.is_stopped || self.work >= MOST_WORK
    }

    /// The most utility that each buyer can be left with.
    pub fn utilities(&self) -> PerBuyer<Money> {
        self.edges.iter().map(|(buyer, _)| self.upper_at(buyer, self.kernel.demands[buyer])).collect()
    }

    pub fn domain(&self) -> Domain {
        let mut by_item = self.edges.clone();
        for edges in by_item.values_mut() {
            edges.sort_unstable_by_key(|edge| edge.item);
        }
        Domain::new(&self.kernel, |(buyer, item)| {
            let edges = &by_item[buyer];
            edges
                .binary_search_by_key(&item, |edge| edge.item)
                .map_or(-Money::TICK, |found| edges[found].upper)
        })
    }

    /// The buyer's greatest bound of this `rank`, from 1; zero if he has fewer.
    fn upper_at(&self, buyer: Buyer, rank: usize) -> Money {
        self.edges[buyer].iter().nth_back(rank - 1).map_or(Money::ZERO, |edge| edge.upper)
    }

    /// Returns whether another sweep may lower a bound that matters.
    fn sweep(&mut self, is_thorough: bool, stop: &Stop) -> bool {
        let buyers = Buyer::all(self.kernel.buyers());
        let without_favourite =
            |auction: &Self, buyer: Buyer| auction.upper_at(buyer, auction.kernel.demands[buyer] + 1);
        self.least_borne =
            buyers.clone().map(|buyer| without_favourite(self, buyer)).min().unwrap_or_default();
        let mut has_changed = false;
        for buyer in buyers {
            if self.is_spent(stop) {
                return false;
            }
            has_changed |= self.refresh(buyer, is_thorough, stop);
            self.least_borne = self.least_borne.min(without_favourite(self, buyer));
        }
        has_changed
    }

    /// Brings the buyer's greatest bounds up to date, or all of them. Returns whether any fell.
    fn refresh(&mut self, buyer: Buyer, is_thorough: bool, stop: &Stop) -> bool {
        let mut edges = std::mem::take(&mut self.edges[buyer]);
        let (rank, mut has_changed) = (self.kernel.demands[buyer] + 1, false);
        // The greatest bounds so far, the greatest first.
        let mut fresh: Vec<Money> = Vec::new();
        for edge in edges.iter_mut().rev() {
            // A bound that is this low no longer matters.
            let enough = match fresh.get(rank - 1) {
                Some(&upper) if !is_thorough => upper - self.most_slack[buyer],
                _ => -Money::TICK,
            };
            if edge.upper <= enough || self.is_spent(stop) {
                break;
            }
            let upper = self.upper_of((buyer, edge.item), edge.upper, enough.max(-Money::TICK));
            has_changed |= upper < edge.upper;
            edge.upper = upper;
            fresh.insert(fresh.partition_point(|&other| other >= upper), upper);
            fresh.truncate(rank);
        }
        if has_changed {
            self.work += edges.len();
            edges.retain(|edge| edge.upper >= Money::ZERO);
            edges.sort_by_key(|edge| edge.upper);
        }
        self.edges[buyer] = edges;
        has_changed
    }

    /// A sale can leave its buyer only so much that every other buyer can bear the envy.
    fn upper_of(&mut self, pair @ (buyer, item): (Buyer, Item), mut upper: Money, enough: Money) -> Money {
        let own = self.kernel.own[pair];
        let mut covers = std::mem::take(&mut self.scratch);
        for &(envier, value) in self.kernel.bidders(item) {
            self.work += 1;
            // Nobody envies by more than his high less the holder's low.
            let most_envy = value - own;
            if self.least_borne - most_envy >= upper || upper <= enough {
                break;
            }
            if envier != buyer && self.upper_at(envier, self.kernel.demands[envier] + 1) - most_envy < upper {
                upper = upper.min(self.borne(envier, item, &mut covers) - self.kernel.envy(pair, envier));
                self.work += covers.len();
            }
        }
        self.scratch = covers;
        upper
    }

    /// To bear any envy of `item` a buyer needs his whole demand in other items, and the one that leaves him least decides.
    fn borne(&self, buyer: Buyer, item: Item, covers: &mut Vec<Money>) -> Money {
        let demand = self.kernel.demands[buyer];
        covers.clear();
        for edge in self.edges[buyer].iter().rev().filter(|edge| edge.item != item) {
            if covers.get(demand - 1).is_some_and(|&least| least >= edge.upper + self.most_slack[buyer]) {
                break;
            }
            let cover = edge.upper + self.kernel.hull_slack((buyer, edge.item), item);
            covers.insert(covers.partition_point(|&other| other >= cover), cover);
        }
        covers.get(demand - 1).map_or(Money::ZERO, |&cover| cover.max(Money::ZERO))
    }
}
