//! The smoothed maximum of one factor, by the sum-product algorithm. Nearly all the time of the search goes here.
//!
//! At a temperature T, each way to pick a choice and one cell for each item has the weight 2^(value / T). The smoothed
//! maximum is T log2 of their sum, and a cell's *marginal* is its share of that sum. The weights are far beyond the range of a
//! float, so they are kept as logarithms, or as ratios to the greatest.

use robust_pricing_numerics::{exp2, log2};

use super::factor::Factor;
use super::menu::Menu;

/// Smaller marginals drown in the rounding of the sums. To take them for this only shortens a step.
const LEAST_MARGINAL: f32 = 1e-12;
/// Keeps products from the smallest floats, on which processors are slow.
const NO_UNDERFLOW: f32 = 1e-18;

/// The storage is kept from one factor to the next.
#[derive(Default)]
pub(super) struct Marginals {
    /// For each slot, log2 of the weight of its item's cells down to it.
    reach: Vec<f64>,
    /// The share of the slot itself in that weight, and of the dearer cells.
    own: Vec<f32>,
    rest: Vec<f32>,
    /// log2 of `own`.
    own_log: Vec<f64>,
    sums: Vec<f32>,
    totals: Vec<f64>,
    values: Vec<f64>,
    /// The weight of each choice, and of all before each.
    weights: Vec<f32>,
    before: Vec<f64>,
    /// The weight of the choices that have a slot as a last cell, and as their anchor.
    as_last: Vec<f64>,
    as_anchor: Vec<f64>,
    logs: Vec<f32>,
}

impl Marginals {
    /// A way's value is its payment plus the shares of its cells. Returns the smoothed maximum.
    #[inline(always)]
    pub fn compute(&mut self, factor: &Factor, temperature: f64) -> f64 {
        // A row is as warm as all its buyers together.
        let (menu, starts, own_temperature) =
            (factor.menu(), &factor.starts, temperature * factor.copies as f64);
        self.weigh_cells(starts, &factor.shares, own_temperature.recip());
        let greatest = self.weigh_choices(menu, starts, temperature.recip());
        self.share_out(menu, starts);
        own_temperature * (greatest + f64::from(log2(self.total() as f32)))
    }

    fn total(&self) -> f64 {
        self.before[self.before.len() - 1]
    }

    /// log2 of the marginal of each slot of the last factor.
    #[inline(always)]
    pub fn logs(&self) -> &[f32] {
        &self.logs
    }

    /// The marginal of each of its choices.
    pub fn chances(&self) -> impl Iterator<Item = f64> {
        let scale = self.total().recip();
        self.weights.iter().map(move |&weight| f64::from(weight) * scale)
    }

    #[inline(always)]
    fn weigh_cells(&mut self, starts: &[usize], shares: &[f64], coldness: f64) {
        let slots = shares.len();
        let (reach, own_log) = (sized(&mut self.reach, slots), sized(&mut self.own_log, slots + 1));
        let (own, rest, sums) =
            (sized(&mut self.own, slots), sized(&mut self.rest, slots), sized(&mut self.sums, slots));
        // Each sum is taken relative to the greatest weight so far.
        for item in starts.windows(2) {
            let mut greatest = f64::NEG_INFINITY;
            for slot in item[0]..item[1] {
                let log = shares[slot] * coldness;
                sums[slot] = (log - greatest) as f32;
                greatest = if log > greatest { log } else { greatest };
                reach[slot] = greatest;
            }
        }
        for slot in 0..slots {
            let (lead, ratio) = (sums[slot], exp2(-sums[slot].abs()));
            (own[slot], rest[slot]) = if lead > 0.0 { (1.0, ratio) } else { (ratio, 1.0) };
        }
        let mut sum = 0.0;
        for slot in 0..slots {
            rest[slot] *= sum;
            sum = rest[slot] + own[slot];
            sums[slot] = sum;
        }
        for slot in 0..slots {
            reach[slot] += f64::from(log2(sums[slot]));
            own_log[slot] = shares[slot] * coldness - reach[slot];
            let scale = sums[slot].recip();
            own[slot] *= scale;
            rest[slot] *= scale;
        }
        own_log[slots] = 0.0;
    }

    /// Returns log2 of the greatest weight.
    #[inline(always)]
    fn weigh_choices(&mut self, menu: &Menu, starts: &[usize], per_tick: f64) -> f64 {
        let (reach, own_log, count) = (&self.reach[..], &self.own_log[..], menu.choices.len());
        let totals = sized(&mut self.totals, menu.shifts.len() + 1);
        let mut total: f64 = starts[..starts.len() - 1].iter().map(|&slot| reach[slot]).sum();
        totals[0] = total;
        for (shift, after) in menu.shifts.iter().zip(&mut totals[1..]) {
            total += reach[shift.to as usize] - reach[shift.from as usize];
            *after = total;
        }
        let (values, mut greatest) = (sized(&mut self.values, count), f64::NEG_INFINITY);
        for (choice, value) in menu.choices.iter().zip(values.iter_mut()) {
            *value = totals[choice.shifts_before as usize]
                + own_log[choice.anchor as usize]
                + choice.margin.0 as f64 * per_tick;
            greatest = if *value > greatest { *value } else { greatest };
        }
        self.weights.resize(count, 0.0);
        for (weight, value) in self.weights.iter_mut().zip(values) {
            *weight = exp2((*value - greatest) as f32);
        }
        greatest
    }

    #[inline(always)]
    fn share_out(&mut self, menu: &Menu, starts: &[usize]) {
        let slots = starts[starts.len() - 1];
        let (as_last, as_anchor) = (sized(&mut self.as_last, slots), sized(&mut self.as_anchor, slots + 1));
        as_last.fill(0.0);
        as_anchor.fill(0.0);
        self.before.resize(menu.choices.len() + 1, 0.0);
        let (before, mut total) = (&mut self.before[..], 0.0);
        for ((choice, &weight), after) in menu.choices.iter().zip(&self.weights).zip(&mut before[1..]) {
            as_anchor[choice.anchor as usize] += f64::from(weight);
            total += f64::from(weight);
            *after = total;
        }
        // A shift hands all later choices from one last cell to another.
        for &slot in &starts[..starts.len() - 1] {
            as_last[slot] = total;
        }
        for shift in &menu.shifts {
            let later = total - before[shift.choices_before as usize];
            as_last[shift.from as usize] -= later;
            as_last[shift.to as usize] += later;
        }
        // The weight on a last cell spreads over it and the dearer ones. An item's first cell leaves no rest.
        self.logs.resize(slots, 0.0);
        let (own, rest, logs) = (&self.own[..slots], &self.rest[..slots], &mut self.logs[..slots]);
        for slot in 0..slots {
            logs[slot] = (as_last[slot] - as_anchor[slot]) as f32 + NO_UNDERFLOW;
        }
        let mut passed_on = 0.0;
        for slot in (0..slots).rev() {
            logs[slot] += passed_on;
            passed_on = logs[slot] * rest[slot];
        }
        let scale = total.recip() as f32;
        for slot in 0..slots {
            let marginal = (logs[slot] * own[slot] + as_anchor[slot] as f32) * scale;
            logs[slot] = log2(if marginal > LEAST_MARGINAL { marginal } else { LEAST_MARGINAL });
        }
    }
}

/// The first `count` places of `space`, which grows to have them.
#[inline(always)]
fn sized<T: Copy + Default>(space: &mut Vec<T>, count: usize) -> &mut [T] {
    if space.len() < count {
        space.resize(count, T::default());
    }
    &mut space[..count]
}
