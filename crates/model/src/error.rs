//! The refusal of a market or a setting, and a rule that sales break.

/// Why a market or a setting was refused. The message names the cure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct MarketError {
    message: String,
    origins: Option<(u32, u32)>,
}

impl MarketError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), origins: None }
    }

    pub(crate) fn between(self, first: u32, second: u32) -> Self {
        Self { origins: Some((first, second)), ..self }
    }

    /// The origins of two entries that contradict each other.
    #[doc(hidden)]
    pub fn origins(&self) -> Option<(u32, u32)> {
        self.origins
    }
}

/// A broken rule, in words that name the buyer and the items.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(pub(crate) String);
