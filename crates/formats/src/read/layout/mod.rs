//! The second pass: where the header is, what it calls each column, and which rows are below it.

mod header;
pub(super) mod headless;
mod stacked;
pub(super) mod table;
pub(super) mod title;
