//! The first pass: the bytes of a text file or a workbook become sheets of cells.

pub(crate) mod delimited;
mod foreign;
mod sheet;
mod text;
mod workbook;

pub use text::text_of;

pub(crate) use foreign::{refuse_markup, refuse_statistics};
pub(crate) use sheet::{Cell, Kind, Row, Sheet, push_trimmed};
pub(crate) use text::decode;
pub(crate) use workbook::{Workbook, is_workbook};
