//! Bound propagation at a node. A buyer can *bear* envy up to the utility that he may be left with.
//!
//! Upper bounds fall, since a sale may be only so cheap that all others can bear it. Lower bounds rise, since whoever
//! envies a certain sale needs a utility that covers that.

use robust_pricing_model::{Buyer, Id, Item, Kernel, Matrix, Money, PerBuyer, PerItem, Score};

use crate::blocks::least_price::most_utility;
use crate::costs;
use crate::interface::stop::Stop;
use crate::search::domain::{Decision, Domain};

/// Sweeps end once one takes less than one part in this many off the total room for utility.
const LEAST_PROGRESS: Score = 3000;
const ITEMS_PER_CHECK: usize = 16;

/// The most envy of each item that each buyer can bear.
enum BearableEnvy {
    /// What he can bear of most items; the item that would leave him most; and what he can bear of that one.
    Plain(PerBuyer<(Money, Option<Item>, Money)>),
    WithHullSlack(Matrix),
}

impl BearableEnvy {
    #[inline]
    fn of(&self, buyer: Buyer, item: Item) -> Money {
        match self {
            Self::Plain(buyers) if buyers[buyer].1 == Some(item) => buyers[buyer].2,
            Self::Plain(buyers) => buyers[buyer].0,
            Self::WithHullSlack(matrix) => matrix[(buyer, item)],
        }
    }
}

/// The `n`-th greatest, from 0; zero if there are too few.
fn nth_greatest(amounts: &mut [Money], n: usize) -> Money {
    if n < amounts.len() { *amounts.select_nth_unstable_by(n, |a, b| b.cmp(a)).1 } else { Money::ZERO }
}

impl Domain {
    /// Returns whether any solution may be left, and how many sweeps it took. Every sweep is valid, so stopping early only
    /// loses strength. A proof does without the lower bounds: they hardly shorten it, and would lengthen every checker.
    pub fn propagate(&mut self, kernel: &Kernel, is_for_proof: bool, stop: &Stop) -> (bool, usize) {
        let (mut room, mut sweeps) = (self.room(), 0);
        loop {
            sweeps += 1;
            // With hull slack each open pair is held against each item.
            stop.spend(
                self.size(),
                costs::OPEN_PAIR + if kernel.has_hull_slack() { kernel.items() as u64 } else { 0 },
            );
            self.tighten_upper_bounds(kernel, stop);
            let is_consistent = is_for_proof || self.tighten_lower_bounds(kernel);
            if !is_consistent || self.has_shortage(kernel) {
                return (false, sweeps);
            }
            let before = std::mem::replace(&mut room, self.room());
            if (before - room) * LEAST_PROGRESS <= before || stop.is_due() {
                return (true, sweeps);
            }
        }
    }

    fn room(&self) -> Score {
        self.open_pairs
            .values()
            .iter()
            .flatten()
            .map(|open_pair| (open_pair.upper - open_pair.lower).wide() + 1)
            .sum()
    }

    /// To bear any envy of an item a buyer needs his whole demand in other items, and the one that leaves him least decides.
    fn bearable_envy(&self, kernel: &Kernel, stop: &Stop) -> Option<BearableEnvy> {
        let mut upper_bounds = Vec::new();
        if !kernel.has_hull_slack() {
            let plain = self.open_pairs.iter().map(|(buyer, open_pairs)| {
                upper_bounds.clear();
                upper_bounds.extend(open_pairs.iter().map(|open_pair| open_pair.upper));
                let without_best = nth_greatest(&mut upper_bounds, kernel.demands[buyer]);
                upper_bounds.truncate(kernel.demands[buyer]);
                (
                    nth_greatest(&mut upper_bounds, kernel.demands[buyer] - 1),
                    open_pairs.iter().max_by_key(|open_pair| open_pair.upper).map(|open_pair| open_pair.item),
                    without_best,
                )
            });
            return Some(BearableEnvy::Plain(plain.collect()));
        }
        let mut bearable_envy = Matrix::zeros(kernel.buyers(), kernel.items());
        for (buyer, open_pairs) in self.open_pairs.iter() {
            for item in Item::all(kernel.items()) {
                upper_bounds.clear();
                upper_bounds.extend(
                    open_pairs
                        .iter()
                        .filter(|open_pair| open_pair.item != item)
                        .map(|open_pair| open_pair.upper + kernel.hull_slack((buyer, open_pair.item), item)),
                );
                bearable_envy[(buyer, item)] = nth_greatest(&mut upper_bounds, kernel.demands[buyer] - 1);
                if item.index().is_multiple_of(ITEMS_PER_CHECK) && stop.is_due() {
                    return None;
                }
            }
        }
        Some(BearableEnvy::WithHullSlack(bearable_envy))
    }

