//! Simulated annealing with restarts (Kirkpatrick, Gelatt and Vecchi, 1983).

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::Item;
use robust_pricing_numerics::power;
use robust_pricing_solvers::Stop;

use super::goal::{Goal, Judged};
use super::moves;
use super::walk::Walk;
use crate::choice::Prices;
use crate::judging::problem::Problem;

/// It runs from this many seeds, side by side.
const CHAINS: u64 = 2;
/// First temperatures, as shares of what one item earns.
const HOT: f64 = 0.1;
const COLD: f64 = 0.005;
const FEW_LISTS_PER_ITEM: f64 = 50.0;
/// The last temperature, as a share of the first.
const COOLING: f64 = 0.02;
/// The clock hurries the cooling only after this share of the time, so a run with time to spare does not depend on it.
const UNHURRIED_SHARE: f64 = 0.25;

/// How one chain runs.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    heat: f64,
    /// The steps of one cooling.
    steps: usize,
    /// It starts again from the best list, until so many coolings in a row have been in vain; with 0, never.
    patience: usize,
    /// The most looks at a pair, in all.
    work: usize,
}

impl Schedule {
    /// Forgets its start. More items tie into more local optima, so the steps grow with their square.
    pub fn hot(problem: &Problem, work: usize) -> Self {
        let items = problem.allowed.open_items().len();
        let steps = (100 * items).min(20 * problem.size()) * items;
        Self { heat: HOT, steps, patience: if items > 3 { items.min(6) } else { items / 3 }, work }
    }

    /// The same with about a tenth of the steps.
    pub fn brief(self) -> Self {
        Self { steps: self.steps.div_ceil(4), patience: self.patience.min(2), ..self }
    }

    /// Stays near its start.
    pub fn cold(problem: &Problem, work: usize) -> Self {
        Self { heat: COLD, steps: 60 * problem.allowed.open_items().len(), patience: 1, work }
    }
}

/// The best list that it meets from `start`. Where there are fewer lists than steps, it tries them all.
pub(crate) fn anneal(goal: Goal, start: &Prices, schedule: Schedule, stop: &Stop) -> Judged {
    if goal.problem.allowed.count() <= (schedule.steps * (1 + schedule.patience)) as f64
        && let Some(best) = try_all(goal, start, schedule, stop)
    {
        return best;
    }
    let mut found = stop
        .map_evenly((0..CHAINS).collect(), |seed, stop| Chain::new(goal, start, seed, stop).run(schedule));
    goal.best_of(found.remove(0), found)
}

/// None if that would take more than the schedule's work.
fn try_all(goal: Goal, start: &Prices, schedule: Schedule, stop: &Stop) -> Option<Judged> {
    let allowed = &goal.problem.allowed;
    let mut walk = Walk::new(goal, start, stop);
    if allowed.count() * walk.work() as f64 > schedule.work as f64 {
        return None;
    }
    let (mut best, mut open) = (walk.current.clone(), vec![allowed.whole_box()]);
    while let Some(prices) = open.pop().filter(|_| !stop.is_due()) {
        match allowed.halves(&prices) {
            Some(halves) => open.extend(halves),
            None if walk.try_list(&prices.lower, goal.blend(best.figures)) => {
                best = goal.best_of(best, [walk.current.clone()])
            }
            None => {}
        }
    }
    Some(best)
}

struct Chain<'a> {
    goal: Goal<'a>,
    stop: &'a Stop,
    walk: Walk<'a>,
    best: Judged,
    /// Between steps, the walk's prices.
    trial: Prices,
    rng: Xoshiro256PlusPlus,
}

impl<'a> Chain<'a> {
    fn new(goal: Goal<'a>, start: &Prices, seed: u64, stop: &'a Stop) -> Self {
        let walk = Walk::new(goal, start, stop);
        let (best, rng) = (walk.current.clone(), Xoshiro256PlusPlus::seed_from_u64(seed));
        Self { goal, stop, walk, best, trial: start.clone(), rng }
    }

    fn run(mut self, schedule: Schedule) -> Judged {
        let (items, stop) = (self.goal.problem.allowed.open_items(), self.stop);
        let whole_time = stop.remaining();
        // The share of the work or of the time that has gone.
        let spent = |walk: &Walk| {
            let time = stop
                .remaining()
                .zip(whole_time)
                .map_or(0.0, |(left, whole)| 1.0 - left.div_duration_f64(whole));
            (walk.work() as f64 / schedule.work as f64)
                .max((time - UNHURRIED_SHARE) / (1.0 - UNHURRIED_SHARE))
        };
        // Where each list takes a search of its own only few can be judged, and a hot walk would never find its way back.
        let lists_per_item = schedule.work as f64 / (self.walk.work() * items.len()) as f64;
        let is_short = !self.goal.problem.has_independent_buyers() && lists_per_item < FEW_LISTS_PER_ITEM;
        let (heat, mut in_vain) = (if is_short { COLD } else { schedule.heat }, 0);
        while spent(&self.walk) < 1.0 {
            let (before, spent_before) = (self.best.figures, spent(&self.walk));
            for step in 0.. {
                // A cooling that is short of work or time goes faster, and so still ends cold.
                let hurry = (spent(&self.walk) - spent_before) / (1.0 - spent_before);
                let progress = hurry.max(step as f64 / schedule.steps as f64);
                match items.choose(&mut self.rng).filter(|_| !stop.is_due()) {
                    None => return self.best,
                    Some(_) if progress >= 1.0 => break,
                    Some(&item) => {
                        let per_item = self.goal.blend(self.best.figures).abs().max(1.0) / items.len() as f64;
                        self.step(item, per_item * heat * power(COOLING, progress));
                    }
                }
            }
            in_vain = if self.goal.is_better(self.best.figures, before) { 0 } else { in_vain + 1 };
            if in_vain >= schedule.patience {
                break;
            }
            self.walk.jump(&self.best.prices);
            self.trial.clone_from(&self.best.prices);
        }
        self.best
    }

    /// The rule of Metropolis: a loss is accepted with a chance that falls exponentially with it.
    fn step(&mut self, item: Item, temperature: f64) {
        let (problem, walk, rng) = (self.goal.problem, &mut self.walk, &mut self.rng);
        let bar = self.goal.blend(walk.current.figures)
            + temperature * libm::log(rng.random_range(f64::EPSILON..1.0));
        let touched = moves::step(problem, &mut self.trial, item, rng);
        walk.try_step(&self.trial, touched.iter().copied(), bar);
        for item in touched {
            self.trial[item] = walk.current.prices[item];
        }
        if self.goal.is_better(walk.current.figures, self.best.figures) {
            self.best.clone_from(&walk.current);
        }
    }
}
