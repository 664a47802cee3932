//! Watching and interrupting a run from outside.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use robust_pricing_model::Decimal;

use super::trace::TraceRow;

/// Watches and interrupts a solve from another thread. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_interrupted: Arc<AtomicBool>,
    bounds: Mutex<Option<(Decimal, Decimal)>>,
    progress: Mutex<Option<(usize, usize)>>,
    listener: Option<fn(&TraceRow)>,
}

impl Monitor {
    /// A monitor that hands each row of the trace to `listener` as soon as there is one, on one of the run's threads.
    pub fn with_listener(listener: fn(&TraceRow)) -> Self {
        Self(Arc::new(Shared { listener: Some(listener), ..Shared::default() }))
    }

    /// Asks the solve to return its best solution so far.
    pub fn interrupt(&self) {
        self.0.is_interrupted.store(true, Ordering::Relaxed);
    }

    /// Whether [`interrupt`](Self::interrupt) has been called.
    pub fn is_interrupted(&self) -> bool {
        self.0.is_interrupted.load(Ordering::Relaxed)
    }

    /// The flag that [`interrupt`](Self::interrupt) sets, for a signal handler.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.0.is_interrupted.clone()
    }

    /// How many of an evaluation's draws are done, and how many there will be; none until some are.
    pub fn progress(&self) -> Option<(usize, usize)> {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The latest lower and upper bound on the optimum, once there are any.
    pub fn bounds(&self) -> Option<(Decimal, Decimal)> {
        *self.0.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn show(&self, row: &TraceRow) {
        *self.0.bounds.lock().unwrap_or_else(PoisonError::into_inner) = Some((row.lower, row.upper));
        self.0.listener.inspect(|listener| listener(row));
    }

    pub(super) fn show_progress(&self, done: usize, all: usize) {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some((done, all));
    }
}
