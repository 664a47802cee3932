//! The second pass: where the header is, what it calls each column, and which rows are below it.

mod header;
mod stacked;
mod table;
mod title;

pub(crate) use table::{FORMS, Holds, Table};
pub(crate) use title::Title;
