//! Why a solve could not start.

use robust_pricing_model::{MarketError, Message, Spelling, message, set};

/// What a solve gives.
pub type Result<T, E = SolveError> = std::result::Result<T, E>;

/// Why a solve could not start or go on. Running out of time is a [`Status`](crate::Status), not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A MILP engine was asked of a build without HiGHS.
    #[error("this build has no HiGHS; choose the engine `search`, or build with the default feature `highs`")]
    NoHighs,
    /// The settings do not suit each other or the market.
    #[error("{0}")]
    Unsuitable(String),
    /// HiGHS failed. No solve returns this: a failure gives the status `unproven`, with true bounds.
    #[error("HiGHS failed ({0}); try the engine `search`")]
    Highs(String),
}

impl From<MarketError> for SolveError {
    fn from(fault: MarketError) -> Self {
        Self::Unsuitable(fault.to_string())
    }
}

/// The refusal of settings that do not suit each other or the market.
pub fn unsuitable(fault: impl Into<Message>, spelling: Spelling) -> SolveError {
    SolveError::Unsuitable(fault.into().spelt(spelling))
}

/// An answer lists each copy that it sells or reserves, so there must not be too many.
pub fn check_listable(copies: u64) -> Result<(), Message> {
    const MOST: u64 = 5_000_000;
    if copies > MOST {
        let cure = Message::call("mechanism", vec![set("family", "posted")]);
        return Err(message!(
            "the answer would list {copies} copies one by one, and the limit is {MOST}; use {}",
            cure
        ));
    }
    Ok(())
}
