//! Moves the relaxation towards its optimum by PDHG, whose iterations stay cheap when there are thousands of rows.
//!
//! A column of high utility has a nonzero in many envy rows. But with those rows sorted by their `breakpoints`, its
//! nonzeros are a prefix of each of three lists: its buyer's, its item's, and one of its own pair for the rest. So the
//! matrix is never written out, and a product with it is a few prefix sums.

use robust_pricing_model::{Buyer, Id, Item, Money, PerItem, Score};
use robust_pricing_numerics::{Pdhg, Warm};

use super::breakpoints::Breakpoints;
use super::lp_method::LpMethod;
use super::master::{IDLE_VALUE, Line, Relaxation, slack_penalty};
use crate::goal::Goal;
use crate::search::domain::Domain;
use crate::search::formulation::{Clique, EnvyRow};

/// The iterations of one round. They take about as long as finding its rows and columns.
const ITERATIONS: usize = 100;
/// This many additions are one unit of work.
const ADDITIONS_PER_WORK: usize = 10;
/// After each round the weight moves a little towards the balanced one, within these ranges.
const IMBALANCE_RANGE: (f32, f32) = (0.1, 10.0);
const WEIGHT_RANGE: (f32, f32) = (1e-5, 1.0);
/// An envy row is idle below this share of the mean dual.
const IDLE_DUAL: f64 = 0.1;

/// An entry that a pair's columns have from some utility on.
struct PairEntry {
    from: Money,
    row: usize,
    entry: f32,
}

impl Relaxation {
    /// Takes a round of iterations from the last solution, and returns their work. `gap` is from the node's bound to its target.
    pub fn solve_by_pdhg(
        &mut self,
        goal: &Goal,
        domain: &Domain,
        gap: Score,
        weight: f32,
        program: &mut Pdhg,
    ) -> usize {
        self.drop_idle(|column| domain.allows(column.key));
        program.clear();
        self.load_columns_as_prefixes(goal, program);
        self.load_limits(goal, domain, gap, program);
        program.improve(ITERATIONS, self.cuts.len(), weight);
        self.read_iterate(program);

        let imbalance = program.imbalance().clamp(IMBALANCE_RANGE.0, IMBALANCE_RANGE.1);
        // The eighth root, by square roots: unlike powers, they are the same on every machine.
        let weight = weight * imbalance.sqrt().sqrt().sqrt();
        self.lp_method = LpMethod::Pdhg { weight: weight.clamp(WEIGHT_RANGE.0, WEIGHT_RANGE.1) };
        program.matrix.size() * ITERATIONS / ADDITIONS_PER_WORK
    }

    fn load_columns_as_prefixes(&self, goal: &Goal, program: &mut Pdhg) {
        let (kernel, unit) = (&goal.kernel, goal.unit() as f64);
        let first_envy = kernel.buyers() + kernel.items();
        let breakpoints =
            Breakpoints::new(kernel, self.envy_rows.iter().map(|row| row.key).zip(first_envy..), |_| true);
        let of_items: PerItem<_> = Item::all(kernel.items())
            .map(|item| {
                let caused =
                    breakpoints.of_item(item).iter().map(|point| (point.tag, demand(goal, point.row)));
                program.matrix.add_list([(kernel.buyers() + item.index(), 1.0)].into_iter().chain(caused))
            })
            .collect();
        let mut entries = Vec::new();
        for columns in self.columns.chunk_by(|a, b| a.key.buyer == b.key.buyer) {
            let buyer = columns[0].key.buyer;
            let covering = breakpoints.of_buyer(buyer);
            let covered = covering.iter().map(|point| (point.tag, -1.0));
            let of_buyer = program.matrix.add_list([(buyer.index(), 1.0)].into_iter().chain(covered));
            for columns in columns.chunk_by(|a, b| a.key.item == b.key.item) {
                let pair @ (_, item) = columns[0].key.pair();
                self.pair_entries(goal, &breakpoints, pair, &mut entries);
                entries.retain(|entry| entry.from <= columns[columns.len() - 1].key.utility);
                entries.sort_unstable_by_key(|entry| entry.from);
                let of_pair = program.matrix.add_list(entries.iter().map(|entry| (entry.row, entry.entry)));
                for &Line { key: column, value, .. } in columns {
                    let price = kernel.own[pair] - column.utility;
                    program.matrix.add_column([
                        of_buyer.prefix(1 + covering.partition_point(|point| point.at <= column.utility)),
                        of_items[item].prefix(
                            1 + breakpoints.of_item(item).partition_point(|point| point.at <= -price),
                        ),
                        of_pair.prefix(entries.partition_point(|entry| entry.from <= column.utility)),
                    ]);
                    program.add_cost(column.objective(kernel) / unit, value);
                }
            }
        }
    }

