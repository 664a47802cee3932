//! A local search for any criterion: steps of shrinking size, in one price or in all.

use robust_pricing_model::{Item, Money};

use super::boxes::{Candidate, Criterion};
use super::problem::Problem;
use crate::mechanism::choice::Prices;
use crate::stop::Stop;

/// The first step is one part in this many of the highest price.
const FIRST_STEP_PARTS: i64 = 8;

/// Improves `best` until no step helps, or `is_spent` says so.
pub(super) fn climb(
    problem: &Problem,
    criterion: &impl Criterion,
    best: &mut Candidate,
    is_spent: impl Fn() -> bool,
    stop: &Stop,
) {
    let items = problem.wanted_items();
    let top = problem.highest.values().iter().copied().max().unwrap_or_default();
    loop {
        let before = best.value;
        let mut step = Money((top.0 / FIRST_STEP_PARTS).max(1));
        while step.is_positive() {
            let mut has_moved = false;
            for moved in std::iter::once(&items[..]).chain(items.chunks(1)) {
                for trial in neighbours(problem, &best.prices, moved, step) {
                    if is_spent() || stop.is_due() {
                        return;
                    }
                    if best.try_prices(&trial, criterion) {
                        has_moved = true;
                        break;
                    }
                }
            }
            if !has_moved {
                step = Money(step.0 / 2);
            }
        }
        if best.value == before {
            return;
        }
    }
}

/// The prices of `moved` a step up and a step down. Moving all alike keeps the buyers' preferences among them.
fn neighbours(problem: &Problem, prices: &Prices, moved: &[Item], step: Money) -> Vec<Prices> {
    let mut trials = vec![prices.clone(), prices.clone()];
    for &item in moved.iter().filter(|&&item| moved.len() == 1 || problem.is_offered(prices, item)) {
        trials[0][item] = problem.clamp(item, prices[item] + step);
        trials[1][item] = problem.clamp(item, prices[item] - step);
    }
    trials.retain(|trial| trial != prices);
    trials
}
