//! How near the bound must be for a search to stop.

use std::fmt;
use std::str::FromStr;

use robust_pricing_model::Decimal;

/// A distance between an answer and the bound on the optimum, at which a search may stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// So many percent of the answer's objective: its regret, or its profit. For known values it is always the profit.
    Percent(Decimal),
    /// In the unit of the market.
    Amount(Decimal),
}

impl Gap {
    /// Bounds that meet are a proof, and no reason to leave out what follows one.
    pub(super) fn is_reached(self, lower: Decimal, upper: Decimal, objective: Decimal) -> bool {
        let Some(distance) = upper.checked_sub(lower).filter(|&distance| distance > Decimal::ZERO) else {
            return false;
        };
        match self {
            Self::Percent(percent) => 100.0 * distance.to_f64() <= percent.to_f64() * objective.to_f64(),
            Self::Amount(amount) => distance <= amount,
        }
    }
}

/// From `1%` or `50`.
impl FromStr for Gap {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let percent = text.trim().strip_suffix('%');
        match percent.unwrap_or(text).trim().parse().ok().filter(|&number| number >= Decimal::ZERO) {
            Some(number) if percent.is_some() => Ok(Self::Percent(number)),
            Some(number) => Ok(Self::Amount(number)),
            None => Err("give a percentage or an amount, 0 or more, such as `1%` or `50`".to_owned()),
        }
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Percent(percent) => write!(out, "{percent}%"),
            Self::Amount(amount) => write!(out, "{amount}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_a_share_of_the_objective_or_an_amount() {
        let is_reached = |gap: &str, lower: i64, upper: i64| {
            gap.parse::<Gap>().unwrap().is_reached(lower.into(), upper.into(), lower.into())
        };
        assert!(is_reached("1%", 200, 202) && !is_reached("1%", 200, 203));
        assert!(is_reached("3", 200, 203) && !is_reached("2.5", 200, 203));
        assert!(!is_reached("3", 200, 200));
        for text in ["-1%", "-3", "%", "", "soon", "1%%", "nan"] {
            assert!(text.parse::<Gap>().is_err(), "{text}");
        }
    }
}