    /// A sale can leave its buyer only so much that every other buyer can bear the envy.
    fn tighten_upper_bounds(&mut self, kernel: &Kernel, stop: &Stop) {
        let Some(bearable_envy) = &self.bearable_envy(kernel, stop) else { return };
        let upper_bounds: PerItem<_> = Item::all(kernel.items())
            .map(|item| most_utility(kernel, item, move |buyer| bearable_envy.of(buyer, item)))
            .collect();
        for buyer in Buyer::all(kernel.buyers()).take_while(|_| kernel.is_separable() || !stop.is_due()) {
            self.narrow(buyer, |open_pair| {
                open_pair.upper = open_pair.upper.min(upper_bounds[open_pair.item](buyer))
            });
        }
    }

    /// Follows up the sales that are certain. Returns false on a contradiction.
    fn tighten_lower_bounds(&mut self, kernel: &Kernel) -> bool {
        for buyer in Buyer::all(kernel.buyers()) {
            // A buyer who must fill his demand, and has just enough open pairs, takes them all.
            if self.must_fill[buyer] && self.open_pairs[buyer].len() == kernel.demands[buyer] {
                for open_pair in self.open_pairs[buyer].clone().iter() {
                    self.decide(Decision::Fix(buyer, open_pair.item));
                }
            }
        }
        let fixed = self.fixed();
        let mut room = kernel.demands.clone();
        for pair @ (buyer, item) in fixed.pairs() {
            let (Some(&open_pair), 1..) = (self.open_pair(buyer, item), room[buyer]) else { return false };
            room[buyer] -= 1;
            if room[buyer] == 0 {
                self.open_pairs[buyer].retain(|open_pair| fixed[open_pair.item] == Some(buyer));
            }
            // Whoever envies a certain sale needs his whole demand, at a utility that covers the envy.
            for (envier, needed) in kernel.enviers(pair, open_pair.lower) {
                self.must_fill[envier] = true;
                self.narrow(envier, |held| {
                    held.lower = held.lower.max(needed - kernel.hull_slack((envier, held.item), item))
                });
            }
        }
        if !kernel.has_hull_slack() && !kernel.has_budgets() {
            self.spread_certain_envy(kernel);
        }
        true
    }

    /// An item that must be sold needs an open pair, and a buyer who must be filled as many as he demands.
    fn has_shortage(&self, kernel: &Kernel) -> bool {
        let is_short = |(buyer, open_pairs): (Buyer, &Vec<_>)| {
            self.must_fill[buyer] && open_pairs.len() < kernel.demands[buyer]
        };
        self.takers().iter().any(|(item, taker)| taker.0 == 0 && self.must_sell[item])
            || self.open_pairs.iter().any(is_short)
    }

    /// A buyer who must be served is envied for whichever item he gets, so by at least the least of those envies.
    fn spread_certain_envy(&mut self, kernel: &Kernel) {
        let mut lower_bounds = PerBuyer::filled(kernel.buyers(), Money::ZERO);
        for (buyer, open_pairs) in self.open_pairs.iter().filter(|&(buyer, _)| self.must_fill[buyer]) {
            let Some(lowest) = open_pairs.iter().min_by_key(|open_pair| open_pair.lower) else { continue };
            for (envier, mut least) in kernel.enviers((buyer, lowest.item), lowest.lower) {
                for open_pair in open_pairs {
                    if least <= lower_bounds[envier] {
                        break;
                    }
                    least = least.min(open_pair.lower + kernel.envy((buyer, open_pair.item), envier));
                }
                lower_bounds[envier] = lower_bounds[envier].max(least);
            }
        }
        for (buyer, &lower) in lower_bounds.iter().filter(|(_, lower)| lower.is_positive()) {
            self.demand_utility(buyer, lower);
        }
    }
}
