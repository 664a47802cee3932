//! The third pass: what each column and row is for, by the flags, by its title and by its content.
//!
//! A flag always wins. Where title and content leave one reading likely, it is taken with a note
//! that names the flag for the other; where they leave two, the file is refused with a way to each.

pub(crate) mod assign;
mod buyers;
pub(crate) mod columns;
pub(crate) mod counts;
pub(crate) mod headless;
mod items;
pub(crate) mod list;
mod margins;
mod oddities;
mod pairs;
pub(crate) mod parts;
mod shape;
pub(crate) mod signs;
mod small;
mod stated;
mod terms;
