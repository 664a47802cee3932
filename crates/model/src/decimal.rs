//! Exact decimal numbers: amounts as people read and write them.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

/// The most decimals, and the most digits, that a [`Decimal`] holds.
const MAX_DIGITS: u32 = 37;

/// An exact decimal number. It prints without an exponent or trailing zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    units: i128,
    scale: u32,
}

/// The text is not a number, or has too many digits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a number of at most {MAX_DIGITS} digits, such as 12 or 0.5")]
pub struct ParseDecimalError(String);

impl Decimal {
    /// The most decimals in an amount of a market.
    pub(crate) const MOST_DECIMALS: u32 = 9;

    /// Zero.
    pub const ZERO: Self = Self { units: 0, scale: 0 };

    /// The number `units` x 10<sup>-`scale`</sup>.
    ///
    /// # Panics
    /// If that needs more than 37 decimals.
    pub fn new(mut units: i128, mut scale: u32) -> Self {
        while scale > 0 && units % 10 == 0 {
            units /= 10;
            scale -= 1;
        }
        assert!(scale <= MAX_DIGITS, "too many decimals");
        Self { units, scale }
    }

    /// How many decimals it takes to write the number.
    pub fn decimals(self) -> u32 {
        self.scale
    }

    /// The number in units of 10<sup>-`scale`</sup>, if that is whole and fits.
    pub fn units_at(self, scale: u32) -> Option<i128> {
        self.units.checked_mul(10i128.checked_pow(scale.checked_sub(self.scale)?)?)
    }

    /// The nearest number with at most `decimals` decimals; halves round away from zero.
    pub fn round(self, decimals: u32) -> Self {
        if self.scale <= decimals {
            return self;
        }
        let step = 10i128.pow(self.scale - decimals);
        let carry = self.units % step * 2 / step;
        Self::new(self.units / step + carry, decimals)
    }

    /// The difference, unless it overflows.
    pub fn checked_sub(self, other: Self) -> Option<Self> {
        let scale = self.scale.max(other.scale);
        let units = self.units_at(scale)?.checked_sub(other.units_at(scale)?)?;
        Some(Self::new(units, scale))
    }

    /// How far apart the two are, unless that overflows.
    pub fn distance(self, other: Self) -> Option<Self> {
        self.max(other).checked_sub(self.min(other))
    }

    /// The number as a float, for statistics and plots.
    pub fn to_f64(self) -> f64 {
        self.units as f64 / 10i128.pow(self.scale) as f64
    }

    /// The floor, and the remainder in units of the finest decimal.
    fn parts(self) -> (i128, i128) {
        let one = 10i128.pow(self.scale);
        let fraction = self.units.rem_euclid(one) * 10i128.pow(MAX_DIGITS - self.scale);
        (self.units.div_euclid(one), fraction)
    }

    fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, i64::from(exponent.parse::<i16>().ok()?)),
            None => (text, 0),
        };
        let digits = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let fraction = fraction.trim_end_matches('0');
        let mut units: i128 = 0;
        for byte in whole.bytes().chain(fraction.bytes()) {
            if !byte.is_ascii_digit() || units >= const { 10i128.pow(MAX_DIGITS - 1) } {
                return None;
            }
            units = units * 10 + i128::from(byte - b'0');
        }
        if mantissa.starts_with('-') {
            units = -units;
        }
        let scale = fraction.len() as i64 - exponent;
        match u32::try_from(scale) {
            Ok(scale) => (scale <= MAX_DIGITS).then(|| Self::new(units, scale)),
            Err(_) => Some(Self::new(units.checked_mul(10i128.checked_pow(-scale as u32)?)?, 0)),
        }
    }

    /// A spreadsheet's 0.30000000000000004 is 0.3: a float holds 15 digits, and sums spoil two more.
    pub fn without_float_noise(self) -> Self {
        if self.decimals() <= 6 {
            return self;
        }
        let digits = self.units_at(self.decimals()).map_or(0, |units| units.unsigned_abs().ilog10() + 1);
        let value = self.round(self.decimals().saturating_sub(digits.saturating_sub(15)).max(6));
        let rounded = value.round(Self::MOST_DECIMALS);
        let change = value.checked_sub(rounded).map_or(f64::INFINITY, |change| change.to_f64().abs());
        if change <= 1e-13 * value.to_f64().abs().max(1.0) { rounded } else { value }
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        Self::new(whole.into(), 0)
    }
}

impl FromStr for Decimal {
    type Err = ParseDecimalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::parse(text).ok_or_else(|| ParseDecimalError(text.to_owned()))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.scale == other.scale {
            return self.units.cmp(&other.units);
        }
        self.parts().cmp(&other.parts())
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A precision, as in `{:.2}`, is the least number of decimals shown: nothing is ever rounded.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scale = self.scale as usize;
        let mut digits = format!("{:0width$}", self.units.unsigned_abs(), width = scale + 1);
        let padding = f.precision().unwrap_or(0).saturating_sub(scale);
        if scale + padding > 0 {
            digits.insert(digits.len() - scale, '.');
            digits.extend(std::iter::repeat_n('0', padding));
        }
        f.pad_integral(self.units >= 0, "", &digits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn prints_what_it_read_in_lowest_terms() {
        for (text, printed) in [
            ("12.500", "12.5"),
            (".05", "0.05"),
            ("-3.", "-3"),
            ("1.5e3", "1500"),
            ("25E-3", "0.025"),
            ("-0.0", "0"),
        ] {
            assert_eq!(number(text).to_string(), printed);
        }
        assert_eq!(
            format!("{:.2} {:.2} {:.1}", number("3"), number("0.5"), number("0.125")),
            "3.00 0.50 0.125"
        );
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in ["", ".", "-", "1.2.3", "1e", "nan", "1e400", "1e-400", "--1", "1 2", &"9".repeat(60)] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }

    #[test]
    fn orders_and_rounds_across_scales() {
        assert!(number("-0.5") < number("-0.25") && number("9.99") < number("10"));
        assert_eq!(number("0.30000000000000004").round(9), number("0.3"));
        assert_eq!(number("-2.5").round(0), number("-3"));
        assert_eq!(number("2.449").round(1), number("2.4"));
    }
}
