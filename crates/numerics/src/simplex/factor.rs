//! A sparse LU factorisation of the basis, with the updates of Forrest and Tomlin (1972).
//!
//! A basic column is known by the row that it pivots on, so one index serves for both.

use super::sparse::Sparse;

/// Entries below this are rounding noise.
const TINY: f64 = 1e-11;
/// A pivot must reach this share of its column's largest entry.
const PIVOT_THRESHOLD: f64 = 0.1;
/// How many of the shortest columns are searched for the pivot of least fill.
const COLUMNS_SEARCHED: usize = 3;
const NONE: u32 = u32::MAX;

type Entries = Vec<(u32, f64)>;

/// Elementary matrices, each with its pivot row.
#[derive(Default)]
struct Etas {
    pivots: Vec<u32>,
    entries: Sparse,
}

impl Etas {
    fn clear(&mut self) {
        self.pivots.clear();
        self.entries.clear();
    }

    fn push(&mut self, pivot: usize, entries: impl Iterator<Item = (u32, f64)>) {
        self.pivots.push(pivot as u32);
        self.entries.push(entries);
    }
}

#[inline]
fn subtract(entries: &[(u32, f64)], multiple: f64, x: &mut [f64]) {
    for &(row, entry) in entries {
        x[row as usize] -= entry * multiple;
    }
}

fn remove(entries: &mut Entries, index: usize) -> f64 {
    let position = entries.iter().position(|entry| entry.0 as usize == index);
    position.map_or(0.0, |position| entries.swap_remove(position).1)
}

fn nonzeros(x: &[f64], skip: usize) -> impl Iterator<Item = (u32, f64)> {
    x.iter()
        .enumerate()
        .filter(move |&(row, value)| value.abs() > TINY && row != skip)
        .map(|(row, &value)| (row as u32, value))
}

/// Makes `lists` hold at least `count` empty lists, keeping their storage.
fn reset<T>(lists: &mut Vec<Vec<T>>, count: usize) {
    if lists.len() < count {
        lists.resize_with(count, Vec::new);
    }
    for list in &mut lists[..count] {
        list.clear();
    }
}

/// The part of the basis that is not yet eliminated.
#[derive(Default)]
struct Active {
    columns: Vec<Entries>,
    /// The entries of each column in rows that are eliminated.
    upper: Vec<Entries>,
    rows: Vec<Vec<u32>>,
    /// Columns by length. An entry is stale once its column has another length.
    by_length: Vec<Vec<u32>>,
    singleton_rows: Vec<u32>,
    position: Vec<u32>,
}

impl Active {
    /// The pivot of least fill among the shortest columns (Markowitz's rule).
    fn choose_pivot(&mut self) -> Option<(usize, usize)> {
        while let Some(row) = self.singleton_rows.pop() {
            if let [column] = self.rows[row as usize][..]
                && self.stable_rows(column as usize).any(|stable| stable == row as usize)
            {
                return Some((row as usize, column as usize));
            }
        }
        let (mut best, mut searched) = (None, 0);
        for length in 1..self.by_length.len() {
            for position in (0..self.by_length[length].len()).rev() {
                let column = self.by_length[length][position] as usize;
                if self.columns[column].len() != length {
                    self.by_length[length].swap_remove(position);
                    continue;
                }
                for row in self.stable_rows(column) {
                    let candidate = ((length - 1) * (self.rows[row].len() - 1), row, column);
                    best = Some(best.map_or(candidate, |best| candidate.min(best)));
                }
                searched += 1;
                if let Some((fill, row, column)) = best
                    && (searched >= COLUMNS_SEARCHED || fill <= 1)
                {
                    return Some((row, column));
                }
            }
        }
        best.map(|(_, row, column)| (row, column))
    }

    fn stable_rows(&self, column: usize) -> impl Iterator<Item = usize> {
        let entries = &self.columns[column];
        let least = entries.iter().fold(1e-7, |largest, entry| entry.1.abs().max(largest)) * PIVOT_THRESHOLD;
        entries.iter().filter(move |entry| entry.1.abs() >= least).map(|entry| entry.0 as usize)
    }

