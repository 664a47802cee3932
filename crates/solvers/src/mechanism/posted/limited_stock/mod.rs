//! Where items can run out, or a budget binds across several copies.
//!
//! The order of arrival drops out. Call an allocation an *outcome* if no buyer prefers a copy that is
//! left on the shelf to one that he holds, or to having room. Every order gives an outcome, and any
//! outcome sells the same copies as some order does. So the guarantee is the least profit of an
//! outcome, with each buyer's own items at their highs and the shelf at its lows.

pub(super) mod adversary;
pub(super) mod bundles;
pub(super) mod criteria;
pub(super) mod enumerate;
mod kinds;
pub(super) mod sell_out;
