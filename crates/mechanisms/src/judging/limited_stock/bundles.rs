//! What one buyer may hold in an outcome, bundle by bundle, and in which scenarios.

use robust_pricing_model::{Item, Money, Score};
use robust_pricing_solvers::PriceBox;

use crate::choice::{Liking, Prices};
use crate::judging::problem::Consumer;

/// How many copies a buyer holds of each of his wishes.
pub(crate) type Bundle = Vec<u64>;

/// How many bundles a buyer has, or more than any limit.
pub(crate) fn count(consumer: Consumer) -> f64 {
    let (wishes, demand) = (consumer.wishes.len() as u64, consumer.demand);
    (1..=wishes.min(demand)).map(|step| (wishes.max(demand) + step) as f64 / step as f64).product()
}

/// Every bundle within his demand and the `capacity` of each item.
pub(crate) fn all(consumer: Consumer, capacity: impl Fn(Item) -> u64) -> Vec<Bundle> {
    let mut bundles = vec![vec![0; consumer.wishes.len()]];
    for (position, wish) in consumer.wishes.iter().enumerate() {
        for earlier in 0..bundles.len() {
            let room = consumer.demand - bundles[earlier].iter().sum::<u64>();
            for copies in 1..=room.min(capacity(wish.item)) {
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
    pub consumer: Consumer<'a>,
    pub bundle: &'a Bundle,
    pub prices: &'a PriceBox,
}

impl Holder<'_> {
    fn spent(&self, prices: &Prices) -> Score {
        self.consumer
            .wishes
            .iter()
            .zip(self.bundle)
            .map(|(wish, &copies)| prices[wish.item].wide() * Score::from(copies))
            .sum()
    }

    /// Whether he can afford the bundle, and may find each item in it worth its price.
    pub fn is_possible(&self) -> bool {
        let is_worth_it = |position: usize| {
            let wish = &self.consumer.wishes[position];
            self.consumer.possible_liking(wish, self.prices.upper[wish.item]).is_some()
        };
        self.held().all(is_worth_it) && self.can_afford(self.spent(&self.prices.upper))
    }

    fn held(&self) -> impl Iterator<Item = usize> {
        (0..self.bundle.len()).filter(|&position| self.bundle[position] > 0)
    }

    fn can_afford(&self, total: Score) -> bool {
        self.consumer.budget > Money::MAX || total <= self.consumer.budget.wide()
    }

    /// The most that his wish at `position`, on the shelf, can be worth to him without his adding it or swapping to it.
    fn most_worth(&self, position: usize, value_of: impl Fn(usize) -> Money) -> Money {
        let (wishes, PriceBox { lower, upper }) = (self.consumer.wishes, self.prices);
        let (item, spent) = (wishes[position].item, self.spent(lower));
        let mut most = wishes[position].high;
        if self.bundle.iter().sum::<u64>() < self.consumer.demand
            && self.can_afford(spent + lower[item].wide())
        {
            most = most.min(lower[item] - Money::TICK);
        }
        for held in self.held().filter(|&held| held != position) {
            let own = wishes[held].item;
            if self.can_afford(spent - lower[own].wide() + lower[item].wide()) {
                most = most.min(Liking::of(own, value_of(held), upper[own]).value_to_lose(item, lower[item]));
            }
        }
        most
    }

    /// The highest values at which he is content, if there are any. An item that he holds may also be on
    /// the shelf, so lowering one value can lower others; a cycle that does so for ever has no solution.
    pub fn highest_values(&self, is_on_shelf: impl Fn(Item) -> bool) -> Option<Vec<Money>> {
        let wishes = self.consumer.wishes;
        let mut values: Vec<Money> = wishes.iter().map(|wish| wish.high).collect();
        for _ in 0..self.held().count() + 2 {
            let mut has_changed = false;
            for position in (0..wishes.len()).filter(|&position| is_on_shelf(wishes[position].item)) {
                let (wish, most) = (wishes[position], self.most_worth(position, |held| values[held]));
                if most < wish.low || (self.bundle[position] > 0 && most < self.prices.upper[wish.item]) {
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
