//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over priority prices, one price at a time.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Buyer, Id, Item, Money, Score};
use robust_pricing_numerics::power;
use robust_pricing_solvers::{Stop, Transport};

use super::problem::Problem;
use crate::choice::{Choices, Prices, Scenario, Shelf, WITHHELD};

/// The search ends after this many moves for each item, or sooner where moves are dear.
const MOVES_PER_ITEM: usize = 4000;
/// The most work of one chain, in moves x valuations: a few seconds.
const MOST_WORK: u64 = 4_000_000_000;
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
const MOVES_PER_CHECK: usize = 8;

/// Returns the least max regret that it meets, and its prices. It stops early on reaching `lower`.
pub(super) fn improve(
    problem: &Problem,
    mut prices: Prices,
    lower: Score,
    seed: u64,
    stop: &Stop,
) -> (Score, Prices) {
    let Problem { market, scenarios } = problem;
    let (buyers, items) = (market.buyers().count(), prices.count());
    let moves =
        (MOVES_PER_ITEM * items).min((MOST_WORK / (buyers * items * scenarios.len()) as u64) as usize);
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut choices: Vec<Choices> = scenarios.iter().map(|(scenario, _)| scenario.choose(&prices)).collect();
    let mut regrets: Vec<Score> = scenarios
        .iter()
        .zip(&choices)
        .map(|((scenario, best), chosen)| best.bound - scenario.profit(chosen, &prices))
        .collect();
    let (mut trials, mut trial_regrets) = (choices.clone(), regrets.clone());
    let (mut affected, mut scratch) = (Vec::new(), Shelf::default());
    let mut best = (greatest(&regrets), prices.clone());
    let top = market.valuations().high.greatest().0 as f64;

    for step in 0..moves {
        if best.0 <= lower || (step.is_multiple_of(MOVES_PER_CHECK) && stop.is_due()) {
            break;
        }
        let item = Item::at(rng.random_range(0..items));
        let price =
            propose(scenarios, &choices, item, prices[item], &mut rng).max(market.terms().costs[item]);
        let before = std::mem::replace(&mut prices[item], price);
        trial_regrets.copy_from_slice(&regrets);
        affected.clear();
        for (position, (scenario, benchmark)) in scenarios.iter().enumerate() {
            if let Some(first) = scenario.first_affected(&choices[position], item, price) {
                trials[position].copy_from(&choices[position]);
                scenario.choose_from(first, &prices, &mut trials[position], &mut scratch);
                trial_regrets[position] = benchmark.bound - scenario.profit(&trials[position], &prices);
                affected.push(position);
            }
        }
        if greatest(&trial_regrets) < best.0 {
            best = (greatest(&trial_regrets), prices.clone());
        }
        // The maximum alone is blind to all scenarios but one. A soft maximum sees them all, and hardens as the search cools.
        let progress = step as f64 / moves as f64;
        let softness = top * SOFTNESS * power(COOLED, progress);
        let temperature = top * TEMPERATURE / (scenarios.len() * items) as f64 * power(COOLED, progress);
        let rise = soft_maximum(&trial_regrets, softness) - soft_maximum(&regrets, softness);
        if rise <= -temperature * libm::log(rng.random_range(f64::EPSILON..1.0)) {
            for &position in affected.iter() {
                std::mem::swap(&mut choices[position], &mut trials[position]);
            }
            std::mem::swap(&mut regrets, &mut trial_regrets);
        } else {
            prices[item] = before;
        }
    }
    best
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
