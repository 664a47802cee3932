//! Amounts from Python: as text, or as the floats of an array.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use robust_pricing_library::Decimal;
use robust_pricing_library::limits::DECIMALS;
use robust_pricing_model::Nanos;

/// The cells of a matrix, row by row.
#[derive(FromPyObject)]
pub enum Cells {
    /// The bytes of floats, and the size of each: 4 or 8.
    Floats(PyBackedBytes, usize),
    Texts(Vec<String>),
}

impl Cells {
    #[inline]
    pub fn amount(&self, position: usize, decimals: Option<u32>) -> Result<Nanos, String> {
        match self {
            Self::Texts(texts) => amount(&texts[position], decimals),
            Self::Floats(bytes, 4) => {
                let value = f32::from_ne_bytes(bytes.as_chunks().0[position]);
                let quick = as_typed(value).and_then(|value| of_float(value, decimals));
                quick.map_or_else(|| amount(&format!("{value:?}"), decimals), Ok)
            }
            Self::Floats(bytes, _) => {
                let value = f64::from_ne_bytes(bytes.as_chunks().0[position]);
                of_float(value, decimals).map_or_else(|| amount(&format!("{value:?}"), decimals), Ok)
            }
        }
    }
}

/// The number of fewest decimals that gives this float32. From 2^24 on, several whole numbers do.
fn as_typed(value: f32) -> Option<f64> {
    if value >= 16_777_216.0 {
        return None;
    }
    let rounded = |scale: f64| (f64::from(value) * scale).round_ties_even() / scale;
    [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6].into_iter().map(rounded).find(|&typed| typed as f32 == value)
}

/// What [`amount`] gives for the float's text, where that can be told without the text.
fn of_float(value: f64, decimals: Option<u32>) -> Option<Nanos> {
    let Some(decimals) = decimals else { return Nanos::of_float(value) };
    let scale = f64::from(10u32.pow(decimals));
    let (scaled, rounded) = (value * scale, (value * scale).round());
    // Near a half, the noise decides.
    let is_clear = (0.0..1e11).contains(&scaled) && (scaled - rounded).abs() < 0.49;
    Nanos::of_float(rounded / scale).filter(|_| is_clear)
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
    let mut clean = exact.without_float_noise();
    // A float32 that was widened on its way here, as by `Series.to_dict()`.
    if clean.decimals() > DECIMALS
        && let Ok(wide) = text.trim().parse::<f64>()
        && f64::from(wide as f32) == wide
    {
        clean = (wide as f32).to_string().parse().unwrap_or(clean);
    }
    let value = decimals.filter(|_| clean >= Decimal::ZERO).map_or(clean, |decimals| clean.round(decimals));
    Nanos::new(value).map_err(|fault| match value.decimals() > DECIMALS && value > Decimal::ZERO {
        true => format!("{fault}, or give decimals=6 to round every amount"),
        false => fault.to_string(),
    })
}
