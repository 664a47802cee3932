//! The least max regret on intervals: steps 1-7 of the paper's section 3, with step 4 corrected.
//!
//! This is Benders decomposition (Benders, 1962) as it is used for minimax regret (Inuiguchi and Sakawa, 1995). The
//! *seller* is the master problem of step 2. The *rival* is the sub-problem of step 4, which `rival.rs` explains.
//!
//! - **The lower bound**, step 3. No cut shows more regret than a solution truly has (see `Cut::from_rival`). So the
//!   least regret under the cuts so far is at most the least max regret, and the seller's search bounds it from below.
//! - **The upper bound**, step 5. The rival's search bounds what he can earn against one solution of the seller's. That
//!   less the seller's own value is at least the solution's max regret.
//!
//! Neither needs its search to have ended, so the two advance side by side. The rival is always aimed at the seller's
//! best solution, and each solution of the rival's that refutes it becomes a cut at once.

use robust_pricing_model::{Kernel, Priced, Score};

use super::rival::Verdict;
use super::run::{Answer, Run};
use crate::allotments::EXACT;
use crate::cut::{Cut, CutSale};
use crate::goal::Goal;
use crate::interface::error::Result;
use crate::second_choices::cut_against;
use crate::solver::Solver;

pub(super) fn solve(run: &Run) -> Result<Answer> {
    let mut state = RegretLoop::start(run)?;
    let mut kept = state.report();
    while kept.lower < kept.best.regret && !run.stop.is_due() {
        // Steps 2 and 4, a slice at a time.
        if state.seller.is_starting() && !state.seller.is_done() {
            // In a large market: the rival's work would be lost on a solution that is about to be replaced.
            state.seller.advance(run.stop)?;
        } else if state.has_new_incumbent() {
            state.retarget_rival()?;
        } else if state.should_wait_for_rival() {
            state.advance_rival()?;
        } else if state.seller.is_done() && state.rival.is_done() {
            // Only an engine that ends without a proof gets here.
            break;
        } else {
            state.advance_both()?;
        }
        // Steps 5 and 7: what the rival has shown bounds the regret from above, and may give a cut.
        state.keep_least_regret();
        state.add_cut();
        // Steps 3 and 6.
        run.stop.checkpoint(|| kept = state.report());
    }
    Ok(kept.into_answer(run, state.seller.goal().clone()))
}

/// What the loop had at a checkpoint.
struct Kept {
    lower: Score,
    best: Verdict,
    /// How many of the goal's cuts there were.
    cuts: usize,
}

struct RegretLoop<'a> {
    run: &'a Run<'a>,
    seller: Solver,
    rival: Solver,
    /// The seller's solution that the rival is aimed at.
    incumbent: Priced,
    /// The solution with the least bound on its regret so far.
    best: Verdict,
    /// Slices of work: the seller's in all, and the rival's alone on the present incumbent.
    invested: usize,
    waited: usize,
}

impl<'a> RegretLoop<'a> {
    /// Step 1, and a first slice for each side, so that there is an answer whenever the run stops.
    fn start(run: &'a Run<'a>) -> Result<Self> {
        let mut goal = Goal::new(run.market, Kernel::seller(run.market, run.welfare));
        let rival_kernel = run.rival_kernel(&goal.kernel.nothing_sold());
        goal.rival = Some(rival_kernel.clone());
        let mut seller = run.solver_for(goal)?;
        seller.advance(&run.stop.regardless())?;

        let incumbent = seller.best().priced.clone();
        let mut rival = run.solver(rival_kernel)?;
        rival.retarget(rival.goal().kernel.rival_weights(&incumbent.allocation));
        rival.advance(&run.stop.regardless())?;
        let best = Verdict::new(&incumbent, rival.reached());
        let mut state = Self { run, best, seller, rival, incumbent, invested: 0, waited: 0 };
        state.add_cut();
        Ok(state)
    }

    fn report(&self) -> Kept {
        self.run.report_regret(["seller", "rival"], self.lower_bound(), self.best.regret);
        Kept { lower: self.lower_bound(), best: self.best.clone(), cuts: self.seller.goal().cuts.len() }
    }

