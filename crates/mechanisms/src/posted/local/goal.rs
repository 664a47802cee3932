//! What a local search maximises.

use robust_pricing_model::{Money, Score};
use robust_pricing_solvers::Objective;

use crate::choice::Prices;
use crate::judging::problem::Problem;
use crate::judging::typical::crowd::Crowd;

/// What is known of a list, or of one row's part in it. A figure that the goal does not need is 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Figures {
    /// The guarantee, or minus the max regret; or a lower bound on that.
    pub sure: Score,
    pub typical: f64,
}

#[derive(Clone)]
pub(crate) struct Judged {
    pub prices: Prices,
    pub figures: Figures,
}

/// How a search learns the typical profit.
#[derive(Clone, Copy)]
pub(crate) enum Estimator<'a> {
    /// For independent buyers, whose values are multiples of this tick.
    Integral(Money),
    Crowd(&'a Crowd<'a>),
}

/// First to reach the floor, and then the criterion of Hodges and Lehmann (1952): caution x sure + (1 - caution) x typical.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub problem: &'a Problem<'a>,
    pub objective: Objective,
    pub typical: Option<Estimator<'a>>,
    pub caution: f64,
    pub floor: Option<Score>,
    /// Whether a weaker bound will do for a guarantee that is hard to settle.
    pub is_hasty: bool,
}

impl<'a> Goal<'a> {
    /// The guarantee or the regret alone.
    pub fn sure(problem: &'a Problem, objective: Objective) -> Self {
        Self { problem, objective, typical: None, caution: 1.0, floor: None, is_hasty: false }
    }

    pub fn needs_sure(&self) -> bool {
        self.caution > 0.0 || self.floor.is_some()
    }

    pub fn blend(&self, figures: Figures) -> f64 {
        self.caution * figures.sure as f64 + (1.0 - self.caution) * figures.typical
    }

    /// How much of the floor is reached.
    pub fn footing(&self, figures: Figures) -> Score {
        self.floor.map_or(0, |floor| figures.sure.min(floor))
    }

    pub fn is_better(&self, one: Figures, other: Figures) -> bool {
        let rank = |figures: Figures| (self.footing(figures), self.blend(figures), figures.sure);
        rank(one) > rank(other)
    }

    /// The first among the best.
    pub fn best_of(&self, first: Judged, others: impl IntoIterator<Item = Judged>) -> Judged {
        others
            .into_iter()
            .fold(first, |best, other| if self.is_better(other.figures, best.figures) { other } else { best })
    }
}
