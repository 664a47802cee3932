//! What an engine maximises: a kernel's objective, less the worst of some cuts.

use robust_pricing_model::{Allocation, Kernel, Market, Money, Priced, Score};

use crate::cut::Cut;

/// Maximise the kernel's objective plus the least, over the cuts, of `rate` x bonuses - ceiling.
///
/// With the cuts of step 2 that is minus the regret. Cuts are only ever added.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub kernel: Kernel,
    pub cuts: Vec<Cut>,
    /// The rival's kernel, if an engine may derive more cuts from it.
    pub rival: Option<Kernel>,
    /// What one tick of a bonus counts in the objective.
    pub rate: Score,
    /// The *grain*: every valuation and term, and so every objective value, is a multiple of this.
    pub grain: Score,
    /// The greatest valuation, or 1.
    pub top: Money,
}

impl Goal {
    /// The kernel's objective alone.
    pub fn new(market: &Market, kernel: Kernel) -> Self {
        let valuations = market.valuations();
        let (rate, top) = (kernel.welfare.per_revenue(), valuations.high.greatest().max(Money::TICK));
        Self { rival: None, kernel, cuts: vec![Cut::NONE], rate, grain: market.grain().wide(), top }
    }

    /// How many pairs of a buyer and an item there are to look at.
    pub fn pairs(&self) -> usize {
        self.kernel.high.amounts().len()
    }

    /// The greatest valuation as a score. Linear programs count in this unit.
    pub fn unit(&self) -> Score {
        self.top.wide() * self.kernel.welfare.per_revenue()
    }

    /// The *margin*: what `cut` adds to the kernel's objective for `allocation`.
    pub fn margin(&self, cut: &Cut, allocation: &Allocation) -> Score {
        allocation.pairs().map(|pair| cut.bonus(pair).wide()).sum::<Score>() * self.rate - cut.ceiling
    }

    /// The position of the cut that is worst for `allocation`.
    pub fn binding_cut(&self, allocation: &Allocation) -> usize {
        (0..self.cuts.len()).min_by_key(|&cut| self.margin(&self.cuts[cut], allocation)).unwrap_or(0)
    }

    pub fn score(&self, priced: &Priced) -> Score {
        priced.value + self.cuts.iter().map(|cut| self.margin(cut, &priced.allocation)).min().unwrap_or(0)
    }

    /// The greatest objective value that is at most `bound`.
    pub fn round_down(&self, bound: Score) -> Score {
        bound - bound.rem_euclid(self.grain)
    }
}
