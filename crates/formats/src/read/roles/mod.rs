//! The third pass: what each column and row is for, by the flags, by its title and by its content.
//!
//! A flag always wins. Where title and content leave one reading likely, it is taken with a note
//! that names the flag for the other; where they leave two, the file is refused with both flags.

pub(super) mod assign;
mod buyers;
pub(super) mod columns;
pub(super) mod counts;
mod items;
pub(super) mod list;
mod margins;
mod oddities;
mod pairs;
pub(super) mod parts;
mod shape;
pub(super) mod signs;
mod stated;
mod terms;
