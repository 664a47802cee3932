//! A sparse matrix whose columns share most of their entries, with products by prefix sums.
//!
//! It keeps lists of entries, and a column is the sum of a prefix of each of three lists. A product then takes one
//! addition for each entry of a list and three for each column, however many nonzeros the columns have.

use std::array::from_fn;

/// A running sum must wait for its last step, so lists stand end to end in this many lanes, which are summed side by side.
const LANES: usize = 4;

/// The first entries of one list.
#[derive(Clone, Copy)]
pub struct Prefix(u32);

/// Where a list's first entry is.
#[derive(Clone, Copy)]
pub struct EntryList(usize);

impl EntryList {
    /// Its first `length` entries.
    pub fn prefix(self, length: usize) -> Prefix {
        // The first block stays blank, and stands for no entries at all.
        Prefix(length.checked_sub(1).map_or(0, |last| self.0 + last * LANES) as u32)
    }
}

/// One entry of each lane.
#[derive(Clone, Copy, Default)]
struct Block {
    rows: [u32; LANES],
    coefficients: [f32; LANES],
    /// 1 where the entry continues a list, and 0 where it begins one.
    continues: [f32; LANES],
}

#[derive(Default)]
pub struct PrefixMatrix {
    blocks: Vec<Block>,
    /// How many blocks each lane has filled.
    filled: [usize; LANES],
    columns: Vec<[Prefix; 3]>,
    /// A running sum at each entry.
    sums: Vec<[f32; LANES]>,
}

impl PrefixMatrix {
    /// Starts a new matrix.
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.blocks.push(Block::default());
        self.filled = [1; LANES];
        self.columns.clear();
    }

    /// Each entry is a row and a coefficient.
    pub fn add_list(&mut self, entries: impl Iterator<Item = (usize, f32)>) -> EntryList {
        let lane = (0..LANES).min_by_key(|&lane| self.filled[lane]).unwrap_or(0);
        let first = self.filled[lane];
        for (position, (row, coefficient)) in (first..).zip(entries) {
            if position == self.blocks.len() {
                self.blocks.push(Block::default());
            }
            let block = &mut self.blocks[position];
            (block.rows[lane], block.coefficients[lane]) = (row as u32, coefficient);
            block.continues[lane] = f32::from(position > first);
            self.filled[lane] += 1;
        }
        EntryList(first * LANES + lane)
    }

    pub fn add_column(&mut self, prefixes: [Prefix; 3]) {
        self.columns.push(prefixes);
    }

    /// How many steps one product takes.
    pub fn size(&self) -> usize {
        LANES * self.blocks.len() + 3 * self.columns.len()
    }

    /// Sets `out` to the matrix times `x`, with `shape` applied to each coefficient. Both products stay functions of
    /// their own, in which the compiler knows that the slices do not overlap.
    #[inline(never)]
    pub fn times(&mut self, x: &[f32], out: &mut [f32], shape: impl Fn(f32) -> f32) {
        self.sums.clear();
        self.sums.resize(self.blocks.len(), [0.0; LANES]);
        let sums = self.sums.as_flattened_mut();
        let mut add = |column: usize| {
            for prefix in self.columns[column] {
                sums[prefix.0 as usize] += x[column];
            }
        };
        // Neighbours mostly end on the same entries, and would wait for one another; so they take turns with others.
        let part = x.len() / LANES;
        for first in 0..part {
            for lane in 0..LANES {
                add(first + lane * part);
            }
        }
        (part * LANES..x.len()).for_each(add);
        // An entry counts for every column that ends on it or after it.
        out.fill(0.0);
        let mut above = [0.0; LANES];
        for (block, sums) in self.blocks.iter().zip(&self.sums).rev() {
            let total: [f32; LANES] = from_fn(|lane| above[lane] + sums[lane]);
            let entries: [f32; LANES] = from_fn(|lane| shape(block.coefficients[lane]) * total[lane]);
            above = from_fn(|lane| total[lane] * block.continues[lane]);
            for (row, entry) in block.rows.into_iter().zip(entries) {
                out[row as usize] += entry;
            }
        }
    }

    /// Sets `out` to `y` times the matrix, with `shape` applied to each coefficient.
    #[inline(never)]
    pub fn times_transposed(&mut self, y: &[f32], out: &mut [f32], shape: impl Fn(f32) -> f32) {
        self.sums.resize(self.blocks.len(), [0.0; LANES]);
        let mut below = [0.0; LANES];
        for (block, sums) in self.blocks.iter().zip(&mut self.sums) {
            let duals = block.rows.map(|row| y[row as usize]);
            below = from_fn(|lane| {
                below[lane] * block.continues[lane] + shape(block.coefficients[lane]) * duals[lane]
            });
            *sums = below;
        }
        let sums = self.sums.as_flattened();
        for (prefixes, out) in self.columns.iter().zip(out) {
            let [first, second, third] = prefixes.map(|prefix| sums[prefix.0 as usize]);
            *out = first + second + third;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn both_products_equal_those_of_the_matrix_written_out() {
        let mut matrix = PrefixMatrix::default();
        for seed in 0..200 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let (rows, columns) = (rng.random_range(1..20usize), rng.random_range(0..30usize));
            matrix.clear();
            let mut lists = Vec::new();
            for _ in 0..rng.random_range(1..12) {
                let entries: Vec<_> = (0..rng.random_range(0..9))
                    .map(|_| (rng.random_range(0..rows), rng.random_range(-3..4) as f32))
                    .collect();
                lists.push((matrix.add_list(entries.iter().copied()), entries));
            }
            let mut full = vec![vec![0.0; rows]; columns];
            for column in &mut full {
                matrix.add_column(from_fn(|_| {
                    let (list, entries) = &lists[rng.random_range(0..lists.len())];
                    let length = rng.random_range(0..=entries.len());
                    entries[..length].iter().for_each(|&(row, entry)| column[row] += entry);
                    list.prefix(length)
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
