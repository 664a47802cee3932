//! The bookkeeping that all engines share: the best solution and the bound.

use std::sync::Arc;

use robust_pricing_model::{Matrix, Priced, Score};

use crate::cut::Cut;
use crate::engine::{Maximiser, Scored};
use crate::goal::Goal;
use crate::interface::error::Result;
use crate::interface::stop::Stop;

/// How many earlier solutions are kept, to fall back on when a cut spoils the best one.
const POOL_SIZE: usize = 64;

/// A goal being maximised. At every moment it has a feasible solution and, once started, a true bound.
pub(crate) struct Solver {
    goal: Goal,
    maximiser: Box<dyn Maximiser>,
    best: Scored,
    pool: Vec<Scored>,
    bound: Option<Score>,
    /// The least bound that the engine has claimed, while no solution has refuted it.
    claimed: Option<Score>,
    /// The bound before the first cut was added.
    uncut_bound: Option<Score>,
    is_exhausted: bool,
    is_starting: bool,
    /// The parts of the engine that last found solutions and a bound.
    steps: [&'static str; 2],
}

/// What a solver had at a checkpoint.
#[derive(Clone)]
pub(crate) struct Reached {
    pub best: Scored,
    pub bound: Score,
    /// Whether more work would change nothing.
    pub is_done: bool,
    /// The steps that found the solution and the bound.
    pub steps: [&'static str; 2],
}

impl Solver {
    pub fn new(goal: Goal, maximiser: Box<dyn Maximiser>) -> Self {
        Self {
            best: nothing_sold(&goal),
            goal,
            maximiser,
            pool: Vec::new(),
            bound: None,
            claimed: None,
            uncut_bound: None,
            is_exhausted: false,
            is_starting: false,
            steps: [""; 2],
        }
    }

    pub fn goal(&self) -> &Goal {
        &self.goal
    }

    pub fn best(&self) -> &Scored {
        &self.best
    }

    /// No solution scores more. Before the first [`advance`](Self::advance) that is [`Score::MAX`].
    pub fn bound(&self) -> Score {
        self.exact_bound().min(self.claimed.unwrap_or(Score::MAX))
    }

    fn exact_bound(&self) -> Score {
        self.bound.unwrap_or(Score::MAX)
    }

    pub fn is_proven(&self) -> bool {
        self.bound() <= self.best.score
    }

    /// Whether more work would change nothing.
    pub fn is_done(&self) -> bool {
        self.is_proven() || self.is_exhausted
    }

    /// Whether the last slice was a try at the root that ran out of work.
    pub fn is_starting(&self) -> bool {
        self.is_starting
    }

    /// Does one slice of work. The first one gives a bound even if `stop` is due.
    pub fn advance(&mut self, stop: &Stop) -> Result<()> {
        let step = self.maximiser.advance(&self.goal, &self.best, stop)?;
        for priced in step.found {
            self.offer(priced);
        }
        self.bound = Some(self.exact_bound().min(self.goal.round_down(step.bound)).max(self.best.score));
        if let Some(claimed) = step.claim.unless_below(self.best.score) {
            self.claimed = Some(self.goal.round_down(claimed).min(self.bound()));
        }
        (self.is_exhausted, self.is_starting) = (step.is_exhausted, step.is_starting);
        self.steps = [step.finder, step.prover];
        for cut in step.cuts {
            self.add_cut(cut);
        }
        Ok(())
    }

    pub fn reached(&self) -> Reached {
        Reached { best: self.best.clone(), bound: self.bound(), is_done: self.is_done(), steps: self.steps }
    }

    /// Works until done or stopped, and returns the state at its last checkpoint. `watch` is shown each.
    pub fn finish(&mut self, stop: &Stop, mut watch: impl FnMut(&Reached)) -> Result<Reached> {
        if self.bound.is_none() {
            self.advance(&stop.regardless())?;
        }
        let mut kept = self.reached();
        watch(&kept);
        while !self.is_done() && !stop.is_due() {
            self.advance(stop)?;
            stop.checkpoint(|| {
                kept = self.reached();
                watch(&kept);
            });
        }
        Ok(kept)
    }

