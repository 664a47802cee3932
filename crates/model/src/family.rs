//! The families of random markets, and the range of their parameters. `drawing` makes the markets.

use std::fmt;

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::limits::{self, check_size};
use crate::money::Money;
use crate::ratio::Spread;

/// A bracket this wide holds every value of a survey.
const MOST_BRACKET: i64 = 2000;
/// A normal draw beyond so many standard deviations, one in 10^12, is made again. So the limits can be checked beforehand.
pub(crate) const MOST_DEVIATIONS: f64 = 7.0;

/// A way to draw valuations. Whole numbers are amounts in ticks, and every range includes both ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Family {
    /// Section 3.1 of the paper: a low from `min` to `max`, and a high up to `delta` above it.
    Uniform { min: i64, max: i64, delta: Width },
    /// As `Uniform`, with normal lows of this `mean` and standard deviation `sd`. One below 0 is drawn again.
    Normal { mean: Decimal, sd: Decimal, delta: Width },
    /// As `Uniform`, with lows around a `median`, whose logarithms are normal with the standard deviation `sigma`.
    Lognormal { median: Decimal, sigma: Decimal, delta: Width },
    /// Wealth (0.5 to 1.5) x quality (100 to 1000) x noise (0.7 to 1.3), give or take `spread`.
    Correlated { spread: Spread },
    /// As `Uniform` on `wanted` items of each buyer, and zero on the others.
    Sparse { min: i64, max: i64, delta: Width, wanted: usize },
    /// Answers to a survey: as `Correlated`, but each value is known only as its bracket of width `bracket`,
    /// and one answer in five is that the buyer would not buy the item at all.
    Survey { bracket: i64 },
    /// `scenarios` scenarios, each within `spread` of one base market drawn from `min` to `max`.
    Scenarios { min: i64, max: i64, spread: Spread, scenarios: usize },
}

/// The greatest width of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// An amount.
    Ticks(i64),
    /// So many millionths of the interval's low, rounded down.
    Share(u32),
}

impl Width {
    pub(crate) fn above(self, low: i128) -> i128 {
        match self {
            Self::Ticks(ticks) => ticks.into(),
            Self::Share(millionths) => low.saturating_mul(millionths.into()) / 1_000_000,
        }
    }
}

impl From<i64> for Width {
    fn from(ticks: i64) -> Self {
        Self::Ticks(ticks)
    }
}

/// It enters the seed.
impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Ticks(ticks) => ticks.fmt(f),
            Self::Share(millionths) => write!(f, "{}%", Decimal::new(millionths.into(), 4)),
        }
    }
}

/// Which of a family's markets to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instance {
    /// How valuations are drawn.
    pub family: Family,
    /// How many buyers there are.
    pub buyers: usize,
    /// How many items there are.
    pub items: usize,
    /// Every buyer's demand. It does not change the valuations.
    pub demand: usize,
    /// The base seed.
    pub seed: u64,
    /// Which of the cell's markets this is, from 1.
    pub repetition: u64,
}

/// A refusal, with the name of the parameter to blame.
type Refusal = (&'static str, MarketError);

fn ensure(holds: bool, parameter: &'static str, message: impl FnOnce() -> String) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err((parameter, MarketError::new(message()))) }
}

/// Refuses more decimals than a valuation can have.
pub fn check_decimals(decimals: u32) -> Result<(), Refusal> {
    ensure(decimals <= limits::DECIMALS, "decimals", || {
        format!("decimals is {decimals}; give a number from 0 to {}", limits::DECIMALS)
    })
}

impl Instance {
    /// Refuses parameters that give no market in ticks of so many `decimals`, without drawing anything.
    pub fn check(&self, decimals: u32) -> Result<(), Refusal> {
        let (scenarios, wanted) = match self.family {
            Family::Scenarios { scenarios, .. } => (scenarios, 1),
            Family::Sparse { wanted, .. } => (1, wanted),
            _ => (1, 1),
        };
        for (name, count) in [
            ("buyers", self.buyers),
            ("items", self.items),
            ("demand", self.demand),
            ("scenarios", scenarios),
            ("wanted", wanted),
        ] {
            ensure((1..=limits::SIDE).contains(&count), name, || {
                format!("{name} is {count}; give a number from 1 to {}", limits::SIDE)
            })?;
        }
        check_decimals(decimals)?;
        self.family.check(decimals)?;
        check_size(self.buyers, self.items, scenarios).map_err(|fault| ("buyers", fault))
    }
}

impl Family {
    fn check(self, decimals: u32) -> Result<(), Refusal> {
        let (unit, amount) = (10i64.pow(decimals), |ticks: i64| Decimal::new(ticks.into(), decimals));
        let limit = limits::VALUE.saturating_mul(unit).min(Money::MAX.0);
        // The first of the `names` is blamed if the low alone is too great.
        let fits = |low: i128, delta: Width, names: [&'static str; 2]| {
            let blamed = if low > limit.into() { names[0] } else { "delta" };
            let width = delta.above(low);
            ensure(width >= 0 && low.saturating_add(width) <= limit.into(), blamed, || {
                format!("valuations must stay within 0 and {}; lower {}", amount(limit), names[1])
            })
        };
        let is_range = |min: i64, max: i64| {
            ensure((0..=max).contains(&min), "min", || {
                format!("min {} is above max {}; swap or correct them", amount(min), amount(max))
            })
        };
        let is_percentage = |spread: Spread| {
            ensure(spread.is_percentage, "spread", || {
                let meant = spread.as_meant_percentage();
                format!("this family's spread is a percentage; write {meant}% for {spread}")
            })
        };
        let is_size = |name: &'static str, number: Decimal| {
            ensure(number >= Decimal::ZERO, name, || format!("{name} is {number}; give a number, 0 or more"))
        };
        let in_ticks = |value: f64| (value * unit as f64).ceil() as i128;
        match self {
            Self::Uniform { min, max, delta } | Self::Sparse { min, max, delta, .. } => {
                is_range(min, max)?;
                fits(max.into(), delta, ["max", "max or delta"])
            }
            Self::Normal { mean, sd, delta } => {
                is_size("mean", mean).and(is_size("sd", sd))?;
                fits(in_ticks(mean.to_f64()), 0.into(), ["mean", "mean"])?;
                let greatest = mean.to_f64() + MOST_DEVIATIONS * sd.to_f64();
                fits(in_ticks(greatest), delta, ["sd", "mean, sd or delta"])
            }
            Self::Lognormal { median, sigma, delta } => {
                ensure(median > Decimal::ZERO, "median", || {
                    format!("median is {median}; give a number above 0")
                })?;
                is_size("sigma", sigma)?;
                fits(in_ticks(median.to_f64()), 0.into(), ["median", "median"])?;
                let greatest = median.to_f64() * libm::exp(MOST_DEVIATIONS * sigma.to_f64());
                let cure =
                    "median, delta, or sigma, which is the deviation of the logarithm and seldom above 1";
                fits(in_ticks(greatest), delta, ["sigma", cure])
            }
            Self::Correlated { spread } => is_percentage(spread),
            Self::Survey { bracket } => {
                ensure((1..=MOST_BRACKET * unit).contains(&bracket), "bracket", || {
                    format!(
                        "bracket is {}; give a width from {} to {MOST_BRACKET}",
                        amount(bracket),
                        amount(1)
                    )
                })
            }
            Self::Scenarios { min, max, spread, .. } => {
                is_range(min, max)?;
                // A spread of 100% doubles a value.
                fits(2 * i128::from(max), 0.into(), ["max", "max"]).and(is_percentage(spread))
            }
        }
    }
}
