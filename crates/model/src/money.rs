//! Money as a whole number of ticks.

use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

/// One valuation, price or utility, in ticks of its market's last decimal.
///
/// A market keeps every valuation within [`Money::MAX`], so any four can be added or subtracted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Money(pub i64);

/// A sum of money, or an objective value. No market within the limits overflows it.
pub type Score = i128;

impl Money {
    /// Nothing.
    pub const ZERO: Self = Self(0);
    /// The smallest positive amount.
    pub const TICK: Self = Self(1);
    /// The greatest valuation in any market.
    pub const MAX: Self = Self(2_000_000_000_000_000_000);

    /// The amount in a type wide enough for sums.
    #[inline]
    pub fn wide(self) -> Score {
        Score::from(self.0)
    }

    /// The greatest amount that divides all of `amounts`, which are not negative; a tick if all are zero.
    pub fn common_divisor(amounts: impl IntoIterator<Item = Self>) -> Self {
        let mut divisor = 0;
        for Self(mut rest) in amounts {
            while rest != 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
            if divisor == 1 {
                break;
            }
        }
        Self(divisor.max(1))
    }

    /// Whether the amount is above zero.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 > 0
    }
}

impl From<Money> for Score {
    #[inline]
    fn from(amount: Money) -> Self {
        amount.wide()
    }
}

impl Add for Money {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Money {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Money {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl AddAssign for Money {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Money {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}
