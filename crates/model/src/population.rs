//! From the weights of rows to whole counts of buyers.

use std::cmp::Reverse;

use crate::error::MarketError;
use crate::index::{Buyer, PerBuyer};
use crate::limits;
use crate::market::Market;
use crate::money::Money;
use crate::nanos::Nanos;

/// Whole numbers in proportion to `weights`, of which some is positive, that sum to `total`. This is the method of
/// largest remainders: each is rounded down, and the rest goes to the greatest remainders, earlier ones first.
pub fn apportion(weights: &[u128], total: u64) -> Vec<u64> {
    let sum: u128 = weights.iter().sum();
    let mut counts: Vec<u64> =
        weights.iter().map(|weight| (weight * u128::from(total) / sum) as u64).collect();
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by_cached_key(|&row| Reverse(weights[row] * u128::from(total) % sum));
    for &row in &order[..(total - counts.iter().sum::<u64>()) as usize] {
        counts[row] += 1;
    }
    counts
}

impl Market {
    /// The rows as a sample of `population` buyers: their counts are scaled to whole numbers with that sum. A row
    /// whose count becomes 0 is left out.
    ///
    /// # Errors
    /// If `population` is 0 or past the [`limits`].
    pub fn with_population(self, population: u64) -> Result<Self, MarketError> {
        let weights: Vec<u128> = self.terms.counts.values().iter().map(|&count| count.into()).collect();
        self.scaled(&weights, population)
    }

    /// The same market with these counts. A row of none is no buyer, and is left out.
    #[doc(hidden)]
    pub fn with_counts(mut self, counts: PerBuyer<u64>) -> Result<Self, MarketError> {
        let rows: Vec<(Buyer, u64)> =
            counts.iter().map(|(buyer, &count)| (buyer, count)).filter(|row| row.1 > 0).collect();
        if rows.is_empty() {
            return Err(nobody());
        }
        if rows.len() < counts.count() {
            return self.with_rows(&rows).within_limits();
        }
        self.terms.counts = counts;
        self.within_limits()
    }

    /// Gives the rows their counts, from `weights` that must be whole unless there is a `population`.
    ///
    /// Whoever has a demand of 0 is no buyer. But in a sample he stands for the people who do not buy, and so he stays,
    /// without any values.
    pub(crate) fn counted(
        mut self,
        weights: &PerBuyer<Nanos>,
        population: Option<u64>,
    ) -> Result<Self, MarketError> {
        let is_idle: PerBuyer<bool> = self.demands.values().iter().map(|&demand| demand == 0).collect();
        for demand in self.demands.values_mut() {
            *demand = (*demand).max(1);
        }
        let Some(population) = population else {
            let count = |(buyer, weight): (Buyer, &Nanos)| match weight.value().units_at(0) {
                _ if is_idle[buyer] => Ok(0),
                Some(count) => Ok(count as u64),
                None => Err(MarketError::new(format!(
                    "buyer `{}` has the count {weight}, which is not whole; give a population to scale the counts to",
                    self.buyers[buyer]
                ))),
            };
            let counts = weights.iter().map(count).collect::<Result<_, _>>()?;
            return self.with_counts(counts);
        };
        if is_idle.values().contains(&true) {
            let idle_pairs = || self.valued_pairs().filter(|&(buyer, _)| is_idle[buyer]);
            self.valuations =
                self.valuations.map(|values| values.mixed(&values.map(|_| Money::ZERO), idle_pairs()));
        }
        let in_nanos = |weight: &Nanos| weight.divided_by(1).0 as u128;
        self.scaled(&Vec::from_iter(weights.values().iter().map(in_nanos)), population)
    }

    fn scaled(mut self, weights: &[u128], population: u64) -> Result<Self, MarketError> {
        if !(1..=limits::POPULATION).contains(&population) {
            return Err(MarketError::new(format!(
                "the population is {population}; give a whole number from 1 to {}",
                limits::POPULATION
            )));
        }
        if weights.iter().all(|&weight| weight == 0) {
            return Err(nobody());
        }
        self.terms.is_sample = true;
        self.with_counts(apportion(weights, population).into())
    }
}

fn nobody() -> MarketError {
    MarketError::new("no buyer is left; give at least one a count and a demand above 0")
}
