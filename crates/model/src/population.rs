//! From the weights of rows to counts, and from totals over those counts back to the population's.

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::index::{Buyer, PerBuyer};
use crate::limits;
use crate::market::Market;
use crate::money::{Money, Score};
use crate::nanos::Nanos;
use crate::sample::{Sample, in_lowest_terms};

impl Market {
    /// The rows as a sample of `population` buyers, of whom each row stands for its exact share. A row's count says how
    /// many people answered in it.
    ///
    /// # Errors
    /// If `population` is 0 or past the [`limits`].
    pub fn with_population(self, population: u64) -> Result<Self, MarketError> {
        let (weights, answers) = match &self.terms.sample {
            Some(sample) => (sample.weights.clone(), sample.answers.clone()),
            None => (as_weights(&self.terms.counts), self.terms.counts.clone()),
        };
        self.sampled(&weights, answers, population)
    }

    /// Gives the rows their counts, from `weights` that must be whole unless there is a `population`.
    ///
    /// Whoever has a demand of 0 is no buyer. But in a sample they stand for the people who do not buy, and so they stay,
    /// without any values.
    pub(crate) fn counted(
        mut self,
        weights: &PerBuyer<Nanos>,
        sample: Option<(u64, PerBuyer<u64>)>,
    ) -> Result<Self, MarketError> {
        let is_idle: PerBuyer<bool> = self.demands.values().iter().map(|&demand| demand == 0).collect();
        for demand in self.demands.values_mut() {
            *demand = (*demand).max(1);
        }
        let Some((population, answers)) = sample else {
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
        self.sampled(&weights.values().iter().map(in_nanos).collect(), answers, population)
    }

    fn sampled(
        self,
        weights: &PerBuyer<u128>,
        answers: PerBuyer<u64>,
        population: u64,
    ) -> Result<Self, MarketError> {
        if !(1..=limits::POPULATION).contains(&population) {
            return Err(MarketError::new(format!(
                "the population is {population}; give a whole number from 1 to {}",
                limits::POPULATION
            )));
        }
        if weights.values().iter().all(|&weight| weight == 0) {
            return Err(nobody());
        }
        let mut sample = Sample { population, parts: 1, weights: in_lowest_terms(weights), answers };
        // Where the exact parts are too many, each share is rounded down, by less than a billionth of the population.
        let demand = self.demands.values().iter().copied().max().unwrap_or(1) as u128;
        let room = limits::most_copies(self.greatest_amount()) / (u128::from(population) * demand);
        sample.parts = sample.exact_parts().min(room).max(1) as u64;
        self.in_parts(sample.counts(), sample)
    }

    /// The market of `sample`, whose rows have these `counts`.
    fn in_parts(mut self, counts: PerBuyer<u64>, sample: Sample) -> Result<Self, MarketError> {
        let kept = || counts.iter().filter(|row| *row.1 > 0).map(|row| row.0);
        let weights = kept().map(|row| sample.weights[row]).collect();
        let answers = kept().map(|row| sample.answers[row]).collect();
        self.terms.sample = None;
        let mut market = self.with_counts(counts)?;
        market.terms.sample = Some(Sample { weights, answers, ..sample });
        Ok(market)
    }
}

/// For the other crates of the workspace.
#[doc(hidden)]
impl Market {
    /// The same market with these counts, which for a sample are its weights. A row of none is no buyer, and is left out.
    pub fn with_counts(mut self, counts: PerBuyer<u64>) -> Result<Self, MarketError> {
        if self.is_sample() {
            return self.with_weights(&as_weights(&counts));
        }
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

    /// The same sample with other weights.
    pub fn with_weights(self, weights: &PerBuyer<u128>) -> Result<Self, MarketError> {
        let Some(Sample { answers, population, .. }) = self.terms.sample.clone() else { return Ok(self) };
        self.sampled(weights, answers, population)
    }

    /// A sample with its shares rounded to whole buyers. That is what the answers of earlier releases are about, and what a
    /// seed gives. It favours the earlier rows.
    pub fn in_whole_buyers(self) -> Result<Self, MarketError> {
        let Some(sample) = self.terms.sample.clone() else { return Ok(self) };
        let counts = sample.apportioned();
        let weights = in_lowest_terms(&as_weights(&counts));
        self.in_parts(counts, Sample { parts: 1, weights, ..sample })
    }

    /// The market in which each part of a sample is a whole buyer or copy. Its totals are the sums over the counts.
    pub fn enlarged(mut self) -> Self {
        self.terms.supplies = self.items.iter().map(|(item, _)| self.terms.stock(item)).collect();
        self.terms.sample = None;
        self
    }

    /// The sum of the counts: the population, in parts.
    pub fn total_count(&self) -> u64 {
        self.terms.counts.values().iter().sum()
    }

    /// What the population brings, from a sum of `ticks` over the counts. It is rounded down, as suits a guarantee.
    pub fn total(&self, ticks: Score) -> Decimal {
        self.amount(ticks.div_euclid(self.terms.parts().into()))
    }

    /// The same rounded up, as suits a regret.
    pub fn total_up(&self, ticks: Score) -> Decimal {
        self.amount(-(-ticks).div_euclid(self.terms.parts().into()))
    }

    /// [`total`](Self::total) of a `sum` in the unit of the input, which may be finer than a tick.
    pub fn total_of(&self, sum: Decimal) -> Decimal {
        let decimals = sum.decimals().max(self.decimals);
        let whole = |units: Score| Decimal::new(units.div_euclid(self.terms.parts().into()), decimals);
        sum.units_at(decimals).map_or(sum, whole)
    }

    /// The least sum of ticks over the counts whose total reaches `amount`, for holding a sum to a claim or a floor.
    pub fn ticks_to_reach(&self, amount: Decimal) -> Score {
        let nearest = amount.round(self.decimals);
        let ticks = nearest.units_at(self.decimals).unwrap_or(Score::MAX - 1).max(0);
        (ticks + Score::from(nearest < amount)).saturating_mul(self.terms.parts().into())
    }
}

fn as_weights(counts: &PerBuyer<u64>) -> PerBuyer<u128> {
    counts.values().iter().map(|&count| count.into()).collect()
}

fn nobody() -> MarketError {
    MarketError::new("no buyer is left; give at least one a count and a demand above 0")
}
