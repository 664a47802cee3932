//! A local search over prices: each in turn is drawn anew from its exact sweep, ever more greedily.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Money, Score};

use super::closed_form::{Guarantee, guarantee};
use super::raise::raised;
use super::sweep::Sweep;
use crate::mechanism::posted::boxes::Candidate;
use crate::mechanism::posted::problem::Problem;
use crate::stop::Stop;

/// The first and the last temperature, as shares of what a buyer pays.
const HOTTEST: f64 = 0.3;
const COLDEST: f64 = 0.01;
/// A price that loses this many temperatures against the best is never drawn.
const HOPELESS: f64 = 12.0;

/// Takes the best price for each item in turn, and raises them together, until neither helps.
pub(in crate::mechanism::posted) fn ascend(problem: &Problem, best: &mut Candidate, stop: &Stop) {
    let (items, mut sweep) = (problem.wanted_items(), Sweep::default());
    loop {
        let before = best.value;
        for &item in &items {
            sweep.run(problem, &best.prices, item);
            if let Some(&(price, gain)) = sweep.gains.iter().max_by_key(|&&(price, gain)| (gain, price)) {
                best.prices[item] = price;
                best.value += gain - sweep.present_gain;
            }
            if stop.is_due() {
                return;
            }
        }
        best.try_prices(&raised(problem, &best.prices), &Guarantee(problem));
        if best.value == before {
            return;
        }
    }
}

/// Cools from `start` over `rounds` of all items, and returns the best prices that it meets.
pub(in crate::mechanism::posted) fn anneal(
    problem: &Problem,
    start: &Candidate,
    rounds: usize,
    seed: u64,
    stop: &Stop,
) -> Candidate {
    let (items, mut sweep) = (problem.wanted_items(), Sweep::default());
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (mut current, mut best) = (start.clone(), start.clone());
    let payment = (start.value as f64 / problem.buyers() as f64).max(1.0);
    for round in 0..rounds {
        let temperature = payment * HOTTEST * (COLDEST / HOTTEST).powf(round as f64 / rounds as f64);
        for &item in &items {
            sweep.run(problem, &current.prices, item);
            let (price, gain) = draw(&sweep.gains, temperature, &mut rng);
            current.prices[item] = price;
            current.value += gain - sweep.present_gain;
        }
        current.try_prices(&raised(problem, &current.prices), &Guarantee(problem));
        if current.value > best.value {
            best = current.clone();
        }
        if stop.is_due() {
            return best;
        }
    }
    ascend(problem, &mut best, stop);
    debug_assert_eq!(best.value, guarantee(problem, &best.prices));
    best
}

/// Draws a price with a chance that falls exponentially with what it loses, by adding Gumbel noise to each gain.
fn draw(gains: &[(Money, Score)], temperature: f64, rng: &mut ChaCha8Rng) -> (Money, Score) {
    let greatest = gains.iter().map(|&(_, gain)| gain).max().unwrap_or(0);
    let mut drawn = (f64::NEG_INFINITY, gains[0]);
    for &(price, gain) in gains {
        let loss = (greatest - gain) as f64 / temperature;
        if loss < HOPELESS {
            let luck = -(-rng.random_range(f64::EPSILON..1.0).ln()).ln() - loss;
            if luck > drawn.0 {
                drawn = (luck, (price, gain));
            }
        }
    }
    drawn.1
}
