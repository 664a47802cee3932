//! Solves the relaxation by the dual simplex method: to optimality, and quickly while it is small.

use std::ops::Range;

use robust_pricing_model::{Buyer, Id, Score};
use robust_pricing_numerics::{Limits, Simplex, Solved, Variable, Warm};

use super::master::{Line, Relaxation, slack_penalty};
use crate::goal::Goal;
use crate::interface::stop::Stop;
use crate::search::domain::Domain;
use crate::search::formulation::{ByClique, Column, EnvyRow};

/// A solve ends early only this far below the target, as shares of the gap and of the grain, since
/// the bound in integers is a little weaker than the program's value.
const CUTOFF_GAP: f64 = 0.1;
const CUTOFF_GRAIN: f64 = 0.2;
/// Ties would stall the simplex method, so costs are jittered by this share of a grain in all,
/// but above its tolerance and far below a cost.
const JITTER_GRAIN: f64 = 0.1;
const JITTER_RANGE: (f64, f64) = (1e-11, 1e-6);
/// The simplex method needs a bound on every variable. No margin reaches this many units for each item.
const MARGIN_PER_ITEM: f64 = 4.0;

impl Relaxation {
    /// Solves the program as it stands, or until its value is clearly below `target`. No solution is worth `gap` more than that.
    pub fn solve_by_simplex(
        &mut self,
        goal: &Goal,
        domain: &Domain,
        target: Score,
        gap: Score,
        simplex: &mut Simplex,
        stop: &Stop,
    ) -> Solved {
        // A forbidden column stays while it is basic, with no room: the simplex method pivots it out.
        self.drop_idle(|column| column.warm.is_basic || domain.allows(column.key));
        simplex.clear();
        self.load_columns(goal, domain, simplex);
        self.load_rows(goal, domain, gap, simplex);
        let cutoff = ((target + self.margin_offset(goal)) as f64
            - CUTOFF_GAP * gap as f64
            - CUTOFF_GRAIN * goal.grain as f64)
            / goal.unit() as f64;
        let solved = simplex.solve(Limits { pivots: self.lp_method.most_pivots(self.rows()), cutoff }, stop);
        self.read(simplex);
        solved
    }

    /// The positions of `buyer`'s envy rows.
    fn envies_of(&self, buyer: Buyer) -> Range<usize> {
        self.envy_rows.partition_point(|row| row.key.buyer < buyer)
            ..self.envy_rows.partition_point(|row| row.key.buyer <= buyer)
    }

    /// What is added to the margin so that it is always positive.
    fn margin_offset(&self, goal: &Goal) -> Score {
        self.highest_ceiling(goal) + goal.unit()
    }

    fn load_columns(&self, goal: &Goal, domain: &Domain, simplex: &mut Simplex) {
        let (kernel, unit) = (&goal.kernel, goal.unit() as f64);
        let first_envy = kernel.buyers() + kernel.items();
        let first_cut = first_envy + self.envy_rows.len();
        let mut enviers = ByClique::new(kernel);
        for (row, index) in self.envy_rows.iter().zip(first_envy..) {
            enviers.push(row.key.clique, (index as u32, row.key));
        }
        let jitter = (JITTER_GRAIN * goal.grain as f64 / unit / kernel.items() as f64)
            .clamp(JITTER_RANGE.0, JITTER_RANGE.1);

        for columns in self.columns.chunk_by(|a, b| a.key.buyer == b.key.buyer) {
            let own_rows = self.envies_of(columns[0].key.buyer);
            for &Line { key: column, warm, .. } in columns {
                let matching = [column.buyer.index(), kernel.buyers() + column.item.index()]
                    .map(|row| (row as u32, 1.0));
                let covered = own_rows.clone().filter(|&row| {
                    let EnvyRow { clique, level, .. } = self.envy_rows[row].key;
                    column.envy_covered(kernel, clique) >= Some(level)
                });
                let caused = enviers.of(column.pair()).filter(|(_, row)| {
                    row.buyer != column.buyer
                        && column.utility >= column.envied_from(kernel, row.buyer, row.level)
                });
                let bonuses = self.cuts.iter().zip(first_cut..).filter_map(|(row, index)| {
                    let bonus = goal.cuts[row.key].bonus(column.pair());
                    bonus.is_positive().then(|| (index as u32, -(bonus.0 as f64) * goal.rate as f64 / unit))
                });
                let entries = matching
                    .into_iter()
                    .chain(covered.map(|row| ((first_envy + row) as u32, -1.0)))
                    .chain(caused.map(|(index, row)| (*index, kernel.demands[row.buyer] as f64)))
                    .chain(bonuses);
                let cost = column.objective(kernel) / unit + jitter * scramble(column);
                simplex.add_column(Variable { cost, upper: domain.allows(column).into(), warm }, entries);
            }
        }
        let margin =
            Variable { cost: 1.0, upper: MARGIN_PER_ITEM * kernel.items() as f64, warm: self.margin.warm };
        simplex.add_column(margin, (first_cut..self.rows()).map(|row| (row as u32, 1.0)));
    }

    fn load_rows(&self, goal: &Goal, domain: &Domain, gap: Score, simplex: &mut Simplex) {
        let (kernel, unit) = (&goal.kernel, goal.unit() as f64);
        let mut add = |warm: Warm, limit: f64, most: f64, must_be_tight: bool| {
            simplex.add_row(
                Variable {
                    cost: if must_be_tight { -slack_penalty(goal, gap) } else { 0.0 },
                    upper: 2.0 * most,
                    warm,
                },
                limit,
            );
        };
        for (buyer, row) in self.buyers.iter() {
            let demand = kernel.demands[buyer] as f64;
            add(row.warm, demand, demand, domain.must_fill[buyer]);
        }
        for (item, row) in self.items.iter() {
            add(row.warm, 1.0, 1.0, domain.must_sell[item]);
        }
        for row in self.envy_rows.iter() {
            add(row.warm, 0.0, kernel.demands[row.key.buyer] as f64, false);
        }
        let offset = self.margin_offset(goal);
        for row in &self.cuts {
            let limit = (offset - goal.cuts[row.key].ceiling) as f64 / unit;
            add(row.warm, limit, limit + MARGIN_PER_ITEM * kernel.items() as f64, false);
        }
    }

    fn read(&mut self, simplex: &Simplex) {
        let mut variables = simplex.warm().zip(simplex.values());
        for (column, (warm, value)) in self.columns.iter_mut().zip(&mut variables) {
            column.record(warm, value, warm.is_unused());
        }
        if let Some((warm, value)) = variables.next() {
            self.margin.record(warm, value, false);
        }
        let mut rows = variables.map(|(warm, _)| warm).zip(simplex.duals().iter().copied());
        fn record<K>(lines: &mut [Line<K>], rows: &mut impl Iterator<Item = (Warm, f64)>) {
            for (line, (warm, dual)) in lines.iter_mut().zip(rows) {
                line.record(warm, dual, warm.is_basic);
            }
        }
        record(self.buyers.values_mut(), &mut rows);
        record(self.items.values_mut(), &mut rows);
        record(&mut self.envy_rows, &mut rows);
        record(&mut self.cuts, &mut rows);
    }
}

/// A number from 0 to 1 that looks random and depends only on the sale.
fn scramble(column: Column) -> f64 {
    let mix = |state: u64, next: u64| (state.rotate_left(29) ^ next).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let state = [column.buyer.index() as u64 + 1, column.item.index() as u64, column.utility.0 as u64, 0]
        .into_iter()
        .fold(0, mix);
    (state >> 40) as f64 / f64::from(1 << 24)
}
