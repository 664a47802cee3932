//! The second pass: where the header is, what it calls each column, and which rows are below it.

mod header;
mod stacked;
pub(crate) mod table;
pub(crate) mod title;
