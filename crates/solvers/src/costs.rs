//! What each kind of step counts for, in about nanoseconds. `make claims ONLY=work` shows how well they fit.
//!
//! They shape the course of a long search, so a change here changes the `work` of every result.

use crate::interface::work::Work;

/// To set up a kernel, a domain or a relaxation, for each pair.
pub(crate) const SET_UP: Work = 20;
/// A look at an edge in the Hungarian method.
pub(crate) const EDGE: Work = 2;
/// A look at a pair, or an operation on a heap, in the transportation problem.
pub(crate) const TRANSPORT_STEP: Work = 30;
/// A look at a pair in the auction on intervals, and in that on scenarios.
pub(crate) const BID: Work = 5;
pub(crate) const SCENARIO_BID: Work = 8;
/// A look at an open pair in a sweep of propagation, in a rounding, or as a second choice.
pub(crate) const OPEN_PAIR: Work = 15;
/// What a node's `Task::work` counts.
pub(crate) const PIVOT_ON_A_ROW: Work = 35;
/// To price an allocation, for each buyer and item.
pub(crate) const PRICING: Work = 30;
/// A look at a bidder of an item while items are withheld.
pub(crate) const BIDDER: Work = 2;
/// With copies: a look at a pair in a sweep over a box, and in pricing an allocation.
pub(crate) const PAIR_IN_A_BOX: Work = 30;
pub(crate) const PAIR_IN_PRICING: Work = 5;
