//! The third pass: what each column and row is for, by the flags, by its title and by its content.
//!
//! A flag always wins. Where title and content leave one reading likely, it is taken with a note
//! that names the flag for the other; where they leave two, the file is refused with a way to each.

mod assign;
mod buyers;
mod columns;
mod counts;
pub(crate) mod headless;
mod items;
mod list;
mod margins;
mod oddities;
mod pairs;
mod parts;
mod shape;
mod signs;
mod small;
mod stated;
mod terms;

pub(crate) use assign::assign;
pub(crate) use columns::Columns;
pub(crate) use counts::{holds_weights, is_segments, may_count};
pub(crate) use list::{ONLY_ITEM, given_source};
pub(crate) use parts::{Parts, Source, Values};
pub(crate) use signs::{is_constant_by, is_running_index};
