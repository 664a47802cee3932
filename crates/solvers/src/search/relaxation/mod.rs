//! The linear relaxation of a node, and two methods that solve it in floating point.
//!
//! Nothing here is trusted. Its duals are only a suggestion, which `lagrangian` turns into a proven bound.

pub(super) mod breakpoints;
mod by_pdhg;
mod by_simplex;
pub(super) mod lp_method;
pub(super) mod master;
