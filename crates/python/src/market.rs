//! Markets from cells, files and seeds.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use robust_pricing_library::internal::{Entry, Nanos};
use robust_pricing_library::{
    Decimal, Loaded, Market, ReadOptions, generate, parse_market, read_market, write_market,
};

pub fn refuse(fault: impl Display) -> PyErr {
    PyValueError::new_err(fault.to_string())
}

/// An amount as a file's cell would be read, but for a missing one, which is refused.
pub fn amount(text: &str, decimals: Option<u32>) -> Result<Nanos, String> {
    let Ok(exact) = text.trim().parse::<Decimal>() else {
        return Err(match text.to_lowercase().as_str() {
            "nan" | "none" | "<na>" | "" => {
                "the value is missing (NaN); give one, or 0 for an item that is not wanted".to_owned()
            }
            _ => format!("`{text}` is not a finite number"),
        });
    };
    let clean = exact.without_float_noise();
    let value = decimals.filter(|_| clean >= Decimal::ZERO).map_or(clean, |decimals| clean.round(decimals));
    Nanos::new(value).map_err(|fault| match fault.to_string() {
        fault if fault.ends_with("round it") => format!("{fault}, or give decimals=6 to round every amount"),
        fault => fault,
    })
}

/// For each buyer or item, a term's text if it has one.
type Term = Vec<Option<String>>;
/// A market, and the notes on how it was read.
pub type Noted = (NativeMarket, Vec<String>);

#[pyclass(frozen, name = "Market")]
pub struct NativeMarket(pub Arc<Market>);

pub fn noted(loaded: Loaded<Market>) -> Noted {
    (NativeMarket(Arc::new(loaded.value)), loaded.notes)
}

#[pymethods]
impl NativeMarket {
    /// The lows and the highs have a row for each buyer. The terms are demand, budget, supply and cost.
    #[staticmethod]
    fn from_cells(
        buyers: Vec<String>,
        items: Vec<String>,
        ends: (Vec<Vec<String>>, Vec<Vec<String>>),
        terms: [Term; 4],
        decimals: Option<u32>,
    ) -> PyResult<Self> {
        let ((low, high), [demands, budgets, supplies, costs]) = (ends, terms);
        let mut builder = Market::builder();
        let columns =
            items.iter().map(|name| builder.item(name)).collect::<Result<Vec<_>, _>>().map_err(refuse)?;
        for (row, name) in buyers.iter().enumerate() {
            let buyer = builder.buyer(name).map_err(refuse)?;
            for (column, ((&item, low), high)) in columns.iter().zip(&low[row]).zip(&high[row]).enumerate() {
                let mut add = || {
                    let ends = [amount(low, decimals)?, amount(high, decimals)?];
                    builder
                        .add(Entry { scenario: 0, pair: (buyer, item), ends, origin: 0 })
                        .map_err(|fault| fault.to_string())
                };
                add().map_err(|fault| {
                    refuse(format!(
                        "cell [{row}, {column}] (buyer `{name}`, item `{}`): {fault}",
                        items[column]
                    ))
                })?;
            }
            if let Some(text) = &demands[row] {
                let demand = text.trim_end_matches(".0").parse();
                let demand = demand.map_err(|_| {
                    refuse(format!("the demand of buyer `{name}` is {text}; give a whole number"))
                })?;
                builder.set_demand(buyer, demand).map_err(refuse)?;
            }
            if let Some(text) = &budgets[row] {
                let budget = amount(text, decimals)
                    .map_err(|fault| refuse(format!("the budget of buyer `{name}`: {fault}")))?;
                builder.set_budget(buyer, budget).map_err(refuse)?;
            }
        }
        for (((&item, name), supply), cost) in columns.iter().zip(&items).zip(&supplies).zip(&costs) {
            if let Some(text) = supply {
                let supply = if text == "inf" { "unlimited" } else { text.trim_end_matches(".0") }.parse();
                builder
                    .set_supply(item, supply.map_err(|fault| refuse(format!("item `{name}`: {fault}")))?)
                    .map_err(refuse)?;
            }
            if let Some(text) = cost {
                let cost = amount(text, decimals)
                    .map_err(|fault| refuse(format!("the cost of item `{name}`: {fault}")))?;
                builder.set_cost(item, cost).map_err(refuse)?;
            }
        }
        Ok(Self(Arc::new(builder.build().map_err(refuse)?)))
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, options: HashMap<String, Vec<String>>) -> PyResult<Noted> {
        let options = read_options(options)?;
        py.detach(|| read_market(path, &options)).map(noted).map_err(refuse)
    }

    #[staticmethod]
    fn parse(text: &str, options: HashMap<String, Vec<String>>) -> PyResult<Noted> {
        parse_market(text.as_bytes(), &read_options(options)?).map(noted).map_err(refuse)
    }

    #[staticmethod]
    fn generate(py: Python, given: Vec<(String, String)>, seed: u64, repetition: u64) -> PyResult<Self> {
        Ok(Self(Arc::new(py.detach(|| generate(&given, seed, repetition)).map_err(refuse)?)))
    }

    fn with_spread(&self, spread: &str) -> PyResult<Noted> {
        let spread = spread.parse().map_err(refuse)?;
        Ok((
            Self(Arc::new(self.0.with_spread(spread).map_err(refuse)?)),
            Vec::from_iter(self.0.doubt_about(spread)),
        ))
    }

    /// The buyers, the items and the scenarios.
    fn names(&self) -> [Vec<String>; 3] {
        [self.0.buyer_names(), self.0.item_names(), self.0.scenario_names()].map(<[String]>::to_vec)
    }

    fn to_csv(&self) -> PyResult<String> {
        let mut bytes = Vec::new();
        write_market(&self.0, &mut bytes)?;
        String::from_utf8(bytes).map_err(refuse)
    }
}

/// The flags for reading, by the names that they have on the command line.
fn read_options(given: HashMap<String, Vec<String>>) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    for (name, values) in given {
        options
            .set(&name, &values)
            .map_err(|fault| refuse(format!("{name}={}: {fault}", values.join(","))))?;
    }
    Ok(options)
}
