//! Simulated annealing with restarts (Kirkpatrick, Gelatt and Vecchi, 1983).

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::Item;
use robust_pricing_numerics::power;
use robust_pricing_solvers::{PriceBox, Stop};

use super::goal::{Figures, Goal, Judged};
use super::moves;
use super::walk::Walk;
use crate::allotments::POSTED;
use crate::choice::Prices;
use crate::costs;
use crate::judging::problem::Problem;

/// It runs from this many seeds, side by side.
const CHAINS: u64 = 2;
/// First temperatures, as shares of what one item earns.
const HOT: f64 = 0.1;
const COLD: f64 = 0.005;
const FEW_LISTS_PER_ITEM: f64 = 50.0;
/// The last temperature, as a share of the first.
const COOLING: f64 = 0.02;

/// How one chain runs.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    heat: f64,
    /// The steps of one cooling.
    steps: usize,
    /// It starts again from the best list, until so many coolings in a row have been in vain; with 0, never.
    patience: usize,
    /// The most looks at a pair: in all, and in the first cooling.
    work: usize,
    first_work: usize,
}

impl Schedule {
    /// Forgets its start. More items tie into more local optima, so the steps grow with their square.
    pub fn hot(problem: &Problem, work: usize) -> Self {
        let items = problem.allowed.open_items().len();
        let steps = (100 * items).min(20 * problem.size()) * items;
        Self {
            heat: HOT,
            steps,
            patience: if items > 3 { items.min(6) } else { items / 3 },
            work,
            first_work: work,
        }
    }

    /// The same with about a tenth of the steps.
    pub fn brief(self) -> Self {
        Self { steps: self.steps.div_ceil(4), patience: self.patience.min(2), ..self }
    }

    /// The same with coolings that start short and double, so that it has had a cold list wherever it is cut off.
    pub fn doubling(self) -> Self {
        Self { first_work: self.work / POSTED.first_cooling, ..self }
    }

    /// The same with one cooling only.
    pub fn once(self) -> Self {
        Self { patience: 0, ..self }
    }

    /// Stays near its start.
    pub fn cold(problem: &Problem, work: usize) -> Self {
        Self {
            heat: COLD,
            steps: 60 * problem.allowed.open_items().len(),
            patience: 1,
            work,
            first_work: work,
        }
    }
}

/// The best list that it meets from `start`, up to its last checkpoint.
pub(crate) fn anneal(goal: Goal, start: &Prices, schedule: Schedule, stop: &Stop) -> Judged {
    let mut annealing = Annealing::new(goal, start, schedule, stop);
    let mut best = annealing.best();
    while !stop.is_due()
        && let Some(found) = annealing.next()
    {
        stop.checkpoint(|| best = found);
    }
    best
}

/// It yields its best list after each slice of work. Where there are fewer lists than steps, it tries them all.
pub(crate) struct Annealing<'a> {
    goal: Goal<'a>,
    stop: &'a Stop,
    chains: Vec<Chain<'a>>,
}

impl<'a> Annealing<'a> {
    pub fn new(goal: Goal<'a>, start: &Prices, schedule: Schedule, stop: &'a Stop) -> Self {
        let mut chains =
            stop.map((0..CHAINS).collect(), |seed| Chain::new(goal, start, schedule, seed, stop));
        let lists = goal.problem.allowed.count();
        if lists <= (schedule.steps * (1 + schedule.patience)) as f64
            && lists * chains[0].list_work as f64 <= schedule.work as f64
        {
            chains.truncate(1);
            chains[0].phase = Phase::TryingAll(vec![goal.problem.allowed.whole_box()]);
        }
        Self { goal, stop, chains }
    }

    pub fn best(&self) -> Judged {
        self.goal
            .best_of(self.chains[0].best.clone(), self.chains[1..].iter().map(|chain| chain.best.clone()))
    }

    /// How many coolings have ended.
    pub fn coolings(&self) -> usize {
        self.chains.iter().map(|chain| chain.coolings).sum()
    }

    /// Whether it has ended with work to spare, so that more would not help.
    pub fn had_enough(&self) -> bool {
        self.chains.iter().all(|chain| matches!(chain.phase, Phase::Ended { had_enough: true }))
    }
}

impl Iterator for Annealing<'_> {
    type Item = Judged;

    fn next(&mut self) -> Option<Judged> {
        let running = Vec::from_iter(
            self.chains.iter_mut().filter(|chain| !matches!(chain.phase, Phase::Ended { .. })),
        );
        let has_run = !self.stop.map(running, Chain::advance).is_empty();
        has_run.then(|| self.best())
    }
}

