//! The Lagrangian bound (Geoffrion, 1974), which is what prunes a node. For the seller it gives the lower bound
//! on the regret, and for the rival the upper one.
//!
//! `multipliers` says why it is valid. `bound` computes it, and gets reduced-cost fixing and the pricing step of
//! column generation from the same pass. `Node::bound_and_price` then prunes the node if the bound is below the target.

pub(super) mod bound;
pub(super) mod multipliers;
