//! The max regret of a price list, and a bound on it over a box of prices, buyer by buyer.
//!
//! Where no item can run out, W(X) and the profit are both sums over the buyers. So for each choice that a buyer may
//! make, nothing included, every value is raised as far as keeps that choice, and the greatest loss counts.

use robust_pricing_model::{Money, Score};
use robust_pricing_solvers::PriceBox;

use super::closed_form::{most_at_lows, thresholds};
use crate::choice::{Liking, Prices};
use crate::judging::criterion::{Bounded, Criterion};
use crate::judging::problem::{Bid, Problem, Segment};

/// Minus the max regret.
pub(crate) struct MinusRegret<'a>(pub &'a Problem<'a>);

/// The regret on one copy that every list in the box has in some scenario. For a single list it is the max regret.
fn regret_in_box(problem: &Problem, segment: Segment, (lower, upper): (&Prices, &Prices)) -> Money {
    // The benchmark's best margin, where each value is as high as it can be while he makes the given `choice`.
    let benchmark = |choice: Option<Liking>| {
        let margin = |bid: &Bid| {
            let price = lower[bid.item];
            let most = match choice {
                _ if price > segment.budget => bid.high,
                Some(choice) if choice.item() == bid.item => bid.high,
                Some(choice) => choice.value_to_lose(bid.item, price),
                None => price - Money::TICK,
            };
            most.min(bid.high).min(segment.budget) - problem.costs[bid.item]
        };
        segment.bids.iter().map(margin).fold(Money::ZERO, Money::max)
    };
    let at_lows = segment
        .bids
        .iter()
        .map(|bid| bid.low.min(segment.budget) - problem.costs[bid.item])
        .fold(Money::ZERO, Money::max);
    let mut regret = at_lows - most_at_lows(problem, segment, (lower, upper), thresholds(segment, upper));

    let highest_threshold = thresholds(segment, lower);
    if highest_threshold.first().is_none() {
        regret = regret.max(benchmark(None));
    }
    for bid in segment.bids {
        let choice = segment.possible_liking(bid, upper[bid.item]);
        if choice > highest_threshold.beside(bid.item) {
            regret = regret.max(benchmark(choice) - (upper[bid.item] - problem.costs[bid.item]));
        }
    }
    regret
}

/// The max regret on the buyers of one row.
pub(crate) fn regret_of(problem: &Problem, segment: Segment, prices: &Prices) -> Score {
    regret_in_box(problem, segment, (prices, prices)).wide() * Score::from(segment.total_demand())
}

impl Criterion for MinusRegret<'_> {
    fn value(&self, prices: &Prices, _: Score) -> Score {
        -self.0.segments().map(|(_, segment)| regret_of(self.0, segment, prices)).sum::<Score>()
    }
}

impl Bounded for MinusRegret<'_> {
    type Inherited = ();

    fn for_whole_box(&self) {}

    fn pairs(&self, (): &()) -> usize {
        2 * self.0.size()
    }

    fn bound(&self, PriceBox { lower, upper }: &PriceBox, (): &(), _: Score) -> (Score, ()) {
        let regret = |segment: Segment| {
            regret_in_box(self.0, segment, (lower, upper)).wide() * Score::from(segment.total_demand())
        };
        (-self.0.segments().map(|(_, segment)| regret(segment)).sum::<Score>(), ())
    }
}
