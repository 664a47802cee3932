//! The primal-dual hybrid gradient method, PDHG (Chambolle and Pock, 2011), for `maximise c x` under `A x <= b` and
//! `x >= 0`. It is the reflected Halpern variant (Lu and Yang, 2024), and each call of `improve` is a restart.
//!
//! It soon gets near the optimum of a large program, from any start, but never quite there. Like the simplex
//! method it proves nothing: its duals are a suggestion, which the search checks in integers.

use crate::prefix_matrix::PrefixMatrix;

/// The steps are this share of the longest that are stable. At 1.05 they diverge on a plain matching.
const STEP_SHARE: f32 = 0.99;
/// The duals that add up to one are far larger than the others, so their rows count this many times.
const SHARES_EMPHASIS: f32 = 10.0;
/// Such rows may have no entries at all; they then step as if these added up to this.
const LEAST_SHARES_SUM: f32 = 1e-3;
/// Keeps a quotient finite.
const TINY: f32 = 1e-12;

/// A linear program, its present solution, and the storage to improve it. Costs should be of the order of 1.
#[derive(Default)]
pub struct Pdhg {
    pub matrix: PrefixMatrix,
    costs: Vec<f32>,
    limits: Vec<f32>,
    /// The least dual of each row: zero, or minus the penalty for leaving it slack.
    least_duals: Vec<f32>,
    columns: Side,
    rows: Side,
}

/// The primal or the dual variables.
#[derive(Default)]
struct Side {
    /// The result of the last step, which is within its bounds.
    values: Vec<f32>,
    /// Where the next step starts, and where the first one did.
    point: Vec<f32>,
    anchor: Vec<f32>,
    steps: Vec<f32>,
    product: Vec<f32>,
}

// Each loop is a function of its own, over slices that cannot overlap, so that the compiler vectorises it.
impl Side {
    fn start(&mut self) {
        self.point.clone_from(&self.values);
        self.anchor.clone_from(&self.values);
        self.product.resize(self.values.len(), 0.0);
    }

    /// Mirrors the point in the new values, into `product`, and goes on from there, drawn to the anchor by `pull`.
    #[inline(never)]
    fn reflect(&mut self, pull: f32) {
        for ((mirrored, value), point) in self.product.iter_mut().zip(&self.values).zip(&self.point) {
            *mirrored = 2.0 * value - point;
        }
        for ((point, mirrored), anchor) in self.point.iter_mut().zip(&self.product).zip(&self.anchor) {
            *point = mirrored + pull * (anchor - mirrored);
        }
    }

    /// The square of how far the values have come, with each move measured against its step.
    fn distance(&self) -> f32 {
        let moves = self.values.iter().zip(&self.anchor).map(|(value, anchor)| value - anchor);
        moves.zip(&self.steps).map(|(moved, step)| moved * moved / step).sum::<f32>() + TINY
    }
}

impl Pdhg {
    /// Starts a new program.
    pub fn clear(&mut self) {
        self.matrix.clear();
        for list in [
            &mut self.costs,
            &mut self.limits,
            &mut self.least_duals,
            &mut self.columns.values,
            &mut self.rows.values,
        ] {
            list.clear();
        }
    }

    /// Completes the column that was last added to the matrix, and starts it at `value`.
    pub fn add_cost(&mut self, cost: f64, value: f64) {
        self.costs.push(cost as f32);
        self.columns.values.push(value as f32);
    }

    /// Adds a row whose slack costs `penalty` for each unit, and starts it at `dual`.
    pub fn add_row(&mut self, limit: f64, penalty: f64, dual: f64) {
        self.limits.push(limit as f32);
        self.least_duals.push(-penalty as f32);
        self.rows.values.push(dual as f32);
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.columns.values.iter().map(|&value| value.into())
    }

    pub fn duals(&self) -> impl Iterator<Item = f64> {
        self.rows.values.iter().map(|&dual| dual.into())
    }

    /// Takes `count` steps. The last `shares` rows are not constraints: the objective gains the least of their slacks,
    /// so that their duals add up to one. A greater `weight` lengthens the dual steps and shortens the primal ones.
    pub fn improve(&mut self, count: usize, shares: usize, weight: f32) {
        self.columns.start();
        self.rows.start();
        let first_share = self.limits.len() - shares;
        self.choose_steps(first_share, weight);
        let Self { matrix, costs, limits, least_duals, columns, rows } = self;
        for turn in 0..count {
            let pull = 1.0 / (turn + 2) as f32;
            // A column rises by its reduced cost.
            matrix.times_transposed(&rows.point, &mut columns.product, |entry| entry);
            ascend(&mut columns.values, &columns.point, &columns.steps, costs, &columns.product);
            raise_to(&mut columns.values, std::iter::repeat(0.0));
            columns.reflect(pull);
            // A dual rises by as much as the mirrored columns break its row.
            matrix.times(&columns.product, &mut rows.product, |entry| entry);
            ascend(&mut rows.values, &rows.point, &rows.steps, &rows.product, limits);
            shift_to_sum_of_one(&mut rows.values[first_share..]);
            raise_to(&mut rows.values, least_duals.iter().copied());
            rows.reflect(pull);
        }
    }

