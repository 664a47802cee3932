//! The typical profit that is reported, with its error, by the method of batch means.

use robust_pricing_model::{Decimal, Market, Money, PerItem, Score};
use robust_pricing_numerics::standard_deviation;
use robust_pricing_solvers::Stop;

use super::crowd::{Crowd, Draws};
use crate::allotments::JUDGING;
use crate::choice::Prices;
use crate::costs;
use crate::judging::problem::Problem;

const PEOPLE_PER_BATCH: usize = 10_000;
/// There are so many batches, or fewer where they would take too many looks at a pair.
const MOST_BATCHES: usize = 32;
const FEWEST_BATCHES: usize = 8;
/// So many are drawn whatever the limits, since one would have no spread.
const BATCHES_AT_ONCE: usize = 2;
/// The stated error is this many standard errors, which an estimate exceeds about once in a thousand times.
const STANDARD_ERRORS: f64 = 4.0;
/// The seed of the draws, where the caller has none. So a list has the same figure in every answer.
pub(crate) const SEED: u64 = 1;
/// An estimate has this many more decimals than the data.
const MORE_DECIMALS: u32 = 2;

/// What a price list is expected to earn when each valuation is uniform on its range, independently, and buyers come in
/// a random order. On a scenario set it is the mean over the scenarios. It is an estimate, and no guarantee.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Typical {
    /// The revenue less the costs.
    pub profit: Decimal,
    /// How far the random draws may have put it from the expectation: four standard errors.
    pub error: Decimal,
    /// The mean of the draws, even if that is below the guarantee. On a sample it may truly be.
    pub(crate) drawn: Decimal,
}

impl Typical {
    /// Whether the two differ by more than chance in the draws would explain.
    pub fn differs_from(self, other: Self) -> bool {
        let gap = self.profit.distance(other.profit);
        gap.is_none_or(|gap| gap.to_f64() > libm::hypot(self.error.to_f64(), other.error.to_f64()))
    }

    pub(crate) fn standard_error(self) -> f64 {
        self.error.to_f64() / STANDARD_ERRORS
    }

    /// Of a profit that is the same whatever happens.
    pub(crate) fn certain(profit: Decimal) -> Self {
        Self { profit, error: Decimal::ZERO, drawn: profit }
    }

    /// Of a `sure` profit and a `gain` beyond it whose mean is known, both in ticks.
    pub(crate) fn of_offers(market: &Market, sure: Score, gain: f64) -> Self {
        let finer = 10i128.pow(MORE_DECIMALS);
        Self::certain(Decimal::new(
            (sure * finer + (gain * finer as f64).round() as Score) / Score::from(market.terms().parts()),
            market.decimals() + MORE_DECIMALS,
        ))
    }
}

/// `units` of so many `decimals`, with a few more.
pub(crate) fn estimated(units: f64, decimals: u32) -> Decimal {
    Decimal::new((units * 10f64.powi(MORE_DECIMALS as i32)).round() as Score, decimals + MORE_DECIMALS)
}

/// An estimate for the population, from one of a sum of `ticks` over the counts.
pub(crate) fn estimated_total(market: &Market, ticks: f64) -> Decimal {
    estimated(ticks / market.terms().parts() as f64, market.decimals())
}

/// Sums over the counts. Amounts are in ticks.
pub(crate) struct Estimate {
    pub profit: f64,
    pub error: f64,
    pub copies: PerItem<f64>,
}

impl Estimate {
    /// With the copies of each item. Chance in the draws is not shown as a mean below the `guarantee`.
    pub fn reported(self, market: &Market, guarantee: Decimal) -> (Typical, PerItem<Decimal>) {
        let [profit, error] = [self.profit, self.error].map(|ticks| estimated_total(market, ticks));
        let parts = market.terms().parts() as f64;
        let copies = self.copies.values().iter().map(|&copies| estimated(copies / parts, 0)).collect();
        (Typical { profit: profit.max(guarantee), error, drawn: profit }, copies)
    }
}

/// The run may have so many `lists` to finish when it is cut off, which share the work that ignores the limits.
pub(crate) fn estimate(
    problem: &Problem,
    prices: &Prices,
    tick: Money,
    seed: u64,
    lists: usize,
    stop: &Stop,
) -> Estimate {
    let looks = problem.size().max(1) * (PEOPLE_PER_BATCH / problem.buyers()).max(1);
    let batch = |stream: usize| {
        let crowd = Crowd::draw(
            problem,
            Draws { seed, stream: stream as u32, ..Draws::to_report(PEOPLE_PER_BATCH, tick, prices) },
        );
        stop.spend(looks, costs::DRAW);
        let sales = crowd.sales(prices);
        (crowd.profit_from(&sales, prices), sales, crowd.is_grouped)
    };
    let wanted = (JUDGING.looks_for_typical / looks).clamp(FEWEST_BATCHES, MOST_BATCHES);
    let mut batches = Vec::new();
    while batches.is_empty()
        || (batches.len() < wanted
            && (batches.len() < JUDGING.looks_for_typical / looks / lists || stop.goes_on()))
    {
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
