//! The dual simplex method (Lemke, 1954) for `maximise c x` under `A x + s = b`, with every variable from 0 to a
//! bound. It has steepest-edge pricing (Forrest and Goldfarb, 1992) and the ratio test of Harris (1973).
//!
//! The search needs a warm start after both rows and columns change, in pure Rust, which no library
//! offers. Nothing is proved here: the duals are only a suggestion, which the search checks in
//! integers. Rounding can therefore cost time, but never correctness.

use super::factor::Factor;
use super::sparse::Sparse;
use crate::stop_rule::StopRule;

const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-12;
const PIVOT_TOLERANCE: f64 = 1e-7;
/// Updates make the factors longer and less accurate.
const UPDATES_PER_FACTORING: usize = 64;
/// A pivot is quick, so the stopping rule and the cutoff are looked at only now and then.
const PIVOTS_PER_STOP_CHECK: usize = 16;
const PIVOTS_PER_CUTOFF_CHECK: usize = 8;

/// What a variable carries from one solve to the next.
#[derive(Clone, Copy, Debug)]
pub struct Warm {
    pub is_basic: bool,
    at_upper: bool,
    /// The squared norm of its row of the inverse, for steepest-edge pricing.
    edge: f32,
}

impl Warm {
    pub const BASIC: Self = Self { is_basic: true, at_upper: false, edge: 1.0 };
    pub const AT_ZERO: Self = Self { is_basic: false, at_upper: false, edge: 1.0 };

    /// Whether the variable is out of the basis at zero, so that it can be dropped.
    pub fn is_unused(self) -> bool {
        !self.is_basic && !self.at_upper
    }
}

/// A column, or the slack of a row.
#[derive(Clone, Copy)]
pub struct Variable {
    pub cost: f64,
    pub upper: f64,
    pub warm: Warm,
}

/// A linear program and the storage to solve it. Costs should be of the order of 1.
#[derive(Default)]
pub struct Simplex {
    columns: Sparse,
    rows: Sparse,
    limits: Vec<f64>,
    /// The columns, then the slacks.
    variables: Vec<Variable>,
    /// By variable: +1 at zero, -1 at its bound, and 0 where it cannot enter.
    direction: Vec<f64>,
    reduced: Vec<f64>,
    /// By row: the basic variable, with its value, bound and edge weight.
    basic: Vec<usize>,
    value: Vec<f64>,
    upper: Vec<f64>,
    edge: Vec<f64>,
    duals: Vec<f64>,
    objective: f64,
    factor: Factor,
    inverse_row: Vec<f64>,
    pivot_row: Vec<f64>,
    /// The entering column, and the product that updates the edge weights.
    pivot_column: Vec<[f64; 2]>,
    candidates: Vec<u32>,
}

/// When a solve ends.
#[derive(Clone, Copy)]
pub struct Limits {
    pub pivots: usize,
    /// The objective only falls, and below this it is of no interest.
    pub cutoff: f64,
}

/// How a solve ended.
pub struct Solved {
    pub is_optimal: bool,
    pub pivots: usize,
}

impl Simplex {
    /// Starts a new program. Add all its columns, then all its rows.
    pub fn clear(&mut self) {
        self.columns.clear();
        self.limits.clear();
        self.variables.clear();
    }

    pub fn add_column(&mut self, variable: Variable, entries: impl Iterator<Item = (u32, f64)>) {
        self.columns.push(entries);
        self.variables.push(variable);
    }

    pub fn add_row(&mut self, slack: Variable, limit: f64) {
        self.limits.push(limit);
        self.variables.push(slack);
    }

    /// Pivots until the program is solved, a limit is reached, or `stop` says so.
    pub fn solve(&mut self, limits: Limits, stop: &dyn StopRule) -> Solved {
        self.rows.transpose_from(&self.columns, self.limits.len());
        self.basic =
            (0..self.variables.len()).filter(|&variable| self.variables[variable].warm.is_basic).collect();
        self.refactor();
        let mut solved = Solved { is_optimal: false, pivots: 0 };
        while solved.pivots < limits.pivots
            && !((solved.pivots + 1).is_multiple_of(PIVOTS_PER_STOP_CHECK) && stop.is_due())
        {
            let Some(row) = self.choose_leaving() else {
                solved.is_optimal = true;
                break;
            };
            solved.pivots += 1;
            if !self.solve_row(row) {
                continue;
            }
            let has_pivoted = self.choose_entering(row).is_some_and(|entering| self.pivot(row, entering));
            if !has_pivoted && self.factor.age() == 0 {
                break;
            }
            if !has_pivoted || self.factor.age() >= UPDATES_PER_FACTORING {
                self.save_edges();
                self.refactor();
            }
            if solved.pivots.is_multiple_of(PIVOTS_PER_CUTOFF_CHECK) && self.objective < limits.cutoff {
                break;
            }
        }
        self.save_edges();
        self.compute_duals();
        solved
    }

