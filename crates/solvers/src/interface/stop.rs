//! When to stop, and how many cores to use until then.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use robust_pricing_model::Decimal;
use robust_pricing_numerics::StopRule;

use super::status::Status;

/// Watches and interrupts a solve from another thread. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_interrupted: Arc<AtomicBool>,
    bounds: Mutex<Option<(Decimal, Decimal)>>,
    progress: Mutex<Option<(usize, usize)>>,
}

impl Monitor {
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
}

/// The stopping rule of one whole run.
#[derive(Clone, Debug)]
pub struct Stop {
    deadline: Option<Instant>,
    monitor: Monitor,
    /// Ends the run at the n-th question: a limit that does not depend on the machine, and lets tests stop a run at every point.
    countdown: Option<Arc<AtomicU64>>,
    is_parallel: bool,
    /// Whether its bounds are those of another problem, which the monitor must not show.
    is_silent: bool,
}

impl Stop {
    /// Starts the clock.
    pub fn new(time_limit: Option<Duration>, monitor: Monitor, is_parallel: bool) -> Self {
        let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline, monitor, countdown: None, is_parallel, is_silent: false }
    }

    /// No limit, and one thread.
    pub fn never() -> Self {
        Self::new(None, Monitor::default(), false)
    }

    /// Due at the question after the first `count`, so that a test can stop a run at every point.
    pub fn after_questions(count: u64) -> Self {
        Self { countdown: Some(Arc::new(count.into())), ..Self::never() }
    }

    /// The same rule, with only `share` of the time that remains.
    pub fn share(&self, share: f64) -> Self {
        Self {
            deadline: self.remaining().map(|remaining| Instant::now() + remaining.mul_f64(share)),
            ..self.clone()
        }
    }

    /// The same rule, with no more than `limit` of the time that remains.
    pub fn within(&self, limit: Duration) -> Self {
        let left = self.remaining().map_or(limit, |remaining| remaining.min(limit));
        Self { deadline: Some(Instant::now() + left), ..self.clone() }
    }

    /// For searches on another problem along the way: on one thread, unseen, and until they have asked `questions` times in all.
    pub fn aside(&self, questions: u64) -> Self {
        let countdown = Some(Arc::new(questions.into()));
        Self { countdown, is_parallel: false, is_silent: true, ..self.clone() }
    }

    /// For the work that must follow a run however it ends: the same rule or, if less than `grace` is left of it, that long.
    pub fn with_grace(&self, grace: Duration) -> Self {
        if self.monitor.is_interrupted() || self.remaining().is_some_and(|remaining| remaining < grace) {
            return Self::new(Some(grace), Monitor::default(), self.is_parallel);
        }
        self.clone()
    }

    /// The time left, if there is a limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether to stop now.
    pub fn is_due(&self) -> bool {
        let has_run_out = |left: &Arc<AtomicU64>| {
            left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err()
        };
        self.monitor.is_interrupted()
            || self.remaining().is_some_and(|remaining| remaining.is_zero())
            || self.countdown.as_ref().is_some_and(has_run_out)
    }

    /// The status of a run that has ended, with or without a proof.
    pub fn status(&self, is_proven: bool, is_cut_short: bool) -> Status {
        match () {
            () if is_proven => Status::Optimal,
            () if self.monitor.is_interrupted() => Status::Interrupted,
            () if is_cut_short || self.is_due() => Status::TimeLimit,
            () => Status::Unproven,
        }
    }

    /// Shows bounds on the monitor.
    pub fn report(&self, lower: Decimal, upper: Decimal) {
        if !self.is_silent {
            *self.monitor.0.bounds.lock().unwrap_or_else(PoisonError::into_inner) = Some((lower, upper));
        }
    }

    /// Shows a count on the monitor.
    pub fn report_progress(&self, done: usize, all: usize) {
        *self.monitor.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some((done, all));
    }

    /// Runs tasks that would each use all the time. On one thread each gets an equal part of it.
    pub fn map_evenly<T: Send, R: Send>(
        &self,
        tasks: Vec<T>,
        run: impl Fn(T, &Self) -> R + Send + Sync,
    ) -> Vec<R> {
        let counted = (1..=tasks.len()).rev().zip(tasks).collect();
        self.map(counted, |(left, task)| {
            run(task, &self.share(if self.is_parallel { 1.0 } else { 1.0 / left as f64 }))
        })
    }

    /// Runs independent tasks. The results, and their order, do not depend on the number of cores.
    pub fn map<T: Send, R: Send>(&self, tasks: Vec<T>, run: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        if !self.is_parallel || tasks.len() <= 1 {
            return tasks.into_iter().map(run).collect();
        }
        let slots: Vec<_> = tasks.into_iter().map(|task| Mutex::new((Some(task), None))).collect();
        in_parallel(slots.len(), &|position| {
            let (task, result) = &mut *slots[position].lock().unwrap_or_else(PoisonError::into_inner);
            *result = task.take().map(&run);
        });
        slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
    }
}

impl StopRule for Stop {
    fn is_due(&self) -> bool {
        self.is_due()
    }

    fn remaining(&self) -> Option<Duration> {
        self.remaining()
    }
}

/// Not generic, so that rayon's machinery is compiled once and not for each caller.
fn in_parallel(count: usize, run: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(run);
}
