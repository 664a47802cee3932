//! The *typical profit* of a price list is its expected profit when each valuation is uniform on its range, independently,
//! and buyers come in a random order. It is estimated from seeded draws. Only a search among independent buyers integrates it.

pub(crate) mod crowd;
pub(crate) mod estimate;
pub(crate) mod integral;
