//! A matrix whose columns share most of their entries.
//!
//! A ladder is a list of entries, its rungs. A column is the sum of three ladders, each up to some rung. A product
//! then takes one step for each rung and three for each column, however many entries the columns have.

use std::array::from_fn;

/// A running sum must wait for its last step, so ladders stand end to end in this many lanes, which are summed side by side.
const LANES: usize = 4;

/// The rungs of one ladder up to some rung.
#[derive(Clone, Copy)]
pub(crate) struct Height(u32);

/// Where a ladder's first rung is.
#[derive(Clone, Copy)]
pub(crate) struct Ladder(usize);

impl Ladder {
    /// Its first `rungs` rungs.
    pub fn up(self, rungs: usize) -> Height {
        // The first tier stays blank, and stands for no rungs at all.
        Height(rungs.checked_sub(1).map_or(0, |last| self.0 + last * LANES) as u32)
    }
}

/// One rung of each lane.
#[derive(Clone, Copy, Default)]
struct Tier {
    rows: [u32; LANES],
    coefficients: [f32; LANES],
    /// 1 where the rung continues a ladder, and 0 where it begins one.
    continues: [f32; LANES],
}

#[derive(Default)]
pub(crate) struct Ladders {
    tiers: Vec<Tier>,
    /// How many tiers each lane has filled.
    filled: [usize; LANES],
    columns: Vec<[Height; 3]>,
    /// A running sum at each rung.
    sums: Vec<[f32; LANES]>,
}

impl Ladders {
    /// Starts a new matrix.
    pub fn clear(&mut self) {
        self.tiers.clear();
        self.tiers.push(Tier::default());
        self.filled = [1; LANES];
        self.columns.clear();
    }

    /// Each rung is a row and a coefficient.
    pub fn add_ladder(&mut self, rungs: impl Iterator<Item = (usize, f32)>) -> Ladder {
        let lane = (0..LANES).min_by_key(|&lane| self.filled[lane]).unwrap_or(0);
        let first = self.filled[lane];
        for (position, (row, coefficient)) in (first..).zip(rungs) {
            if position == self.tiers.len() {
                self.tiers.push(Tier::default());
            }
            let tier = &mut self.tiers[position];
            (tier.rows[lane], tier.coefficients[lane]) = (row as u32, coefficient);
            tier.continues[lane] = f32::from(position > first);
            self.filled[lane] += 1;
        }
        Ladder(first * LANES + lane)
    }

    pub fn add_column(&mut self, heights: [Height; 3]) {
        self.columns.push(heights);
    }

    /// How many steps one product takes.
    pub fn size(&self) -> usize {
        LANES * self.tiers.len() + 3 * self.columns.len()
    }

    /// Sets `out` to the matrix times `x`, with `shape` applied to each coefficient.
    pub fn times(&mut self, x: &[f32], out: &mut [f32], shape: impl Fn(f32) -> f32) {
        self.sums.clear();
        self.sums.resize(self.tiers.len(), [0.0; LANES]);
        let sums = self.sums.as_flattened_mut();
        let mut add = |column: usize| {
            for height in self.columns[column] {
                sums[height.0 as usize] += x[column];
            }
        };
        // Neighbours mostly end on the same rungs, and would wait for one another; so they take turns with others.
        let part = x.len() / LANES;
        for first in 0..part {
            for lane in 0..LANES {
                add(first + lane * part);
            }
        }
        (part * LANES..x.len()).for_each(add);
        // A rung counts for every column that ends on it or above it.
        out.fill(0.0);
        let mut above = [0.0; LANES];
        for (tier, sums) in self.tiers.iter().zip(&self.sums).rev() {
            let total: [f32; LANES] = from_fn(|lane| above[lane] + sums[lane]);
            let entries: [f32; LANES] = from_fn(|lane| shape(tier.coefficients[lane]) * total[lane]);
            above = from_fn(|lane| total[lane] * tier.continues[lane]);
            for (row, entry) in tier.rows.into_iter().zip(entries) {
                out[row as usize] += entry;
            }
        }
    }

    /// Sets `out` to `y` times the matrix, with `shape` applied to each coefficient.
    pub fn times_transposed(&mut self, y: &[f32], out: &mut [f32], shape: impl Fn(f32) -> f32) {
        self.sums.resize(self.tiers.len(), [0.0; LANES]);
        let mut below = [0.0; LANES];
        for (tier, sums) in self.tiers.iter().zip(&mut self.sums) {
            let duals = tier.rows.map(|row| y[row as usize]);
            below = from_fn(|lane| {
                below[lane] * tier.continues[lane] + shape(tier.coefficients[lane]) * duals[lane]
            });
            *sums = below;
        }
        let sums = self.sums.as_flattened();
        for (heights, out) in self.columns.iter().zip(out) {
            let [first, second, third] = heights.map(|height| sums[height.0 as usize]);
            *out = first + second + third;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn both_products_equal_those_of_the_matrix_written_out() {
        let mut matrix = Ladders::default();
        for seed in 0..200 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let (rows, columns) = (rng.random_range(1..20usize), rng.random_range(0..30usize));
            matrix.clear();
            let mut ladders = Vec::new();
            for _ in 0..rng.random_range(1..12) {
                let rungs: Vec<_> = (0..rng.random_range(0..9))
                    .map(|_| (rng.random_range(0..rows), rng.random_range(-3..4) as f32))
                    .collect();
                ladders.push((matrix.add_ladder(rungs.iter().copied()), rungs));
            }
            let mut full = vec![vec![0.0; rows]; columns];
            for column in &mut full {
                matrix.add_column(from_fn(|_| {
                    let (ladder, rungs) = &ladders[rng.random_range(0..ladders.len())];
                    let height = rng.random_range(0..=rungs.len());
                    rungs[..height].iter().for_each(|&(row, entry)| column[row] += entry);
                    ladder.up(height)
                }));
            }

            // Small whole numbers add up exactly, in any order.
            let [x, y] = [columns, rows]
                .map(|count| (0..count).map(|_| rng.random_range(-9..10) as f32).collect::<Vec<_>>());
            let (mut by_row, mut by_column) = (vec![7.0; rows], vec![7.0; columns]);
            matrix.times(&x, &mut by_row, |entry| entry);
            matrix.times_transposed(&y, &mut by_column, |entry| entry);
            for (row, sum) in by_row.into_iter().enumerate() {
                assert_eq!(sum, (0..columns).map(|column| full[column][row] * x[column]).sum::<f32>());
            }
            for (column, sum) in by_column.into_iter().enumerate() {
                assert_eq!(sum, (0..rows).map(|row| full[column][row] * y[row]).sum::<f32>());
            }
        }
    }
}
