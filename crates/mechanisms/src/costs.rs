//! What each kind of step counts for, in about nanoseconds. `make claims ONLY=work` shows how well they fit.
//!
//! They shape the course of a long search, so a change here changes the `work` of every result.

use robust_pricing_solvers::Work;

/// A local search's look at a pair.
pub(crate) const LOOK: Work = 10;
/// A flow's look at an arc: for sell-out prices, and for the worst outcome, whose nodes do more beside it.
pub(crate) const ARC: Work = 5;
pub(crate) const ADVERSARYS_ARC: Work = 8;
/// To set a problem up, for each pair.
pub(crate) const SET_UP: Work = 30;
/// To sort buyers into kinds, for each wanted pair. A buyer counts as three more.
pub(crate) const KIND: Work = 50;
/// A look at a pair in the bound over a box.
pub(crate) const PAIR_IN_A_BOX: Work = 20;
/// An entry of the table of an enumeration, and a bundle that it tries.
pub(crate) const TABLE_ENTRY: Work = 5;
pub(crate) const BUNDLE: Work = 100;
/// A slot or a choice of the decomposition, in one pass.
pub(crate) const SLOT: Work = 13;
/// To draw one value.
pub(crate) const DRAW: Work = 20;
/// A buyer's look at an item on the shelf, in a scenario.
pub(crate) const VALUATION: Work = 2;
/// A scenario's part in a move of priority prices, or in their bound.
pub(crate) const SCENARIO: Work = 55;
/// A pair of a reserved offer, in a matching or a reply.
pub(crate) const RANGE: Work = 15;