    /// The dual of each row.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The state of each column and then of each slack.
    pub fn warm(&self) -> impl Iterator<Item = Warm> {
        self.variables.iter().map(|variable| variable.warm)
    }

    /// The value of each column and then of each slack.
    pub fn values(&self) -> Vec<f64> {
        let mut values: Vec<f64> =
            self.variables.iter().map(|v| if v.warm.at_upper { v.upper } else { 0.0 }).collect();
        for (&variable, &value) in self.basic.iter().zip(&self.value) {
            values[variable] = value;
        }
        values
    }

    fn save_edges(&mut self) {
        for (&variable, &edge) in self.basic.iter().zip(&self.edge) {
            self.variables[variable].warm.edge = edge as f32;
        }
    }

    fn compute_duals(&mut self) {
        self.duals.clear();
        self.duals.extend(self.basic.iter().map(|&variable| self.variables[variable].cost));
        self.factor.solve_transposed(&mut self.duals);
    }

    fn add_variable_to(&self, variable: usize, multiple: f64, x: &mut [[f64; 2]]) {
        match variable.checked_sub(self.columns.len()) {
            Some(row) => x[row][0] += multiple,
            None => {
                for &(row, entry) in self.columns.line(variable) {
                    x[row as usize][0] += entry * multiple;
                }
            }
        }
    }

    /// Recomputes everything from the basis. Each variable outside it goes to the bound that its
    /// reduced cost favours, which makes any basis dual feasible.
    fn refactor(&mut self) {
        self.factor.build(&self.columns, self.limits.len(), &mut self.basic);
        self.compute_duals();
        for variable in self.variables.iter_mut() {
            variable.warm.is_basic = false;
        }
        for &variable in self.basic.iter() {
            self.variables[variable].warm.is_basic = true;
        }
        self.direction.clear();
        self.reduced.clear();
        let mut value: Vec<[f64; 2]> = self.limits.iter().map(|&limit| [limit, 0.0]).collect();
        for index in 0..self.variables.len() {
            let charge: f64 = match index.checked_sub(self.columns.len()) {
                Some(row) => self.duals[row],
                None => self
                    .columns
                    .line(index)
                    .iter()
                    .map(|&(row, entry)| entry * self.duals[row as usize])
                    .sum(),
            };
            let Variable { cost, upper, warm } = &mut self.variables[index];
            let (reduced, is_free) = (*cost - charge, !warm.is_basic && *upper > 0.0);
            let slack = 100.0 * DUAL_TOLERANCE;
            warm.at_upper = is_free && reduced > if warm.at_upper { -slack } else { slack };
            self.direction.push(if warm.at_upper { -1.0 } else { f64::from(is_free) });
            self.reduced.push(reduced);
            if warm.at_upper {
                self.add_variable_to(index, -self.variables[index].upper, &mut value);
            }
        }
        self.factor.solve(&mut value);
        self.value = value.iter().map(|pair| pair[0]).collect();
        self.objective =
            self.values().iter().zip(&self.variables).map(|(value, variable)| value * variable.cost).sum();
        self.upper = self.basic.iter().map(|&variable| self.variables[variable].upper).collect();
        self.edge = self.basic.iter().map(|&variable| self.variables[variable].warm.edge.into()).collect();
    }

    /// The row whose variable is furthest out of bounds, by dual steepest edge.
    fn choose_leaving(&self) -> Option<usize> {
        let (mut best, mut score) = (None, 0.0);
        for (row, ((&value, &upper), &edge)) in self.value.iter().zip(&self.upper).zip(&self.edge).enumerate()
        {
            let excess = if value < 0.0 { -value } else { value - upper };
            if excess > PRIMAL_TOLERANCE && excess * excess > score * edge {
                (best, score) = (Some(row), excess * excess / edge);
            }
        }
        best
    }

