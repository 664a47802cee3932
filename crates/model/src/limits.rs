//! The largest market that is accepted. Within these limits no sum overflows.

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::money::{Money, Score};

/// The most buyers, the most items, and the most scenarios.
pub const SIDE: usize = 100_000;
/// The most valuations: buyers x items x scenarios.
pub const VALUATIONS: usize = 25_000_000;
/// The most copies that all buyers together may want: the sum of count x demand.
pub const POPULATION: u64 = 1_000_000_000_000;
/// The greatest valuation.
pub const VALUE: i64 = 1_000_000_000_000;
/// The most decimals in a valuation.
pub const DECIMALS: u32 = Decimal::MOST_DECIMALS;

pub(crate) fn check_size(buyers: usize, items: usize, scenarios: usize) -> Result<(), MarketError> {
    if buyers.max(items).max(scenarios) > SIDE
        || (buyers * items).saturating_mul(scenarios.max(1)) > VALUATIONS
    {
        return Err(MarketError::new(format!(
            "the market is too large: the limits are {} buyers, items or scenarios, and {} for their product; split it, or leave out what nobody wants",
            SIDE, VALUATIONS
        )));
    }
    Ok(())
}

pub(crate) fn check_ticks(greatest: Score, decimals: u32) -> Result<(), MarketError> {
    if greatest > Money::MAX.wide() {
        return Err(MarketError::new(format!(
            "values as large as {} cannot be held beside values with {decimals} decimals: together they may take 18 digits; round the values",
            Decimal::new(greatest, decimals)
        )));
    }
    Ok(())
}

/// The copies that the most buyers of the greatest demand want, without counts.
const WITHOUT_COUNTS: u128 = (SIDE as u128).pow(2);

/// Counts must not make a sum of amounts up to `greatest` larger than it could be without them.
pub(crate) fn most_copies(greatest: Money) -> u128 {
    (WITHOUT_COUNTS * Money::MAX.0 as u128 / greatest.0.max(1) as u128).min(POPULATION.into())
}

pub(crate) fn check_sums(copies: u128, greatest: impl FnOnce() -> Money) -> Result<(), MarketError> {
    if copies > POPULATION.into() {
        return Err(MarketError::new(format!(
            "the buyers want {copies} copies in all, and the limit is {POPULATION}; count them in thousands"
        )));
    }
    if copies > WITHOUT_COUNTS && copies > most_copies(greatest()) {
        return Err(MarketError::new(format!(
            "the values have too many digits to be summed over {copies} copies; round them, or count in thousands"
        )));
    }
    Ok(())
}
