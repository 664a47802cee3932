//! The typical profit of a list, as it is reported.

use robust_pricing_model::{Decimal, Market, PerItem, Score};
use robust_pricing_solvers::Stop;

use crate::choice::Scenario;
use crate::judging::given::Given;
use crate::judging::price_list::PriceList;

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
}

impl Typical {
    /// Whether the two differ by more than chance in the draws would explain.
    pub fn differs_from(self, other: Self) -> bool {
        let gap = self.profit.distance(other.profit);
        gap.is_none_or(|gap| gap.to_f64() > self.error.to_f64().hypot(other.error.to_f64()))
    }

    /// Of a profit that is the same whatever happens.
    pub(crate) fn certain(profit: Decimal) -> Self {
        Self { profit, error: Decimal::ZERO }
    }

    /// Of a `sure` profit and a `gain` beyond it whose mean is known, both in ticks.
    pub(crate) fn of_offers(market: &Market, sure: Score, gain: f64) -> Self {
        let finer = 10i128.pow(MORE_DECIMALS);
        Self::certain(Decimal::new(
            sure * finer + (gain * finer as f64).round() as Score,
            market.decimals() + MORE_DECIMALS,
        ))
    }
}

/// `units` of so many `decimals`, with a few more.
pub(crate) fn estimated(units: f64, decimals: u32) -> Decimal {
    Decimal::new((units * 10f64.powi(MORE_DECIMALS as i32)).round() as Score, decimals + MORE_DECIMALS)
}

/// Also the copies that each item typically sells. Chance may put a mean of draws below the `guarantee`, but not the truth.
pub(crate) fn of(
    list: &PriceList,
    guarantee: Decimal,
    seed: u64,
    stop: &Stop,
) -> (Typical, PerItem<Decimal>) {
    if list.market.is_scenario_set() {
        let (profit, copies) = mean_over_scenarios(list);
        return reported(list, [profit, 0.0], &copies, guarantee);
    }
    of_given(list, &Given::new(&list.market.merged().market, &list.prices), guarantee, seed, stop)
}

/// The same on intervals, for a caller who has set the list up already.
pub(crate) fn of_given(
    list: &PriceList,
    given: &Given,
    guarantee: Decimal,
    seed: u64,
    stop: &Stop,
) -> (Typical, PerItem<Decimal>) {
    let found = given.typical(list.tick, seed, stop);
    reported(list, [found.profit, found.error], &found.copies, guarantee)
}

fn reported(
    list: &PriceList,
    [profit, error]: [f64; 2],
    copies: &PerItem<f64>,
    guarantee: Decimal,
) -> (Typical, PerItem<Decimal>) {
    let decimals = list.market.decimals();
    let typical =
        Typical { profit: estimated(profit, decimals).max(guarantee), error: estimated(error, decimals) };
    (typical, copies.values().iter().map(|&copies| estimated(copies, 0)).collect())
}

/// Buyers come in the order listed.
fn mean_over_scenarios(list: &PriceList) -> (f64, PerItem<f64>) {
    let scenarios = &list.market.valuations().scenarios;
    let (mut profit, mut copies) = (0.0, PerItem::filled(list.prices.count(), 0.0));
    for values in scenarios.iter() {
        let scenario = Scenario::new(values, &list.market);
        let choices = scenario.choose(&list.prices);
        profit += scenario.profit(&choices, &list.prices) as f64 / scenarios.len() as f64;
        for pick in &choices.picks {
            copies[pick.item] += pick.copies as f64 / scenarios.len() as f64;
        }
    }
    (profit, copies)
}
