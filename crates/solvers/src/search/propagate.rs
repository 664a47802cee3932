//! Narrows a domain by what envy-freeness alone implies.

use robust_pricing_model::{Buyer, Id, Item, Kernel, Matrix, Money, PerItem, Score};

use super::domain::{Decision, Domain};
use crate::stop::Stop;

/// Sweeps end once one takes less than this share off the total room for utility.
const LEAST_PROGRESS: Score = 200;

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
        self.offers.values().iter().flatten().map(|offer| (offer.cap - offer.floor).wide() + 1).sum()
    }

    /// The most envy of each item that each buyer can bear. To bear any he needs his whole demand
    /// in other items, and the one that leaves him least decides.
    fn tolerances(&self, kernel: &Kernel, stop: &Stop) -> Option<Matrix> {
        let mut tolerances = Matrix::zeros(kernel.buyers(), kernel.items());
        let mut caps = Vec::new();
        let nth_greatest = |caps: &mut [Money], n: usize| match n < caps.len() {
            true => *caps.select_nth_unstable_by(n, |a, b| b.cmp(a)).1,
            false => Money::ZERO,
        };
        for (buyer, offers) in self.offers.iter() {
            let last = kernel.demands[buyer] - 1;
            if kernel.has_relief() {
                for item in Item::all(kernel.items()) {
                    caps.clear();
                    caps.extend(
                        offers
                            .iter()
                            .filter(|offer| offer.item != item)
                            .map(|offer| offer.cap + kernel.relief((buyer, offer.item), item)),
                    );
                    tolerances[(buyer, item)] = nth_greatest(&mut caps, last);
                }
                if stop.is_due() {
                    return None;
                }
                continue;
            }
            caps.clear();
            caps.extend(offers.iter().map(|offer| offer.cap));
            let without_one = nth_greatest(&mut caps, last + 1);
            let with_all = if caps.len() > last {
                caps[..=last].iter().copied().min().unwrap_or_default()
            } else {
                Money::ZERO
            };
            Item::all(kernel.items()).for_each(|item| tolerances[(buyer, item)] = with_all);
            offers
                .iter()
                .filter(|offer| offer.cap >= with_all)
                .for_each(|offer| tolerances[(buyer, offer.item)] = without_one);
        }
        Some(tolerances)
    }

    /// A sale can leave its buyer only so much that every other buyer can bear the envy.
    fn lower_caps(&mut self, kernel: &Kernel, stop: &Stop) {
        let Some(tolerances) = self.tolerances(kernel, stop) else { return };
        let keenest = |item: Item| Keenest::among(kernel.other.of_item(item), tolerances.of_item(item));
        let by_item: Option<PerItem<Keenest>> =
            kernel.is_separable().then(|| Item::all(kernel.items()).map(keenest).collect());
        for buyer in Buyer::all(kernel.buyers()) {
            if by_item.is_none() && stop.is_due() {
                return;
            }
            self.narrow(buyer, |offer| {
                let pair = (buyer, offer.item);
                let most = match &by_item {
                    Some(keenest) => kernel.own[pair] - keenest[offer.item].excess_without(buyer),
                    None => -Keenest::among(&kernel.envy_row(pair).0, tolerances.of_item(offer.item))
                        .excess_without(buyer),
                };
                offer.cap = offer.cap.min(most);
            });
        }
    }

    /// Follows up the sales that are certain. Returns false on a contradiction.
    fn raise_floors(&mut self, kernel: &Kernel) -> bool {
        for buyer in Buyer::all(kernel.buyers()) {
            // A buyer who must fill his demand, and has just enough offers, takes them all.
            if self.must_fill[buyer] && self.offers[buyer].len() == kernel.demands[buyer] {
                self.offers[buyer]
                    .clone()
                    .iter()
                    .for_each(|offer| self.decide(Decision::Fix(buyer, offer.item)));
            }
        }
        let fixed = self.fixed();
        let mut room = kernel.demands.clone();
        for pair @ (buyer, item) in fixed.pairs() {
            let (Some(&offer), 1..) = (self.offer(buyer, item), room[buyer]) else { return false };
            room[buyer] -= 1;
            if room[buyer] == 0 {
                self.offers[buyer].retain(|offer| fixed[offer.item] == Some(buyer));
            }
            // Whoever envies a certain sale needs his whole demand, at a utility that covers the envy.
            let (row, offset) = kernel.envy_row(pair);
            for (envier, &envy) in Buyer::all(kernel.buyers()).zip(row.iter()) {
                let needed = envy + offset + offer.floor;
                if needed.is_positive() && envier != buyer {
                    self.must_fill[envier] = true;
                    self.narrow(envier, |held| {
                        held.floor = held.floor.max(needed - kernel.relief((envier, held.item), item))
                    });
                }
            }
        }
        self.takers().iter().all(|(item, taker)| taker.0 > 0 || !self.must_sell[item])
            && self
                .offers
                .iter()
                .all(|(buyer, offers)| offers.len() >= kernel.demands[buyer] || !self.must_fill[buyer])
    }
}

/// The two greatest excesses of a buyer's liking for an item over what he can bear.
pub(super) struct Keenest {
    buyer: usize,
    first: Money,
    second: Money,
}

impl Keenest {
    pub fn among(likings: &[Money], tolerances: &[Money]) -> Self {
        let mut keenest = Self { buyer: 0, first: -Money::MAX, second: -Money::MAX };
        for (buyer, (&liking, &tolerance)) in likings.iter().zip(tolerances).enumerate() {
            let excess = liking - tolerance;
            if excess > keenest.first {
                keenest = Self { buyer, first: excess, second: keenest.first };
            } else if excess > keenest.second {
                keenest.second = excess;
            }
        }
        keenest
    }

    pub fn excess_without(&self, buyer: Buyer) -> Money {
        if buyer.index() == self.buyer { self.second } else { self.first }
    }
}
