//! Other surveys that the same population might have given: the bootstrap (Efron, 1979).
//!
//! People are drawn, and not rows, so a tally is resampled as its answers would be. Each comes a Poisson number of times
//! (Hanley and MacGibbon, 2006), which takes no more work for a row of many people than for a row of one.

use std::collections::BTreeMap;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Market, PerBuyer, standard_normal};

/// From this mean on, a Poisson number is drawn as a normal one.
const NORMAL_FROM: u64 = 30;
/// Weights are held as whole numbers, with so many for all answers together.
const WHOLE: u128 = 1 << 40;

pub(crate) struct Resamples {
    /// The sample itself, with its alike rows merged.
    pub market: Market,
    /// How many people answered.
    pub answers: u64,
    /// For each of those rows: each weight that some of its people have, with how many they are.
    people: PerBuyer<BTreeMap<u128, u64>>,
}

impl Resamples {
    /// None unless the market is a sample of several answers, with ranges or known values.
    pub fn of(market: &Market) -> Option<Self> {
        let sample =
            market.terms().sample.as_ref().filter(|sample| sample.size() > 1 && !market.is_scenario_set())?;
        let (merged, total) = (market.merged(), sample.total_weight());
        let mut people = PerBuyer::filled(merged.rows.count(), BTreeMap::new());
        for (kind, rows) in merged.rows.iter() {
            for &row in rows {
                let weight = (sample.weights[row] * WHOLE / total / u128::from(sample.answers[row])).max(1);
                let alike: &mut u64 = people[kind].entry(weight).or_default();
                *alike = alike.saturating_add(sample.answers[row]);
            }
        }
        Some(Self { market: merged.market.into_owned(), answers: sample.size(), people })
    }

    /// How many pairs of a row and an item each has at most.
    pub fn pairs(&self) -> usize {
        self.market.buyers().count() * self.market.items().count()
    }

    /// The resample of this number, for the same population. None if it has nobody.
    pub fn draw(&self, number: usize) -> Option<Market> {
        let rng = &mut ChaCha8Rng::seed_from_u64(number as u64);
        let weight_of = |people: &BTreeMap<u128, u64>| -> u128 {
            people.iter().map(|(weight, &alike)| weight * poisson(alike, rng)).sum()
        };
        self.market.clone().with_weights(&self.people.values().iter().map(weight_of).collect()).ok()
    }
}

/// By multiplying uniform numbers (Knuth, 1969), or for a large mean from the normal distribution.
fn poisson(mean: u64, rng: &mut ChaCha8Rng) -> u128 {
    if mean >= NORMAL_FROM {
        return (mean as f64 + (mean as f64).sqrt() * standard_normal(rng)).round() as u128;
    }
    let (limit, mut product, mut count) = (libm::exp(-(mean as f64)), rng.random::<f64>(), 0);
    while product > limit {
        product *= rng.random::<f64>();
        count += 1;
    }
    count
}
