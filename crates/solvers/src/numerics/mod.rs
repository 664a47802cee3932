//! Matching, flows, linear programs and mixed-integer programs, with no knowledge of what they are used for.

pub(crate) mod claim;
pub(crate) mod flow;
pub(crate) mod halpern;
#[cfg(feature = "highs")]
pub(crate) mod highs;
pub(crate) mod ladders;
pub(crate) mod matching;
#[cfg(feature = "highs")]
pub(crate) mod program;
pub(crate) mod simplex;
pub(crate) mod transport;
