//! The apostrophe that keeps a name a name, in the files that we write and read.

use robust_pricing_model::text::looks_like_formula;

use crate::words::Role;

/// Whether a row that starts with this name would be read as a term of its item.
pub(crate) fn looks_like_term(name: &str) -> bool {
    matches!(Role::surely_of(name), Some(Role::Supply | Role::Cost))
}

/// A cell without the apostrophe that kept it from being a formula or a term.
pub fn without_guard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest) || looks_like_term(rest)).unwrap_or(cell)
}

/// Whether the readers would take this name for something else, unless it is written with an apostrophe.
pub fn needs_guard(name: &str) -> bool {
    looks_like_term(name) || without_guard(name) != name
}
