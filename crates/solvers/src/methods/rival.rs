//! Step 4, corrected: the worst case of a seller's solution among intervals, which is the *rival's* problem.
//!
//! The rival picks a scenario and an envy-free solution in it, to earn as much more than the seller as he can.
//! Whatever he sells, the best scenario for him is high on his own pairs and low elsewhere:
//!
//! - Raising a value on one of his pairs raises that price by as much at the same utility, and causes no envy. The
//!   seller gains no more from it than he does.
//! - Lowering any other value can only remove envy, and can only lower what the seller earns.
//!
//! So the scenario need not be searched for, and the rival solves one kernel (`Kernel::rival`), in which a buyer has his
//! high for his own item and his low for all others. On a pair that both sell the width lifts them alike and cancels,
//! so there the rival earns only the low. The step as printed fixes the scenario first, and is in `paper.rs`.

use robust_pricing_model::{Kernel, Priced, Score};

use super::run::{Run, Worst};
use crate::allotments::PAPER;
use crate::cut::Cut;
use crate::interface::error::Result;
use crate::solver::Reached;
use crate::without_envy::matching_bound;

/// A seller's solution, with what the rival has shown about it.
#[derive(Clone)]
pub(super) struct Verdict {
    pub seller: Priced,
    /// The rival's best solution so far.
    pub rival: Priced,
    /// The seller's max regret is at most this. It comes from the rival's *bound*, never its solution.
    pub regret: Score,
}

impl Verdict {
    /// `rival` is aimed at `seller`.
    pub fn new(seller: &Priced, rival: Reached) -> Self {
        Self { seller: seller.clone(), regret: rival.bound - seller.value, rival: rival.best.priced }
    }

    /// The scenario that suits the rival's solution best: high on its pairs and low elsewhere.
    pub fn worst(&self, run: &Run) -> Worst {
        let valuations = run.market.valuations();
        let values = valuations.low.mixed(&valuations.high, self.rival.allocation.pairs());
        // On the pairs that both sell, the high value lifts the two alike.
        let lift = (self.seller.allocation.total(&values) - self.seller.allocation.total(&valuations.low))
            * run.welfare.per_revenue();
        Worst { values, name: None, rival: self.rival.value + lift, own: self.seller.value + lift }
    }
}

impl Run<'_> {
    pub(super) fn rival_kernel(&self, seller: &Priced) -> Kernel {
        Kernel::rival(self.market, &seller.allocation, self.welfare)
    }

    /// A cheap bound on the seller's max regret: the rival earns no more than a best matching.
    pub(super) fn matching_regret(&self, seller: &Priced) -> Score {
        let kernel = self.rival_kernel(seller);
        self.stop.finish(PAPER.grace, |stop| matching_bound(&kernel, &Cut::NONE, None, stop).1) - seller.value
    }

    /// Solves the rival's problem, as far as the limits allow. `watch` is shown the bound on the regret at each checkpoint.
    /// Also tells whether it got to the end.
    pub(super) fn solve_rival(&self, seller: &Priced, watch: impl Fn(Score)) -> Result<(Verdict, bool)> {
        let rival = self
            .solver(self.rival_kernel(seller))?
            .finish(self.stop, |rival| watch(rival.bound - seller.value))?;
        let is_done = rival.is_done;
        Ok((Verdict::new(seller, rival), is_done))
    }
}
