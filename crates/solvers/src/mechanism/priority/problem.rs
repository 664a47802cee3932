//! A scenario set with its benchmarks, and the regret of any prices on it.

use robust_pricing_model::{Id, Item, Market, Matrix, Money, PerItem, Score};

use crate::mechanism::choice::{Scenario, WITHHELD};
use crate::numerics::matching::Matching;
use crate::stop::Stop;

pub(super) type Prices = PerItem<Money>;

/// The scenarios, each with its best matching, whose weight W is the benchmark.
pub(super) struct Problem<'a> {
    pub market: &'a Market,
    pub scenarios: Vec<(Scenario<'a>, Matching)>,
}

impl<'a> Problem<'a> {
    pub fn new(market: &'a Market, stop: &Stop) -> Self {
        let prepare = |values: &Matrix| {
            (Scenario::new(values, market.demands()), Matching::solve(values, market.demands(), stop))
        };
        Self {
            market,
            scenarios: stop
                .map(market.valuations().scenarios.iter().map(|values| &**values).collect(), prepare),
        }
    }

    pub fn regret(&self, prices: &Prices) -> Score {
        self.scenarios
            .iter()
            .map(|(scenario, best)| best.bound - scenario.choose(prices).revenue(prices))
            .fold(0, Score::max)
    }

    /// The highest envy-free prices of the mean market, and the best discount of whole percents on them.
    pub fn baselines(&self, stop: &Stop) -> [Prices; 2] {
        let valuations = self.market.valuations();
        let mut mean = Matrix::clone(&valuations.low);
        for pair in self.market.pairs() {
            let total: Score = valuations.scenarios.iter().map(|values| values[pair].wide()).sum();
            mean[pair] = Money((total / valuations.scenarios.len() as Score) as i64);
        }
        let matching = Matching::solve(&mean, self.market.demands(), stop);
        let discounted = |percent: Score| -> Prices {
            let price = |item: Item| {
                matching.allocation[item].map_or(WITHHELD, |_| {
                    Money((matching.prices[item].wide() * (100 - percent) / 100) as i64)
                })
            };
            Item::all(mean.items()).map(price).collect()
        };
        let tried = (0..100).take_while(|&percent| percent == 0 || !stop.is_due());
        [0, tried.min_by_key(|&percent| self.regret(&discounted(percent))).unwrap_or(0)].map(discounted)
    }
}