    /// Computes `row` of the inverse. Returns false if its edge weight was so far off that another row may be better.
    fn solve_row(&mut self, row: usize) -> bool {
        self.inverse_row.clear();
        self.inverse_row.resize(self.limits.len(), 0.0);
        self.inverse_row[row] = 1.0;
        self.factor.solve_transposed(&mut self.inverse_row);
        let edge: f64 = self.inverse_row.iter().map(|entry| entry * entry).sum();
        std::mem::replace(&mut self.edge[row], edge) * 4.0 >= edge
    }

    /// Harris's ratio test: the largest pivot among those that keep the reduced costs nearly feasible.
    fn choose_entering(&mut self, row: usize) -> Option<usize> {
        self.pivot_row.clear();
        self.pivot_row.resize(self.columns.len(), 0.0);
        for (source, &multiple) in
            self.inverse_row.iter().enumerate().filter(|(_, multiple)| multiple.abs() > 1e-11)
        {
            for &(column, entry) in self.rows.line(source) {
                self.pivot_row[column as usize] += entry * multiple;
            }
        }
        self.pivot_row.extend_from_slice(&self.inverse_row);

        let sign = if self.value[row] < 0.0 { -1.0 } else { 1.0 };
        self.candidates.resize(self.pivot_row.len(), 0);
        let mut count = 0;
        for (variable, (&entry, &direction)) in self.pivot_row.iter().zip(&self.direction).enumerate() {
            self.candidates[count] = variable as u32;
            count += usize::from(sign * entry * direction > PIVOT_TOLERANCE);
        }
        let candidates = self.candidates[..count].iter().map(|&variable| variable as usize);
        let size = |variable: usize| self.pivot_row[variable].abs();
        let room = |variable: usize| -self.reduced[variable] * self.direction[variable];
        let mut step = f64::INFINITY;
        for variable in candidates.clone() {
            let room = room(variable).max(0.0) + DUAL_TOLERANCE;
            if room < step * size(variable) {
                step = room / size(variable);
            }
        }
        candidates
            .filter(|&variable| room(variable) <= step * size(variable))
            .max_by(|&a, &b| size(a).total_cmp(&size(b)))
    }

    /// Exchanges the two variables, unless the factors have drifted too far to do it safely.
    fn pivot(&mut self, row: usize, entering: usize) -> bool {
        let mut column = std::mem::take(&mut self.pivot_column);
        column.clear();
        column.extend(self.inverse_row.iter().map(|&entry| [0.0, entry]));
        self.add_variable_to(entering, 1.0, &mut column);
        self.factor.solve(&mut column);
        let pivot = column[row][0];
        if (pivot - self.pivot_row[entering]).abs() > 1e-6 * pivot.abs() {
            return false;
        }

        let is_feasible = self.reduced[entering] * self.direction[entering] <= 0.0;
        let dual_step = if is_feasible { self.reduced[entering] / pivot } else { 0.0 };
        for (reduced, entry) in self.reduced.iter_mut().zip(&self.pivot_row) {
            *reduced -= dual_step * entry;
        }

        let (leaving, to_upper) = (self.basic[row], self.value[row] > 0.0);
        let step = (self.value[row] - if to_upper { self.upper[row] } else { 0.0 }) / pivot;
        self.objective += dual_step * step;
        let edge = self.edge[row];
        let inverse = 1.0 / pivot;
        for ((value, weight), &[entry, product]) in self.value.iter_mut().zip(&mut self.edge).zip(&column) {
            *value -= step * entry;
            let ratio = entry * inverse;
            let (updated, least) =
                (*weight + ratio * (ratio * edge - 2.0 * product), 1e-2 + 0.1 * ratio * ratio);
            *weight = if updated > least { updated } else { least };
        }

        let Variable { upper, warm, .. } = self.variables[entering];
        self.value[row] = step + if warm.at_upper { upper } else { 0.0 };
        self.direction[leaving] = if self.upper[row] == 0.0 {
            0.0
        } else if to_upper {
            -1.0
        } else {
            1.0
        };
        self.variables[leaving].warm = Warm { at_upper: self.direction[leaving] < 0.0, ..Warm::AT_ZERO };
        self.reduced[leaving] = -dual_step;
        (self.basic[row], self.upper[row], self.edge[row]) = (entering, upper, edge * inverse * inverse);
        (self.direction[entering], self.variables[entering].warm) = (0.0, Warm::BASIC);
        self.factor.update(row, pivot);
        self.pivot_column = column;
        true
    }
}
