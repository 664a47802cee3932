//! Optimal mixed strategies of a two-person zero-sum game, by linear programming.

use crate::simplex::dual::{Limits, Simplex, Variable, Warm};
use crate::stop_rule::StopRule;

const MOST_PIVOTS: usize = 10_000;

/// It is found in floating point, so it can only guide a proof.
pub struct Equilibrium {
    /// The probability of each row, whose player wants a low payoff.
    pub rows: Vec<f64>,
    /// The probability of each column, whose player wants a high one.
    pub columns: Vec<f64>,
    pub value: f64,
}

impl Equilibrium {
    /// `payoffs` has at least one row and one column. None if the solve was stopped, or has failed.
    pub fn of(payoffs: &[&[f64]], stop: &dyn StopRule) -> Option<Self> {
        let all = || payoffs.iter().flat_map(|row| row.iter().copied());
        let least = all().fold(f64::MAX, f64::min);
        let span = (all().fold(f64::MIN, f64::max) - least).max(1.0);
        // From 1 to 2, so that the columns' probabilities sum to 1 of themselves.
        let scaled = |payoff: f64| 1.0 + (payoff - least) / span;
        let variable = |cost, upper, warm| Variable { cost, upper, warm };

        // Maximise the value, which is at most the columns' mean payoff in each row.
        let (mut simplex, last) = (Simplex::default(), payoffs.len() as u32);
        simplex.clear();
        for column in 0..payoffs[0].len() {
            let entries = (0..).zip(payoffs).map(|(row, payoffs)| (row, -scaled(payoffs[column])));
            simplex.add_column(variable(0.0, 2.0, Warm::AT_ZERO), entries.chain([(last, 1.0)]));
        }
        simplex.add_column(variable(1.0, 3.0, Warm::AT_ZERO), (0..last).map(|row| (row, 1.0)));
        for row in 0..=last {
            simplex.add_row(variable(0.0, 3.0, Warm::BASIC), if row == last { 1.0 } else { 0.0 });
        }
        if !simplex.solve(Limits { pivots: MOST_PIVOTS, cutoff: f64::MIN }, stop).is_optimal {
            return None;
        }
        let probabilities = |values: &[f64]| values.iter().map(|value| value.clamp(0.0, 1.0)).collect();
        let (values, count) = (simplex.values(), payoffs[0].len());
        Some(Self {
            rows: probabilities(&simplex.duals()[..payoffs.len()]),
            columns: probabilities(&values[..count]),
            value: least + (values[count] - 1.0) * span,
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::Equilibrium;

    #[test]
    fn neither_player_gains_by_a_pure_strategy() {
        for seed in 0..300 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let (rows, columns) = (rng.random_range(1..20), rng.random_range(1..20));
            let mut row = |_| Vec::from_iter((0..columns).map(|_| f64::from(rng.random_range(-9..9))));
            let payoffs = Vec::from_iter((0..rows).map(&mut row));
            let slices = Vec::from_iter(payoffs.iter().map(Vec::as_slice));
            let found = Equilibrium::of(&slices, &|| false).unwrap();
            for row in &payoffs {
                let mean: f64 = row.iter().zip(&found.columns).map(|(payoff, share)| payoff * share).sum();
                assert!(mean > found.value - 1e-5, "seed {seed}");
            }
            for column in 0..columns {
                let mean: f64 = payoffs.iter().zip(&found.rows).map(|(row, share)| row[column] * share).sum();
                assert!(mean < found.value + 1e-5, "seed {seed}");
            }
        }
    }
}
