//! The parameters of a market by name, as they are given and stored.

use std::collections::BTreeMap;

use robust_pricing_model::{Spread, Supply};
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
    /// Reads the value of the parameter `name`.
    fn read(name: &str, text: &str) -> Result<Self, String>;

    /// What stands for a parameter that is not given; none if it must be.
    fn absent() -> Option<Self> {
        None
    }
}

impl<T: Value> Value for Option<T> {
    fn read(name: &str, text: &str) -> Result<Self, String> {
        T::read(name, text).map(Some)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

macro_rules! values {
    (whole: $($whole:ty),+; parsed: $($parsed:ty),+) => {
        $(impl Value for $whole {
            fn read(name: &str, text: &str) -> Result<Self, String> {
                let number = text.parse::<u64>().ok().and_then(|number| number.try_into().ok());
                number.ok_or_else(|| format!("`{name}` is {text}; give a whole number, 0 or more"))
            }
        })+
        $(impl Value for $parsed {
            fn read(_: &str, text: &str) -> Result<Self, String> {
                text.parse::<Self>().map_err(|fault| fault.to_string())
            }
        })+
    };
}

values!(whole: i64, u64, usize; parsed: bool, BudgetRule, Spread, Supply, String);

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

    pub(crate) fn read<T: Value>(&self, name: &str) -> Result<T, ParameterError> {
        let value = match self.get(name) {
            "" => T::absent()
                .ok_or_else(|| format!("the family `{}` needs `{name}`; add it", self.get("family"))),
            text => T::read(name, text),
        };
        value.map_err(|message| ParameterError::new(name, message))
    }
}
