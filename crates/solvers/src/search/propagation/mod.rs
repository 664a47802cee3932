//! Bound propagation (Savelsbergh, 1994): tightens the range of utilities that each sale may leave, from
//! envy-freeness alone. A pair whose range becomes empty is never sold.
//!
//! The auctions do it once for the seller's root, and `at_nodes` after each branching decision.

mod at_nodes;
pub(super) mod auction;
pub(super) mod scenario_auction;
