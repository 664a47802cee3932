//! Prices at which every item on offer is sure to sell out, so that the guarantee is simply their sum.
//!
//! An item is sure to sell out if its sure buyers cannot all be placed in its other copies and the
//! items that they may prefer to it. Lowering its own price helps that, and lowering another's can
//! only hinder it. So each set of items has greatest such prices, and lowering finds them. What is
//! left to search is the set: an item that is withheld no longer draws buyers from the others.

use std::collections::BTreeMap;

use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Id, Item, Money, Score};
use robust_pricing_numerics::Flow;
use robust_pricing_solvers::Stop;

use crate::choice::Prices;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;

/// A round of the search withholds up to this many items, and then tries to restore each of those withheld.
const MOST_WITHHELD: usize = 3;
/// The search ends after this many rounds in vain for each item.
const PATIENCE: usize = 4;
/// Beyond this many sure buyers, those with the same options are taken together.
const MOST_APART: usize = 256;

pub(crate) struct SellOut<'a> {
    problem: &'a Problem<'a>,
    stop: &'a Stop,
    flow: Flow,
    options: Vec<usize>,
    most_work: usize,
}

impl<'a> SellOut<'a> {
    pub fn new(problem: &'a Problem, most_work: usize, stop: &'a Stop) -> Self {
        Self { problem, stop, flow: Flow::default(), options: Vec::new(), most_work }
    }

    /// The best prices that it finds. Even seeds start from all items, and odd ones from none.
    pub fn search(&mut self, seed: u64) -> Candidate {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let items: Vec<Item> = self.problem.items().filter(|&item| self.problem.is_scarce[item]).collect();
        let mut best = Candidate { prices: self.problem.allowed.highest.clone(), value: 0 };
        let (mut offered, mut vain) = (if seed.is_multiple_of(2) { items.clone() } else { Vec::new() }, 0);
        while vain < PATIENCE * items.len() && !self.is_spent() {
            let before = best.value;
            if let Some(start) =
                self.lowered(self.offering(self.problem.allowed.highest.clone(), &offered), 0)
            {
                let mut withheld: Vec<Item> = items
                    .iter()
                    .copied()
                    .filter(|&item| !self.problem.is_offered(&start.prices, item))
                    .collect();
                withheld.shuffle(&mut rng);
                best.keep_better(self.restore(start, &withheld));
            }
            vain = if best.value > before { 0 } else { vain + 1 };
            offered =
                items.iter().copied().filter(|&item| self.problem.is_offered(&best.prices, item)).collect();
            offered.shuffle(&mut rng);
            offered.truncate(offered.len().saturating_sub(rng.random_range(1..=MOST_WITHHELD)));
        }
        best
    }

    fn is_spent(&self) -> bool {
        self.flow.work > self.most_work || self.stop.is_due()
    }

    /// Offers each of `withheld` in turn, and keeps it on offer if that pays.
    fn restore(&mut self, mut current: Candidate, withheld: &[Item]) -> Candidate {
        for &item in withheld {
            if let Some(better) = self.lowered(self.offering(current.prices.clone(), &[item]), current.value)
            {
                current = better;
            }
        }
        current
    }

    /// `prices`, with `items` at the most that anyone is sure to pay.
    fn offering(&self, mut prices: Prices, items: &[Item]) -> Prices {
        for &item in items {
            prices[item] = self.problem.allowed.clamp(item, self.problem.bidders[item][0].1);
        }
        prices
    }

    /// The greatest prices up to `prices` at which all sell out; none unless their profit is above `least`.
    /// An item that would not sell out at any price is withheld.
    fn lowered(&mut self, mut prices: Prices, least: Score) -> Option<Candidate> {
        let problem = self.problem;
        let worth = |prices: &Prices, item: Item| match problem.is_offered(prices, item) {
            true => (prices[item] - problem.costs[item]).wide() * Score::from(problem.capacities[item]),
            false => 0,
        };
        let mut value: Score = problem.items().map(|item| worth(&prices, item)).sum();
        loop {
            let before = value;
            for item in problem.items() {
                if problem.is_offered(&prices, item) {
                    value -= worth(&prices, item);
                    prices[item] =
                        self.highest_to_sell_out(&prices, item).unwrap_or(problem.allowed.highest[item]);
                    value += worth(&prices, item);
                    if value <= least && least > 0 || self.is_spent() {
                        return None;
                    }
                }
            }
            if value == before {
                return Some(Candidate { prices, value });
            }
        }
    }

    /// Doubles a step down from the present price until the item sells out, and then halves it.
    fn highest_to_sell_out(&mut self, prices: &Prices, item: Item) -> Option<Money> {
        let (lowest, grid) = (self.problem.allowed.lowest[item], self.problem.allowed.grid);
        let (mut too_high, mut price, mut step) = (prices[item] + grid.step, prices[item], grid.step);
        while !self.sells_out(prices, item, price) {
            if price == lowest {
                return None;
            }
            (too_high, price, step) = (price, (price - step).max(lowest), step + step);
        }
        while too_high - price > grid.step {
            let middle = grid.down(price + Money((too_high - price).0 / 2));
            if self.sells_out(prices, item, middle) { price = middle } else { too_high = middle }
        }
        Some(price)
    }

    fn sells_out(&mut self, prices: &Prices, item: Item, price: Money) -> bool {
        let (problem, flow, options) = (self.problem, &mut self.flow, &mut self.options);
        let sure =
            &problem.bidders[item][..problem.bidders[item].partition_point(|bidder| bidder.1 >= price)];
        let mut alike: BTreeMap<Vec<usize>, u64> = BTreeMap::new();
        flow.reset(prices.count());
        for &(buyer, _) in sure {
            let segment = problem.segment(buyer);
            let own = segment.bids.binary_search_by_key(&item, |bid| bid.item).ok();
            let threshold = own.and_then(|own| segment.sure_liking(&segment.bids[own], price));
            options.clear();
            for bid in segment.bids {
                if bid.item == item || segment.possible_liking(bid, prices[bid.item]) > threshold {
                    options.push(bid.item.index());
                }
            }
            flow.work += segment.bids.len();
            if sure.len() <= MOST_APART {
                flow.add_source(segment.total_demand(), options.iter().copied());
            } else if let Some(demand) = alike.get_mut(options) {
                *demand += segment.total_demand();
            } else {
                alike.insert(options.clone(), segment.total_demand());
            }
        }
        for (options, demand) in alike {
            flow.add_source(demand, options.into_iter());
        }
        for other in problem.items() {
            flow.fill(other.index(), problem.capacities[other] - u64::from(other == item));
        }
        flow.left() > 0
    }
}
