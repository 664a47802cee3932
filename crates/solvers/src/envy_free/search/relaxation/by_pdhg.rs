//! Moves the relaxation towards its optimum by gradient steps, which stay cheap when it has thousands of rows.
//!
//! A deal has an entry in every envy row that its utility reaches. So a column is three ladders, each up to that
//! utility: its buyer's, its item's, and one of its pair for all that those two do not cover.

use robust_pricing_model::{Buyer, Id, Item, Money, PerItem, Score};

use super::breakpoints::Stairs;
use super::lp_method::Approach;
use super::master::{Line, Relaxation, fine};
use crate::envy_free::goal::Goal;
use crate::envy_free::search::domain::Domain;
use crate::envy_free::search::formulation::{Envy, Source};
use crate::numerics::halpern::Halpern;
use crate::numerics::simplex::dual::Warm;

/// The steps of one round. They take about as long as finding its rows and columns.
const STEPS: usize = 100;
/// This many additions are one unit of work.
const ADDITIONS_PER_WORK: usize = 10;
/// After each round the weight moves a little towards the balanced one, within these ranges.
const IMBALANCE_RANGE: (f32, f32) = (0.1, 10.0);
const WEIGHT_RANGE: (f32, f32) = (1e-5, 1.0);
/// Steps leave a little on everything. So a column is idle below this value, and an envy row below that share of the mean dual.
const IDLE_VALUE: f64 = 0.001;
const IDLE_DUAL: f64 = 0.1;

/// An entry that a pair's deals have from some utility on.
struct Rung {
    from: Money,
    row: usize,
    entry: f32,
}

impl Relaxation {
    /// Takes a round of steps from the last solution, and returns their work. `gap` is from the node's bound to its target.
    pub fn solve_by_gradient(
        &mut self,
        goal: &Goal,
        domain: &Domain,
        gap: Score,
        weight: f32,
        program: &mut Halpern,
    ) -> usize {
        self.drop_idle(|deal| domain.allows(deal.key));
        program.clear();
        self.load_ladders(goal, program);
        self.load_limits(goal, domain, gap, program);
        program.improve(STEPS, self.cuts.len(), weight);
        self.read_steps(program);

        let imbalance = program.imbalance().clamp(IMBALANCE_RANGE.0, IMBALANCE_RANGE.1);
        // The eighth root, by square roots: unlike powers, they are the same on every machine.
        let weight = weight * imbalance.sqrt().sqrt().sqrt();
        self.approach = Approach::Gradient { weight: weight.clamp(WEIGHT_RANGE.0, WEIGHT_RANGE.1) };
        program.matrix.size() * STEPS / ADDITIONS_PER_WORK
    }

    fn load_ladders(&self, goal: &Goal, program: &mut Halpern) {
        let (kernel, unit) = (&goal.kernel, goal.unit() as f64);
        let first_envy = kernel.buyers() + kernel.items();
        let stairs = Stairs::new(kernel, self.envies.iter().map(|row| row.key).zip(first_envy..), |_| true);
        let of_items: PerItem<_> = Item::all(kernel.items())
            .map(|item| {
                let roused = stairs.of_item(item).iter().map(|step| (step.tag, demand(goal, step.row)));
                program.matrix.add_ladder([(kernel.buyers() + item.index(), 1.0)].into_iter().chain(roused))
            })
            .collect();
        let mut rungs = Vec::new();
        for deals in self.deals.chunk_by(|a, b| a.key.buyer == b.key.buyer) {
            let buyer = deals[0].key.buyer;
            let soothing = stairs.of_buyer(buyer);
            let soothed = soothing.iter().map(|step| (step.tag, -1.0));
            let of_buyer = program.matrix.add_ladder([(buyer.index(), 1.0)].into_iter().chain(soothed));
            for deals in deals.chunk_by(|a, b| a.key.item == b.key.item) {
                let pair @ (_, item) = deals[0].key.pair();
                self.list_rungs(goal, &stairs, pair, &mut rungs);
                rungs.retain(|rung| rung.from <= deals[deals.len() - 1].key.utility);
                rungs.sort_unstable_by_key(|rung| rung.from);
                let of_pair = program.matrix.add_ladder(rungs.iter().map(|rung| (rung.row, rung.entry)));
                for &Line { key: deal, value, .. } in deals {
                    let price = kernel.own[pair] - deal.utility;
                    program.matrix.add_column([
                        of_buyer.up(1 + soothing.partition_point(|step| step.at <= deal.utility)),
                        of_items[item].up(1 + stairs.of_item(item).partition_point(|step| step.at <= -price)),
                        of_pair.up(rungs.partition_point(|rung| rung.from <= deal.utility)),
                    ]);
                    program.add_cost(deal.worth(kernel) / unit, value);
                }
            }
        }
    }