    pub fn offer(&mut self, priced: Priced) {
        let scored = Scored { score: self.goal.score(&priced), priced };
        self.claimed.take_if(|claimed| *claimed < scored.score);
        if scored.score > self.best.score {
            self.pool.push(std::mem::replace(&mut self.best, scored));
        } else if !self
            .pool
            .iter()
            .chain([&self.best])
            .any(|kept| kept.priced.allocation == scored.priced.allocation)
        {
            self.pool.push(scored);
        }
        if self.pool.len() > POOL_SIZE {
            self.pool.sort_by_key(|kept| std::cmp::Reverse(kept.score));
            self.pool.truncate(POOL_SIZE / 2);
        }
    }

    /// Adds a cut. Scores can only fall, so the bound stays true.
    pub fn add_cut(&mut self, cut: Cut) {
        for kept in self.pool.iter_mut().chain([&mut self.best]) {
            kept.score = kept.score.min(kept.priced.value + self.goal.margin(&cut, &kept.priced.allocation));
        }
        for kept in &mut self.pool {
            if kept.score > self.best.score {
                std::mem::swap(kept, &mut self.best);
            }
        }
        self.uncut_bound = self.uncut_bound.or(self.bound.filter(|_| self.goal.cuts.len() == 1));
        if let Some((bound, bonus)) = self.uncut_bound.zip(cut.most_bonus()) {
            self.bound = Some(self.exact_bound().min(bound + bonus * self.goal.rate - cut.ceiling));
        }
        self.goal.cuts.push(cut);
        self.is_exhausted = false;
    }

    /// Turns to a goal with the same constraints and other weights, starting from the solutions so far.
    pub fn retarget(&mut self, weight: Arc<Matrix>) {
        self.goal.kernel.weight = weight;
        self.maximiser.restart();
        (self.bound, self.claimed, self.is_exhausted) = (None, None, false);
        let best = std::mem::replace(&mut self.best, nothing_sold(&self.goal));
        for Scored { mut priced, .. } in std::mem::take(&mut self.pool).into_iter().chain([best]) {
            priced.value = self.goal.kernel.value(&priced);
            self.offer(priced);
        }
    }
}

fn nothing_sold(goal: &Goal) -> Scored {
    let priced = goal.kernel.nothing_sold();
    Scored { score: goal.score(&priced), priced }
}

#[cfg(test)]
mod tests {
    use robust_pricing_model::{Buyer, Id, Kernel, Market, WelfareWeight};

    use super::*;
    use crate::engine::Step;
    use robust_pricing_numerics::Claim;

    /// Sells nothing, and claims that nothing better exists.
    struct Liar;

    impl Maximiser for Liar {
        fn advance(&mut self, _: &Goal, _: &Scored, _: &Stop) -> Result<Step> {
            Ok(Step { bound: 9, claim: Claim::new(Some(0)), is_exhausted: true, ..Step::default() })
        }

        fn restart(&mut self) {}
    }

    #[test]
    fn a_claim_below_a_solution_is_void_whichever_comes_first() {
        let market = Market::builder().interval("A", "x", 6, 7).build().unwrap();
        let goal = Goal::new(&market, Kernel::seller(&market, WelfareWeight::default()));
        let sale = goal.kernel.price(vec![Some(Buyer::at(0))].into()).unwrap();
        let mut solver = Solver::new(goal, Box::new(Liar));
        solver.advance(&Stop::never()).unwrap();
        solver.offer(sale);
        assert_eq!((solver.best().score, solver.bound()), (6, 9));
        solver.advance(&Stop::never()).unwrap();
        assert!(!solver.is_proven());
    }
}
