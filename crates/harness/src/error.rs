//! Why an experiment or a report could not be carried out.

/// A refusal, or a failure to store a result.
#[derive(Debug, thiserror::Error)]
pub enum HarnessError {
    /// An experiment, market or result file is at fault.
    #[error(transparent)]
    Input(#[from] robust_pricing_library::ReadError),
    /// The request cannot be met as it stands.
    #[error("{0}")]
    Refused(String),
    /// A result could not be stored.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

pub(crate) type Result<T, E = HarnessError> = std::result::Result<T, E>;
