//! The `milp` and `milp-tight` engines: the kernel as a mixed-integer program on HiGHS.
//!
//! Only the allocation that comes back is trusted. It is priced in integers like any other.
//!
//! Where the valuations are finer than HiGHS's grid, its bound is a little too high for a proof. Each
//! allocation that it returns is then left out of the next program by a no-good cut (Balas and Jeroslow, 1972),
//! until the rest are shown to be worse.

use robust_pricing_model::{Allocation, Buyer, Id, Item, Kernel};
use robust_pricing_numerics::{Grid, Optimum, Program};

use super::formulations::{Formulation, Model, check_size};
use crate::engine::{Maximiser, Scored, Step};
use crate::goal::Goal;
use crate::interface::error::{Result, SolveError};
use crate::interface::stop::Stop;
use crate::without_envy::{matching_bound, repair};

/// Near ties make many allocations look alike on the grid. After this many, the bound is left as it is.
const MOST_EXCLUDED: usize = 8;

pub(crate) struct Milp {
    formulation: Formulation,
    /// Allocations that need no bound, since they are priced exactly in every step.
    excluded: Vec<Allocation>,
}

impl Maximiser for Milp {
    fn advance(&mut self, goal: &Goal, best: &Scored, stop: &Stop) -> Result<Step> {
        let kernel = &goal.kernel;
        check_size(kernel, self.formulation)
            .map_err(|fault| SolveError::Unsuitable(format!("{fault}; choose the engine `search`")))?;
        let mut step = Step::by("milp");
        step.found
            .extend(self.excluded.iter().filter_map(|allocation| kernel.price(allocation.clone()).ok()));
        if !stop.is_due() {
            let grid = Grid::new(goal.top, goal.grain, kernel.items());
            let optimum = self.maximise(goal, grid, stop);
            step.claim =
                step.found.iter().fold(optimum.claim, |claim, priced| claim.or_at_least(goal.score(priced)));
            step.is_exhausted = optimum.is_finished;
            if let Some(values) = optimum.values {
                let allocation = allocation_of(kernel, &values);
                if !grid.is_exact && self.excluded.len() < MOST_EXCLUDED {
                    self.excluded.push(allocation.clone());
                    step.is_exhausted = false;
                }
                step.found.push(repair(kernel, allocation, stop));
            }
        }
        // A matching gives a bound that holds whatever HiGHS says, and a solution to test its claim on.
        let (matching, bound) =
            matching_bound(kernel, &goal.cuts[goal.binding_cut(&best.priced.allocation)], None, stop);
        step.found.push(repair(kernel, matching.allocation, stop));
        step.bound = bound;
        Ok(step)
    }

    fn restart(&mut self) {
        self.excluded.clear();
    }
}

impl Milp {
    pub fn new(formulation: Formulation) -> Self {
        Self { formulation, excluded: Vec::new() }
    }

    fn maximise(&self, goal: &Goal, grid: Grid, stop: &Stop) -> Optimum {
        let (formulation, excluded, goal) = (self.formulation, self.excluded.clone(), goal.clone());
        Program::maximise(grid, goal.kernel.welfare.per_revenue(), stop, move || {
            let mut model = Model::new(&goal, grid);
            let objective = model.state(formulation);
            for allocation in &excluded {
                model.exclude(allocation);
            }
            model.with_cuts(objective)
        })
    }
}

/// The first variables are Q, item by item. A sale that its buyer does not want earns nothing and can only cause envy.
fn allocation_of(kernel: &Kernel, values: &[f64]) -> Allocation {
    let buyers = kernel.buyers();
    let buyer_of = |item: Item| {
        Buyer::all(buyers).find(|&buyer| {
            values[item.index() * buyers + buyer.index()] > 0.5 && kernel.is_wanted((buyer, item))
        })
    };
    Item::all(kernel.items()).map(buyer_of).collect()
}
