//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over priority prices, one price at a time.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Buyer, Id, Item, Money, Score};
use robust_pricing_numerics::power;
use robust_pricing_solvers::{Stop, Transport};

use super::problem::Problem;
use crate::allotments::PRIORITY;
use crate::choice::{Choices, Prices, Scenario, Shelf, WITHHELD};
use crate::costs;
use crate::judging::criterion::Candidate;
use crate::record::Record;

/// The first softness of the maximum, and the first temperature for each price and scenario, as shares of
/// the greatest valuation. Both fall to `COOLED` of that.
const SOFTNESS: f64 = 0.6;
const TEMPERATURE: f64 = 0.3;
const COOLED: f64 = 0.1;
/// Of a hundred moves, one withholds and this many in all jump to a buyer's value. The others are steps.
const JUMPS: i32 = 15;
/// A step is from this share of the price down to `FINEST_STEP` of that, evenly on a log scale.
const LONGEST_STEP: f64 = 0.2;
const FINEST_STEP: f64 = 0.005;
/// In a tiny market a move takes longer than its valuations do.
const MOST_MOVES_PER_SLICE: usize = 2_000;

/// Coolings of growing length. One chain goes on from the best list so far. A short cooling may have left that in a poor
/// region, so the other starts afresh.
pub(super) fn improve(problem: &Problem, record: &Record, stop: &Stop) {
    let moves_for = |valuations: u64| (valuations / problem.valuations() as u64) as usize;
    let longest =
        (PRIORITY.moves_per_item * problem.market.items().count()).min(moves_for(PRIORITY.most_valuations));
    let shorter = |&moves: &usize| {
        Some(moves / PRIORITY.growth).filter(|&moves| moves > moves_for(PRIORITY.fewest_valuations))
    };
    let first = record.best();
    for moves in Vec::from_iter(std::iter::successors(Some(longest), shorter)).into_iter().rev() {
        if !record.is_open() || stop.is_due() {
            return;
        }
        let mut chains = stop.map(vec![(first.clone(), 0), (record.best(), 1)], |(start, seed)| {
            Chain::new(problem, start, seed)
        });
        let slice = moves_for(PRIORITY.slice).clamp(1, MOST_MOVES_PER_SLICE);
        let lists = (0..moves).step_by(slice).flat_map(|first| {
            stop.map(chains.iter_mut().collect(), |chain| {
                for step in first..moves.min(first + slice) {
                    chain.step(step as f64 / moves as f64);
                }
                stop.spend(std::mem::take(&mut chain.valuations), costs::VALUATION);
                stop.spend(slice.min(moves - first) * problem.scenarios.len(), costs::SCENARIO);
                chain.best.clone()
            })
        });
        record.follow("annealing", lists, stop);
    }
}

struct Chain<'a> {
    problem: &'a Problem<'a>,
    rng: ChaCha8Rng,
    best: Candidate,
    prices: Prices,
    /// What the buyers choose in each scenario, and the regret there: now, and after the move that is being tried.
    choices: Vec<Choices>,
    regrets: Vec<Score>,
    trials: Vec<Choices>,
    trial_regrets: Vec<Score>,
    affected: Vec<usize>,
    scratch: Shelf,
    /// The greatest valuation.
    top: f64,
    /// Those that were looked at, and have yet to be counted.
    valuations: usize,
}

impl<'a> Chain<'a> {
    fn new(problem: &'a Problem, best: Candidate, seed: u64) -> Self {
        let (scenarios, prices) = (&problem.scenarios, best.prices.clone());
        let choices: Vec<Choices> = scenarios.iter().map(|(scenario, _)| scenario.choose(&prices)).collect();
        let regrets: Vec<Score> = scenarios
            .iter()
            .zip(&choices)
            .map(|((scenario, best), chosen)| best.bound - scenario.profit(chosen, &prices))
            .collect();
        Self {
            problem,
            rng: ChaCha8Rng::seed_from_u64(seed),
            best,
            prices,
            trials: choices.clone(),
            trial_regrets: regrets.clone(),
            choices,
            regrets,
            affected: Vec::new(),
            scratch: Shelf::default(),
            top: problem.market.valuations().high.greatest().0 as f64,
            valuations: problem.valuations(),
        }
    }

