//! The max regret where each buyer wants one item only, and each item is unique. No item then affects another, and it sells
//! whenever anyone can pay, so any number of buyers has a closed form.

use robust_pricing_model::{Item, Money, PerItem, Score};

use crate::choice::Prices;
use crate::judging::problem::Problem;

pub(crate) struct SingleMinded<'a> {
    problem: &'a Problem<'a>,
    /// For each item, the most that someone is sure to pay, and the most that anyone may.
    reach: PerItem<[Money; 2]>,
}

impl<'a> SingleMinded<'a> {
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let mut reach: PerItem<_> =
            problem.costs.values().iter().map(|&cost| [cost - Money::TICK, cost]).collect();
        for (_, segment) in problem.segments() {
            match segment.bids {
                [] => {}
                [bid] if problem.capacities[bid.item] == 1 => {
                    let [sure, most] = reach[bid.item];
                    reach[bid.item] =
                        [sure.max(bid.low.min(segment.budget)), most.max(bid.high.min(segment.budget))];
                }
                _ => return None,
            }
        }
        Some(Self { problem, reach })
    }

    pub fn regret(&self, prices: &Prices) -> Score {
        prices.iter().map(|(item, &price)| self.regret_on(item, price).wide()).sum()
    }

    /// Without price rules. The regret on an item is least at its highest sure price, or at half of the highest margin.
    pub fn best_prices(&self) -> Prices {
        let best = |(item, &[sure, most]): (Item, &[Money; 2])| {
            let cost = self.problem.costs[item];
            let [sure, half] = [sure, cost + Money(((most - cost).0 + 1) / 2)]
                .map(|price| self.problem.allowed.clamp(item, price));
            if self.regret_on(item, half) < self.regret_on(item, sure) { half } else { sure }
        };
        self.reach.iter().map(best).collect()
    }

    fn regret_on(&self, item: Item, price: Money) -> Money {
        let [sure, most] = self.reach[item];
        let unsold = most.min(price - Money::TICK) - self.problem.costs[item];
        if price <= sure { most - price } else { unsold.max(most - price) }
    }
}
