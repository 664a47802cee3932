//! A scenario set with its benchmarks, and the regret of any prices on it.

use robust_pricing_model::{Item, Market, Matrix, Money, PerItem, Score, Supply};
use robust_pricing_solvers::{Stop, Transport};

use crate::benchmark::benchmark;
use crate::choice::{Prices, Scenario, WITHHELD};
use crate::costs;
use crate::judging::criterion::Candidate;

/// The scenarios, each with its best matching, whose weight W is the benchmark.
pub(super) struct Problem<'a> {
    pub market: &'a Market,
    pub scenarios: Vec<(Scenario<'a>, Transport)>,
}

impl<'a> Problem<'a> {
    pub fn new(market: &'a Market, stop: &Stop) -> Self {
        let prepare = |values: &Matrix| (Scenario::new(values, market), benchmark(market, values, stop));
        Self {
            market,
            scenarios: stop
                .map(market.valuations().scenarios.iter().map(|values| &**values).collect(), prepare),
        }
    }

    /// How many there are in all scenarios.
    pub fn valuations(&self) -> usize {
        self.market.buyers().count() * self.market.items().count() * self.scenarios.len()
    }

    /// `prices`, with minus their max regret as their value.
    pub fn judged(&self, prices: Prices, stop: &Stop) -> Candidate {
        stop.spend(self.valuations(), costs::VALUATION);
        stop.spend(self.scenarios.len(), 4 * costs::SCENARIO);
        let regrets = self
            .scenarios
            .iter()
            .map(|(scenario, best)| best.bound - scenario.profit(&scenario.choose(&prices), &prices));
        Candidate { value: -regrets.fold(0, Score::max), prices }
    }

    /// The highest envy-free prices of the mean market, and then each discount of whole percents on them.
    pub fn discounts(&self, stop: &Stop) -> impl Iterator<Item = Candidate> {
        let valuations = self.market.valuations();
        let mut mean = Matrix::clone(&valuations.low);
        for pair in self.market.pairs() {
            let total: Score = valuations.scenarios.iter().map(|values| values[pair].wide()).sum();
            mean[pair] = Money((total / valuations.scenarios.len() as Score) as i64);
        }
        let matching = benchmark(self.market, &mean, stop);
        // Copies to spare have a dual price of 0, so an item with copies starts from the least that its buyers would pay.
        let (terms, mut margins) = (self.market.terms(), PerItem::filled(mean.items(), None::<Money>));
        for (buyer, held) in matching.holdings.iter() {
            for &(item, _) in held {
                let paid = terms.affordable(buyer, mean[(buyer, item)]) - terms.costs[item];
                let margin = if terms.stock(item) == Supply::ONE { matching.prices[item] } else { paid };
                margins[item] = Some(margins[item].map_or(margin, |least| least.min(margin)));
            }
        }
        let discounted = move |percent: Score| -> Prices {
            let price = |item: Item, margin: Money| {
                terms.costs[item] + Money((margin.wide() * (100 - percent) / 100) as i64)
            };
            margins
                .iter()
                .map(|(item, margin)| margin.map_or(WITHHELD, |margin| price(item, margin)))
                .collect()
        };
        (0..100).map(move |percent| self.judged(discounted(percent), stop))
    }
}