    /// One move, at so much `progress` through the cooling, from 0 to 1.
    fn step(&mut self, progress: f64) {
        let (Problem { market, scenarios }, items) = (self.problem, self.prices.count());
        let item = Item::at(self.rng.random_range(0..items));
        let price = propose(scenarios, &self.choices, item, self.prices[item], &mut self.rng);
        let before = std::mem::replace(&mut self.prices[item], price.max(market.terms().costs[item]));
        self.choose_again(item);
        if -greatest(&self.trial_regrets) > self.best.value {
            self.best = Candidate { prices: self.prices.clone(), value: -greatest(&self.trial_regrets) };
        }
        // The maximum alone is blind to all scenarios but one. A soft maximum sees them all, and hardens as the search cools.
        let softness = self.top * SOFTNESS * power(COOLED, progress);
        let temperature = self.top * TEMPERATURE / (scenarios.len() * items) as f64 * power(COOLED, progress);
        let rise = soft_maximum(&self.trial_regrets, softness) - soft_maximum(&self.regrets, softness);
        if rise <= -temperature * libm::log(self.rng.random_range(f64::EPSILON..1.0)) {
            for &position in &self.affected {
                std::mem::swap(&mut self.choices[position], &mut self.trials[position]);
            }
            std::mem::swap(&mut self.regrets, &mut self.trial_regrets);
        } else {
            self.prices[item] = before;
        }
    }

    /// Fills in the trials after the price of `item` has changed.
    fn choose_again(&mut self, item: Item) {
        let (prices, buyers) = (&self.prices, self.problem.market.buyers().count());
        self.trial_regrets.copy_from_slice(&self.regrets);
        self.affected.clear();
        for (position, (scenario, benchmark)) in self.problem.scenarios.iter().enumerate() {
            if let Some(first) = scenario.first_affected(&self.choices[position], item, prices[item]) {
                let trial = &mut self.trials[position];
                trial.copy_from(&self.choices[position]);
                scenario.choose_from(first, prices, trial, &mut self.scratch);
                self.trial_regrets[position] = benchmark.bound - scenario.profit(trial, prices);
                self.affected.push(position);
                self.valuations += (buyers - first.index()) * (prices.count() / 2 + 8);
            }
        }
    }
}

/// A step of any size up or down, some buyer's value, or withholding.
fn propose(
    scenarios: &[(Scenario, Transport)],
    choices: &[Choices],
    item: Item,
    price: Money,
    rng: &mut ChaCha8Rng,
) -> Money {
    let kind = rng.random_range(0..100);
    if kind == 0 {
        return WITHHELD;
    }
    if kind < JUMPS || price == WITHHELD {
        let position = rng.random_range(0..choices.len());
        let anyone = Buyer::at(rng.random_range(0..scenarios[position].1.utilities.count()));
        let buyer = choices[position].first_holder(item).filter(|_| kind % 2 == 0).unwrap_or(anyone);
        return scenarios[position].0.most_paid(buyer, item);
    }
    let step =
        Money((price.0 as f64 * LONGEST_STEP * power(FINEST_STEP, rng.random_range(0.0..1.0))) as i64 + 1);
    if rng.random_bool(0.5) { (price + step).min(Money::MAX) } else { (price - step).max(Money::ZERO) }
}

fn greatest(regrets: &[Score]) -> Score {
    regrets.iter().copied().fold(0, Score::max)
}

fn soft_maximum(regrets: &[Score], softness: f64) -> f64 {
    let most = greatest(regrets);
    most as f64
        + softness
            * libm::log(regrets.iter().map(|&regret| libm::exp((regret - most) as f64 / softness)).sum())
}
