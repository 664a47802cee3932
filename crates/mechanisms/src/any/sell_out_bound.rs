//! A weak bound on the max regret of every mechanism, which holds even where it may sell bundles.
//!
//! The paper's condition (2) asks only that a buyer gains from all that he gets together. So one whose demand is above 1 may
//! be made to pay more for an item than it is worth to him, and no bound that looks at single pairs holds.
//!
//! Take any scenario X. If every copy sells there, the prices sum to at most W(X), and no scenario brings more, as no price
//! is below its cost. If some copy does not, the regret in X is at least what that copy adds to W(X).

use robust_pricing_model::{Market, Money, Score};
use robust_pricing_solvers::Stop;

use crate::reserved::ranges::{Range, Ranges};

/// On intervals X is sought between the lows and the highs, by halving this often.
const HALVINGS: u32 = 10;

/// Whether some buyer can be given two copies.
pub(super) fn may_sell_bundles(market: &Market) -> bool {
    market.demands().values().iter().any(|&demand| demand > 1)
        && market.capacities().values().iter().sum::<u64>() > 1
}

/// Hands `keep` one bound after another, until that says no more. Some scenario has a W of `greatest`.
pub(super) fn on_intervals(ranges: &Ranges, greatest: Score, keep: impl Fn(Score) -> bool, stop: &Stop) {
    let mut part = 0;
    // The first case weakens as the values rise, and the second tends to get stronger.
    for step in [0].into_iter().chain((0..HALVINGS).rev().map(|power| 1 << power)) {
        let value = |range: Range| {
            range.low + Money((((range.high - range.low).wide() * (part + step)) >> HALVINGS) as i64)
        };
        let [sold_out, left] = Tried::new(ranges, value, stop).cases(greatest);
        if !keep(sold_out.min(left)) || (step == 0 && sold_out <= left) {
            break;
        }
        if left < sold_out {
            part += step;
        }
    }
}

pub(super) fn on_scenarios(market: &Market, stop: &Stop) -> Score {
    let scenarios = market.valuations().scenarios.iter().take_while(|_| !stop.is_due());
    let tried = Vec::from_iter(
        scenarios.map(|values| Tried::new(&Ranges::between(market, values, values), |range| range.low, stop)),
    );
    let greatest = tried.iter().map(|tried| tried.weight).fold(0, Score::max);
    tried
        .iter()
        .map(|tried| tried.cases(greatest))
        .map(|[sold_out, left]| sold_out.min(left))
        .fold(0, Score::max)
}

/// What the best matching of one scenario shows.
struct Tried {
    /// W is from `weight` to `bound`, which are equal unless the solve was stopped.
    weight: Score,
    bound: Score,
    /// The least by which `bound` falls without one copy.
    least_contribution: Score,
}

impl Tried {
    fn new(ranges: &Ranges, value: impl Fn(Range) -> Money, stop: &Stop) -> Self {
        let matching = ranges.best(|_, range| value(range), stop);
        let contributions = matching.item_contributions(stop);
        let stocked = contributions.iter().filter(|&(item, _)| ranges.copies[item] > 0);
        let least_contribution = stocked.map(|(_, contribution)| contribution.wide()).min().unwrap_or(0);
        Self { weight: matching.best.weight, bound: matching.best.bound, least_contribution }
    }

    /// A bound on the max regret if every copy sells here, and one if not. Some scenario has a W of `greatest`.
    fn cases(&self, greatest: Score) -> [Score; 2] {
        [greatest - self.bound, self.weight - self.bound + self.least_contribution]
    }
}
