//! Separation: finds the rows that the relaxation's solution violates, so that they can be added to it.

pub(super) mod envy_rows;
pub(super) mod regret_cuts;
