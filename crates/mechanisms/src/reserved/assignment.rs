//! A maximum-weight matching of listed pairs under demands and capacities, and what each buyer and item adds to it.

use robust_pricing_model::{Buyer, Id, Item, Money, PerBuyer, PerItem};
use robust_pricing_solvers::{Stop, Transport};

use crate::costs;

pub(crate) struct Assignment<'a> {
    /// The pairs that may be matched.
    weights: PerItem<Vec<(Buyer, Money)>>,
    demands: &'a PerBuyer<u64>,
    capacities: &'a PerItem<u64>,
    pub best: Transport,
}

impl<'a> Assignment<'a> {
    /// `weights_of` lists an item's pairs. Those that weigh nothing are left out.
    pub fn solve<I: Iterator<Item = (Buyer, Money)>>(
        weights_of: impl Fn(Item) -> I,
        demands: &'a PerBuyer<u64>,
        capacities: &'a PerItem<u64>,
        stop: &Stop,
    ) -> Self {
        let pairs_of = |(item, &capacity): (Item, &u64)| {
            let is_useful =
                |&(buyer, weight): &(Buyer, Money)| weight.is_positive() && demands[buyer].min(capacity) > 0;
            weights_of(item).filter(is_useful).collect()
        };
        let weights = capacities.iter().map(pairs_of).collect();
        Self { best: best_matching(&weights, demands, capacities, stop), weights, demands, capacities }
    }

    /// For each item, the bound less this is a bound with one copy fewer. Unless the solve was stopped it is what the copy
    /// adds, which is its greatest dual price.
    pub fn item_contributions(&self, stop: &Stop) -> PerItem<Money> {
        let sides = |buyer: Buyer, item: Item| (item.index(), buyer.index());
        self.greatest_duals(self.capacities.values(), sides, stop)
            .map_or_else(|| self.best.prices.clone(), Into::into)
    }

    /// Likewise what one unit of each buyer's demand adds.
    pub fn buyer_contributions(&self, stop: &Stop) -> PerBuyer<Money> {
        let sides = |buyer: Buyer, item: Item| (buyer.index(), item.index());
        self.greatest_duals(self.demands.values(), sides, stop)
            .map_or_else(|| self.best.utilities.clone(), Into::into)
    }

    /// The greatest optimal duals of one side, by the method of Bellman and Ford. Those of the other side start at 0, and
    /// rise only as far as they must. `sides` gives a pair's position on the first side and on the other.
    fn greatest_duals(
        &self,
        limits: &[u64],
        sides: impl Fn(Buyer, Item) -> (usize, usize),
        stop: &Stop,
    ) -> Option<Vec<Money>> {
        let (mut used, mut room) = (Vec::new(), limits.to_vec());
        for (buyer, item, weight) in pairs(&self.weights) {
            let copies = self.best.copies(buyer, item);
            room[sides(buyer, item).0] -= copies;
            used.extend((copies > 0).then_some((sides(buyer, item), weight)));
        }
        let mut others = vec![Money::ZERO; self.demands.count().max(self.capacities.count())];
        while self.best.is_complete() && !stop.is_due() {
            stop.spend(self.weights.values().iter().map(Vec::len).sum(), costs::VALUATION);
            // Complementary slackness: a pair in use is tight, and what has room to spare has a dual of 0.
            let mut duals = vec![Money::ZERO; limits.len()];
            for &((own, _), _) in used.iter().filter(|((own, _), _)| room[*own] == 0) {
                duals[own] = Money::MAX;
            }
            for &((own, other), weight) in &used {
                duals[own] = duals[own].min(weight - others[other]);
            }
            let before = others.clone();
            for (buyer, item, weight) in pairs(&self.weights) {
                let (own, other) = sides(buyer, item);
                others[other] = others[other].max(weight - duals[own]);
            }
            if others == before {
                return Some(duals);
            }
        }
        None
    }
}

fn pairs(weights: &PerItem<Vec<(Buyer, Money)>>) -> impl Iterator<Item = (Buyer, Item, Money)> {
    weights.iter().flat_map(|(item, pairs)| pairs.iter().map(move |&(buyer, weight)| (buyer, item, weight)))
}

fn best_matching(
    weights: &PerItem<Vec<(Buyer, Money)>>,
    demands: &PerBuyer<u64>,
    capacities: &PerItem<u64>,
    stop: &Stop,
) -> Transport {
    if capacities.values().iter().all(|&capacity| capacity <= 1) {
        let demands = demands.values().iter().map(|&demand| demand.min(weights.count() as u64) as usize);
        return Transport::of_single_items(weights, &demands.collect(), stop);
    }
    let mut rows = PerBuyer::filled(demands.count(), Vec::new());
    for (buyer, item, weight) in pairs(weights) {
        rows[buyer].push((item, weight));
    }
    Transport::solve(|buyer| rows[buyer].iter().copied(), demands, capacities, stop)
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};
    use robust_pricing_model::{Buyer, Id, Money, PerBuyer, PerItem};

    use super::Assignment;
    use robust_pricing_solvers::Stop;

    #[test]
    fn a_contribution_is_what_is_lost_without_one_unit() {
        for seed in 0..500 {
            let (mut rng, stop) = (ChaCha8Rng::seed_from_u64(seed), &Stop::never());
            let (buyers, items, most) = (rng.random_range(1..6), rng.random_range(1..6), 1 + seed % 3);
            let demands: PerBuyer<u64> = (0..buyers).map(|_| rng.random_range(1..3)).collect();
            let capacities: PerItem<u64> = (0..items).map(|_| rng.random_range(1..=most)).collect();
            let mut column =
                |_| Vec::from_iter(Buyer::all(buyers).map(|buyer| (buyer, Money(rng.random_range(-3..12)))));
            let weights: PerItem<Vec<_>> = (0..items).map(&mut column).collect();
            let weights_of = |item| weights[item].iter().copied();
            let weight = |demands: &_, capacities: &_| {
                Assignment::solve(weights_of, demands, capacities, stop).best.weight
            };
            let whole = Assignment::solve(weights_of, &demands, &capacities, stop);
            for (item, adds) in whole.item_contributions(stop).iter() {
                let mut fewer = capacities.clone();
                fewer[item] -= 1;
                assert_eq!(weight(&demands, &fewer) + adds.wide(), whole.best.weight);
            }
            for (buyer, adds) in whole.buyer_contributions(stop).iter() {
                let mut less = demands.clone();
                less[buyer] -= 1;
                assert_eq!(weight(&less, &capacities) + adds.wide(), whole.best.weight);
            }
        }
    }
}
