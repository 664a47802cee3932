//! The typical profit that is reported, with its error, by the method of batch means.

use robust_pricing_model::{Money, PerItem};
use robust_pricing_numerics::standard_deviation;
use robust_pricing_solvers::Stop;

use super::crowd::{Crowd, Draws, Purpose};
use crate::choice::Prices;
use crate::judging::problem::Problem;

const PEOPLE_PER_BATCH: usize = 10_000;
/// There are so many batches, or fewer where that takes more looks at a pair than this: a fraction of a second.
const MOST_BATCHES: usize = 32;
const FEWEST_BATCHES: usize = 8;
const MOST_LOOKS: usize = 5_000_000;
/// So many are drawn even when the time is up, since one would have no spread.
const BATCHES_AT_ONCE: usize = 2;
/// The stated error is this many standard errors, which an estimate exceeds about once in a thousand times.
const STANDARD_ERRORS: f64 = 4.0;

/// Amounts are in ticks.
pub(crate) struct Estimate {
    pub profit: f64,
    pub error: f64,
    pub copies: PerItem<f64>,
}

pub(crate) fn estimate(problem: &Problem, prices: &Prices, tick: Money, seed: u64, stop: &Stop) -> Estimate {
    let batch = |stream: usize| {
        let (people, purpose, stream) = (PEOPLE_PER_BATCH, Purpose::Report, stream as u32);
        let crowd = Crowd::draw(problem, Draws { people, tick, lowest: prices, purpose, seed, stream });
        let sales = crowd.sales(prices);
        (crowd.profit_from(&sales, prices), sales, crowd.is_grouped)
    };
    let looks = problem.size().max(1) * (PEOPLE_PER_BATCH / problem.buyers()).max(1);
    let wanted = (MOST_LOOKS / looks).clamp(FEWEST_BATCHES, MOST_BATCHES);
    let mut batches = Vec::new();
    while batches.is_empty() || (batches.len() < wanted && !stop.is_due()) {
        batches.extend(stop.map((batches.len()..).take(BATCHES_AT_ONCE).collect(), batch));
    }
    let count = batches.len() as f64;
    let spread = standard_deviation(batches.iter().map(|batch| batch.0));
    // Groups sell out less evenly than single buyers would, which costs less than the spread of one batch.
    let bias = if batches[0].2 { spread } else { 0.0 };
    Estimate {
        profit: batches.iter().map(|batch| batch.0).sum::<f64>() / count,
        error: STANDARD_ERRORS * spread / count.sqrt() + bias,
        copies: problem
            .items()
            .map(|item| batches.iter().map(|batch| batch.1[item]).sum::<f64>() / count)
            .collect(),
    }
}