enum Phase {
    Cooling(Cooling),
    /// The boxes whose lists are still to be tried.
    TryingAll(Vec<PriceBox>),
    Ended {
        had_enough: bool,
    },
}

#[derive(Clone, Copy)]
struct Cooling {
    step: usize,
    /// The walk's work when it began, and how much it may take.
    from: usize,
    work: usize,
    /// The best figures when it began, and how many coolings before it were in vain.
    before: Figures,
    in_vain: usize,
}

struct Chain<'a> {
    goal: Goal<'a>,
    schedule: Schedule,
    items: Vec<Item>,
    phase: Phase,
    coolings: usize,
    walk: Walk<'a>,
    /// The work of judging the first list.
    list_work: usize,
    best: Judged,
    /// Between steps, the walk's prices.
    trial: Prices,
    rng: Xoshiro256PlusPlus,
}

impl<'a> Chain<'a> {
    fn new(goal: Goal<'a>, start: &Prices, schedule: Schedule, seed: u64, stop: &'a Stop) -> Self {
        let walk = Walk::new(goal, start, stop);
        let (best, list_work) = (walk.current.clone(), walk.work());
        let first =
            Cooling { step: 0, from: list_work, work: schedule.first_work, before: best.figures, in_vain: 0 };
        Self {
            goal,
            schedule,
            items: goal.problem.allowed.open_items(),
            phase: Phase::Cooling(first),
            coolings: 0,
            walk,
            list_work,
            best,
            trial: start.clone(),
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// One slice of work.
    fn advance(&mut self) {
        let until = self.walk.work() + (POSTED.slice / costs::LOOK) as usize;
        while self.walk.work() < until {
            self.phase = match std::mem::replace(&mut self.phase, Phase::Ended { had_enough: true }) {
                Phase::Cooling(cooling) => self.cool(cooling),
                Phase::TryingAll(open) => self.try_next(open),
                ended => {
                    self.phase = ended;
                    return;
                }
            };
        }
    }

    fn try_next(&mut self, mut open: Vec<PriceBox>) -> Phase {
        let Some(prices) = open.pop() else { return Phase::Ended { had_enough: true } };
        match self.goal.problem.allowed.halves(&prices) {
            Some(halves) => open.extend(halves),
            None if self.walk.try_list(&prices.lower, self.goal.blend(self.best.figures)) => {
                self.keep_if_better()
            }
            None => {}
        }
        Phase::TryingAll(open)
    }

    /// One step. A cooling that is short of work goes faster, and so still ends cold.
    fn cool(&mut self, cooling: Cooling) -> Phase {
        let hurry = (self.walk.work() - cooling.from) as f64 / cooling.work as f64;
        let progress = hurry.max(cooling.step as f64 / self.schedule.steps as f64);
        let Some(&item) = self.items.choose(&mut self.rng) else { return Phase::Ended { had_enough: true } };
        if progress >= 1.0 {
            return self.after(cooling);
        }
        // Where each list takes a search of its own only few can be judged, and a hot walk would never find its way back.
        let lists_per_item = cooling.work as f64 / (self.list_work * self.items.len()) as f64;
        let is_short = lists_per_item < FEW_LISTS_PER_ITEM && !self.goal.problem.has_independent_buyers();
        let heat = if is_short { COLD } else { self.schedule.heat };
        let per_item = self.goal.blend(self.best.figures).abs().max(1.0) / self.items.len() as f64;
        self.step(item, per_item * heat * power(COOLING, progress));
        Phase::Cooling(Cooling { step: cooling.step + 1, ..cooling })
    }

    /// The next cooling, from the best list. Only one that had all its steps can be in vain.
    fn after(&mut self, last: Cooling) -> Phase {
        self.coolings += 1;
        let was_hurried = last.step < self.schedule.steps;
        let is_better = self.goal.is_better(self.best.figures, last.before);
        let in_vain = if is_better { 0 } else { last.in_vain + usize::from(!was_hurried) };
        let had_enough = !was_hurried && in_vain >= self.schedule.patience;
        let left = self.schedule.work.saturating_sub(self.walk.work());
        if had_enough || left == 0 || (was_hurried && left < last.work) {
            return Phase::Ended { had_enough };
        }
        self.walk.jump(&self.best.prices);
        self.trial.clone_from(&self.best.prices);
        let work = left.min(if was_hurried { 2 * last.work } else { last.work });
        Phase::Cooling(Cooling { step: 0, from: self.walk.work(), work, before: self.best.figures, in_vain })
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
        self.keep_if_better();
    }

    fn keep_if_better(&mut self) {
        if self.goal.is_better(self.walk.current.figures, self.best.figures) {
            self.best.clone_from(&self.walk.current);
        }
    }
}
