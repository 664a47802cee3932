//! Where items can run out, or a budget binds across several copies.
//!
//! The order of arrival drops out. Call an allocation an *outcome* if, in some scenario, each buyer can afford what he
//! holds and loses nothing by it, and no swap for an unsold copy, or addition of one, suits him better. Every order gives
//! an outcome, so the least profit of an outcome is never above the guarantee.
//!
//! With demands of one the two are equal: top trading cycles, in `worst_case.rs`, turn any outcome into an order that
//! sells the same copies. The scenario then has each buyer's own item at its high, and the unsold ones at their lows.

pub(crate) mod adversary;
pub(crate) mod bundles;
pub(crate) mod criteria;
pub(crate) mod enumerate;
mod kinds;
pub(crate) mod single_minded;
