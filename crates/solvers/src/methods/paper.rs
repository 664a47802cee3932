//! Section 3, steps 1-7, with step 4 as printed and the other corrections made. If asked, the heuristic of section 3.2
//! solves step 4.
//!
//! Step 4's scenario is not the worst case, so the figure of step 5 is only a claim. `rival.rs` has the correction.

use std::sync::Arc;

use robust_pricing_model::{Kernel, Priced, Score};

use super::run::{Answer, Run};
use crate::goal::Cut;
use crate::interface::error::Result;
use crate::interface::settings::Method;

/// The share of the time that the loop may take. The true worst case is found afterwards: by a
/// search for `paper`, and by only a matching for `heuristic`.
const PAPERS_SHARE: f64 = 0.8;
const HEURISTICS_SHARE: f64 = 0.95;

pub(super) fn solve(whole: &Run) -> Result<Answer> {
    let stop = whole.stop.share(if whole.method == Method::Paper { PAPERS_SHARE } else { HEURISTICS_SHARE });
    let run = &Run { stop: &stop, ..*whole };
    // Step 1.
    let mut seller = run.solver(Kernel::seller(run.market, run.welfare))?;
    let mut best: Option<(Score, Priced)> = None;
    let (lower, (claimed, priced)) = loop {
        // Steps 2 and 3.
        seller.finish(run.stop, |_| {})?;
        let (lower, priced) = ((-seller.bound()).max(0), seller.best().priced.clone());
        // Step 4: low on the seller's pairs and high elsewhere.
        let rival = run.rival_kernel(&priced);
        let valuations = run.market.valuations();
        let scenario = valuations.high.mixed(&valuations.low, priced.allocation.pairs());
        let (reply, _) = run.solve_known(Arc::new(scenario), |_| {})?;
        // Step 5. The seller's own solution is feasible in that scenario, so no claim is negative.
        let claim = (reply.value - priced.value).max(0);
        let is_new = claim > -seller.best().score;
        let least = best.take().filter(|best| best.0 <= claim).unwrap_or((claim, priced));
        // Step 6. Without a new cut, step 2 could only repeat itself.
        if least.0 <= lower || !is_new || run.stop.is_due() {
            break (lower, least);
        }
        // Step 7.
        seller.add_cut(Cut::from_rival(&rival, &reply));
        best = Some(least);
    };
    let is_cut_short = run.stop.is_due();

    let (upper, worst) = if run.method == Method::Paper {
        let verdict = whole.solve_rival(&priced, lower)?;
        (verdict.regret, Some(verdict.worst(whole)))
    } else {
        (whole.matching_regret(&priced), None)
    };
    let cuts = seller.goal().cuts.len() - 1;
    Ok(Answer { priced, lower, upper, claimed: Some(claimed), worst, cuts, goal: None, is_cut_short })
}
