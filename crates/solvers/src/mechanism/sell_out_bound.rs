//! A weak bound on the max regret of every mechanism, which holds even where it may sell bundles.
//!
//! The paper's condition (2) asks only that a buyer gains from all that he gets together. So one whose demand is above 1 may
//! be made to pay more for an item than it is worth to him, and no bound that looks at single pairs holds.
//!
//! Take any scenario X. If every copy sells there, the prices sum to at most W(X), and no scenario brings more, as no price
//! is below its cost. If some copy does not, the regret in X is at least what that copy adds to W(X).

use robust_pricing_model::{Market, Money, Score};

use super::benchmark::greatest_benchmark;
use super::ranges::{Range, Ranges};
use crate::stop::Stop;

/// On intervals X is sought between the lows and the highs, by halving this often.
const HALVINGS: u32 = 10;

/// Whether some buyer can be given two copies.
pub(super) fn may_sell_bundles(market: &Market) -> bool {
    market.demands().values().iter().any(|&demand| demand > 1)
        && market.capacities().values().iter().sum::<u64>() > 1
}

pub(super) fn on_intervals(ranges: &Ranges, stop: &Stop) -> Score {
    let [greatest, _] = greatest_benchmark(ranges.market, stop);
    let (mut best, mut part) = (0, 0);
    // The first case weakens as the values rise, and the second tends to get stronger.
    for step in [0].into_iter().chain((0..HALVINGS).rev().map(|power| 1 << power)) {
        let value = |range: Range| {
            range.low + Money((((range.high - range.low).wide() * (part + step)) >> HALVINGS) as i64)
        };
        let [sold_out, left] = cases(ranges, value, greatest, stop);
        best = best.max(sold_out.min(left));
        if stop.is_due() || (step == 0 && sold_out <= left) {
            break;
        }
        if left < sold_out {
            part += step;
        }
    }
    best
}

pub(super) fn on_scenarios(market: &Market, stop: &Stop) -> Score {
    let [greatest, _] = greatest_benchmark(market, stop);
    let bounds = market.valuations().scenarios.iter().take_while(|_| !stop.is_due()).map(|values| {
        let [sold_out, left] =
            cases(&Ranges::between(market, values, values), |range| range.low, greatest, stop);
        sold_out.min(left)
    });
    bounds.fold(0, Score::max)
}

/// A bound on the max regret if every copy sells in the scenario of these values, and one if not. Some scenario has a W of `greatest`.
fn cases(ranges: &Ranges, value: impl Fn(Range) -> Money, greatest: Score, stop: &Stop) -> [Score; 2] {
    let matching = ranges.best(|_, range| value(range), stop);
    let contributions = matching.item_contributions(stop);
    let stocked = contributions.iter().filter(|&(item, _)| ranges.copies[item] > 0);
    let least = stocked.map(|(_, contribution)| contribution.wide()).min().unwrap_or(0);
    [greatest - matching.best.bound, matching.best.weight - matching.best.bound + least]
}
