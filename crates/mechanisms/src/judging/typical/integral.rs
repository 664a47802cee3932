//! The typical profit from one row of independent buyers, by numerical integration.
//!
//! A search over many prices would fit itself to the luck of any crowd that it could afford. This has no luck in it.

use robust_pricing_model::Money;

use crate::choice::{Liking, Prices};
use crate::judging::independent::closed_form::threshold;
use crate::judging::problem::{Bid, Problem, Segment};

/// The midpoint rule takes so many values of a range. A range of no more values is summed exactly.
const POINTS: i64 = 8;

/// Values are multiples of `tick`. The storage is kept from one row to the next.
pub(crate) struct Integral {
    tick: Money,
    /// The items that the buyer may choose.
    options: Vec<Bid>,
    /// The looks at a pair so far.
    pub looks: usize,
}

impl Integral {
    pub fn new(tick: Money) -> Self {
        Self { tick, options: Vec::new(), looks: 0 }
    }

    /// How many of the values in the range of `bid` are at most `most`.
    #[inline]
    fn values_up_to(&self, bid: &Bid, most: Money) -> i64 {
        match most.min(bid.high) - bid.low {
            span if span < Money::ZERO => 0,
            span if self.tick == Money::TICK => span.0 + 1,
            span => span.0 / self.tick.0 + 1,
        }
    }

    #[inline]
    fn chance_of_at_most(&self, bid: &Bid, most: Money) -> f64 {
        self.values_up_to(bid, most) as f64 / self.values_up_to(bid, bid.high) as f64
    }

    /// In ticks.
    pub fn profit_of(&mut self, problem: &Problem, segment: Segment, prices: &Prices) -> f64 {
        let threshold = threshold(segment, prices);
        let may_choose = |bid: &Bid| {
            segment.possible_liking(bid, prices[bid.item]).is_some_and(|liking| Some(liking) >= threshold)
        };
        self.options.clear();
        let ranges = segment.bids.iter().map(|&bid| problem.typical_range(bid, self.tick));
        self.options.extend(ranges.filter(may_choose));
        self.looks +=
            segment.bids.len() + POINTS as usize * self.options.len() * self.options.len().saturating_sub(1);
        let (mut chance_of_nothing, mut chances, mut profit) = (1.0, 0.0, 0.0);
        for bid in &self.options {
            let chance =
                if self.options.len() == 1 { 1.0 } else { self.chance_of_choosing(bid, prices, threshold) };
            chance_of_nothing *= self.chance_of_at_most(bid, prices[bid.item] - Money::TICK);
            chances += chance;
            profit += chance * (prices[bid.item] - problem.costs[bid.item]).0 as f64;
        }
        // The chance that he buys is exact, and the others are scaled to add up to it.
        if chances > 0.0 {
            profit / chances * (1.0 - chance_of_nothing) * segment.total_demand() as f64
        } else {
            0.0
        }
    }

    /// The mean, over the values at which he may choose `own`, of the chance that he likes every other option less.
    fn chance_of_choosing(&self, own: &Bid, prices: &Prices, threshold: Option<Liking>) -> f64 {
        let price = prices[own.item];
        let rival = threshold.filter(|threshold| threshold.item() != own.item);
        let too_low = self.values_up_to(
            own,
            rival.map_or(price - Money::TICK, |rival| rival.value_to_lose(own.item, price)),
        );
        let (all, mut sum) = (self.values_up_to(own, own.high), 0.0);
        let points = POINTS.min(all - too_low);
        for point in 0..points {
            let position = too_low + ((point as f64 + 0.5) / points as f64 * (all - too_low) as f64) as i64;
            let liking = Liking::of(own.item, own.low + Money(position * self.tick.0), price);
            let others = self.options.iter().filter(|other| other.item != own.item);
            sum += others
                .map(|other| {
                    self.chance_of_at_most(other, liking.value_to_lose(other.item, prices[other.item]))
                })
                .product::<f64>();
        }
        sum / points.max(1) as f64 * (all - too_low) as f64 / all as f64
    }
}
