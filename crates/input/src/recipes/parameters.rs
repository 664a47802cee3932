//! The parameters of a market by name, as they are given and stored.

use std::collections::BTreeMap;

use robust_pricing_model::{Decimal, Spread, Supply, Width};
use serde::{Deserialize, Serialize};

use super::budget_rule::BudgetRule;

/// Why a parameter of a generated market was refused. The message names the cure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ParameterError {
    parameter: String,
    message: String,
}

impl ParameterError {
    /// A refusal of `parameter`, for a program that has parameters of its own.
    pub fn new(parameter: &str, message: impl ToString) -> Self {
        Self { parameter: parameter.to_owned(), message: message.to_string() }
    }

    /// The name of the parameter to blame.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }
}

/// A type that a parameter can have.
pub(crate) trait Value: Sized {
    /// Reads the value of the parameter `name`, in a market whose amounts have so many `decimals`.
    fn read(name: &str, text: &str, decimals: u32) -> Result<Self, String>;

    /// What stands for a parameter that is not given; none if it must be.
    fn absent() -> Option<Self> {
        None
    }
}

impl<T: Value> Value for Option<T> {
    fn read(name: &str, text: &str, decimals: u32) -> Result<Self, String> {
        T::read(name, text, decimals).map(Some)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

macro_rules! values {
    (whole: $($whole:ty),+; parsed: $($parsed:ty),+) => {
        $(impl Value for $whole {
            fn read(name: &str, text: &str, _: u32) -> Result<Self, String> {
                let number = text.parse::<u64>().ok().and_then(|number| number.try_into().ok());
                number.ok_or_else(|| format!("`{name}` is {text}; give a whole number, 0 or more"))
            }
        })+
        $(impl Value for $parsed {
            fn read(_: &str, text: &str, _: u32) -> Result<Self, String> {
                text.parse::<Self>().map_err(|fault| fault.to_string())
            }
        })+
    };
}

values!(whole: u32, u64, usize; parsed: bool, BudgetRule, Spread, Supply, String);

impl Value for Decimal {
    fn read(name: &str, text: &str, _: u32) -> Result<Self, String> {
        text.parse().map_err(|_| format!("`{name}` is {text}; give a number, 0 or more"))
    }
}

/// An amount, in ticks.
impl Value for i64 {
    fn read(name: &str, text: &str, decimals: u32) -> Result<Self, String> {
        let amount = Decimal::read(name, text, decimals)?;
        if amount < Decimal::ZERO {
            return Err(format!("`{name}` is {text}; give a number, 0 or more"));
        }
        if amount.decimals() > decimals {
            let needed = amount.decimals();
            return Err(format!(
                "`{name}` is {text}, but amounts are drawn with {decimals} decimals; round it, or set `decimals` to {needed}"
            ));
        }
        // One that does not fit is beyond the limit on valuations too, and is refused for that.
        Ok(amount.units_at(decimals).and_then(|ticks| ticks.try_into().ok()).unwrap_or(Self::MAX))
    }
}

impl Value for Width {
    fn read(name: &str, text: &str, decimals: u32) -> Result<Self, String> {
        let Some(percentage) = text.strip_suffix('%') else {
            return i64::read(name, text, decimals).map(Self::Ticks);
        };
        let millionths = percentage.trim().parse::<Decimal>().ok().filter(|share| share.decimals() <= 4);
        match millionths.and_then(|share| share.units_at(4)) {
            Some(millionths @ 0..=10_000_000) => Ok(Self::Share(millionths as u32)),
            _ => Err(format!(
                "`{name}` is {text}; give a share of the low from 0% to 1000%, with at most 4 decimals"
            )),
        }
    }
}

/// Parameters by name, as text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Parameters(BTreeMap<String, String>);

impl Parameters {
    /// Sets one parameter; an empty value takes it away.
    pub fn set(&mut self, name: &str, value: impl ToString) {
        match value.to_string() {
            empty if empty.is_empty() => self.0.remove(name),
            value => self.0.insert(name.to_owned(), value),
        };
    }

    /// Its text; empty if it is not given.
    pub fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    /// The names of those that are given.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The value as a number, for an axis.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.get(name).trim_end_matches('%').parse().ok().filter(|_| name != "file")
    }

    /// Writes a number, or a percentage, in its shortest form. So 0.50 and 0.5 are one cell.
    pub fn shorten(&mut self, name: &str) {
        let text = self.get(name).trim();
        let (number, sign) = text.strip_suffix('%').map_or((text, ""), |number| (number.trim(), "%"));
        if let Ok(number) = number.parse::<Decimal>() {
            self.set(name, format!("{number}{sign}"));
        }
    }

    pub(crate) fn read<T: Value>(&self, name: &str) -> Result<T, ParameterError> {
        let value = match self.get(name) {
            "" => T::absent()
                .ok_or_else(|| format!("the family `{}` needs `{name}`; add it", self.get("family"))),
            text => T::read(name, text, self.get("decimals").parse().unwrap_or(0)),
        };
        value.map_err(|message| ParameterError::new(name, message))
    }
}
