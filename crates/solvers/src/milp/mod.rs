//! The kernel as a mixed-integer program: for HiGHS in `engine`, and for any other solver through `export`.

#[cfg(feature = "highs")]
pub(crate) mod engine;
#[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "`export` needs only a part"))]
pub(crate) mod formulations;
