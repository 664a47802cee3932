//! Section 3, steps 1-7, with step 4 as printed and the other corrections made. If asked, the heuristic of section 3.2
//! solves step 4.
//!
//! Step 4's scenario is not the worst case, so the figure of step 5 is only a claim. `rival.rs` has the correction.
//! A run that is cut off has no such final solution. It gives the best one whose true regret has been bounded on the way.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use robust_pricing_model::{Kernel, Priced, Score};

use super::run::{Answer, Run, Worst};
use crate::allotments::PAPER;
use crate::cut::{Cut, CutSale};
use crate::engine::Scored;
use crate::interface::error::Result;
use crate::interface::settings::{Engine, Method};
use crate::interface::stop::{Stop, in_turns};
use crate::interface::work::growing;

const STEPS: [&str; 2] = ["seller", "rival"];

/// What the loop had at its last checkpoint.
#[derive(Clone)]
struct Standing {
    lower: Score,
    /// The solution of the least claim; or, before any step 5, the seller's best so far.
    priced: Priced,
    claimed: Option<Score>,
    cuts: usize,
    has_ended: bool,
}

/// One of the loop's solutions, and a bound on its true regret.
struct Judged {
    priced: Priced,
    claimed: Option<Score>,
    upper: Score,
    worst: Option<Worst>,
    /// Whether more work could not lower the bound.
    is_settled: bool,
}

pub(super) fn solve(run: &Run) -> Result<Answer> {
    let kernel = Kernel::seller(run.market, run.welfare);
    let priced = kernel.nothing_sold();
    // No solution has more regret than to sell nothing.
    let ceiling = run.matching_regret(&priced);
    let standing = Mutex::new(Standing { lower: 0, priced, claimed: None, cuts: 0, has_ended: false });
    let (mut looped, mut judged) = (Ok(()), Ok(None));
    run.stop.take_turns(vec![
        in_turns(PAPER.loop_weight, |stop| {
            looped = as_printed(&Run { stop, ..*run }, kernel, ceiling, &standing)
        }),
        in_turns(1, |stop| judged = judge_on_the_way(&Run { stop, ..*run }, &standing)),
    ]);
    let (last, mut best) = (looped.map(|()| locked(&standing).clone())?, judged?);
    if last.has_ended || run.engine.is_milp() {
        let own = judge_at_the_end(run, &last)?;
        best = best.filter(|best| !own.is_settled && best.upper < own.upper).or(Some(own));
    }
    let Standing { lower, priced, claimed, cuts, .. } = last;
    let unjudged = Judged { priced, claimed, upper: ceiling, worst: None, is_settled: false };
    let Judged { priced, claimed, upper, worst, .. } = best.unwrap_or(unjudged);
    Ok(Answer { priced, lower, upper: upper.min(ceiling), claimed, worst, cuts, goal: None })
}

fn as_printed(run: &Run, kernel: Kernel, ceiling: Score, standing: &Mutex<Standing>) -> Result<()> {
    // Step 1.
    let mut seller = run.solver(kernel)?;
    loop {
        // Steps 2 and 3.
        let Scored { priced, score } = seller
            .finish(run.stop, |seller| {
                let mut standing = locked(standing);
                standing.lower = standing.lower.max(-seller.bound);
                if standing.claimed.is_none() {
                    standing.priced = seller.best.priced.clone();
                }
                run.report_regret(STEPS, standing.lower, ceiling);
            })?
            .best;
        if !run.stop.goes_on() && !run.engine.is_milp() {
            return Ok(());
        }
        // Step 4: low on the seller's pairs and high elsewhere.
        let (rival, valuations) = (run.rival_kernel(&priced), run.market.valuations());
        let scenario = valuations.high.mixed(&valuations.low, priced.allocation.pairs());
        let reply = run.solve_known(Arc::new(scenario), |_, _, _| {})?.best.priced;
        // Step 5. The seller's own solution is feasible in that scenario, so no claim is negative.
        let claim = (reply.value - priced.value).max(0);
        let goes_on = run.stop.checkpoint(|| {
            let mut standing = locked(standing);
            if standing.claimed.is_none_or(|least| claim < least) {
                (standing.priced, standing.claimed) = (priced, Some(claim));
            }
            // Step 6. Without a new cut, step 2 could only repeat itself.
            standing.has_ended = standing.claimed <= Some(standing.lower) || claim <= -score;
            standing.cuts = seller.goal().cuts.len() - 1;
        });
        if !goes_on || locked(standing).has_ended {
            return Ok(());
        }
        // Step 7.
        seller.add_cut(Cut::from_rival(&rival, CutSale::all(&reply)));
    }
}

/// While the loop runs, bounds the true regret of its solution now and then. Returns the one of the least bound.
fn judge_on_the_way(run: &Run, standing: &Mutex<Standing>) -> Result<Option<Judged>> {
    let (mut best, mut settled, mut allowances) = (None::<Judged>, None, growing(PAPER.first_judgement, 2));
    while run.stop.skip_turn() {
        let present = locked(standing).clone();
        if settled.as_ref() == Some(&present.priced.allocation) {
            continue;
        }
        let stop = &run.stop.up_to(allowances.next().unwrap_or_default());
        let judged = judge(&Run { stop, ..*run }, &present)?;
        settled = judged.is_settled.then_some(present.priced.allocation);
        best = best.filter(|best| best.upper < judged.upper).or(Some(judged));
    }
    Ok(best)
}

/// HiGHS may have used up the time. Our own search then has a short look.
fn judge_at_the_end(run: &Run, last: &Standing) -> Result<Judged> {
    if run.engine.is_milp() && run.stop.is_due() {
        return judge(
            &Run { engine: Engine::Search, stop: &Stop::never().within(PAPER.grace), ..*run },
            last,
        );
    }
    judge(run, last)
}

/// By a search for `paper`, and by only a matching for `heuristic`.
fn judge(run: &Run, standing: &Standing) -> Result<Judged> {
    let Standing { lower, priced, claimed, .. } = standing.clone();
    let report = |upper: Score| run.report_regret(STEPS, lower, upper);
    if run.method == Method::Heuristic {
        let upper = run.matching_regret(&priced);
        report(upper);
        return Ok(Judged { priced, claimed, upper, worst: None, is_settled: true });
    }
    let (verdict, is_settled) = run.solve_rival(&priced, report)?;
    Ok(Judged { priced, claimed, upper: verdict.regret, worst: Some(verdict.worst(run)), is_settled })
}

fn locked(standing: &Mutex<Standing>) -> MutexGuard<'_, Standing> {
    standing.lock().unwrap_or_else(PoisonError::into_inner)
}
