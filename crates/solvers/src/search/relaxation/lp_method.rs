//! The choice between the dual simplex method and PDHG for a node's relaxation, and the numbers that differ between them.
//!
//! The simplex method reaches the optimum, but a pivot gets dearer with every row, so rows are added sparingly. An
//! iteration of PDHG hardly does, so it takes many rows at a time and only gets near. The bound is proven either way.

use robust_pricing_model::{Kernel, Score};

/// PDHG takes over from this many envy rows times the number of buyers plus the items that can be sold at once, or after a
/// solve of that many pivots.
const ROWS_PER_MEMBER: usize = 3;
const MOST_PIVOTS: usize = 1000;
/// But small programs stay with the simplex method, and in a large market it would take too many rounds to get there.
const FEWEST_ROWS: usize = 100;
const MOST_ROWS: usize = 400;
/// Values are shares and duals are small amounts, so the primal steps start out longer.
const FIRST_WEIGHT: f32 = 0.15;

#[cfg(test)]
thread_local! {
    /// Lets tests reach PDHG on markets that are small enough to enumerate.
    pub(crate) static IS_EVERY_PROGRAM_LARGE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// How a relaxation is solved. It changes in this order, and a node hands its own down to its children.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LpMethod {
    /// Until the program grows large.
    Simplex,
    /// `weight` balances the primal steps against the dual ones.
    Pdhg { weight: f32 },
    /// For a gap that PDHG is too inexact to close.
    SimplexToTheEnd,
}

pub(crate) struct Tuning {
    /// A sale counts as part of the relaxation's solution above this share.
    pub least_share: f64,
    /// An envy row that is violated by less slows a solve more than it helps; branching does better.
    pub least_violation: f64,
    /// How many envy rows a buyer is given in one round.
    pub rows_per_buyer: usize,
    /// An envy row is dropped after having no effect for more solves than this.
    pub most_idle_rows: u8,
    /// How many columns a buyer is given for each of his envy rows.
    pub columns_per_row: f64,
    /// Every node inherits the root's rows, so even slow progress pays there.
    pub at_the_root: TailingOff,
    pub below_the_root: TailingOff,
}

/// The test for tailing off: a node is split once its last `rounds` have closed less than `share` of its gap.
#[derive(Clone, Copy)]
pub(crate) struct TailingOff {
    pub rounds: usize,
    /// PDHG takes longer to cross a larger market, so it gets one more round for this many items.
    pub items_per_round: usize,
    pub share: f64,
}

impl TailingOff {
    /// Whether a node has tailed off that has so many `items`, this `bound`, and before each round that of its `history`.
    /// If its solution `is_whole`, one side of any split would have it too, so the rounds go on while they gain anything.
    pub fn holds(self, history: &[Score], [bound, target]: [Score; 2], items: usize, is_whole: bool) -> bool {
        let rounds = self.rounds + items / self.items_per_round;
        let Some(round) = history.len().checked_sub(rounds) else { return false };
        let gain = history[round] - bound;
        if is_whole { gain == 0 } else { (gain as f64) < self.share * (history[round] - target + 1) as f64 }
    }
}

const SIMPLEX: Tuning = Tuning {
    least_share: 1e-6,
    least_violation: 0.15,
    rows_per_buyer: 1,
    most_idle_rows: 6,
    columns_per_row: 2.0,
    at_the_root: TailingOff { rounds: 10, items_per_round: usize::MAX, share: 0.03 },
    below_the_root: TailingOff { rounds: 3, items_per_round: usize::MAX, share: 0.25 },
};

const PDHG: Tuning = Tuning {
    least_share: 0.002,
    least_violation: 0.06,
    rows_per_buyer: 8,
    most_idle_rows: 2,
    columns_per_row: 0.6,
    at_the_root: TailingOff { rounds: 4, items_per_round: 16, share: 0.05 },
    below_the_root: TailingOff { rounds: 3, items_per_round: 64, share: 0.25 },
};

impl LpMethod {
    /// The method after the simplex method took `pivots` on a program with so many `envy_rows`.
    pub fn after(self, pivots: usize, envy_rows: usize, kernel: &Kernel) -> Self {
        let sold = kernel.items().min(kernel.demands.values().iter().sum());
        let most_rows = (ROWS_PER_MEMBER * (kernel.buyers() + sold)).clamp(FEWEST_ROWS, MOST_ROWS);
        let is_large = envy_rows > most_rows || pivots >= MOST_PIVOTS;
        #[cfg(test)]
        let is_large = is_large || IS_EVERY_PROGRAM_LARGE.get();
        if is_large && self == Self::Simplex { Self::Pdhg { weight: FIRST_WEIGHT } } else { self }
    }

    /// The pivots of one solve of a program with so many `rows`. What is left goes on in the next round.
    pub fn most_pivots(self, rows: usize) -> usize {
        if self == Self::Simplex { MOST_PIVOTS } else { MOST_PIVOTS + rows }
    }

    pub fn tuning(self) -> &'static Tuning {
        if self.is_inexact() { &PDHG } else { &SIMPLEX }
    }

    /// Whether a solve only gets near the optimum.
    pub fn is_inexact(self) -> bool {
        matches!(self, Self::Pdhg { .. })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_solution_is_split_only_once_the_bound_stands_still() {
        let holds = |history: [Score; 3], bound, is_whole| {
            SIMPLEX.below_the_root.holds(&history, [bound, 0], 10, is_whole)
        };
        assert!(!holds([100, 90, 80], 70, false) && holds([100, 100, 99], 99, false));
        assert!(!holds([100, 100, 99], 99, true) && holds([99, 99, 99], 99, true));
    }
}
