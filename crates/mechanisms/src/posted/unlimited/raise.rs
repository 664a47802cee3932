//! Raises all prices together, as far as leaves every buyer's worst choice no worse.
//!
//! Buyers who are indifferent tie prices to one another in chains, and no single price can rise.
//! Those ties are difference constraints, whose greatest solution is a shortest-path computation.

use std::collections::VecDeque;

use robust_pricing_model::{Item, Money, PerItem};

use crate::choice::{Liking, Prices};
use crate::judging::independent::closed_form::{threshold, worst_choice};
use crate::judging::problem::Problem;

/// Prices that are nowhere lower, and whose guarantee is not lower either, but for ties that the rise turns round.
pub(crate) fn raised(problem: &Problem, prices: &Prices) -> Prices {
    let (mut highest, margins) = (problem.allowed.highest.clone(), problem.margins(prices));
    // For each item, the items whose price may exceed its own by at most so much.
    let mut leads: PerItem<Vec<(Item, Money)>> = PerItem::filled(prices.count(), Vec::new());
    let grid = problem.allowed.grid;
    for &(cheaper, dearer) in &problem.allowed.ascending {
        leads[dearer].push((cheaper, -problem.allowed.apart));
    }
    for (_, segment) in problem.segments() {
        let Some((threshold, worst)) =
            threshold(segment, prices).zip(worst_choice(segment, prices, &margins))
        else {
            continue;
        };
        let (sure, low) = (threshold.item(), threshold.utility + threshold.price);
        // His best sure item must stay sure, and must still rule out what would pay less than he does now.
        highest[sure] = highest[sure].min(grid.down(low.min(segment.budget)));
        for bid in segment
            .bids
            .iter()
            .filter(|bid| margins[bid.item] < margins[worst] && prices[bid.item] <= segment.budget)
        {
            let other = Liking::of(bid.item, bid.high, prices[bid.item]);
            leads[bid.item].push((sure, other.price_to_beat(sure, low) - other.price));
        }
    }
    let mut queue: VecDeque<Item> = problem.items().collect();
    let mut is_queued = PerItem::filled(prices.count(), true);
    while let Some(item) = queue.pop_front() {
        is_queued[item] = false;
        for &(led, lead) in &leads[item] {
            let most = grid.down(highest[item] + lead).max(prices[led]);
            if most < highest[led] {
                highest[led] = most;
                if !std::mem::replace(&mut is_queued[led], true) {
                    queue.push_back(led);
                }
            }
        }
    }
    highest
}
