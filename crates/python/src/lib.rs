//! The native half of the Python package. Amounts cross as text, so none is rounded, and each answer
//! goes back as the JSON, the table and the CSV of the command line.

mod market;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::market::NativeMarket;
    #[pymodule_export]
    use super::work::{compare, evaluate, mechanism, solve};
}