    /// The entries of a pair's own list, in no order.
    fn pair_entries(
        &self,
        goal: &Goal,
        breakpoints: &Breakpoints<usize>,
        pair @ (buyer, item): (Buyer, Item),
        entries: &mut Vec<PairEntry>,
    ) {
        entries.clear();
        let mut add = |from: Money, row: usize, entry: f32| entries.push(PairEntry { from, row, entry });
        for (cut, row) in self.cuts.iter().zip(self.rows() - self.cuts.len()..) {
            let bonus = goal.cuts[cut.key].bonus(pair);
            if bonus.is_positive() {
                add(Money::ZERO, row, -(bonus.0 as f32) * goal.rate as f32 / goal.unit() as f32);
            }
        }
        for point in breakpoints.covered_by(pair) {
            add(point.at, point.tag, -1.0);
        }
        for point in breakpoints.caused_by(pair) {
            add(point.at, point.tag, demand(goal, point.row));
        }
        // The two shared lists count the buyer's own rows for this item, so that is undone.
        for point in breakpoints.of_buyer(buyer).iter().filter(|point| point.row.clique == Clique::Item(item))
        {
            add(point.at, point.tag, 1.0);
        }
        for point in breakpoints.of_item(item).iter().filter(|point| point.row.buyer == buyer) {
            add(point.at + goal.kernel.own[pair], point.tag, -demand(goal, point.row));
        }
    }

    fn load_limits(&self, goal: &Goal, domain: &Domain, gap: Score, program: &mut Pdhg) {
        let slack_penalty = |must_be_tight: bool| if must_be_tight { slack_penalty(goal, gap) } else { 0.0 };
        for (buyer, row) in self.buyers.iter() {
            let penalty = slack_penalty(domain.must_fill[buyer]);
            program.add_row(goal.kernel.demands[buyer] as f64, penalty, row.value);
        }
        for (item, row) in self.items.iter() {
            program.add_row(1.0, slack_penalty(domain.must_sell[item]), row.value);
        }
        for row in &self.envy_rows {
            program.add_row(0.0, 0.0, row.value);
        }
        let highest = self.highest_ceiling(goal);
        for row in &self.cuts {
            let limit = (highest - goal.cuts[row.key].ceiling) as f64 / goal.unit() as f64;
            program.add_row(limit, 0.0, row.value);
        }
    }

    /// Takes over the solution, with a guess at a basis in case the simplex method has to finish the job.
    fn read_iterate(&mut self, program: &Pdhg) {
        for (column, value) in self.columns.iter_mut().zip(program.values()) {
            let is_idle = value < IDLE_VALUE;
            column.record(if is_idle { Warm::AT_ZERO } else { Warm::BASIC }, value, is_idle);
        }
        let of_envies =
            program.duals().skip(self.buyers.count() + self.items.count()).take(self.envy_rows.len());
        let mean = of_envies.sum::<f64>() / self.envy_rows.len().max(1) as f64;
        let mut duals = program.duals();
        record(self.buyers.values_mut(), &mut duals, 0.0);
        record(self.items.values_mut(), &mut duals, 0.0);
        record(&mut self.envy_rows, &mut duals, IDLE_DUAL * mean);
        record(&mut self.cuts, &mut duals, 0.0);
    }
}

/// The entry of a sale that causes the envy of `row`.
fn demand(goal: &Goal, row: EnvyRow) -> f32 {
    goal.kernel.demands[row.buyer] as f32
}

fn record<K>(rows: &mut [Line<K>], duals: &mut impl Iterator<Item = f64>, idle_up_to: f64) {
    for (row, dual) in rows.iter_mut().zip(duals) {
        let is_idle = dual.abs() <= idle_up_to;
        row.record(if is_idle { Warm::BASIC } else { Warm::AT_ZERO }, dual, is_idle);
    }
}
