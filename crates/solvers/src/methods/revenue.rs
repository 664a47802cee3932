//! The greatest guaranteed revenue at frozen prices: the seller's problem alone, with no rival.

use robust_pricing_model::{Kernel, Term};

use super::run::{Answer, Run};
use crate::cut::Cut;
use crate::engine::Scored;
use crate::goal::Goal;
use crate::interface::error::Result;

pub(super) fn solve(run: &Run) -> Result<Answer> {
    let valuations = run.market.valuations();
    let watch = |steps, value, bound| run.report_profit(steps, value, bound);
    let (kept, goal) = if run.market.is_known() && !run.market.terms().has(Term::Budget) {
        (run.solve_known(valuations.low.clone(), watch)?, None)
    } else {
        let mut goal = Goal::new(run.market, Kernel::frozen(run.market, run.welfare));
        if run.market.is_scenario_set() && run.welfare.per_welfare() > 0 {
            // What the buyers value above the lows is welfare, and only its least total is guaranteed.
            goal.rate = run.welfare.per_welfare();
            goal.cuts =
                valuations.scenarios.iter().map(|values| Cut::from_scenario(run.market, values, 0)).collect();
        }
        let mut solver = run.solver_for(goal)?;
        let kept = solver.finish(run.stop, |kept| watch(kept.steps, kept.best.score, kept.bound))?;
        (kept, Some(solver.goal().clone()))
    };
    let Scored { priced, score } = kept.best;
    Ok(Answer { priced, lower: score, upper: kept.bound, claimed: None, worst: None, cuts: 0, goal })
}
