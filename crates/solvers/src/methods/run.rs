//! What the methods share: the market, the choice of an engine, and the form of an answer.

use std::sync::Arc;

use robust_pricing_model::{Decimal, Kernel, Market, Matrix, Priced, Score, Spelling, WelfareWeight};

use crate::allotments::PAPER;
use crate::costs;
use crate::cut::Cut;
use crate::engine::{Maximiser, Scored};
use crate::goal::Goal;
use crate::interface::error::Result;
use crate::interface::settings::{Engine, Method, Settings};
use crate::interface::stop::Stop;
use crate::search::Search;
use crate::solver::{Reached, Solver};
use crate::withholding::Withholding;
use crate::without_envy::matching_bound;

#[cfg(feature = "highs")]
use crate::milp::{engine::Milp, formulations::Formulation};

/// What all parts of one run share.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub market: &'a Market,
    pub method: Method,
    pub engine: Engine,
    pub welfare: WelfareWeight,
    pub spelling: Spelling,
    pub stop: &'a Stop,
}

/// A method's result, in ticks.
pub(super) struct Answer {
    pub priced: Priced,
    /// Bounds on the optimum, regret or revenue. The solution attains the worse one.
    pub lower: Score,
    pub upper: Score,
    pub claimed: Option<Score>,
    pub worst: Option<Worst>,
    pub cuts: usize,
    /// The seller's goal with its final cuts. None for known values, and under the paper's own methods.
    pub goal: Option<Goal>,
}

/// A scenario, and what the rival and the seller get in it.
pub(super) struct Worst {
    pub values: Matrix,
    pub name: Option<String>,
    pub rival: Score,
    pub own: Score,
}

impl<'a> Run<'a> {
    /// `market` has the tolerance of the settings already.
    pub fn new(market: &'a Market, settings: &Settings, stop: &'a Stop) -> Self {
        // `search` is the faster engine on every family that the benchmark covers.
        let engine = if settings.engine == Engine::Auto { Engine::Search } else { settings.engine };
        let Settings { method, welfare_weight: welfare, spelling, .. } = *settings;
        Self { market, method, engine, welfare, spelling, stop }
    }

    pub fn solver(&self, kernel: Kernel) -> Result<Solver> {
        self.solver_for(Goal::new(self.market, kernel))
    }

    pub fn solver_for(&self, goal: Goal) -> Result<Solver> {
        let maximiser: Box<dyn Maximiser> = match self.engine {
            Engine::Auto | Engine::Search => Box::new(Search::default()),
            #[cfg(feature = "highs")]
            Engine::Milp => Box::new(Milp::new(Formulation::Printed)),
            #[cfg(feature = "highs")]
            Engine::MilpTight => Box::new(Milp::new(Formulation::Tight)),
            #[cfg(not(feature = "highs"))]
            Engine::Milp | Engine::MilpTight => return Err(crate::interface::error::SolveError::NoHighs),
        };
        self.stop.spend(goal.pairs(), costs::SET_UP);
        Ok(Solver::new(goal, maximiser))
    }

    /// The goal whose optimum `answer` bounds.
    pub fn sellers_goal(&self, answer: &Answer) -> Goal {
        let plain = || Goal::new(self.market, Kernel::seller(self.market, self.welfare));
        Goal { rival: None, ..answer.goal.clone().unwrap_or_else(plain) }
    }

    pub fn amount(&self, score: Score) -> Decimal {
        self.market.weighted_amount(score, self.welfare)
    }

    /// Bounds on the greatest profit, and the steps that found them.
    pub fn report_profit(&self, steps: [&'static str; 2], lower: Score, upper: Score) {
        self.stop.report(steps, [self.amount(lower), self.amount(upper)], self.amount(lower));
    }

    /// The same for the least max regret.
    pub fn report_regret(&self, steps: [&'static str; 2], lower: Score, upper: Score) {
        self.stop.report(steps, [self.amount(lower), self.amount(upper)], self.amount(upper));
    }

    /// Problem (8)-(9) at `values`, by the run's method. `watch` is shown the steps, the value and the bound at each checkpoint.
    pub fn solve_known(
        &self,
        values: Arc<Matrix>,
        watch: impl Fn([&'static str; 2], Score, Score),
    ) -> Result<Reached> {
        let kernel = Kernel::known(self.market, values, self.welfare);
        if self.method != Method::Heuristic {
            return self
                .solver(kernel)?
                .finish(self.stop, |kept| watch(kept.steps, kept.best.score, kept.bound));
        }
        let steps = ["withholding", "matching"];
        let (matching, bound) =
            self.stop.finish(PAPER.grace, |stop| matching_bound(&kernel, &Cut::NONE, None, stop));
        let priced = if matching.is_complete {
            let mut withholding = Withholding::new(&kernel, &matching);
            watch(steps, withholding.best().value, bound);
            withholding.improve(usize::MAX, self.stop, |value| watch(steps, value, bound));
            withholding.best()
        } else {
            // Too few items are matched for a solution that is worth a search.
            kernel.nothing_sold()
        };
        Ok(Reached { best: Scored { score: priced.value, priced }, bound, is_done: true, steps })
    }
}
