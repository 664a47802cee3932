//! The kernel as a mixed-integer program: for HiGHS in `engine`, and for any other solver through `export`.

#[cfg(feature = "highs")]
pub(super) mod engine;
#[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "`export` needs only a part"))]
pub(super) mod formulations;