    /// Under the cuts so far the seller's score is minus his regret, so its bound is step 3's LB.
    fn lower_bound(&self) -> Score {
        (-self.seller.bound()).max(0)
    }

    fn keep_least_regret(&mut self) {
        if self.rival.bound() - self.incumbent.value <= self.best.regret {
            self.best = Verdict::new(&self.incumbent, self.rival.reached());
        }
    }

    /// Adds the rival's best solution as a cut, if it shows more regret for the incumbent than the cuts so far do.
    fn add_cut(&mut self) {
        let (reply, goal, sold) = (self.rival.best(), self.seller.goal(), &self.incumbent.allocation);
        if reply.score - self.incumbent.value <= -goal.score(&self.incumbent) {
            return;
        }
        let (kernel, sales) = (&self.rival.goal().kernel, CutSale::all(&reply.priced));
        let shares = Vec::from_iter(sold.pairs().map(|pair| (pair, 1.0)));
        let cut = cut_against(kernel, sales.clone(), &shares, self.run.stop);
        // The choices are made in floating point. The loop ends only if each cut shows all that the reply does.
        let shows_all = -goal.margin(&cut, sold) >= reply.score;
        self.seller.add_cut(if shows_all { cut } else { Cut::from_rival(kernel, sales) });
    }

    fn has_new_incumbent(&self) -> bool {
        self.seller.best().priced.allocation != self.incumbent.allocation
    }

    fn retarget_rival(&mut self) -> Result<()> {
        self.incumbent = self.seller.best().priced.clone();
        self.rival.retarget(self.rival.goal().kernel.rival_weights(&self.incumbent.allocation));
        self.waited = 0;
        self.rival.advance(self.run.stop)
    }

    /// The more the seller has to lose, the longer he waits for the rival's verdict.
    fn should_wait_for_rival(&self) -> bool {
        !self.rival.is_done()
            && self.waited < (self.invested / EXACT.invested_per_wait).min(EXACT.longest_wait)
    }

    fn advance_rival(&mut self) -> Result<()> {
        self.waited += 1;
        self.rival.advance(self.run.stop)
    }

    fn advance_both(&mut self) -> Result<()> {
        let stop = self.run.stop;
        self.invested += usize::from(!self.seller.is_done());
        let mut unfinished = vec![&mut self.seller, &mut self.rival];
        unfinished.retain(|solver| !solver.is_done());
        stop.map(unfinished, |solver| solver.advance(stop)).into_iter().collect()
    }
}

impl Kept {
    /// The bounds can meet before the rival has found his best reply. A cut then holds it, or it is to copy the seller.
    fn complete_best_reply(&mut self, run: &Run, goal: &Goal) {
        let sold = &self.best.seller.allocation;
        let kernel = run.rival_kernel(&self.best.seller);
        let mut best = None::<Priced>;
        for allocation in [goal.cuts[goal.binding_cut(sold)].reply_to(&kernel, sold), sold.clone()] {
            if let Ok(reply) = kernel.price(allocation)
                && best.as_ref().is_none_or(|best| reply.value >= best.value)
            {
                best = Some(reply);
            }
        }
        if let Some(reply) = best.filter(|reply| reply.value > self.best.rival.value) {
            self.best.rival = reply;
        }
    }

    fn into_answer(mut self, run: &Run, mut goal: Goal) -> Answer {
        goal.cuts.truncate(self.cuts);
        self.complete_best_reply(run, &goal);
        // A MILP's bound was held against its own solutions only, and this reply can refute it too.
        if self.best.regret < self.best.rival.value - self.best.seller.value {
            self.best.regret = run.matching_regret(&self.best.seller);
        }
        Answer {
            lower: self.lower,
            upper: self.best.regret,
            claimed: None,
            worst: Some(self.best.worst(run)),
            cuts: self.cuts - 1,
            goal: Some(goal),
            priced: self.best.seller,
        }
    }
}
