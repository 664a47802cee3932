//! The *typical profit* of a price list is its expected profit when each valuation is uniform on its range, independently,
//! and buyers come in a random order. It is estimated from seeded draws. Only a search among independent buyers integrates it.

pub(super) mod crowd;
pub(in crate::mechanism) mod estimate;
pub(super) mod integral;
