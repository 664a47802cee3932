//! Markets from the parameters of an experiment's grid.

mod budget_rule;
pub(crate) mod families;
mod files;
pub(crate) mod parameters;
pub(crate) mod recipe;

/// The settings that a grid may vary. Experiment files, journals, tables and plots all learn of one from here. They
/// change no market.
pub const GRID_SETTINGS: &[&str] = &["welfare_weight", "envy", "caution"];
