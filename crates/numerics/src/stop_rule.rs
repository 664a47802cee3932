//! What a long computation asks of its caller.

use std::time::Duration;

/// Says when to stop. Nothing here reads a clock.
pub trait StopRule: Send + Sync {
    fn is_due(&self) -> bool;
    /// The time that is left, for a solver with a clock of its own.
    fn remaining(&self) -> Option<Duration> {
        None
    }
}

impl<F: Fn() -> bool + Send + Sync> StopRule for F {
    fn is_due(&self) -> bool {
        self()
    }
}