    fn unlink(&mut self, row: u32, column: usize) {
        let columns = &mut self.rows[row as usize];
        if let Some(position) = columns.iter().position(|&other| other as usize == column) {
            columns.swap_remove(position);
        }
        if columns.len() == 1 {
            self.singleton_rows.push(row);
        }
    }

    /// Eliminates the pivot `row` from `column`, given the pivot column divided by its pivot.
    fn eliminate(&mut self, row: usize, column: usize, multipliers: &[(u32, f64)]) {
        let mut entries = std::mem::take(&mut self.columns[column]);
        let value = remove(&mut entries, row);
        self.upper[column].push((row as u32, value));
        if !multipliers.is_empty() {
            for (position, entry) in entries.iter().enumerate() {
                self.position[entry.0 as usize] = position as u32;
            }
            for &(target, multiplier) in multipliers {
                match self.position[target as usize] {
                    NONE => {
                        entries.push((target, -multiplier * value));
                        self.rows[target as usize].push(column as u32);
                    }
                    position => entries[position as usize].1 -= multiplier * value,
                }
            }
            entries.retain(|&(target, entry)| {
                self.position[target as usize] = NONE;
                if entry.abs() <= TINY {
                    self.unlink(target, column);
                }
                entry.abs() > TINY
            });
        }
        self.by_length[entries.len()].push(column as u32);
        self.columns[column] = entries;
    }
}

/// The factors of a basis. The storage is reused from one basis to the next.
#[derive(Default)]
pub(super) struct Factor {
    lower: Etas,
    updates: Etas,
    upper_columns: Vec<Entries>,
    upper_rows: Vec<Entries>,
    inverse_diagonal: Vec<f64>,
    /// The pivots in the order that makes the upper factor triangular.
    order: Vec<u32>,
    /// The halfway results of the last entering column and leaving row, from which an update is made.
    spike: Vec<f64>,
    leaving: Vec<f64>,
    active: Active,
}

impl Factor {
    /// Factors the `basic` variables, of which those from `matrix.len()` up are slacks.
    ///
    /// Afterwards `basic[row]` pivots on `row`. Dependent columns are left out, and slacks fill the gaps.
    pub fn build(&mut self, matrix: &Sparse, rows: usize, basic: &mut Vec<usize>) {
        let structural: Vec<usize> =
            basic.iter().copied().filter(|&variable| variable < matrix.len()).collect();
        let mut is_done = vec![false; rows];
        self.order.clear();
        for row in basic.iter().filter_map(|variable| variable.checked_sub(matrix.len())) {
            is_done[row] = true;
            self.order.push(row as u32);
        }
        *basic = (matrix.len()..matrix.len() + rows).collect();
        self.load(matrix, &structural, &is_done);

        while let Some((row, column)) = self.active.choose_pivot() {
            self.pivot(row, column);
            basic[row] = structural[column];
            is_done[row] = true;
        }
        self.order.extend((0..rows).filter(|&row| !is_done[row]).map(|row| row as u32));
        for (column, entries) in self.upper_columns[..rows].iter().enumerate() {
            for &(row, value) in entries {
                self.upper_rows[row as usize].push((column as u32, value));
            }
        }
    }

    fn load(&mut self, matrix: &Sparse, structural: &[usize], has_slack: &[bool]) {
        let (rows, active) = (has_slack.len(), &mut self.active);
        self.lower.clear();
        self.updates.clear();
        self.inverse_diagonal = vec![1.0; rows];
        reset(&mut self.upper_columns, rows);
        reset(&mut self.upper_rows, rows);
        reset(&mut active.columns, structural.len());
        reset(&mut active.upper, structural.len());
        reset(&mut active.rows, rows);
        active.by_length.truncate(rows + 1);
        reset(&mut active.by_length, rows + 1);
        active.position = vec![NONE; rows];
        for (column, &variable) in structural.iter().enumerate() {
            for &entry in matrix.line(variable) {
                if has_slack[entry.0 as usize] {
                    active.upper[column].push(entry);
                } else {
                    active.columns[column].push(entry);
                    active.rows[entry.0 as usize].push(column as u32);
                }
            }
            active.by_length[active.columns[column].len()].push(column as u32);
        }
        active.singleton_rows =
            (0..rows as u32).filter(|&row| active.rows[row as usize].len() == 1).collect();
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let active = &mut self.active;
        let mut multipliers = std::mem::take(&mut active.columns[column]);
        let inverse = 1.0 / remove(&mut multipliers, row);
        for (target, value) in &mut multipliers {
            *value *= inverse;
            active.unlink(*target, column);
        }
        while let Some(other) = active.rows[row].pop() {
            if other as usize != column {
                active.eliminate(row, other as usize, &multipliers);
            }
        }
        if !multipliers.is_empty() {
            self.lower.push(row, multipliers.drain(..));
        }
        active.columns[column] = multipliers;
        std::mem::swap(&mut self.upper_columns[row], &mut active.upper[column]);
        self.inverse_diagonal[row] = inverse;
        self.order.push(row as u32);
    }

