//! The inner loops, one at a time, for `benches/loops.rs`. Each returns a figure, so that none is optimised away.

use robust_pricing_model::{Allocation, Kernel, Market, Score, WelfareWeight};

use crate::blocks::matching::Matching;
use crate::goal::Goal;
use crate::interface::stop::Stop;
use crate::search::Search;
use crate::solver::Solver;
use crate::withholding::{Tree, Withholding};

/// A best matching of the highs.
pub fn matching(market: &Market) -> Allocation {
    Matching::solve(&*market.valuations().high, market.demands(), &Stop::never()).allocation
}

/// The search over withheld items, with the highs for known valuations.
pub fn withholding(market: &Market) -> Score {
    let (kernel, stop) =
        (Kernel::known(market, market.valuations().high.clone(), WelfareWeight::default()), Stop::never());
    let mut withholding =
        Withholding::new(&kernel, &Matching::solve(&*kernel.weight, &kernel.demands, &stop));
    withholding.improve(usize::MAX, &stop, |_| {});
    let mut tree = Tree::new(withholding, 1 << 24);
    tree.go_on(&stop);
    tree.best().value
}

/// The first `steps` of a search: the root's auction or matching, and then slices of its nodes.
pub fn steps(market: &Market, kernel: Kernel, steps: usize) -> Option<Score> {
    let mut solver = Solver::new(Goal::new(market, kernel), Box::new(Search::default()));
    for _ in 0..steps {
        solver.advance(&Stop::never()).ok()?;
    }
    Some(solver.bound())
}
