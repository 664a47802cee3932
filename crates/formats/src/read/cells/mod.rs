//! The first pass: the bytes of a text file or a workbook become sheets of cells.

pub(super) mod delimited;
pub(super) mod sheet;
pub(super) mod text;
pub(super) mod workbook;
