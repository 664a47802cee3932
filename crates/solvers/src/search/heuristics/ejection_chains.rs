//! A local search from the best solution. A move is an ejection chain (Glover, 1996): a buyer takes another's item, who
//! takes a third's, and so on. It is kept if it loses less than a falling threshold (Dueck and Scheuer, 1990).

use std::ops::Range;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Allocation, Buyer, Id, Item, Money, PerItem, Priced, Score};

use super::rounding::utilities_of;
use crate::blocks::least_price::most_utility;
use crate::costs;
use crate::goal::Goal;
use crate::search::domain::Domain;
use crate::search::task::Task;

/// Longer chains of displaced buyers can seldom be priced.
const LONGEST_CHAIN: usize = 12;
/// A search first accepts a loss of the greatest valuation halved this many times: from an eighth down to a hundredth.
/// No one size suits all markets, so each search draws its own.
const THRESHOLD_HALVINGS: Range<u32> = 3..8;
/// Likewise for the noise with which a displaced buyer chooses.
const NOISE_HALVINGS: Range<u32> = 3..10;
/// In one of this many moves, the item that is given up stays withheld.
const MOVES_PER_WITHHOLDING: u32 = 8;
/// The loss that a move may bring is a random share of the threshold, in this many steps.
const THRESHOLD_STEPS: Score = 256;
const MOVES_PER_CHECK: usize = 16;

/// Searches from `start` for `work`, accepting less and less of a loss. Buyers move only to what `domain` offers them.
pub(crate) fn search(task: &mut Task, start: &Priced, domain: &Domain, seed: u64, work: usize) {
    let goal = task.goal;
    let (rng, cuts) = (ChaCha8Rng::seed_from_u64(seed), (0..goal.cuts.len()).collect());
    let mut chains = Chains { goal, domain, rng, prices: PerItem::from(Vec::new()), cuts };
    let (mut current, mut score) = (start.clone(), goal.score(start));
    chains.quote(&current);
    let size = goal.kernel.items() + goal.kernel.buyers();
    let moves = work / (2 * size) + 1;
    let threshold = goal.unit() >> chains.rng.random_range(THRESHOLD_HALVINGS);
    for left in (0..moves).rev() {
        if left.is_multiple_of(MOVES_PER_CHECK) {
            task.stop.spend(MOVES_PER_CHECK * size, costs::PRICING);
            if task.stop.is_due() {
                return;
            }
        }
        let least = score
            - threshold * left as Score / moves as Score * chains.rng.random_range(0..THRESHOLD_STEPS)
                / THRESHOLD_STEPS;
        let Some(next) = chains.neighbour(&current) else { continue };
        let Some(next_score) = chains.score_unless_below(&next, least) else { continue };
        (current, score) = (next, next_score);
        chains.quote(&current);
        if score >= task.target {
            task.offer(current.clone());
        }
    }
}

struct Chains<'a> {
    goal: &'a Goal,
    domain: &'a Domain,
    rng: ChaCha8Rng,
    /// What each item costs, or would have to cost for nobody to envy it.
    prices: PerItem<Money>,
    /// The cuts, those that last refuted a solution first.
    cuts: Vec<usize>,
}

impl Chains<'_> {
    fn quote(&mut self, priced: &Priced) {
        let kernel = &self.goal.kernel;
        let utilities = utilities_of(kernel, priced);
        let price = |(item, holder): (Item, &Option<Buyer>)| match *holder {
            Some(holder) => kernel.own[(holder, item)] - priced.utilities[item],
            None => kernel.bidders(item).first().map_or(Money::ZERO, |&(keenest, _)| {
                kernel.own[(keenest, item)] - most_utility(kernel, item, |buyer| utilities[buyer])(keenest)
            }),
        };
        self.prices = priced.allocation.iter().map(price).collect();
    }

    fn neighbour(&mut self, current: &Priced) -> Option<Priced> {
        let kernel = &self.goal.kernel;
        let mut allocation = current.allocation.clone();
        let mut buyer = Buyer::at(self.rng.random_range(0..kernel.buyers() as u32) as usize);
        let noise = (self.goal.top.0 >> self.rng.random_range(NOISE_HALVINGS)).max(1);
        // The buyer gives up an item if he has no room. Sometimes it is then withheld, and sometimes he goes without.
        let held: Vec<Item> = allocation.pairs().filter(|pair| pair.0 == buyer).map(|pair| pair.1).collect();
        let released = (held.len() == kernel.demands[buyer])
            .then(|| held[self.rng.random_range(0..held.len() as u32) as usize]);
        if let Some(item) = released {
            allocation[item] = None;
        }
        let mut barred: Vec<Item> = released.into_iter().collect();
        let is_withheld = self.rng.random_range(0..MOVES_PER_WITHHOLDING) == 0;
        for link in 0..LONGEST_CHAIN {
            let Some(item) = self.choose(buyer, &allocation, &barred, noise, link > 0) else { break };
            if link == 0 && !is_withheld {
                barred.clear();
            }
            barred.push(item);
            let Some(displaced) = allocation[item].replace(buyer) else { break };
            buyer = displaced;
        }
        (allocation != current.allocation).then(|| kernel.price(allocation).ok()).flatten()
    }

    /// What `buyer` likes best at the quoted prices, give or take `noise`; perhaps nothing.
    fn choose(
        &mut self,
        buyer: Buyer,
        allocation: &Allocation,
        barred: &[Item],
        noise: i64,
        may_refuse: bool,
    ) -> Option<Item> {
        let mut best =
            (if may_refuse { -Money(self.rng.random_range(0..=noise)) } else { -Money::MAX }, None);
        for item in self.domain.open_pairs[buyer].iter().map(|open_pair| open_pair.item) {
            let surplus = self.goal.kernel.own[(buyer, item)] - self.prices[item];
            if surplus + Money(noise) > best.0 && allocation[item] != Some(buyer) && !barred.contains(&item) {
                best = best.max((surplus + Money(self.rng.random_range(0..=noise)), Some(item)));
            }
        }
        best.1
    }

    fn score_unless_below(&mut self, priced: &Priced, least: Score) -> Option<Score> {
        let mut score = Score::MAX;
        for position in 0..self.cuts.len() {
            score = score.min(
                priced.value + self.goal.margin(&self.goal.cuts[self.cuts[position]], &priced.allocation),
            );
            if score < least {
                self.cuts[..=position].rotate_right(1);
                return None;
            }
        }
        Some(score)
    }
}
