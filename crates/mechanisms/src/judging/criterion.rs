//! The exact figures by which price lists are ranked, the higher the better: the guarantee, or minus the max regret.

use robust_pricing_model::Score;
use robust_pricing_solvers::PriceBox;

use crate::choice::Prices;

pub(crate) trait Criterion: Send + Sync {
    /// A value that `prices` surely reach. If that is at most `enough`, any lower figure will do.
    fn value(&self, prices: &Prices, enough: Score) -> Score;
    /// The work on all lists so far, where it is more than a look at each wanted pair.
    fn work(&self) -> usize {
        0
    }
}

/// A criterion with a bound over boxes of prices.
pub(crate) trait Bounded: Criterion {
    /// What a box hands down to its halves.
    type Inherited: Send + Sync;

    fn for_whole_box(&self) -> Self::Inherited;
    /// The pairs that a bound looks at, unless it counts its own work.
    fn pairs(&self, _: &Self::Inherited) -> usize {
        0
    }

    /// No list in the box has a greater value. Once that is seen to be at most `enough`, it need not be improved.
    fn bound(
        &self,
        prices: &PriceBox,
        inherited: &Self::Inherited,
        enough: Score,
    ) -> (Score, Self::Inherited);
}

/// Prices, and a value that they surely reach.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub prices: Prices,
    pub value: Score,
}

impl Candidate {
    pub fn of(prices: Prices, criterion: &impl Criterion) -> Self {
        Self { value: criterion.value(&prices, Score::MIN), prices }
    }

    pub fn keep_better(&mut self, other: Self) {
        if other.value > self.value {
            *self = other;
        }
    }

    /// Takes `prices` if they are better, and tells whether they were.
    pub fn try_prices(&mut self, prices: &Prices, criterion: &impl Criterion) -> bool {
        let value = criterion.value(prices, self.value);
        let is_better = value > self.value;
        if is_better {
            *self = Self { prices: prices.clone(), value };
        }
        is_better
    }
}
