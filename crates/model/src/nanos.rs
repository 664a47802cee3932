//! An amount as it is read, before the market's tick is known.

use std::fmt::{self, Display};

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::limits;

/// A valuation within the limits, in units of the finest decimal allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nanos(i128);

impl Nanos {
    /// One whole unit.
    pub const ONE: Self = Self(10i128.pow(limits::DECIMALS));

    /// Checks `value` against the limits.
    pub fn new(value: Decimal) -> Result<Self, MarketError> {
        const MOST: i128 = limits::VALUE as i128 * 10i128.pow(limits::DECIMALS);
        let fault = match value.units_at(limits::DECIMALS) {
            Some(units @ 0..=MOST) => return Ok(Self(units)),
            _ if value < Decimal::ZERO => "is negative; amounts start at 0".to_owned(),
            _ if value.decimals() > limits::DECIMALS => {
                format!("has more than {} decimals; round it", limits::DECIMALS)
            }
            _ => format!("is above the limit of {}; use a larger unit", limits::VALUE),
        };
        Err(MarketError::new(format!("{value} {fault}")))
    }

    /// Reads digits with at most one point among them, if they are few enough to be within the limits and to
    /// hold no noise of floats. This is the quick way for nearly every cell of a large file.
    #[inline]
    pub fn plain(text: &str) -> Option<Self> {
        const MOST_DIGITS: usize = limits::VALUE.ilog10() as usize;
        const NANOS_PER_LAST_DIGIT: [u64; 7] =
            [1_000_000_000, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000];
        if !(1..=MOST_DIGITS).contains(&text.len()) {
            return None;
        }
        let (mut units, mut decimals) = (0, 0);
        for (position, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => units = 10 * units + u64::from(byte - b'0'),
                b'.' if decimals == 0 && position + 1 < text.len() => decimals = text.len() - position - 1,
                _ => return None,
            }
        }
        Some(Self(i128::from(units) * i128::from(*NANOS_PER_LAST_DIGIT.get(decimals)?)))
    }

    /// The amount that a float prints as, if that has at most 9 digits before the point and 6 after it. No two such
    /// amounts share a float. This is the quick way for nearly every cell of a large array.
    #[inline]
    pub fn of_float(value: f64) -> Option<Self> {
        let micros = (value * 1e6 + 0.5) as u64;
        (value < 1e9 && micros as f64 / 1e6 == value).then(|| Self(i128::from(micros) * 1000))
    }

    /// The valuation as a number.
    pub fn value(self) -> Decimal {
        Decimal::new(self.0, limits::DECIMALS)
    }

    /// The quotient and the remainder. Nearly every amount fits 64 bits, which divide far faster than 128.
    #[inline]
    pub(crate) fn divided_by(self, tick: u64) -> (i128, u64) {
        match u64::try_from(self.0) {
            Ok(units) => ((units / tick).into(), units % tick),
            Err(_) => (self.0 / i128::from(tick), (self.0 % i128::from(tick)) as u64),
        }
    }
}

impl Display for Nanos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_float_is_the_amount_that_it_prints_as(units in -1000..10i64.pow(16), shift in 0..13u32, decimals in 0..9i32) {
            let value = (units / 10i64.pow(shift)) as f64 / 10f64.powi(decimals);
            let printed: Decimal = value.to_string().parse().unwrap();
            let is_short = printed.decimals() <= 6 && value < 1e9;
            prop_assert_eq!(Nanos::of_float(value), Nanos::new(printed).ok().filter(|_| is_short));
        }

        #[test]
        fn the_quick_way_reads_what_the_general_one_does(letters in proptest::collection::vec(proptest::sample::select(b"00123456789999..-e ".to_vec()), 0..15)) {
            let text = String::from_utf8(letters).unwrap();
            let general = text.parse().ok().and_then(|value| Nanos::new(value).ok());
            let quick = Nanos::plain(&text);
            prop_assert!(quick.is_none() || quick == general);
            let is_short_and_whole = (1..=12).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
            prop_assert!(quick.is_some() || !is_short_and_whole);
        }
    }
}