    /// The weight at which the primal and the dual steps would have gone equally far, as a multiple of the one used.
    pub fn imbalance(&self) -> f32 {
        (self.rows.distance() / self.columns.distance()).sqrt()
    }

    /// Diagonal preconditioning: each variable's step is inverse to the sum of its entries, which keeps the method stable (Pock and Chambolle, 2011).
    fn choose_steps(&mut self, first_share: usize, weight: f32) {
        let Self { matrix, columns, rows, .. } = self;
        for side in [&mut *columns, &mut *rows] {
            side.steps.clear();
            side.steps.resize(side.values.len(), 1.0);
        }
        rows.steps[first_share..].fill(SHARES_EMPHASIS);
        matrix.times(&columns.steps, &mut rows.product, f32::abs);
        matrix.times_transposed(&rows.steps, &mut columns.product, f32::abs);
        for (step, &sum) in columns.steps.iter_mut().zip(&columns.product) {
            *step = STEP_SHARE / (weight * sum.max(1.0));
        }
        for (step, &sum) in rows.steps.iter_mut().zip(&rows.product) {
            *step = STEP_SHARE * weight / sum.max(1.0);
        }
        // The shift to a sum of one is a projection only if these rows have one step.
        let widest = rows.product[first_share..].iter().copied().fold(LEAST_SHARES_SUM, f32::max);
        rows.steps[first_share..].fill(STEP_SHARE * weight * SHARES_EMPHASIS / widest);
    }
}

/// Steps from `point` by `gains` less `losses`.
#[inline(never)]
fn ascend(values: &mut [f32], point: &[f32], steps: &[f32], gains: &[f32], losses: &[f32]) {
    let slopes = gains.iter().zip(losses).map(|(gain, loss)| gain - loss);
    for (((value, point), step), slope) in values.iter_mut().zip(point).zip(steps).zip(slopes) {
        *value = point + step * slope;
    }
}

#[inline(never)]
fn raise_to(values: &mut [f32], floors: impl Iterator<Item = f32>) {
    for (value, floor) in values.iter_mut().zip(floors) {
        *value = if *value > floor { *value } else { floor };
    }
}

/// Takes the same amount off all `values`, so that the positive ones add up to one.
fn shift_to_sum_of_one(values: &mut [f32]) {
    let (mut shift, mut counted) = (f32::MIN, usize::MAX);
    loop {
        let above = || values.iter().filter(|&&value| value > shift);
        let count = above().count();
        if count >= counted || count == 0 {
            break;
        }
        (shift, counted) = ((above().sum::<f32>() - 1.0) / count as f32, count);
    }
    for value in values {
        *value -= shift;
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Matchings make the bound on the steps tight, so steps that are any longer fail here.
    #[test]
    fn the_steps_reach_a_feasible_point_with_no_duality_gap() {
        let mut program = Pdhg::default();
        for seed in 0..40 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let (side, shares) = (rng.random_range(2..9usize), rng.random_range(1..4usize));
            let rows = 2 * side + shares;
            let mut columns = Vec::new();
            program.clear();
            for pair in 0..side * side {
                let bonus = if seed % 2 == 0 { 0.0 } else { rng.random_range(0.0..0.3) };
                let entries = [
                    (pair / side, 1.0),
                    (side + pair % side, 1.0),
                    (rng.random_range(2 * side..rows), -bonus),
                ];
                let prefixes = entries.map(|entry| program.matrix.add_list([entry].into_iter()).prefix(1));
                let cost = rng.random_range(0.0..1.0);
                program.matrix.add_column(prefixes);
                program.add_cost(cost, rng.random_range(0.0..1.0));
                columns.push((cost, entries.map(|(row, entry)| (row, f64::from(entry)))));
            }
            (0..rows).for_each(|_| program.add_row(1.0, 0.0, 0.0));
            (0..60).for_each(|_| program.improve(300, shares, 0.2));

            let duals: Vec<f64> = program.duals().collect();
            let (mut slacks, mut primal) = (vec![1.0; rows], 0.0);
            for ((cost, entries), value) in columns.iter().zip(program.values()) {
                entries.iter().for_each(|&(row, entry)| slacks[row] -= entry * value);
                primal += cost * value;
                assert!(
                    *cost < entries.iter().map(|&(row, entry)| entry * duals[row]).sum::<f64>() + 1e-3,
                    "seed {seed}"
                );
            }
            primal += slacks[2 * side..].iter().copied().fold(f64::MAX, f64::min);
            assert!(slacks.iter().all(|&slack| slack > -1e-3), "seed {seed}");
            assert!((duals[2 * side..].iter().sum::<f64>() - 1.0).abs() < 1e-3, "seed {seed}");
            assert!((primal - duals.iter().sum::<f64>()).abs() < 3e-3, "seed {seed}");
        }
    }
}
