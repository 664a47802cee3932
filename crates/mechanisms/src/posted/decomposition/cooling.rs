//! Tightens the bound of a relaxation in stages, each colder than the last and with finer cells where they matter.
//!
//! A smoothed maximum has no corners at which the descent could stall, but its best multipliers prove less the warmer it is.
//! And a cell promises more than any of its prices earn, since it pays by its upper end and sells by its lower: the *overshoot*.
//! Both errors are made to shrink together, until they are a small part of the gap.

use robust_pricing_model::{Money, Score};
use robust_pricing_solvers::Stop;

use super::beliefs::Belief;
use super::certificate::certify;
use super::descent::descend;
use super::domain::{Domain, PARTS, Recut};
use super::relaxation::Relaxation;
use crate::choice::Prices;
use crate::costs;
use crate::judging::problem::{Bid, Problem};

/// Beyond so many choices in all, no more cells are split. Each takes about 30 bytes.
const MOST_CHOICES: usize = 3_000_000;
/// So many cost little.
const FEW_CHOICES: f64 = 50_000.0;
/// More are worth it once the gap is within this share of the widths of the ranges.
const WIDTH_SHARE: f64 = 0.7;
/// A cell with this much chance is split at the best list's price, however narrow it is.
const LIKELY: f64 = 0.1;
/// The overshoot of the cells that are still too wide may be this share of the gap.
const OVERSHOOT_SHARE: f64 = 0.2;
/// To write the menus and to certify take about as long as so many passes.
pub(super) const PASSES_FOR_THE_REST: usize = 10;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// For each stage.
    pub passes: usize,
    /// The temperature of a stage, as a share of that before.
    pub ratio: f64,
    /// It is cold once the temperature of all copies together is below this share of the gap, and a stage gains less than this.
    pub precision: f64,
    pub gain: f64,
    /// A likely cell is split if it is wider than so many times the temperature.
    pub width: f64,
}

/// One relaxation on its way down.
pub(super) struct Cooling<'a> {
    problem: &'a Problem<'a>,
    schedule: Schedule,
    pub relaxation: Relaxation,
    /// The least bound of any stage, and that of the last, in parts of a tick.
    pub bound: Score,
    pub last_bound: Score,
    gain: Score,
    overshoot: f64,
    pub beliefs: Vec<Belief>,
    /// The slots and choices that were looked at.
    pub work: usize,
}

impl<'a> Cooling<'a> {
    /// No list in the `relaxation` earns more than `bound`.
    pub fn new(problem: &'a Problem, schedule: Schedule, relaxation: Relaxation, bound: Score) -> Self {
        let (last_bound, gain, overshoot) = (Score::MAX, Score::MAX, 0.0);
        let beliefs = Vec::new();
        Self { problem, schedule, relaxation, bound, last_bound, gain, overshoot, beliefs, work: 0 }
    }

    /// Descends, drops the cells in which no list earns more than `floor`, and splits those that are too wide. False if no such
    /// list is left, and none if it was stopped before it could start.
    pub fn stage(&mut self, floor: Score, best: &Prices, stop: &Stop) -> Option<bool> {
        let (problem, relaxation) = (self.problem, &mut self.relaxation);
        if !relaxation.sees_ranges && do_ranges_pay(problem, relaxation, self.bound - floor) {
            relaxation.sees_ranges = true;
            relaxation.shelve();
        }
        relaxation.prepare(problem, stop)?;
        // Only a rule that cannot be kept has no choice.
        if relaxation.factors.iter().any(|factor| factor.menu().choices.is_empty()) {
            return Some(false);
        }
        let choices = relaxation.choices();
        let looks = (self.schedule.passes + PASSES_FOR_THE_REST) * (relaxation.slots() + choices);
        self.work += looks;
        stop.spend(looks, costs::SLOT);
        self.beliefs = descend(relaxation, problem, self.schedule.passes, stop);
        // A warm stage may prove less than is known, so its losses must be told apart somewhat further.
        let certificate = certify(relaxation, problem, 2 * (self.bound - floor), stop);
        self.gain =
            std::mem::replace(&mut self.last_bound, certificate.bound).saturating_sub(certificate.bound);
        self.bound = self.bound.min(certificate.bound);

        let widest =
            if choices < MOST_CHOICES { self.schedule.width * relaxation.temperature } else { f64::INFINITY };
        let mut recuts = Vec::new();
        self.overshoot = 0.0;
        for ((domain, belief), losses) in
            relaxation.domains.iter().zip(&self.beliefs).zip(&certificate.losses)
        {
            let kept = (0..losses.len()).filter(|&index| certificate.bound - losses[index] > floor);
            let (recut, overshoot) = refined(problem, (domain, belief), kept, widest, best[domain.item]);
            if recut.is_empty() {
                return Some(false);
            }
            self.overshoot += overshoot;
            recuts.push((!recut.iter().map(|(cell, _)| cell).eq(&domain.cells)).then_some(recut));
        }
        relaxation.recut(problem, recuts);
        Some(certificate.bound > floor)
    }

    /// Sets the temperature of the next stage. False if there is no use in one.
    pub fn goes_on(&mut self, floor: Score) -> bool {
        let (gap, relaxation) = ((self.last_bound - floor) as f64 / PARTS as f64, &mut self.relaxation);
        let is_cold = relaxation.temperature * relaxation.copies() <= self.schedule.precision * gap
            && self.gain as f64 / PARTS as f64 <= self.schedule.gain * gap;
        if !is_cold {
            relaxation.temperature *= self.schedule.ratio;
        }
        !is_cold || self.overshoot > OVERSHOOT_SHARE * gap
    }
}

/// Whether menus with ranges are worth their length, at a `gap`. They lower a bound by about a part of the ranges' widths, which is
/// lost in a gap that is much greater. In a sparse market the gap is never that.
fn do_ranges_pay(problem: &Problem, relaxation: &Relaxation, gap: Score) -> bool {
    let (mut choices, mut widths) = (0.0, 0.0);
    for factor in &relaxation.factors {
        choices += factor.choices_with_ranges(&relaxation.domains);
        widths += factor.copies as f64 * factor.bids().iter().map(Bid::width).sum::<f64>()
            / factor.scope.len() as f64;
    }
    let is_narrow = problem.is_sparse() || gap as f64 / PARTS as f64 <= WIDTH_SHARE * widths;
    choices <= if is_narrow { MOST_CHOICES as f64 } else { FEW_CHOICES }
}

/// The `kept` cells of a domain with those split that are too wide, and by how much overshoot they were.
///
/// Where cells end at the prices of the best list, that list has no overshoot at all. So a cell is split at its `price` if it can be.
fn refined(
    problem: &Problem,
    (domain, belief): (&Domain, &Belief),
    kept: impl Iterator<Item = usize>,
    widest: f64,
    price: Money,
) -> (Recut, f64) {
    let (grid, copies) = (problem.allowed.grid, belief.sales.iter().sum::<f64>().max(1.0));
    let (mut recut, mut overshoot) = (Recut::new(), 0.0);
    for index in kept {
        let cell = domain.cells[index];
        let excess = (belief.sales[index] * cell.width() - widest * copies).max(0.0);
        let at = match (cell.lower..cell.upper).contains(&price) {
            true => (excess > 0.0 || belief.chances[index] > LIKELY).then_some(price),
            false => (excess > 0.0).then(|| cell.middle(grid)),
        };
        match at {
            Some(at) => recut.extend(cell.split(at, grid).map(|half| (half, index))),
            None => recut.push((cell, index)),
        }
        overshoot += excess;
    }
    (recut, overshoot)
}
