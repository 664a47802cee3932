//! Follows the bounds of a run: for the monitor, the trace and the gap.

use std::sync::{Mutex, MutexGuard, PoisonError};

use robust_pricing_model::Decimal;

use super::ending::Ending;
use super::gap::Gap;
use super::monitor::Monitor;
use super::settings::Settings;
use super::status::Status;
use super::trace::TraceRow;

pub(super) struct Watch {
    pub monitor: Monitor,
    gap: Option<Gap>,
    is_traced: bool,
    /// Only the last, unless the run is traced.
    rows: Mutex<Vec<TraceRow>>,
}

impl Watch {
    pub fn new(settings: &Settings) -> Self {
        Self {
            monitor: settings.monitor.clone(),
            gap: settings.gap,
            is_traced: settings.trace,
            rows: Mutex::default(),
        }
    }

    /// Adds a row for each bound that is better than those so far, and ends the run if they are within the gap.
    pub fn report(
        &self,
        steps: [&'static str; 2],
        [lower, upper]: [Decimal; 2],
        objective: Decimal,
        ending: &Ending,
    ) {
        let known = self.last_bounds();
        let [lower, upper] = known.map_or([lower, upper], |known| [lower.max(known[0]), upper.min(known[1])]);
        if let Some([_, before]) = known.filter(|_| steps[0] != steps[1]) {
            self.add_row(steps[0], [lower, before], ending);
        }
        self.add_row(steps[1], [lower, upper], ending);
        if self.gap.is_some_and(|gap| gap.is_reached(lower, upper, objective)) {
            ending.cut_off(Status::GapLimit);
        }
    }

    /// The trace, if it was asked for, with the `bounds` of the answer last.
    pub fn close(&self, bounds: [Decimal; 2], ending: &Ending) -> Vec<TraceRow> {
        self.add_row("answer", bounds, ending);
        if self.is_traced { self.rows().clone() } else { Vec::new() }
    }

    fn rows(&self) -> MutexGuard<'_, Vec<TraceRow>> {
        self.rows.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn last_bounds(&self) -> Option<[Decimal; 2]> {
        self.rows().last().map(|row| [row.lower, row.upper])
    }

    fn add_row(&self, step: &'static str, bounds @ [lower, upper]: [Decimal; 2], ending: &Ending) {
        if self.last_bounds() == Some(bounds) {
            return;
        }
        let row = TraceRow { work: ending.work_so_far(), seconds: ending.seconds(), step, lower, upper };
        self.monitor.show(&row);
        if !self.is_traced {
            self.rows().clear();
        }
        self.rows().push(row);
    }
}
