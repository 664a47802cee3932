//! The `milp` and `milp-tight` engines: the kernel as a mixed-integer program on HiGHS.
//!
//! Only the allocation that comes back is trusted. It is priced in integers like any other.

mod formulations;

use robust_pricing_model::{Allocation, Buyer, Id, Item};

use self::formulations::Model;
use super::engine::{Maximiser, Scored, Step};
use super::goal::Goal;
use super::without_envy::{matching_bound, repair};
use crate::error::SolveError;
use crate::numerics::program::{Grid, MOST_NONZEROS, Program};
use crate::stop::Stop;

#[derive(Clone, Copy)]
pub(crate) enum Formulation {
    Printed,
    Tight,
}

impl Maximiser for Formulation {
    fn advance(&mut self, goal: &Goal, best: &Scored, stop: &Stop) -> Result<Step, SolveError> {
        let kernel = &goal.kernel;
        let (buyers, items) = (kernel.buyers(), kernel.items());
        let nonzeros = buyers
            * items
            * (buyers + if kernel.has_relief() { 5 * items } else { 0 })
            * if matches!(self, Self::Tight) && !kernel.is_separable() { 3 } else { 1 };
        if nonzeros > MOST_NONZEROS {
            return Err(SolveError::Unsuitable(format!(
                "{buyers} buyers and {items} items are too many for a MILP; choose the engine `search`"
            )));
        }
        let mut step = Step::default();
        if !stop.is_due() {
            let (formulation, own_goal) = (*self, goal.clone());
            let grid = Grid::new(goal.top, goal.grain, items);
            let optimum = Program::maximise(grid, kernel.welfare.per_revenue(), stop, move || {
                let mut model = Model::new(&own_goal, grid);
                let objective = match formulation {
                    _ if own_goal.kernel.has_relief() => model.frozen(),
                    Self::Printed => model.printed(),
                    Self::Tight => model.tight(),
                };
                model.with_cuts(objective)
            });
            if let Some(values) = optimum.values {
                // The first variables are Q, item by item.
                let buyer_of = |item: Item| {
                    Buyer::all(buyers).find(|buyer| values[item.index() * buyers + buyer.index()] > 0.5)
                };
                step.found.push(repair(kernel, Item::all(items).map(buyer_of).collect::<Allocation>(), stop));
            }
            (step.claim, step.is_exhausted) = (optimum.claim, optimum.is_finished);
        }
        // A matching gives a bound that holds whatever HiGHS says, and a solution to test its claim on.
        let (matching, bound) =
            matching_bound(kernel, &goal.cuts[goal.binding_cut(&best.priced.allocation)], None, stop);
        step.found.push(repair(kernel, matching.allocation, stop));
        step.bound = bound;
        Ok(step)
    }

    fn restart(&mut self) {}
}
