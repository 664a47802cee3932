//! The settings that scale money: a spread around known values, a scale for stated ones, and the weight of welfare.

use std::fmt;
use std::str::FromStr;

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::limits;
use crate::money::Score;

/// How far a true valuation may lie from a stated one. Parsed from `5%` or `0.25`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spread {
    pub(crate) size: Decimal,
    pub(crate) is_percentage: bool,
}

impl Spread {
    /// The spread as a percentage, or none where it is an amount.
    pub fn percentage(self) -> Option<Decimal> {
        self.is_percentage.then_some(self.size)
    }

    /// The percentage that someone who left out the sign had in mind: 0.02 is a share, and 10 is 10%.
    pub(crate) fn as_meant_percentage(self) -> Decimal {
        let decimals = self.size.decimals();
        match self.size.units_at(decimals) {
            Some(units) if self.size < 1.into() => Decimal::new(units * 100, decimals),
            _ => self.size,
        }
    }
}

impl FromStr for Spread {
    type Err = MarketError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let percentage = text.trim().strip_suffix('%');
        let (most, decimals) = match percentage {
            Some(_) => (100, 4),
            None => (limits::VALUE, limits::DECIMALS),
        };
        match percentage.unwrap_or(text).trim().parse::<Decimal>() {
            Ok(size) if (Decimal::ZERO..=most.into()).contains(&size) && size.decimals() <= decimals => {
                Ok(Self { size, is_percentage: percentage.is_some() })
            }
            _ => Err(MarketError::new(format!(
                "`{text}` is no spread; give a percentage from 0% to 100% with at most 4 decimals, such as 5%, or an amount, such as 0.25"
            ))),
        }
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.size, if self.is_percentage { "%" } else { "" })
    }
}

/// The factors by which stated lows and highs become true ones. Parsed from `0.8`, or from `0.7..1` for two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub(crate) factors: [Decimal; 2],
}

impl FromStr for Scale {
    type Err = MarketError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const MOST: i64 = 1000;
        let factor = |text: &str| {
            let factor = text.trim().parse::<Decimal>().ok()?.without_float_noise();
            ((Decimal::ZERO..=MOST.into()).contains(&factor) && factor.decimals() <= 4).then_some(factor)
        };
        // `0...8` could be either of two scales.
        let (low, high) = text.split_once("..").filter(|_| !text.contains("...")).unwrap_or((text, text));
        match factor(low).zip(factor(high)) {
            Some((low, high)) if low <= high && high > Decimal::ZERO => Ok(Self { factors: [low, high] }),
            _ => Err(MarketError::new(format!(
                "`{text}` is no scale; give a factor above 0 and up to {MOST} with at most 4 decimals, such as 0.8, or one for the lows and a greater one for the highs, as 0.7..1"
            ))),
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = self.factors;
        if low == high { write!(f, "{low}") } else { write!(f, "{low}..{high}") }
    }
}

/// The weight a in "revenue + a x welfare", from 0 (the default) to 1. Parsed from `0.5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WelfareWeight {
    decimals: u32,
    numerator: i32,
    denominator: i32,
}

impl WelfareWeight {
    /// The weight as a number.
    pub fn value(self) -> Decimal {
        Decimal::new(self.numerator.into(), self.decimals)
    }
}

/// The rates in ticks, for the other crates of the workspace.
#[doc(hidden)]
impl WelfareWeight {
    /// What one tick of revenue adds to an objective: 1, scaled so that all three rates are whole.
    #[inline]
    pub fn per_revenue(self) -> Score {
        self.denominator.into()
    }

    /// What one tick of welfare adds to an objective: a.
    #[inline]
    pub fn per_welfare(self) -> Score {
        self.numerator.into()
    }

    /// What leaving a buyer one tick takes from an objective: 1 - a.
    #[inline]
    pub fn per_utility(self) -> Score {
        (self.denominator - self.numerator).into()
    }

    /// Profit + a x welfare; none if that has too many digits.
    pub fn objective(self, profit: Decimal, welfare: Decimal) -> Option<Decimal> {
        let units = welfare.units_at(welfare.decimals())?.checked_mul(-self.per_welfare())?;
        profit.checked_sub(Decimal::new(units, welfare.decimals() + self.decimals))
    }

    /// 1 - a as a float, for heuristics and for models in floating point.
    pub fn cost_of_utility(self) -> f64 {
        self.per_utility() as f64 / self.per_revenue() as f64
    }
}

impl Default for WelfareWeight {
    fn default() -> Self {
        Self { decimals: 0, numerator: 0, denominator: 1 }
    }
}

impl FromStr for WelfareWeight {
    type Err = MarketError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let weight = text
            .trim()
            .parse::<Decimal>()
            .ok()
            .filter(|weight| (Decimal::ZERO..=1.into()).contains(weight) && weight.decimals() <= 6);
        let parsed = weight.and_then(|weight| {
            let decimals = weight.decimals();
            let numerator = weight.units_at(decimals)? as i32;
            Some(Self { decimals, numerator, denominator: 10i32.pow(decimals) })
        });
        parsed.ok_or_else(|| MarketError::new(format!("`{text}` is no welfare weight; give a number from 0 to 1 with at most 6 decimals, such as 0.5")))
    }
}

impl fmt::Display for WelfareWeight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}
