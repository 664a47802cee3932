//! What one buyer may hold in an outcome, bundle by bundle, and in which scenarios.

use robust_pricing_model::{Item, Money, Score};
use robust_pricing_solvers::PriceBox;

use crate::choice::{Liking, Prices};
use crate::judging::problem::Segment;

/// How many copies a buyer holds of each of his bids.
pub(crate) type Bundle = Vec<u64>;

/// How many bundles a buyer has, or more than any limit.
pub(crate) fn count(segment: Segment) -> f64 {
    let (bids, demand) = (segment.bids.len() as u64, segment.demand);
    (1..=bids.min(demand)).map(|step| (bids.max(demand) + step) as f64 / step as f64).product()
}

/// Every bundle within his demand and the `capacity` of each item.
pub(crate) fn all(segment: Segment, capacity: impl Fn(Item) -> u64) -> Vec<Bundle> {
    let mut bundles = vec![vec![0; segment.bids.len()]];
    for (position, bid) in segment.bids.iter().enumerate() {
        for earlier in 0..bundles.len() {
            let room = segment.demand - bundles[earlier].iter().sum::<u64>();
            for copies in 1..=room.min(capacity(bid.item)) {
                let mut bundle = bundles[earlier].clone();
                bundle[position] = copies;
                bundles.push(bundle);
            }
        }
    }
    bundles
}

/// A buyer with a bundle, before a shelf. Over a box, he pays the upper prices and is tempted by the lower.
pub(crate) struct Holder<'a> {
    pub segment: Segment<'a>,
    pub bundle: &'a Bundle,
    pub prices: &'a PriceBox,
}

impl Holder<'_> {
    fn spent(&self, prices: &Prices) -> Score {
        self.segment
            .bids
            .iter()
            .zip(self.bundle)
            .map(|(bid, &copies)| prices[bid.item].wide() * Score::from(copies))
            .sum()
    }

    /// Whether he can afford the bundle, and may find each item in it worth its price.
    pub fn is_possible(&self) -> bool {
        let is_worth_it = |position: usize| {
            let bid = &self.segment.bids[position];
            self.segment.possible_liking(bid, self.prices.upper[bid.item]).is_some()
        };
        self.held().all(is_worth_it) && self.can_afford(self.spent(&self.prices.upper))
    }

    fn held(&self) -> impl Iterator<Item = usize> {
        (0..self.bundle.len()).filter(|&position| self.bundle[position] > 0)
    }

    fn can_afford(&self, total: Score) -> bool {
        self.segment.budget > Money::MAX || total <= self.segment.budget.wide()
    }

    /// The most that his bid at `position`, on the shelf, can be worth to him without his adding it or swapping to it.
    fn most_worth(&self, position: usize, value_of: impl Fn(usize) -> Money) -> Money {
        let (bids, PriceBox { lower, upper }) = (self.segment.bids, self.prices);
        let (item, spent) = (bids[position].item, self.spent(lower));
        let mut most = bids[position].high;
        if self.bundle.iter().sum::<u64>() < self.segment.demand
            && self.can_afford(spent + lower[item].wide())
        {
            most = most.min(lower[item] - Money::TICK);
        }
        for held in self.held().filter(|&held| held != position) {
            let own = bids[held].item;
            if self.can_afford(spent - lower[own].wide() + lower[item].wide()) {
                most = most.min(Liking::of(own, value_of(held), upper[own]).value_to_lose(item, lower[item]));
            }
        }
        most
    }

    /// The highest values at which he is content, if there are any. An item that he holds may also be on
    /// the shelf, so lowering one value can lower others; a cycle that does so for ever has no solution.
    pub fn highest_values(&self, is_on_shelf: impl Fn(Item) -> bool) -> Option<Vec<Money>> {
        let bids = self.segment.bids;
        let mut values: Vec<Money> = bids.iter().map(|bid| bid.high).collect();
        for _ in 0..self.held().count() + 2 {
            let mut has_changed = false;
            for position in (0..bids.len()).filter(|&position| is_on_shelf(bids[position].item)) {
                let (bid, most) = (bids[position], self.most_worth(position, |held| values[held]));
                if most < bid.low || (self.bundle[position] > 0 && most < self.prices.upper[bid.item]) {
                    return None;
                }
                has_changed |= most < values[position];
                values[position] = values[position].min(most);
            }
            if !has_changed {
                return Some(values);
            }
        }
        None
    }
}
