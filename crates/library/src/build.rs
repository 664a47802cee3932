//! What this build of the library is.

use robust_pricing_solvers::Monitor;

/// The version of the library, the binary and the Python package.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Changes with any source code that takes part in computing an answer, so stored answers can be tied to it.
pub fn fingerprint() -> String {
    [
        robust_pricing_model::SOURCE_HASH,
        robust_pricing_numerics::SOURCE_HASH,
        robust_pricing_solvers::SOURCE_HASH,
        robust_pricing_mechanisms::SOURCE_HASH,
        robust_pricing_input::SOURCE_HASH,
        env!("SOURCE_HASH"),
    ]
    .concat()
}

/// The version of HiGHS in this build, if it has one.
pub fn highs_version() -> Option<String> {
    #[cfg(feature = "highs")]
    return Some(robust_pricing_numerics::highs_version());
    #[cfg(not(feature = "highs"))]
    None
}

/// Waits for any HiGHS that a solve on this thread has left running, so that it takes no core or memory from the next.
#[cfg_attr(not(feature = "highs"), allow(unused_variables))]
pub fn wait_for_highs(monitor: &Monitor) {
    #[cfg(feature = "highs")]
    robust_pricing_numerics::wait_for_stragglers(&|| monitor.is_interrupted());
}
