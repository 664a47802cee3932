//! Markets from cells, files and seeds.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use robust_pricing_input::{parse_frame, parse_prices_of_frame, without_guard};
use robust_pricing_library::{
    Loaded, Market, ReadOptions, Spelling, generate, parse_market, read_market, write_market,
};
use robust_pricing_model::text::as_text;

use crate::amounts::Cells;
use crate::frames::Fields;
use crate::terms::{self, Terms};

pub fn refuse(fault: impl Display) -> PyErr {
    PyValueError::new_err(fault.to_string())
}

/// A market, and the notes on how it was read.
pub type Noted = (NativeMarket, Vec<String>);

/// Items, each with its price as text.
pub type Prices = Vec<(String, String)>;

#[pyclass(frozen, name = "Market")]
pub struct NativeMarket(pub Arc<Market>);

pub fn noted(loaded: Loaded<Market>) -> Noted {
    (NativeMarket(Arc::new(loaded.value)), loaded.notes)
}

#[pymethods]
impl NativeMarket {
    /// Without highs the values are known.
    #[staticmethod]
    fn from_cells(
        buyers: Vec<String>,
        items: Vec<String>,
        low: Cells,
        high: Option<Cells>,
        terms: Terms,
        decimals: Option<u32>,
    ) -> PyResult<Self> {
        let mut builder = Market::builder();
        items.iter().try_for_each(|name| builder.item(name).map(drop)).map_err(refuse)?;
        buyers.iter().try_for_each(|name| builder.buyer(name).map(drop)).map_err(refuse)?;
        for cells in [Some(low), high].iter().flatten() {
            let added = builder.add_table(|row, column| cells.amount(row * items.len() + column, decimals));
            added.map_err(|([row, column], fault)| {
                let (buyer, item) = (&buyers[row], &items[column]);
                refuse(format!("cell [{row}, {column}] (buyer `{buyer}`, item `{item}`): {fault}"))
            })?;
        }
        Ok(Self(Arc::new(terms::build(builder, &terms, decimals).map_err(refuse)?)))
    }

    fn with_terms(&self, terms: Terms, decimals: Option<u32>) -> PyResult<Self> {
        let builder = terms::reopened(&self.0).map_err(refuse)?;
        let market = terms::build(builder, &terms, decimals).map_err(refuse)?;
        Ok(Self(Arc::new(market)).with_refusals(self.refusals()))
    }

    /// For each item of a survey, the highest price that was refused. The market's list lacks them.
    fn refusals(&self) -> HashMap<String, String> {
        self.0.refusals().map(|(item, price)| (item.clone(), price.to_string())).collect()
    }

    fn with_refusals(&self, highest: HashMap<String, String>) -> Self {
        if highest.is_empty() {
            return Self(self.0.clone());
        }
        Self(Arc::new(Market::clone(&self.0).with_refusals(|item| highest.get(item)?.parse().ok())))
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, options: HashMap<String, Vec<String>>) -> PyResult<Noted> {
        let options = read_options(options)?;
        py.detach(|| read_market(path, &options)).map(noted).map_err(refuse)
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, options: HashMap<String, Vec<String>>) -> PyResult<Noted> {
        let options = read_options(options)?;
        py.detach(|| parse_market(text.as_bytes(), &options)).map(noted).map_err(refuse)
    }

    #[staticmethod]
    fn from_frames(
        py: Python,
        low: Fields,
        high: Option<Fields>,
        options: HashMap<String, Vec<String>>,
    ) -> PyResult<Noted> {
        let (low, high, options) =
            (low.frame()?, high.map(Fields::frame).transpose()?, read_options(options)?);
        py.detach(|| parse_frame(&low, high.as_ref(), options)).map(noted).map_err(refuse)
    }

    /// The names and prices in a frame, and the notes on how it was read.
    fn parse_prices(&self, frame: Fields) -> PyResult<(Prices, Vec<String>)> {
        let loaded = parse_prices_of_frame(&frame.frame()?, &self.0, in_keywords(ReadOptions::default()))
            .map_err(refuse)?;
        Ok((loaded.value.into_iter().map(|(item, price)| (item, price.to_string())).collect(), loaded.notes))
    }

    #[staticmethod]
    fn generate(py: Python, given: Vec<(String, String)>, seed: u64, repetition: u64) -> PyResult<Self> {
        Ok(Self(Arc::new(py.detach(|| generate(&given, seed, repetition)).map_err(refuse)?)))
    }

    fn with_spread(&self, spread: &str) -> PyResult<Noted> {
        let spread = spread.parse().map_err(refuse)?;
        Ok((
            Self(Arc::new(self.0.with_spread(spread).map_err(refuse)?)),
            Vec::from_iter(self.0.note_on_spread(spread)),
        ))
    }

    fn with_scale(&self, scale: &str) -> PyResult<Self> {
        Ok(Self(Arc::new(self.0.with_scale(scale.parse().map_err(refuse)?).map_err(refuse)?)))
    }

    /// The buyers, the items and the scenarios.
    fn names(&self) -> [Vec<String>; 3] {
        [self.0.buyer_names(), self.0.item_names(), self.0.scenario_names()].map(<[String]>::to_vec)
    }

    /// The sum of the counts, and whether the rows are a sample of that many.
    fn population(&self) -> (u64, bool) {
        (self.0.population(), self.0.is_sample())
    }

    /// The lows or the highs, row by row, as the bytes of float64.
    fn ends<'py>(&self, py: Python<'py>, is_high: bool) -> PyResult<Bound<'py, PyByteArray>> {
        let (market, valuations) = (&self.0, self.0.valuations());
        let (ends, scale) =
            (if is_high { &valuations.high } else { &valuations.low }, 10f64.powi(market.decimals() as i32));
        PyByteArray::new_with(py, 8 * market.buyer_names().len() * market.item_names().len(), |bytes| {
            for (cell, pair) in bytes.as_chunks_mut().0.iter_mut().zip(market.pairs()) {
                *cell = (ends[pair].wide() as i64 as f64 / scale).to_ne_bytes();
            }
            Ok(())
        })
    }

    fn to_csv(&self) -> PyResult<String> {
        let mut bytes = Vec::new();
        write_market(&self.0, &mut bytes)?;
        String::from_utf8(bytes).map_err(refuse)
    }
}

/// A name without the apostrophe that our CSV gave it. Only that of a market guards names such as `cost`.
#[pyfunction]
pub fn unguarded(cell: &str, is_of_market: bool) -> &str {
    let name = without_guard(cell);
    if is_of_market || as_text(name) == cell { name } else { cell }
}

pub fn in_keywords(mut options: ReadOptions) -> ReadOptions {
    options.spelling = Spelling::Keywords;
    options
}

/// The options for reading, by their keywords.
fn read_options(given: HashMap<String, Vec<String>>) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    for (name, values) in given {
        options
            .set(&name, &values)
            .map_err(|fault| refuse(format!("{name}={}: {fault}", values.join(","))))?;
    }
    Ok(in_keywords(options))
}
