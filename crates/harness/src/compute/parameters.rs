//! The values of a cell's parameters, as they are stored and shown.

use std::collections::BTreeMap;

use robust_pricing_model::{Spread, Supply, WelfareWeight};
use serde::{Deserialize, Serialize};

use super::terms::{BudgetRule, Tolerance};

/// The columns that every table has, in their order. Any other parameter follows them, by name,
/// in the tables that use it. Stored keys depend on this order.
pub(crate) const COLUMNS: [&str; 13] = [
    "family",
    "k",
    "buyers",
    "items",
    "min",
    "max",
    "delta",
    "demand",
    "spread",
    "wanted",
    "scenarios",
    "welfare_weight",
    "file",
];

/// Puts the names of parameters in the order of the columns, each once.
pub(crate) fn in_order<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut names: Vec<&str> = names.into_iter().collect();
    names.sort_unstable_by_key(|name| {
        (COLUMNS.iter().position(|column| column == name).unwrap_or(COLUMNS.len()), *name)
    });
    names.dedup();
    names
}

/// A fault in a cell.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct CellError {
    /// The parameter to blame.
    pub(crate) parameter: String,
    message: String,
}

impl CellError {
    pub(crate) fn new(parameter: &str, message: impl ToString) -> Self {
        Self { parameter: parameter.to_owned(), message: message.to_string() }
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

values!(whole: i64, usize; parsed: bool, BudgetRule, Tolerance, Spread, Supply, WelfareWeight, String);

/// The parameters that a cell gives, by name, as text.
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
    pub(crate) fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Names and values, in the order of the columns.
    pub(crate) fn given(&self) -> impl Iterator<Item = (&str, &str)> {
        in_order(self.names()).into_iter().map(|name| (name, self.get(name)))
    }

    /// The value as a number, for an axis.
    pub(crate) fn number(&self, name: &str) -> Option<f64> {
        self.get(name).trim_end_matches('%').parse().ok().filter(|_| name != "file")
    }

    pub(crate) fn read<T: Value>(&self, name: &str) -> Result<T, CellError> {
        let value = match self.get(name) {
            "" => T::absent()
                .ok_or_else(|| format!("the family `{}` needs `{name}`; add it", self.get("family"))),
            text => T::read(name, text),
        };
        value.map_err(|message| CellError::new(name, message))
    }
}
