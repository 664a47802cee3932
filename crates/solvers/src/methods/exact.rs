//! The least max regret on intervals: the paper's loop, with the rival as its sub-problem.
//!
//! The two searches advance side by side. The rival is always aimed at the seller's best solution,
//! and each solution of the rival's that refutes it becomes a cut at once.

use robust_pricing_model::{Kernel, Priced, Score};

use super::rival::Verdict;
use super::{Answer, Run};
use crate::SolveError;
use crate::engine::Solver;
use crate::goal::{Cut, Goal};

/// The most slices that the rival works alone on a new solution.
const LONGEST_WAIT: usize = 16;

pub(super) fn solve(run: &Run) -> Result<Answer, SolveError> {
    let mut goal = Goal::new(run.market, Kernel::seller(run.market, run.welfare));
    let rival_kernel = run.rival_kernel(&goal.kernel.nothing_sold());
    goal.rival = Some(rival_kernel.clone());
    let mut seller = Solver::new(goal, run.engine)?;
    // The rival needs time too, or a stopped run could say little about its solution.
    seller.advance(&run.stop.share(0.5))?;
    let mut target = seller.best().priced.clone();
    let mut rival = run.solver(rival_kernel)?;
    rival.retarget(run.rival_kernel(&target).weight);
    rival.advance(run.stop)?;
    let mut best = Verdict::new(&target, &rival);
    // Under the cuts so far the seller's score is minus his regret, so its bound is step 3's LB.
    let lower = |seller: &Solver| -> Score { (-seller.bound()).max(0) };
    // Slices of work: the seller's in all, and the rival's on the present target.
    let (mut invested, mut checked) = (0, 0);

    loop {
        if rival.bound() - target.value <= best.regret {
            best = Verdict::new(&target, &rival);
        }
        add_cut(&mut seller, &rival, &target);
        run.report(lower(&seller), best.regret);
        if lower(&seller) >= best.regret || run.stop.is_due() {
            break;
        }
        if seller.best().priced.allocation != target.allocation {
            target = seller.best().priced.clone();
            rival.retarget(run.rival_kernel(&target).weight);
            rival.advance(run.stop)?;
            checked = 0;
            continue;
        }
        // Nodes pruned by a solution that is then refuted must be searched again. The more the
        // seller has to lose, the longer he waits for the rival's verdict.
        if !rival.is_done() && checked < (invested / 4).min(LONGEST_WAIT) {
            checked += 1;
            rival.advance(run.stop)?;
            continue;
        }
        invested += usize::from(!seller.is_done());
        let unfinished: Vec<&mut Solver> =
            [&mut seller, &mut rival].into_iter().filter(|solver| !solver.is_done()).collect();
        if unfinished.is_empty() {
            break;
        }
        run.stop.map(unfinished, |solver| solver.advance(run.stop)).into_iter().collect::<Result<(), _>>()?;
    }
    // The bounds can meet before the rival has found his best reply. A cut then holds it, or it is to copy the seller.
    let (goal, sold) = (seller.goal(), &best.seller.allocation);
    let kernel = run.rival_kernel(&best.seller);
    let replies = goal.cuts[goal.binding_cut(sold)].allocation().into_iter().chain([sold.clone()]);
    let reply = replies.filter_map(|reply| kernel.price(reply).ok()).max_by_key(|reply| reply.value);
    best.rival = reply.filter(|reply| reply.value > best.rival.value).unwrap_or(best.rival);
    // A MILP's bounds were each held against its own solutions. Those of the other side can refute them too.
    if best.regret < best.rival.value - best.seller.value {
        best.regret = run.matching_regret(&best.seller);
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
fn add_cut(seller: &mut Solver, rival: &Solver, target: &Priced) {
    if rival.best().score - target.value > -seller.goal().score(target) {
        seller.add_cut(Cut::from_rival(&rival.goal().kernel, &rival.best().priced));
    }
}
