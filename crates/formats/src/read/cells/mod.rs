//! The first pass: the bytes of a text file or a workbook become sheets of cells.

pub(super) mod delimited;
mod guard;
mod marks;
mod ods;
pub(super) mod sheet;
pub(super) mod text;
pub(super) mod workbook;
mod xls;
mod xlsx;
mod xml;
