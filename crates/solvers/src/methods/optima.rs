//! The best solution of each scenario of a set, as far as it is known. Most are never solved to the end.

use std::sync::Arc;

use robust_pricing_model::{Kernel, Matrix, Priced, Score};

use super::run::Run;
use crate::allotments::SCENARIOS;
use crate::interface::error::Result;
use crate::interface::settings::Method;
use crate::solver::{Reached, Solver};

/// What is known of one scenario's optimum.
pub(super) struct Optimum {
    pub values: Arc<Matrix>,
    pub found: Priced,
    pub bound: Score,
    /// Whether more work may bring the two closer.
    pub is_open: bool,
    /// Whether its look was cut short.
    is_hurried: bool,
    /// Its search, kept only once the scenario has mattered.
    solver: Option<Solver>,
}

/// A solution and a bound for each of `scenarios`, whatever the limits.
pub(super) fn first_looks(run: &Run, scenarios: &[Arc<Matrix>]) -> Result<Vec<Optimum>> {
    let (stop, each) = (run.stop.regardless(), SCENARIOS.first_looks / scenarios.len() as u64);
    let look = |values| Optimum::look(&Run { stop: &stop.within(each), ..*run }, values);
    stop.map(scenarios.to_vec(), look).into_iter().collect()
}

/// Looks again at a few of those that were hurried. Returns their positions, each with whether it has a better solution.
pub(super) fn second_looks(run: &Run, optima: &mut [Optimum]) -> Result<Vec<(usize, bool)>> {
    let hurried = optima.iter_mut().enumerate().filter(|(_, optimum)| optimum.is_hurried);
    let look_again = |(position, optimum): (usize, &mut Optimum)| {
        let Optimum { found, bound, is_open, .. } = Optimum::look(run, optimum.values.clone())?;
        (optimum.is_open, optimum.is_hurried) = (is_open, false);
        Ok((position, optimum.take(found, bound)))
    };
    run.stop.map(hurried.take(SCENARIOS.looks_at_once).collect(), look_again).into_iter().collect()
}

impl Optimum {
    pub fn of(values: Arc<Matrix>, Reached { best, bound, is_done, .. }: Reached) -> Self {
        Self { values, found: best.priced, bound, is_open: !is_done, is_hurried: false, solver: None }
    }

    /// The root of the search. A MILP or the heuristic cannot go on where it stopped, and so runs to its end.
    fn look(run: &Run, values: Arc<Matrix>) -> Result<Self> {
        let reached = if run.engine.is_milp() || run.method == Method::Heuristic {
            Reached { is_done: true, ..run.solve_known(values.clone(), |_, _, _| {})? }
        } else {
            let mut solver = run.solver(Kernel::known(run.market, values.clone(), run.welfare))?;
            solver.advance(run.stop)?;
            solver.reached()
        };
        Ok(Self { is_hurried: run.stop.is_due(), ..Self::of(values, reached) })
    }

    /// A slice of its search, if it is open. Returns whether it has a better solution.
    pub fn advance(&mut self, run: &Run) -> Result<bool> {
        let mut solver = match self.solver.take() {
            _ if !self.is_open => return Ok(false),
            Some(solver) => solver,
            None => {
                let mut solver = run.solver(Kernel::known(run.market, self.values.clone(), run.welfare))?;
                solver.offer(self.found.clone());
                solver
            }
        };
        solver.advance(run.stop)?;
        let is_better = self.take(solver.best().priced.clone(), solver.bound());
        self.is_open = !solver.is_done();
        self.solver = self.is_open.then_some(solver);
        Ok(is_better)
    }

    fn take(&mut self, found: Priced, bound: Score) -> bool {
        self.bound = self.bound.min(bound);
        let is_better = found.value > self.found.value;
        if is_better {
            self.found = found;
        }
        is_better
    }
}
