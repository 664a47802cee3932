//! The greatest guaranteed revenue at frozen prices: the seller's problem alone, with no rival.

use robust_pricing_model::{Kernel, Term};

use super::run::{Answer, Run};
use crate::goal::{Cut, Goal};
use crate::interface::error::Result;
use crate::solver::Solver;

pub(super) fn solve(run: &Run) -> Result<Answer> {
    let valuations = run.market.valuations();
    let watch = |solver: &Solver| run.report(solver.best().score, solver.bound());
    let (lower, (priced, upper), goal) = if run.market.is_known() && !run.market.terms().has(Term::Budget) {
        let solved = run.solve_known(valuations.low.clone(), watch)?;
        (solved.0.value, solved, None)
    } else {
        let mut goal = Goal::new(run.market, Kernel::frozen(run.market, run.welfare));
        if run.market.is_scenario_set() && run.welfare.per_welfare() > 0 {
            // What the buyers value above the lows is welfare, and only its least total is guaranteed.
            goal.rate = run.welfare.per_welfare();
            goal.cuts =
                valuations.scenarios.iter().map(|values| Cut::from_scenario(run.market, values, 0)).collect();
        }
        let mut solver = run.solver_for(goal)?;
        solver.finish(run.stop, watch)?;
        (solver.best().score, (solver.best().priced.clone(), solver.bound()), Some(solver.goal().clone()))
    };
    Ok(Answer { priced, lower, upper, claimed: None, worst: None, cuts: 0, goal, is_cut_short: false })
}
