//! Runs HiGHS on a thread of its own.
//!
//! HiGHS looks at the clock and at interrupts rarely, and not at all in its sub-problems. So it
//! reports its progress as it goes, and a caller who must stop takes that and leaves it behind.

use std::ffi::{c_char, c_int, c_void};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use good_lp::{Constraint, Expression, ProblemVariables, SolverModel};
use highs::{HighsModelStatus, HighsSolutionStatus};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use crate::highs_threads::{self, POLL, is_exiting};
use crate::stop_rule::StopRule;

/// How long HiGHS is given to end by itself once it should.
const GRACE: Duration = Duration::from_millis(100);

pub(super) struct Problem {
    pub variables: ProblemVariables,
    pub constraints: Vec<Constraint>,
    pub objective: Expression,
    /// Whether small differences matter. Presolve, and the default tolerance, each lose optima then.
    pub is_strict: bool,
}

#[derive(Clone, Default)]
pub(super) struct Report {
    pub values: Option<Vec<f64>>,
    pub bound: Option<f64>,
    /// Whether HiGHS ended by itself, be it in failure.
    pub is_finished: bool,
}

/// What the two threads share.
struct Watch {
    stop: Arc<dyn StopRule>,
    report: Mutex<Report>,
}

impl Watch {
    fn report(&self) -> MutexGuard<'_, Report> {
        self.report.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Building a large problem takes seconds too, so that is also done on the other thread.
pub(super) fn maximise(build: impl FnOnce() -> Problem + Send + 'static, stop: Arc<dyn StopRule>) -> Report {
    let failure = || Report { is_finished: true, ..Report::default() };
    let watch = Arc::new(Watch { stop: stop.clone(), report: Mutex::default() });
    let (sender, receiver) = mpsc::channel();
    let shared = watch.clone();
    let work = move || drop(sender.send(solve(build(), &shared)));
    let Some(thread) = highs_threads::start(work) else {
        return failure();
    };
    loop {
        let is_due = stop.is_due();
        match receiver.recv_timeout(if is_due { GRACE } else { POLL }) {
            Ok(report) => {
                let report = report.unwrap_or_else(failure);
                // HiGHS's own clock may be a little ahead, and the stopping rule must learn that the time is up.
                while !report.is_finished && !stop.is_due() && !is_exiting() && stop.remaining().is_some() {
                    std::thread::sleep(POLL);
                }
                return report;
            }
            Err(RecvTimeoutError::Disconnected) => return failure(),
            Err(RecvTimeoutError::Timeout) if is_due => {
                highs_threads::leave_behind(thread);
                return watch.report().clone();
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

/// None if HiGHS fails.
fn solve(problem: Problem, watch: &Watch) -> Option<Report> {
    let Problem { variables, constraints, objective, is_strict } = problem;
    let mut model =
        variables.maximise(objective).using(good_lp::highs).with_all(constraints).try_into_inner().ok()?;
    if watch.stop.is_due() || is_exiting() {
        return Some(Report::default());
    }
    model.make_quiet();
    model.set_option("threads", 1);
    model.set_option("mip_rel_gap", 0.0);
    if is_strict {
        model.set_option("presolve", "off");
        model.set_option("mip_feasibility_tolerance", 1e-9);
        // Without presolve, this heuristic would be most of the time of a small problem.
        model.set_option("mip_heuristic_run_feasibility_jump", false);
    }
    if let Some(remaining) = watch.stop.remaining() {
        model.set_option("time_limit", remaining.as_secs_f64().max(1e-3));
    }
    let solved = solve_watched(model, watch)?;
    let is_finished = match solved.status() {
        HighsModelStatus::Optimal => true,
        HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => false,
        _ => return None,
    };
    let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    // Stopped before it has solved a relaxation, HiGHS has no bound to give.
    let has_bound = is_finished || solved.simplex_iteration_count() > 0;
    Some(Report {
        values: has_solution.then(|| solved.get_solution().columns().to_vec()),
        bound: solved
            .double_info_value(c"mip_dual_bound")
            .ok()
            .filter(|bound| has_bound && bound.is_finite()),
        is_finished,
    })
}

/// Solves with a callback that records progress and passes an interrupt on. The `highs` crate offers none.
#[allow(unsafe_code)]
fn solve_watched(mut model: highs::Model, watch: &Watch) -> Option<highs::SolvedModel> {
    unsafe extern "C" fn observe(
        kind: c_int,
        _: *const c_char,
        progress: *const HighsCallbackDataOut,
        reply: *mut HighsCallbackDataIn,
        watch: *mut c_void,
    ) {
        // SAFETY: HiGHS passes null or valid records, and the pointer that it was given below.
        let (progress, reply, watch) =
            unsafe { (progress.as_ref(), reply.as_mut(), watch.cast::<Watch>().as_ref()) };
        let (Some(progress), Some(watch)) = (progress, watch) else { return };
        if kind == highs_sys::kHighsCallbackMipImprovingSolution {
            if !progress.mip_solution.is_null() {
                // SAFETY: with a new solution, the record points to that many values.
                let values = unsafe {
                    std::slice::from_raw_parts(progress.mip_solution, progress.mip_solution_size as usize)
                };
                watch.report().values = Some(values.to_vec());
            }
        } else if let Some(reply) = reply {
            if progress.mip_total_lp_iterations > 0 && progress.mip_dual_bound.is_finite() {
                watch.report().bound = Some(progress.mip_dual_bound);
            }
            reply.user_interrupt = (watch.stop.is_due() || is_exiting()).into();
        }
    }
    // SAFETY: the model is live. HiGHS calls back only within `try_solve`, which `watch` outlives, and never changes it.
    unsafe {
        highs_sys::Highs_setCallback(
            model.as_mut_ptr(),
            Some(observe),
            std::ptr::from_ref(watch).cast_mut().cast(),
        );
        highs_sys::Highs_startCallback(model.as_mut_ptr(), highs_sys::kHighsCallbackMipInterrupt);
        highs_sys::Highs_startCallback(model.as_mut_ptr(), highs_sys::kHighsCallbackMipImprovingSolution);
    }
    model.try_solve().ok()
}

#[allow(unsafe_code)]
pub fn highs_version() -> String {
    // SAFETY: these functions return constants.
    let parts = unsafe {
        [highs_sys::Highs_versionMajor(), highs_sys::Highs_versionMinor(), highs_sys::Highs_versionPatch()]
    };
    parts.map(|part| part.to_string()).join(".")
}

/// The optimum of the model in a file, as HiGHS's own reader understands it. Tests hold written files to it.
#[allow(unsafe_code)]
pub fn optimum_of_file(path: &std::path::Path) -> Option<f64> {
    let path = std::ffi::CString::new(path.to_str()?).ok()?;
    let mut model = highs::RowProblem::default().optimise(highs::Sense::Minimise);
    model.make_quiet();
    model.set_option("threads", 1);
    model.set_option("mip_rel_gap", 0.0);
    // SAFETY: the model is live, and the path ends in a zero.
    if unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), path.as_ptr()) } == highs_sys::STATUS_ERROR {
        return None;
    }
    let solved = model.try_solve().ok()?;
    (solved.status() == HighsModelStatus::Optimal).then(|| solved.objective_value())
}
