//! Hands a good_lp model to HiGHS, with the options that a proof needs, and reads back a bound.

use std::ffi::{c_char, c_int, c_void};

use good_lp::{Constraint, Expression, ProblemVariables, SolverModel, Variable, VariableDefinition};
use highs::{HighsModelStatus, HighsSolutionStatus};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};
use robust_pricing_model::{Money, Score};

use crate::SolveError;
use crate::stop::Stop;

/// Amounts are scaled down to this, to stay where HiGHS's tolerances mean something.
pub(crate) const GREATEST_COEFFICIENT: f64 = 1e5;
/// A model with more nonzeros would take gigabytes, and HiGHS could not be stopped in time.
pub(crate) const MOST_NONZEROS: usize = 25_000_000;

/// A maximisation problem under construction.
pub(crate) struct Program {
    variables: ProblemVariables,
    constraints: Vec<Constraint>,
    /// Ticks in one unit of the model.
    unit: f64,
    /// How many amounts the objective adds up, at most.
    terms: usize,
}

/// What HiGHS returned.
pub(crate) struct Outcome {
    /// The values of the variables, in the order of their creation; none without a solution.
    pub values: Option<Vec<f64>>,
    /// No solution has a greater objective, in ticks times the scale asked for.
    pub bound: Option<Score>,
    /// Whether HiGHS ended by itself.
    pub is_finished: bool,
}

impl Program {
    pub fn new(top: Money, terms: usize) -> Self {
        let unit = (top.0 as f64 / GREATEST_COEFFICIENT).max(1.0);
        Self { variables: ProblemVariables::new(), constraints: Vec::new(), unit, terms }
    }

    /// Ticks in the unit of the model.
    pub fn amount(&self, ticks: Money) -> f64 {
        self.total(ticks.wide())
    }

    pub fn total(&self, ticks: Score) -> f64 {
        ticks as f64 / self.unit
    }

    pub fn add(&mut self, definition: VariableDefinition) -> Variable {
        self.variables.add(definition)
    }

    pub fn require(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
    }

    /// Maximises `objective`, which has no constant. The bound is multiplied by `scale`.
    pub fn maximise(self, objective: Expression, scale: Score, stop: &Stop) -> Result<Outcome, SolveError> {
        let failed = |cause: &dyn std::fmt::Debug| SolveError::Highs(format!("{cause:?}"));
        let problem = self.variables.maximise(objective).using(good_lp::highs).with_all(self.constraints);
        let mut model = problem.try_into_inner().map_err(|cause| failed(&cause))?;
        model.make_quiet();
        model.set_option("threads", 1);
        model.set_option("mip_rel_gap", 0.0);
        if let Some(remaining) = stop.remaining() {
            model.set_option("time_limit", remaining.as_secs_f64().max(1e-3));
        }
        let solved = solve_until(model, stop).map_err(|cause| failed(&cause))?;
        let is_finished = match solved.status() {
            HighsModelStatus::Optimal => true,
            HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => false,
            status => return Err(failed(&status)),
        };
        // The tolerances are added to the bound. With very many ticks they exceed one, and nothing is proved.
        let widen =
            |bound: f64| (bound + 1e-5 * self.terms as f64 + 1e-9 * bound.abs()) * self.unit * scale as f64;
        let bound = solved.double_info_value(c"mip_dual_bound").ok().filter(|bound| bound.is_finite());
        let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        Ok(Outcome {
            values: has_solution.then(|| solved.get_solution().columns().to_vec()),
            // Stopped before it has solved a relaxation, HiGHS has no bound to give.
            bound: bound
                .filter(|_| is_finished || solved.simplex_iteration_count() > 0)
                .map(|bound| widen(bound).floor() as Score),
            is_finished,
        })
    }
}

/// Solves with a callback that passes an interrupt on. The `highs` crate offers none.
#[allow(unsafe_code)]
fn solve_until(mut model: highs::Model, stop: &Stop) -> Result<highs::SolvedModel, highs::HighsStatus> {
    unsafe extern "C" fn ask(
        _: c_int,
        _: *const c_char,
        _: *const HighsCallbackDataOut,
        reply: *mut HighsCallbackDataIn,
        stop: *mut c_void,
    ) {
        // SAFETY: HiGHS passes null or a valid reply, and the pointer that it was given below.
        if let (Some(reply), Some(stop)) = unsafe { (reply.as_mut(), stop.cast::<Stop>().as_ref()) } {
            reply.user_interrupt = stop.is_due().into();
        }
    }
    // SAFETY: the model is live. HiGHS calls back only within `try_solve`, which `stop` outlives, and only reads it.
    unsafe {
        highs_sys::Highs_setCallback(
            model.as_mut_ptr(),
            Some(ask),
            std::ptr::from_ref(stop).cast_mut().cast(),
        );
        highs_sys::Highs_startCallback(model.as_mut_ptr(), highs_sys::kHighsCallbackMipInterrupt);
    }
    model.try_solve()
}

#[allow(unsafe_code)]
pub(crate) fn version() -> String {
    // SAFETY: these functions return constants.
    unsafe {
        format!(
            "{}.{}.{}",
            highs_sys::Highs_versionMajor(),
            highs_sys::Highs_versionMinor(),
            highs_sys::Highs_versionPatch()
        )
    }
}
