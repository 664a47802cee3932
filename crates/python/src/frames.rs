//! Data frames from Python, whose cells keep their types.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyString};
use robust_pricing_input::{Frame, Typed};

/// The fields of a [`Frame`].
#[derive(FromPyObject)]
pub struct Fields<'py>(Vec<Vec<String>>, Vec<Bound<'py, PyList>>, bool, bool);

impl Fields<'_> {
    pub fn frame(self) -> PyResult<Frame> {
        let Self(header, columns, has_index, has_row_numbers) = self;
        let columns =
            columns.iter().map(|column| column.iter().map(typed).collect()).collect::<PyResult<_>>()?;
        Ok(Frame { header, columns, has_index, has_row_numbers })
    }
}

/// Python has made each cell a float, text, `None`, an integer or a decimal.
fn typed(cell: Bound<PyAny>) -> PyResult<Typed> {
    Ok(if let Ok(value) = cell.cast::<PyFloat>() {
        Typed::Float(value.value())
    } else if let Ok(text) = cell.cast::<PyString>() {
        Typed::Text(text.to_str()?.to_owned())
    } else if cell.is_none() {
        Typed::Nothing
    } else {
        Typed::Number(cell.extract::<i64>().map_or_else(|_| cell.to_string(), |whole| whole.to_string()))
    })
}
