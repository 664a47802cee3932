//! The `milp` and `milp-tight` engines: the kernel as a mixed-integer program on HiGHS.
//!
//! Only the allocation that comes back is trusted. It is priced in integers like any other.

mod formulations;
pub(crate) mod highs;

use robust_pricing_model::{Allocation, Buyer, Id, Item, Score};

use self::formulations::Model;
use self::highs::MOST_NONZEROS;
use crate::SolveError;
use crate::engine::{Maximiser, Scored, Step, matching_bound, repair};
use crate::goal::Goal;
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
        let mut step = Step { bound: Score::MAX, ..Step::default() };
        if !stop.is_due() {
            let mut model = Model::new(goal);
            let objective = match self {
                _ if kernel.has_relief() => model.frozen(),
                Self::Printed => model.printed(),
                Self::Tight => model.tight(),
            };
            let (program, objective) = model.with_cuts(objective);
            let outcome = program.maximise(objective, kernel.welfare.per_revenue(), stop)?;
            if let Some(values) = outcome.values {
                // The first variables are Q, item by item.
                let buyer_of = |item: Item| {
                    Buyer::all(buyers).find(|buyer| values[item.index() * buyers + buyer.index()] > 0.5)
                };
                step.found.push(repair(kernel, Item::all(items).map(buyer_of).collect::<Allocation>(), stop));
            }
            step.bound = outcome.bound.unwrap_or(step.bound);
            step.is_exhausted = outcome.is_finished;
        }
        if !step.is_exhausted {
            let cut = &goal.cuts[goal.binding_cut(&best.priced.allocation)];
            step.bound = step.bound.min(matching_bound(goal, cut, stop).1);
        }
        Ok(step)
    }

    fn restart(&mut self) {}
}