    /// Solves B x = `x` in place, for two right-hand sides at the cost of little more than one.
    /// The next update takes the first for its entering column.
    pub fn solve(&mut self, x: &mut [[f64; 2]]) {
        let subtract = |entries: &[(u32, f64)], [a, b]: [f64; 2], x: &mut [[f64; 2]]| {
            for &(row, entry) in entries {
                let target = &mut x[row as usize];
                *target = [target[0] - entry * a, target[1] - entry * b];
            }
        };
        let is_zero = |[a, b]: [f64; 2]| a.abs() + b.abs() <= TINY;
        for (eta, &pivot) in self.lower.pivots.iter().enumerate() {
            if !is_zero(x[pivot as usize]) {
                subtract(self.lower.entries.line(eta), x[pivot as usize], x);
            }
        }
        for (eta, &pivot) in self.updates.pivots.iter().enumerate() {
            let step = |[a, b]: [f64; 2], &(row, entry): &(u32, f64)| {
                [a - entry * x[row as usize][0], b - entry * x[row as usize][1]]
            };
            x[pivot as usize] = self.updates.entries.line(eta).iter().fold(x[pivot as usize], step);
        }
        self.spike.clear();
        self.spike.extend(x.iter().map(|pair| pair[0]));
        for pivot in self.order.iter().rev().map(|&pivot| pivot as usize) {
            if !is_zero(x[pivot]) {
                x[pivot] = x[pivot].map(|value| value * self.inverse_diagonal[pivot]);
                subtract(&self.upper_columns[pivot], x[pivot], x);
            }
        }
    }

    /// Solves x B = `x` in place. The next update takes this for its leaving row.
    pub fn solve_transposed(&mut self, x: &mut [f64]) {
        for pivot in self.order.iter().map(|&pivot| pivot as usize) {
            if x[pivot].abs() > TINY {
                x[pivot] *= self.inverse_diagonal[pivot];
                subtract(&self.upper_rows[pivot], x[pivot], x);
            }
        }
        x.clone_into(&mut self.leaving);
        for (eta, &pivot) in self.updates.pivots.iter().enumerate().rev() {
            if x[pivot as usize].abs() > TINY {
                subtract(self.updates.entries.line(eta), x[pivot as usize], x);
            }
        }
        for (eta, &pivot) in self.lower.pivots.iter().enumerate().rev() {
            x[pivot as usize] -=
                self.lower.entries.line(eta).iter().map(|&(row, entry)| entry * x[row as usize]).sum::<f64>();
        }
    }

    /// Replaces the column of `row` by the entering one, whose solved entry there is `pivot`.
    pub fn update(&mut self, row: usize, pivot: f64) {
        let diagonal = 1.0 / self.inverse_diagonal[row];
        self.updates.push(row, nonzeros(&self.leaving, row).map(|(other, value)| (other, -value * diagonal)));
        for (column, _) in self.upper_rows[row].drain(..) {
            remove(&mut self.upper_columns[column as usize], row);
        }
        for (other, _) in self.upper_columns[row].drain(..) {
            remove(&mut self.upper_rows[other as usize], row);
        }
        for (other, value) in nonzeros(&self.spike, row) {
            self.upper_columns[row].push((other, value));
            self.upper_rows[other as usize].push((row as u32, value));
        }
        self.inverse_diagonal[row] /= pivot;
        let position = self.order.iter().rposition(|&other| other as usize == row).unwrap_or(0);
        self.order[position..].rotate_left(1);
    }

    /// How many updates there have been since the factors were built.
    pub fn age(&self) -> usize {
        self.updates.pivots.len()
    }
}
