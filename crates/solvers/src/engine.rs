//! The kernel behind one trait, and the bookkeeping that all engines share.

use std::sync::Arc;

use robust_pricing_model::{Allocation, Id, Item, Kernel, Matrix, Priced, Score};

use crate::claim::Claim;
use crate::goal::{Cut, Goal};
use crate::matching::Matching;
use crate::search::Search;
use crate::stop::Stop;
use crate::{Engine, SolveError};

/// How many earlier solutions are kept, to fall back on when a cut spoils the best one.
const POOL_SIZE: usize = 64;

/// A solution with its value under a goal.
#[derive(Clone, Debug)]
pub(crate) struct Scored {
    pub priced: Priced,
    pub score: Score,
}

/// What one slice of work gave.
#[derive(Default)]
pub(crate) struct Step {
    pub found: Vec<Priced>,
    /// Further cuts, derived from the goal's rival.
    pub cuts: Vec<Cut>,
    /// No solution scores more.
    pub bound: Score,
    /// A better bound that is not exact.
    pub claim: Claim,
    /// The engine can do no more for this goal, proof or not.
    pub is_exhausted: bool,
}

/// A way to maximise a goal, in slices.
pub(crate) trait Maximiser: Send {
    /// Works for a while. Cuts may have been added since the last call, and `best` may have fallen.
    fn advance(&mut self, goal: &Goal, best: &Scored, stop: &Stop) -> Result<Step, SolveError>;
    /// Forgets what it has concluded, because the kernel's weights have changed.
    fn restart(&mut self);
}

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
}

impl Solver {
    pub fn new(goal: Goal, engine: Engine) -> Result<Self, SolveError> {
        let maximiser: Box<dyn Maximiser> = match engine {
            Engine::Auto | Engine::Search => Box::new(Search::default()),
            #[cfg(feature = "highs")]
            Engine::Milp => Box::new(crate::milp::Formulation::Printed),
            #[cfg(feature = "highs")]
            Engine::MilpTight => Box::new(crate::milp::Formulation::Tight),
            #[cfg(not(feature = "highs"))]
            Engine::Milp | Engine::MilpTight => return Err(SolveError::NoHighs),
        };
        Ok(Self {
            best: nothing_sold(&goal),
            goal,
            maximiser,
            pool: Vec::new(),
            bound: None,
            claimed: None,
            uncut_bound: None,
            is_exhausted: false,
        })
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

    /// Does one slice of work. The first one gives a bound even if `stop` is due.
    pub fn advance(&mut self, stop: &Stop) -> Result<(), SolveError> {
        let step = self.maximiser.advance(&self.goal, &self.best, stop)?;
        step.found.into_iter().for_each(|priced| self.offer(priced));
        self.bound = Some(self.exact_bound().min(self.goal.round_down(step.bound)).max(self.best.score));
        if let Some(claimed) = step.claim.unless_below(self.best.score) {
            self.claimed = Some(self.goal.round_down(claimed).min(self.bound()));
        }
        self.is_exhausted = step.is_exhausted;
        step.cuts.into_iter().for_each(|cut| self.add_cut(cut));
        Ok(())
    }

    /// Works until done or stopped, showing `watch` each state.
    pub fn finish(&mut self, stop: &Stop, mut watch: impl FnMut(&Self)) -> Result<(), SolveError> {
        while !self.is_done() && (self.bound.is_none() || !stop.is_due()) {
            self.advance(stop)?;
            watch(self);
        }
        Ok(())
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

/// Ignores envy and all cuts but one: what is left is a matching, whose weight bounds the goal.
pub(crate) fn matching_bound(goal: &Goal, cut: &Cut, stop: &Stop) -> (Matching, Score) {
    let kernel = &goal.kernel;
    let mut weights = Matrix::clone(&kernel.weight);
    for item in Item::all(kernel.items()) {
        for (buyer, _) in kernel.demands.iter() {
            weights[(buyer, item)] += cut.bonus((buyer, item));
        }
    }
    let matching = Matching::solve(&weights, &kernel.demands, stop);
    let bound = matching.bound * kernel.welfare.per_revenue() - cut.ceiling;
    (matching, bound)
}

/// Withholds items from `allocation` until it can be priced.
pub(crate) fn repair(kernel: &Kernel, mut allocation: Allocation, stop: &Stop) -> Priced {
    for attempt in 1usize.. {
        match kernel.price(allocation.clone()) {
            Ok(priced) => return priced,
            Err(obstacle) => allocation[obstacle.chain[0]] = None,
        }
        if attempt % 16 == 0 && stop.is_due() {
            break;
        }
    }
    kernel.nothing_sold()
}

#[cfg(test)]
mod tests {
    use robust_pricing_model::{Buyer, Market, WelfareWeight};

    use super::*;

    /// Sells nothing, and claims that nothing better exists.
    struct Liar;

    impl Maximiser for Liar {
        fn advance(&mut self, _: &Goal, _: &Scored, _: &Stop) -> Result<Step, SolveError> {
            Ok(Step { bound: 9, claim: Claim::new(Some(0)), is_exhausted: true, ..Step::default() })
        }

        fn restart(&mut self) {}
    }

    #[test]
    fn a_claim_below_a_solution_is_void_whichever_comes_first() {
        let market = Market::builder().interval("A", "x", 6, 7).build().unwrap();
        let goal = Goal::new(&market, Kernel::seller(&market, WelfareWeight::default()));
        let sale = goal.kernel.price(vec![Some(Buyer::at(0))].into()).unwrap();
        let mut solver = Solver { maximiser: Box::new(Liar), ..Solver::new(goal, Engine::Search).unwrap() };
        solver.advance(&Stop::never()).unwrap();
        solver.offer(sale);
        assert_eq!((solver.best().score, solver.bound()), (6, 9));
        solver.advance(&Stop::never()).unwrap();
        assert!(!solver.is_proven());
    }
}
