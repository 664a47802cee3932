//! The least max regret on intervals: the paper's loop, with the rival as its sub-problem.
//!
//! The two searches advance side by side. The rival is always aimed at the seller's best solution,
//! and each solution of the rival's that refutes it becomes a cut at once.

use robust_pricing_model::{Kernel, Priced, Score};

use super::rival::Verdict;
use super::{Answer, Run};
use crate::SolveError;
use crate::engine::Solver;
use crate::goal::Cut;

pub(super) fn solve(run: &Run) -> Result<Answer, SolveError> {
    let mut seller = run.solver(Kernel::seller(run.market, run.welfare))?;
    // The rival needs time too, or a stopped run could say little about its solution.
    seller.advance(&run.stop.share(0.5))?;
    let mut target = seller.best().priced.clone();
    let mut rival = run.solver(run.rival_kernel(&target))?;
    rival.advance(run.stop)?;
    let mut best = Verdict::new(&target, &rival);
    // Under the cuts so far the seller's score is minus his regret, so its bound is step 3's LB.
    let lower = |seller: &Solver| -> Score { (-seller.bound()).max(0) };

    loop {
        if rival.bound() - target.value <= best.regret {
            best = Verdict::new(&target, &rival);
        }
        add_cut(run, &mut seller, &rival, &target);
        run.report(lower(&seller), best.regret);
        if lower(&seller) >= best.regret || run.stop.is_due() {
            break;
        }
        if seller.best().priced.allocation != target.allocation {
            target = seller.best().priced.clone();
            rival.retarget(|goal| goal.kernel = run.rival_kernel(&target));
            rival.advance(run.stop)?;
            continue;
        }
        let unfinished: Vec<&mut Solver> =
            [&mut seller, &mut rival].into_iter().filter(|solver| !solver.is_done()).collect();
        if unfinished.is_empty() {
            break;
        }
        run.stop.map(unfinished, |solver| solver.advance(run.stop)).into_iter().collect::<Result<(), _>>()?;
    }
    Ok(Answer {
        lower: lower(&seller),
        upper: best.regret,
        claimed: None,
        worst: Some(best.worst(run)),
        cuts: seller.goal().cuts.len() - 1,
        priced: best.seller,
        is_cut_short: false,
    })
}

/// Step 7, if the rival's best solution shows more regret for `target` than the cuts so far do.
fn add_cut(run: &Run, seller: &mut Solver, rival: &Solver, target: &Priced) {
    if rival.best().score - target.value > -seller.goal().score(target) {
        seller.add_cut(Cut::from_rival(run.market, &rival.best().priced, &rival.goal().kernel));
    }
}
