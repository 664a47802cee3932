//! The amounts of envy that a comparison tries.

use std::collections::BTreeMap;

use robust_pricing_model::{Buyer, Decimal, Item, Market, Money, Score};

/// The tolerances are these many quarters of the median width. No envy binds far beyond the widest range.
const QUARTERS: [Score; 5] = [1, 2, 4, 8, 16];
/// Known values have no width, and this part of the median value stands in for it.
const PARTS_OF_A_VALUE: Score = 20;

/// Up to five round amounts, from a quarter of the median width to four times it.
pub(super) fn tolerances(market: &Market) -> Vec<Decimal> {
    let (low, high, counts) = (&market.valuations().low, &market.valuations().high, &market.terms().counts);
    let median_of = |amount: &dyn Fn((Buyer, Item)) -> Money| {
        median(market.valued_pairs().map(|pair| (amount(pair), counts[pair.0])))
    };
    let width = median_of(&|pair| high[pair] - low[pair])
        .or_else(|| Some(median_of(&|pair| high[pair])? / PARTS_OF_A_VALUE));
    // Few ticks still give different amounts.
    let ticks = |(quarters, least): (&Score, Score)| Some(to_two_digits((width? * quarters / 4).max(least)));
    QUARTERS.iter().zip(1..).filter_map(ticks).map(|ticks| market.amount(ticks)).collect()
}

/// Of the positive amounts, each of which comes with how often it occurs.
fn median(amounts: impl Iterator<Item = (Money, u64)>) -> Option<Score> {
    let mut counts = BTreeMap::<Money, u128>::new();
    for (amount, count) in amounts.filter(|(amount, _)| amount.is_positive()) {
        *counts.entry(amount).or_default() += u128::from(count);
    }
    let mut below = counts.values().sum::<u128>().checked_sub(1)? / 2;
    for (amount, count) in counts {
        let Some(rest) = below.checked_sub(count) else { return Some(amount.wide()) };
        below = rest;
    }
    None
}

fn to_two_digits(ticks: Score) -> Score {
    let step = 10i128.pow(ticks.ilog10().saturating_sub(1));
    (ticks + step / 2) / step * step
}
