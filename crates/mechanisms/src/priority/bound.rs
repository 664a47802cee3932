//! A lower bound on the max regret of any priority prices, and of any other mechanism that sells no bundles.
//!
//! Take the duals of a scenario's best matching. Its weight W is the sum of the dual utilities and
//! prices, so the regret is a sum over items: the dual price where an item goes unsold, and dual
//! price + dual utility - price where it sells. Let each item go to whoever can afford it at the
//! least loss, and weigh the scenarios: the items' prices can then be chosen one by one. With terms, values
//! and prices are margins over the cost, and each copy of an item loses at least as much as the first.
//!
//! Any weights give a bound. They are improved by multiplicative weights (Arora, Hazan and Kale, 2012).

use robust_pricing_model::{Buyer, Id, Item, Money, Score};
use robust_pricing_solvers::Stop;

use super::problem::Problem;
use crate::costs;

/// The scenarios are weighed anew this often; later rounds gain next to nothing.
const ROUNDS: usize = 60;
/// Weights are rounded to whole parts of this, so that the bound is exact.
const WEIGHT_PARTS: f64 = 1e6;
const PRICES_PER_CHECK: usize = 64;

/// In one scenario, a price up to `value` lets the item sell with a loss of `cost` - price.
struct Step {
    value: Money,
    scenario: usize,
    cost: Money,
}

/// Hands `keep` the bound of each round, until that says no more.
pub(super) fn raise(problem: &Problem, keep: impl Fn(Score) -> bool, stop: &Stop) {
    if problem.scenarios.iter().any(|(_, best)| !best.is_complete()) || !keep(0) {
        return;
    }
    stop.spend(problem.valuations(), costs::SET_UP);
    let steps: Vec<Vec<Step>> =
        Item::all(problem.market.items().count()).map(|item| steps(problem, item)).collect();
    let mut weights = vec![1.0; problem.scenarios.len()];
    let capacities = problem.market.capacities();
    for round in 1..=ROUNDS {
        let whole: Vec<Score> = weights.iter().map(|weight| (weight * WEIGHT_PARTS) as Score).collect();
        let mut losses = vec![0; weights.len()];
        for (item, steps) in Item::all(steps.len()).zip(&steps) {
            let Some(least) = least_losses(problem, item, steps, &whole, stop) else { return };
            for (total, loss) in losses.iter_mut().zip(least) {
                *total += loss * Score::from(capacities[item]);
            }
        }
        // The greatest regret is at least any weighted mean of the regrets.
        let total: Score = whole.iter().sum();
        if !keep((weigh(&losses, &whole) + total - 1) / total) {
            return;
        }

        let most = losses.iter().copied().fold(1, Score::max) as f64;
        for (weight, &loss) in weights.iter_mut().zip(&losses) {
            *weight *= libm::exp(loss as f64 / most / (round as f64).sqrt());
        }
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        for weight in weights.iter_mut() {
            *weight /= heaviest;
        }
    }
}

fn weigh(losses: &[Score], weights: &[Score]) -> Score {
    losses.iter().zip(weights).map(|(loss, weight)| loss * weight).sum()
}

/// The buyers who lower the loss as the price falls, by falling value.
fn steps(problem: &Problem, item: Item) -> Vec<Step> {
    let mut all = Vec::new();
    for (position, (scenario, best)) in problem.scenarios.iter().enumerate() {
        let step = |buyer: Buyer| Step {
            value: scenario.most_paid(buyer, item) - problem.market.terms().costs[item],
            scenario: position,
            cost: best.prices[item] + best.utilities[buyer],
        };
        let mut steps: Vec<Step> = Buyer::all(best.utilities.count()).map(step).collect();
        steps.sort_by_key(|step| (-step.value, step.cost));
        steps.dedup_by(|next, kept| next.cost >= kept.cost);
        all.extend(steps);
    }
    all.sort_by_key(|step| -step.value);
    all
}

/// The item's loss in each scenario, at the price of least weighted loss. That price is some
/// buyer's value, since between two values the loss only falls as the price rises.
fn least_losses(
    problem: &Problem,
    item: Item,
    steps: &[Step],
    weights: &[Score],
    stop: &Stop,
) -> Option<Vec<Score>> {
    stop.spend(steps.chunk_by(|a, b| a.value == b.value).count() * weights.len(), 2 * costs::VALUATION);
    let unsold: Vec<Score> = problem.scenarios.iter().map(|(_, best)| best.prices[item].wide()).collect();
    let mut costs: Vec<Option<Money>> = vec![None; unsold.len()];
    let mut best = (weigh(&unsold, weights), unsold.clone());
    let mut losses = unsold.clone();
    for (count, same) in steps.chunk_by(|a, b| a.value == b.value).enumerate() {
        if count.is_multiple_of(PRICES_PER_CHECK) && stop.is_due() {
            return None;
        }
        for step in same.iter() {
            costs[step.scenario] = Some(step.cost);
        }
        for ((loss, cost), &unsold) in losses.iter_mut().zip(&costs).zip(&unsold) {
            *loss = cost.map_or(unsold, |cost| (cost - same[0].value).wide().min(unsold));
        }
        if weigh(&losses, weights) < best.0 {
            best = (weigh(&losses, weights), losses.clone());
        }
    }
    Some(best.1)
}
