//! Matching, flows, linear programs and mixed-integer programs, with no knowledge of what they are used for.

pub(crate) mod claim;
pub(crate) mod exponential;
pub(crate) mod flow;
pub(crate) mod game;
#[cfg(feature = "highs")]
pub(crate) mod highs;
#[cfg(feature = "highs")]
pub(crate) mod highs_threads;
pub(crate) mod model_file;
pub(crate) mod pdhg;
pub(crate) mod prefix_matrix;
#[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "without HiGHS a program is only written out"))]
pub(crate) mod program;
pub(crate) mod simplex;
pub(crate) mod statistics;
pub(crate) mod top_two;
