//! Known valuations: choose which items to withhold, and the rest follows from a matching.
//!
//! For a set of items on sale, the best solution is a maximum-weight matching at its highest
//! envy-free prices. That is the heuristic of section 3.2, whose steps 2-4 converge to those prices.
//!
//! They are the least utilities among the duals of the matching (Shapley and Shubik, 1971). The sets are searched by
//! local search, or by branch and bound where few can pay.

mod assortments;
mod tree;

pub(crate) use self::assortments::Withholding;
pub(crate) use self::tree::{Searched, Tree};
