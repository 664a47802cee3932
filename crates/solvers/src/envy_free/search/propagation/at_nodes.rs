//! Narrows a domain by what envy-freeness alone implies.

use robust_pricing_model::{Buyer, Id, Item, Kernel, Matrix, Money, PerBuyer, PerItem, Score};

use super::least_price::utility_cap;
use crate::envy_free::search::domain::{Decision, Domain};
use crate::stop::Stop;

/// Sweeps end once one takes less than one part in this many off the total room for utility.
const LEAST_PROGRESS: Score = 3000;
const ITEMS_PER_CHECK: usize = 16;

/// The most envy of each item that each buyer can bear.
enum Tolerances {
    /// What he can bear of most items; the item that would leave him most; and what he can bear of that one.
    Plain(PerBuyer<(Money, Option<Item>, Money)>),
    Relieved(Matrix),
}

impl Tolerances {
    #[inline]
    fn of(&self, buyer: Buyer, item: Item) -> Money {
        match self {
            Self::Plain(buyers) if buyers[buyer].1 == Some(item) => buyers[buyer].2,
            Self::Plain(buyers) => buyers[buyer].0,
            Self::Relieved(matrix) => matrix[(buyer, item)],
        }
    }
}

/// The `n`-th greatest, from 0; zero if there are too few.
fn nth_greatest(amounts: &mut [Money], n: usize) -> Money {
    if n < amounts.len() { *amounts.select_nth_unstable_by(n, |a, b| b.cmp(a)).1 } else { Money::ZERO }
}

impl Domain {
    /// Returns false if no solution is left. Every sweep is valid, so stopping early only loses strength.
    pub fn propagate(&mut self, kernel: &Kernel, stop: &Stop) -> bool {
        let mut room = self.room();
        loop {
            self.lower_caps(kernel, stop);
            if !self.raise_floors(kernel) {
                return false;
            }
            let before = std::mem::replace(&mut room, self.room());
            if (before - room) * LEAST_PROGRESS <= before || stop.is_due() {
                return true;
            }
        }
    }

    fn room(&self) -> Score {
        self.openings.values().iter().flatten().map(|opening| (opening.cap - opening.floor).wide() + 1).sum()
    }

    /// To bear any envy of an item a buyer needs his whole demand in other items, and the one that leaves him least decides.
    fn tolerances(&self, kernel: &Kernel, stop: &Stop) -> Option<Tolerances> {
        let mut caps = Vec::new();
        if !kernel.has_relief() {
            let plain = self.openings.iter().map(|(buyer, openings)| {
                caps.clear();
                caps.extend(openings.iter().map(|opening| opening.cap));
                let without_best = nth_greatest(&mut caps, kernel.demands[buyer]);
                caps.truncate(kernel.demands[buyer]);
                (
                    nth_greatest(&mut caps, kernel.demands[buyer] - 1),
                    openings.iter().max_by_key(|opening| opening.cap).map(|opening| opening.item),
                    without_best,
                )
            });
            return Some(Tolerances::Plain(plain.collect()));
        }
        let mut tolerances = Matrix::zeros(kernel.buyers(), kernel.items());
        for (buyer, openings) in self.openings.iter() {
            for item in Item::all(kernel.items()) {
                caps.clear();
                caps.extend(
                    openings
                        .iter()
                        .filter(|opening| opening.item != item)
                        .map(|opening| opening.cap + kernel.relief((buyer, opening.item), item)),
                );
                tolerances[(buyer, item)] = nth_greatest(&mut caps, kernel.demands[buyer] - 1);
                if item.index().is_multiple_of(ITEMS_PER_CHECK) && stop.is_due() {
                    return None;
                }
            }
        }
        Some(Tolerances::Relieved(tolerances))
    }

    /// A sale can leave its buyer only so much that every other buyer can bear the envy.
    fn lower_caps(&mut self, kernel: &Kernel, stop: &Stop) {
        let Some(tolerances) = &self.tolerances(kernel, stop) else { return };
        let caps: PerItem<_> = Item::all(kernel.items())
            .map(|item| utility_cap(kernel, item, move |buyer| tolerances.of(buyer, item)))
            .collect();
        for buyer in Buyer::all(kernel.buyers()).take_while(|_| kernel.is_separable() || !stop.is_due()) {
            self.narrow(buyer, |opening| opening.cap = opening.cap.min(caps[opening.item](buyer)));
        }
    }

    /// Follows up the sales that are certain. Returns false on a contradiction.
    fn raise_floors(&mut self, kernel: &Kernel) -> bool {
        for buyer in Buyer::all(kernel.buyers()) {
            // A buyer who must fill his demand, and has just enough openings, takes them all.
            if self.must_fill[buyer] && self.openings[buyer].len() == kernel.demands[buyer] {
                for opening in self.openings[buyer].clone().iter() {
                    self.decide(Decision::Fix(buyer, opening.item));
                }
            }
        }
        let fixed = self.fixed();
        let mut room = kernel.demands.clone();
        for pair @ (buyer, item) in fixed.pairs() {
            let (Some(&opening), 1..) = (self.opening(buyer, item), room[buyer]) else { return false };
            room[buyer] -= 1;
            if room[buyer] == 0 {
                self.openings[buyer].retain(|opening| fixed[opening.item] == Some(buyer));
            }
            // Whoever envies a certain sale needs his whole demand, at a utility that covers the envy.
            for (envier, needed) in kernel.enviers(pair, opening.floor) {
                self.must_fill[envier] = true;
                self.narrow(envier, |held| {
                    held.floor = held.floor.max(needed - kernel.relief((envier, held.item), item))
                });
            }
        }
        if !kernel.has_relief() && !kernel.has_budgets() {
            self.spread_certain_envy(kernel);
        }
        self.takers().iter().all(|(item, taker)| taker.0 > 0 || !self.must_sell[item])
            && self
                .openings
                .iter()
                .all(|(buyer, openings)| openings.len() >= kernel.demands[buyer] || !self.must_fill[buyer])
    }

    /// A buyer who must be served is envied for whichever item he gets, so by at least the least of those envies.
    fn spread_certain_envy(&mut self, kernel: &Kernel) {
        let mut floors = PerBuyer::filled(kernel.buyers(), Money::ZERO);
        for (buyer, openings) in self.openings.iter().filter(|&(buyer, _)| self.must_fill[buyer]) {
            let Some(lowest) = openings.iter().min_by_key(|opening| opening.floor) else { continue };
            for (envier, mut least) in kernel.enviers((buyer, lowest.item), lowest.floor) {
                for opening in openings {
                    if least <= floors[envier] {
                        break;
                    }
                    least = least.min(opening.floor + kernel.envy((buyer, opening.item), envier));
                }
                floors[envier] = floors[envier].max(least);
            }
        }
        for (buyer, &floor) in floors.iter().filter(|(_, floor)| floor.is_positive()) {
            self.demand_utility(buyer, floor);
        }
    }
}
