//! Rows that stand for a population, each with its exact share.
//!
//! A row of weight w, out of W in all, stands for N w / W of N buyers. That is seldom whole. So buyers and copies are
//! counted in *parts*, of which L make one, where L is the least number that makes every share whole. The solvers see
//! only the market of those counts and of L times each supply, and an answer divides its totals by L.

use std::cmp::Reverse;

use crate::index::PerBuyer;

/// What a market knows of the sample that its rows are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    /// N: how many buyers the rows stand for.
    pub population: u64,
    /// L: how many parts make one buyer, or one copy.
    pub parts: u64,
    /// Whole numbers in proportion to the rows' shares.
    pub weights: PerBuyer<u128>,
    /// How many people answered in each row.
    pub answers: PerBuyer<u64>,
}

impl Sample {
    /// How many people answered in all.
    pub fn size(&self) -> u64 {
        self.answers.values().iter().fold(0, |sum, &answers| sum.saturating_add(answers))
    }

    /// L, whether or not a market can hold that many parts.
    pub(crate) fn exact_parts(&self) -> u128 {
        let sum = self.total_weight();
        sum / greatest_common_divisor(sum, self.population.into())
    }

    /// Each row's share in parts. It is rounded down unless the parts are the exact ones.
    pub(crate) fn counts(&self) -> PerBuyer<u64> {
        let (sum, all) = (self.total_weight(), u128::from(self.population) * u128::from(self.parts));
        self.weights.values().iter().map(|weight| (weight * all / sum) as u64).collect()
    }

    /// Each row's share in whole buyers, by the method of largest remainders: each is rounded down, and the rest goes to
    /// the greatest remainders, earlier rows first.
    pub(crate) fn apportioned(&self) -> PerBuyer<u64> {
        let (sum, mut counts) = (self.total_weight(), Self { parts: 1, ..self.clone() }.counts());
        let mut rows = Vec::from_iter(self.weights.iter());
        rows.sort_by_cached_key(|&(_, weight)| Reverse(weight * u128::from(self.population) % sum));
        for &(row, _) in &rows[..(self.population - counts.values().iter().sum::<u64>()) as usize] {
            counts[row] += 1;
        }
        counts
    }

    /// The sum of the weights.
    pub fn total_weight(&self) -> u128 {
        self.weights.values().iter().sum()
    }
}

/// Whole numbers in the same proportions, and without a common divisor.
pub(crate) fn in_lowest_terms(weights: &PerBuyer<u128>) -> PerBuyer<u128> {
    let divisor = weights.values().iter().copied().fold(0, greatest_common_divisor).max(1);
    weights.values().iter().map(|weight| weight / divisor).collect()
}

fn greatest_common_divisor(mut one: u128, mut other: u128) -> u128 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}
