//! The native half of the Python package. Amounts cross as text or as floats, so none is rounded, and each answer
//! goes back as the JSON, the table and the CSV of the command line.

mod amounts;
mod frames;
mod market;
mod terms;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use robust_pricing_library::defaults;

    #[pymodule_export]
    use super::market::{NativeMarket, unguarded};
    #[pymodule_export]
    use super::work::{Compared, Saved, compare, evaluate, export, mechanism, solve, verify, write_text};

    #[pymodule_export]
    const VERSION: &str = robust_pricing_library::build::VERSION;
    // The library's defaults, for the signatures in Python.
    #[pymodule_export]
    const TIME_LIMIT: u64 = defaults::TIME_LIMIT.as_secs();
    #[pymodule_export]
    const COMPARE_TIME_LIMIT: u64 = defaults::COMPARE_TIME_LIMIT.as_secs();
    #[pymodule_export]
    const DRAWS: usize = defaults::DRAWS;
    #[pymodule_export]
    const SEED: u64 = defaults::SEED;
    #[pymodule_export]
    const REPETITION: u64 = defaults::REPETITION;
    #[pymodule_export]
    const FAMILY: &str = defaults::FAMILY;
}
