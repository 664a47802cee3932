//! Doubt about stated values: a spread around them, and a scale for overstatement. Both are exact.

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::limits::check_ticks;
use crate::market::{Market, Valuations};
use crate::matrix::Matrix;
use crate::money::{Money, Score};
use crate::ratio::{Scale, Spread};

impl Market {
    /// Turns each known value into an interval around it, exactly. No interval reaches below zero.
    ///
    /// # Errors
    /// If the valuations are not known values, or the result has too many digits.
    pub fn with_spread(&self, spread: Spread) -> Result<Self, MarketError> {
        if !self.is_known() || self.is_scenario_set() {
            return Err(MarketError::new(
                "a spread widens known values, but this market has intervals or scenarios already; leave the spread out",
            ));
        }
        let size = spread.size;
        let decimals = if spread.is_percentage {
            self.decimals + size.decimals() + 2
        } else {
            self.decimals.max(size.decimals())
        };
        let factor = 10i128.pow(decimals - self.decimals);
        let units =
            size.units_at(if spread.is_percentage { size.decimals() } else { decimals }).unwrap_or_default();
        self.with_ends(decimals, |value| {
            let radius = if spread.is_percentage { units * value.wide() } else { units };
            [(value.wide() * factor - radius).max(0), value.wide() * factor + radius]
        })
    }

    /// Multiplies every low by the first factor of `scale` and every high by the second, exactly. Costs and budgets stay.
    ///
    /// # Errors
    /// If a scenario set is given two factors, or the result has too many digits.
    pub fn with_scale(&self, scale: Scale) -> Result<Self, MarketError> {
        let [low, high] = scale.factors;
        if self.is_scenario_set() && low != high {
            return Err(MarketError::new(format!(
                "the scale {scale} would turn values into ranges, but this market is a scenario set; give one factor"
            )));
        }
        let finer = low.decimals().max(high.decimals());
        let factors = scale.factors.map(|factor| factor.units_at(finer).unwrap_or_default());
        self.with_ends(self.decimals + finer, |value| factors.map(|factor| factor * value.wide()))
    }

    /// `ends` gives what a value becomes as a low and as a high, in ticks of so many `decimals`, and rises with it. The
    /// result has as few decimals as hold it.
    fn with_ends(&self, decimals: u32, ends: impl Fn(Money) -> [Score; 2]) -> Result<Self, MarketError> {
        let (factor, Valuations { low, high, scenarios, .. }) =
            (10i128.pow(decimals - self.decimals), &self.valuations);
        let terms = self.terms.amounts().map(|amount| amount.wide() * factor);
        let is_multiple = |step: Score| {
            let matrices =
                [(low, 0), (high, 1)].into_iter().chain(scenarios.iter().map(|values| (values, 0)));
            let ends = &ends;
            let all_ends = matrices
                .flat_map(|(values, end)| values.amounts().iter().map(move |&value| ends(value)[end]));
            all_ends.chain(terms.clone()).all(|amount| amount % step == 0)
        };
        let spare = (1..=decimals).take_while(|&zeros| is_multiple(10i128.pow(zeros))).count() as u32;
        let step = 10i128.pow(spare);
        check_ticks(terms.fold(ends(high.greatest())[1], Score::max) / step, decimals - spare)?;
        let moved = |value: Money, end: usize| Money((ends(value)[end] / step) as i64);
        let all_moved = |values: &Matrix, end: usize| values.map(|value| moved(value, end));
        let valuations = match self.is_scenario_set() {
            true => self.valuations.map(|values| all_moved(values, 0)),
            false => Valuations::intervals(all_moved(low, 0), all_moved(high, 1)),
        };
        let mut terms = self.terms.rescaled(|amount| Money((amount.wide() * factor / step) as i64));
        terms.refused_up_to = self
            .terms
            .refused_up_to
            .values()
            .iter()
            .map(|&price| if price.is_positive() { moved(price, 1) } else { price })
            .collect();
        Self { decimals: decimals - spare, valuations, terms, ..self.clone() }.within_limits()
    }

    /// A note for a spread that is an amount, but so small beside the values that a percentage may be meant.
    #[doc(hidden)]
    pub fn note_on_spread(&self, spread: Spread) -> Option<String> {
        let values = self.valuations.high.amounts().iter().filter(|value| value.is_positive());
        let (total, count) = values.fold((0, 0), |(total, count), value| (total + value.wide(), count + 1));
        let mean = self.amount(total / count.max(1));
        let could_be_percentage = spread.size > Decimal::ZERO && spread.size <= 100.into();
        let is_under_one_percent = spread.size.to_f64() * 100.0 < mean.to_f64();
        (!spread.is_percentage && could_be_percentage && is_under_one_percent).then(|| {
            let meant = spread.as_meant_percentage();
            format!("the spread {spread} is an amount, on values that average {mean}; for a percentage, write {meant}%")
        })
    }
}