    /// The rungs of a pair's own ladder, in no order.
    fn list_rungs(
        &self,
        goal: &Goal,
        stairs: &Stairs<usize>,
        pair @ (buyer, item): (Buyer, Item),
        rungs: &mut Vec<Rung>,
    ) {
        rungs.clear();
        let mut add = |from: Money, row: usize, entry: f32| rungs.push(Rung { from, row, entry });
        for (cut, row) in self.cuts.iter().zip(self.rows() - self.cuts.len()..) {
            let bonus = goal.cuts[cut.key].bonus(pair);
            if bonus.is_positive() {
                add(Money::ZERO, row, -(bonus.0 as f32) * goal.rate as f32 / goal.unit() as f32);
            }
        }
        for step in stairs.soothed_by(pair) {
            add(step.at, step.tag, -1.0);
        }
        for step in stairs.roused_by(pair) {
            add(step.at, step.tag, demand(goal, step.row));
        }
        // The two shared ladders count the buyer's own rows for this item, so that is undone.
        for step in stairs.of_buyer(buyer).iter().filter(|step| step.row.source == Source::Item(item)) {
            add(step.at, step.tag, 1.0);
        }
        for step in stairs.of_item(item).iter().filter(|step| step.row.buyer == buyer) {
            add(step.at + goal.kernel.own[pair], step.tag, -demand(goal, step.row));
        }
    }

    fn load_limits(&self, goal: &Goal, domain: &Domain, gap: Score, program: &mut Halpern) {
        let fine = |is_fined: bool| if is_fined { fine(goal, gap) } else { 0.0 };
        for (buyer, row) in self.buyers.iter() {
            program.add_row(goal.kernel.demands[buyer] as f64, fine(domain.must_fill[buyer]), row.value);
        }
        for (item, row) in self.items.iter() {
            program.add_row(1.0, fine(domain.must_sell[item]), row.value);
        }
        for row in &self.envies {
            program.add_row(0.0, 0.0, row.value);
        }
        let highest = self.highest_ceiling(goal);
        for row in &self.cuts {
            program.add_row(
                (highest - goal.cuts[row.key].ceiling) as f64 / goal.unit() as f64,
                0.0,
                row.value,
            );
        }
    }

    /// Takes over the solution, with a guess at a basis in case the simplex method has to finish the job.
    fn read_steps(&mut self, program: &Halpern) {
        for (deal, value) in self.deals.iter_mut().zip(program.values()) {
            let is_idle = value < IDLE_VALUE;
            deal.record(if is_idle { Warm::AT_ZERO } else { Warm::BASIC }, value, is_idle);
        }
        let of_envies =
            program.duals().skip(self.buyers.count() + self.items.count()).take(self.envies.len());
        let mean = of_envies.sum::<f64>() / self.envies.len().max(1) as f64;
        let mut duals = program.duals();
        record(self.buyers.values_mut(), &mut duals, 0.0);
        record(self.items.values_mut(), &mut duals, 0.0);
        record(&mut self.envies, &mut duals, IDLE_DUAL * mean);
        record(&mut self.cuts, &mut duals, 0.0);
    }
}

/// The entry of a sale that rouses the envy of `row`.
fn demand(goal: &Goal, row: Envy) -> f32 {
    goal.kernel.demands[row.buyer] as f32
}

fn record<K>(rows: &mut [Line<K>], duals: &mut impl Iterator<Item = f64>, idle_up_to: f64) {
    for (row, dual) in rows.iter_mut().zip(duals) {
        let is_idle = dual.abs() <= idle_up_to;
        row.record(if is_idle { Warm::BASIC } else { Warm::AT_ZERO }, dual, is_idle);
    }
}
