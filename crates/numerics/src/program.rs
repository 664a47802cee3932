//! A mixed-integer program whose data HiGHS can tell apart, and the bound that it then gives.
//!
//! HiGHS works to tolerances, and treats amounts that differ by less as equal. Near such ties it
//! cuts off solutions, or calls a feasible model infeasible. So it never sees one: every amount is a
//! whole number of steps, and a step is far above the tolerances. Where a tick would be too fine a
//! step, the caller rounds each amount in the direction that keeps every solution.

use good_lp::{Constraint, ProblemVariables, Variable, VariableDefinition};

use crate::claim::Claim;
#[cfg(feature = "highs")]
use crate::highs::{self, Problem, Report};
#[cfg(feature = "highs")]
use crate::stop_rule::StopRule;

/// The most steps in an amount. With five million, HiGHS has cut off optima even under its strict options.
pub const MOST_STEPS: i128 = 100_000;
/// Up to this many, its default tolerance of 1e-6 on a whole number is a hundredth of a step.
const PLAIN_STEPS: i128 = 10_000;
/// A model with more nonzeros would take gigabytes.
pub const MOST_NONZEROS: usize = 25_000_000;

/// How ticks become the numbers of a model.
#[derive(Clone, Copy)]
pub struct Grid {
    /// The ticks in one step.
    step: i128,
    /// Whether no amount needs rounding.
    pub is_exact: bool,
    is_strict: bool,
    /// How many amounts the objective adds up, at most.
    terms: usize,
}

impl Grid {
    /// For amounts up to `top` that are all multiples of `grain`.
    pub fn new(top: impl Into<i128>, grain: i128, terms: usize) -> Self {
        let top = top.into();
        let step = grain * ceiling(top / grain, MOST_STEPS).max(1);
        Self { step, is_exact: step == grain, is_strict: top / step > PLAIN_STEPS, terms }
    }

    /// For another solver, which is given the amounts as they are.
    pub fn exact(grain: i128) -> Self {
        Self { step: grain, is_exact: true, is_strict: false, terms: 0 }
    }

    /// The amount on the grid, not below it.
    pub fn up(self, ticks: impl Into<i128>) -> f64 {
        ceiling(ticks.into(), self.step) as f64
    }

    /// The amount on the grid, not above it.
    pub fn down(self, ticks: impl Into<i128>) -> f64 {
        ticks.into().div_euclid(self.step) as f64
    }

    /// The amount as it is, between two steps if need be. Only for a first guess.
    pub fn share(self, ticks: impl Into<i128>) -> f64 {
        ticks.into() as f64 / self.step as f64
    }

    /// A bound of HiGHS's in ticks times `scale`, with its tolerances added.
    fn widened(self, bound: f64, scale: i128) -> i128 {
        let slack = 1e-5 * self.terms as f64 + 1e-9 * bound.abs();
        ((bound + slack) * self.step as f64 * scale as f64).floor() as i128
    }
}

fn ceiling(amount: i128, step: i128) -> i128 {
    -(-amount).div_euclid(step)
}

/// A maximisation problem under construction.
#[derive(Default)]
pub struct Program {
    pub(super) variables: ProblemVariables,
    pub(super) constraints: Vec<Constraint>,
}

/// What came of a program. If HiGHS fails, that is nothing.
pub struct Optimum {
    /// The values of the variables, in the order of their creation; none without a solution.
    pub values: Option<Vec<f64>>,
    pub claim: Claim,
    /// Whether HiGHS ended by itself.
    pub is_finished: bool,
}

impl Program {
    pub fn add(&mut self, definition: VariableDefinition) -> Variable {
        self.variables.add(definition)
    }

    pub fn require(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
    }

    /// Maximises the objective that `build` returns, which has no constant. The bound is in ticks times `scale`.
    #[cfg(feature = "highs")]
    pub fn maximise(
        grid: Grid,
        scale: i128,
        stop: &(impl StopRule + Clone + 'static),
        build: impl FnOnce() -> (Self, good_lp::Expression) + Send + 'static,
    ) -> Optimum {
        let problem = move || {
            let (Self { variables, constraints }, objective) = build();
            Problem { variables, constraints, objective, is_strict: grid.is_strict }
        };
        let Report { values, bound, is_finished } =
            highs::maximise(problem, std::sync::Arc::new(stop.clone()));
        Optimum { values, claim: Claim::new(bound.map(|bound| grid.widened(bound, scale))), is_finished }
    }
}

#[cfg(all(test, feature = "highs"))]
mod tests {
    use good_lp::{Expression, variable};

    use super::*;

    #[test]
    fn a_failure_of_highs_is_no_solution_and_no_bound() {
        let infeasible = || {
            let mut program = Program::default();
            let x = program.add(variable().binary());
            program.require(Expression::from(x).geq(2));
            (program, x.into())
        };
        let optimum = Program::maximise(Grid::new(1, 1, 1), 1, &|| false, infeasible);
        assert!(
            optimum.is_finished
                && optimum.values.is_none()
                && optimum.claim.unless_below(i128::MIN).is_none()
        );
    }
}
