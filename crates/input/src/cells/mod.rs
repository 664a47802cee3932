//! The first pass: the bytes of a text file or a workbook become sheets of cells.

pub(crate) mod delimited;
pub(crate) mod foreign;
pub(crate) mod sheet;
pub(crate) mod text;
pub(crate) mod workbook;
