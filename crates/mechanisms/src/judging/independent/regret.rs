//! The max regret of a price list, and a bound on it over a box of prices, buyer by buyer.
//!
//! Where no item can run out, W(X) and the profit are both sums over the buyers. So for each choice that a buyer may
//! make, nothing included, every value is raised as far as keeps that choice, and the greatest loss counts.

use robust_pricing_model::{Money, Score};
use robust_pricing_solvers::PriceBox;

use super::closed_form::{most_at_lows, thresholds};
use crate::choice::{Liking, Prices};
use crate::judging::criterion::{Bounded, Criterion};
use crate::judging::problem::{Consumer, Problem, Wish};

/// Minus the max regret.
pub(crate) struct MinusRegret<'a>(pub &'a Problem<'a>);

/// The regret on one copy that every list in the box has in some scenario. For a single list it is the max regret.
fn regret_in_box(problem: &Problem, consumer: Consumer, (lower, upper): (&Prices, &Prices)) -> Money {
    // The benchmark's best margin, where each value is as high as it can be while he makes the given `choice`.
    let benchmark = |choice: Option<Liking>| {
        let margin = |wish: &Wish| {
            let price = lower[wish.item];
            let most = match choice {
                _ if price > consumer.budget => wish.high,
                Some(choice) if choice.item() == wish.item => wish.high,
                Some(choice) => choice.value_to_lose(wish.item, price),
                None => price - Money::TICK,
            };
            most.min(wish.high).min(consumer.budget) - problem.costs[wish.item]
        };
        consumer.wishes.iter().map(margin).fold(Money::ZERO, Money::max)
    };
    let at_lows = consumer
        .wishes
        .iter()
        .map(|wish| wish.low.min(consumer.budget) - problem.costs[wish.item])
        .fold(Money::ZERO, Money::max);
    let mut regret = at_lows - most_at_lows(problem, consumer, (lower, upper), thresholds(consumer, upper));

    let highest_threshold = thresholds(consumer, lower);
    if highest_threshold.first().is_none() {
        regret = regret.max(benchmark(None));
    }
    for wish in consumer.wishes {
        let choice = consumer.possible_liking(wish, upper[wish.item]);
        if choice > highest_threshold.beside(wish.item) {
            regret = regret.max(benchmark(choice) - (upper[wish.item] - problem.costs[wish.item]));
        }
    }
    regret
}

/// The max regret on the buyers of one row.
pub(crate) fn regret_of(problem: &Problem, consumer: Consumer, prices: &Prices) -> Score {
    regret_in_box(problem, consumer, (prices, prices)).wide() * Score::from(consumer.total_demand())
}

impl Criterion for MinusRegret<'_> {
    fn value(&self, prices: &Prices, _: Score) -> Score {
        -self.0.consumers().map(|(_, consumer)| regret_of(self.0, consumer, prices)).sum::<Score>()
    }
}

impl Bounded for MinusRegret<'_> {
    type Inherited = ();

    fn for_whole_box(&self) {}

    fn bound(&self, PriceBox { lower, upper }: &PriceBox, (): &(), _: Score) -> (Score, ()) {
        let regret = |consumer: Consumer| {
            regret_in_box(self.0, consumer, (lower, upper)).wide() * Score::from(consumer.total_demand())
        };
        (-self.0.consumers().map(|(_, consumer)| regret(consumer)).sum::<Score>(), ())
    }
}
