//! What ends a run: its limits, or an interrupt. Nothing else in a search reads the clock.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use robust_pricing_model::Decimal;

use super::monitor::Monitor;
use super::status::Status;
use super::work::{UNIT, Work};

/// Users see work with so many decimals, and each checkpoint has a figure of its own at that precision.
const DECIMALS: u32 = 6;
const STEP: Work = UNIT / 10u64.pow(DECIMALS);

pub(super) enum Clock {
    None,
    Deadline(Instant),
    /// A test's own, which tells whether the time is up.
    Mock(Arc<dyn Fn() -> bool + Send + Sync>),
}

pub(super) struct Ending {
    start: Instant,
    clock: Clock,
    monitor: Monitor,
    limit: Work,
    spent: AtomicU64,
    /// Why the run was cut off, and at what work. All threads learn of it from here, so no work up to that was affected.
    cut: OnceLock<(Status, Work)>,
}

impl Ending {
    /// Starts the clock.
    pub fn new(time_limit: Option<Duration>, work_limit: Option<Decimal>, monitor: Monitor) -> Self {
        let start = Instant::now();
        let clock =
            time_limit.and_then(|limit| start.checked_add(limit)).map_or(Clock::None, Clock::Deadline);
        let steps = work_limit.and_then(|limit| limit.round(DECIMALS).units_at(DECIMALS));
        let steps = steps.and_then(|steps| Work::try_from(steps.max(0)).ok());
        let limit = steps.map_or(Work::MAX, |steps| steps.saturating_mul(STEP));
        Self { start, clock, monitor, limit, spent: 0.into(), cut: OnceLock::new() }
    }

    pub fn with_clock(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    #[inline]
    pub fn spend(&self, work: Work) {
        self.spent.fetch_add(work, Ordering::Relaxed);
    }

    pub fn spent(&self) -> Work {
        self.spent.load(Ordering::Relaxed)
    }

    /// Once true it stays so.
    pub fn is_over(&self) -> bool {
        let status = match &self.clock {
            _ if self.cut.get().is_some() => return true,
            _ if self.spent() > self.limit => Status::WorkLimit,
            _ if self.monitor.is_interrupted() => Status::Interrupted,
            Clock::Deadline(deadline) if Instant::now() >= *deadline => Status::TimeLimit,
            Clock::Mock(is_up) if is_up() => Status::TimeLimit,
            _ => return false,
        };
        self.cut_off(status);
        true
    }

    /// Its work is then at least that of the last checkpoint, and less than that of the next.
    pub fn cut_off(&self, status: Status) {
        self.cut.get_or_init(|| (status, self.spent().min(self.limit) / STEP * STEP));
    }

    /// Gives a checkpoint its figure, while no other thread works. False if the run ends before it.
    pub fn pass_checkpoint(&self) -> bool {
        if self.is_over() {
            return false;
        }
        self.spend(STEP - self.spent() % STEP);
        if self.spent() > self.limit {
            self.cut_off(Status::WorkLimit);
        }
        self.cut.get().is_none()
    }

    pub fn cause(&self) -> Option<Status> {
        self.cut.get().map(|cut| cut.0)
    }

    /// A work limit under which a run passes the same checkpoints as this one has.
    pub fn work(&self) -> Decimal {
        Decimal::new(self.counted().div_ceil(STEP).into(), DECIMALS)
    }

    /// The same rounded down, so that no later cut can have less.
    pub fn work_so_far(&self) -> Decimal {
        Decimal::new((self.counted() / STEP).into(), DECIMALS)
    }

    fn counted(&self) -> Work {
        self.cut.get().map_or(self.spent().min(self.limit), |cut| cut.1)
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    pub fn time_left(&self) -> Option<Duration> {
        let Clock::Deadline(deadline) = self.clock else { return None };
        Some(deadline.saturating_duration_since(Instant::now()))
    }
}
