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

use crate::allotments::POSTED;
use crate::choice::Prices;
use crate::costs;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;

/// A round of the search withholds up to this many items, and then tries to restore each of those withheld.
const MOST_WITHHELD: usize = 3;
/// The search ends after this many rounds in vain for each item.
const PATIENCE: usize = 4;
/// Beyond this many sure buyers, those with the same options are taken together.
const MOST_APART: usize = 256;
/// To find those takes as long as so many arcs, for each.
const ARCS_TO_MERGE: usize = 8;

/// It runs from this many seeds, side by side.
const CHAINS: u64 = 2;

/// The best prices that the chains have found, after each slice of work.
pub(super) fn sell_out_prices<'a>(
    problem: &'a Problem,
    stop: &'a Stop,
) -> impl Iterator<Item = Candidate> + 'a {
    let mut chains = Vec::from_iter((0..CHAINS).map(|seed| SellOut::new(problem, seed, stop)));
    std::iter::from_fn(move || {
        chains.retain(|chain| !chain.has_ended());
        let found = stop.map(chains.iter_mut().collect(), SellOut::advance);
        found.into_iter().reduce(|best, other| if other.value > best.value { other } else { best })
    })
}

struct SellOut<'a> {
    problem: &'a Problem<'a>,
    stop: &'a Stop,
    flow: Flow,
    options: Vec<usize>,
    rng: ChaCha8Rng,
    /// The items that can run out.
    items: Vec<Item>,
    best: Candidate,
    /// The best value before this round, and how many rounds before it were in vain.
    before: Score,
    vain: usize,
    /// The prices of this round, once its first set of items has any; and the withheld items that it has yet to try.
    current: Option<Candidate>,
    withheld: Vec<Item>,
    lowering: Lowering,
}

/// Prices on their way down to the greatest at which all on offer sell out. That can take long, and so goes item by item.
struct Lowering {
    prices: Prices,
    /// Their profit if all sold out: now, and before this pass over the items.
    value: Score,
    before: Score,
    /// The position of the next item in the pass.
    next: usize,
}

impl Lowering {
    /// From `prices`, with `items` at the most that anyone is sure to pay.
    fn new(problem: &Problem, mut prices: Prices, items: &[Item]) -> Self {
        for &item in items {
            prices[item] = problem.allowed.clamp(item, problem.bidders[item][0].1);
        }
        let value = problem.items().map(|item| worth(problem, &prices, item)).sum();
        Self { prices, value, before: value, next: 0 }
    }
}

fn worth(problem: &Problem, prices: &Prices, item: Item) -> Score {
    match problem.is_offered(prices, item) {
        true => (prices[item] - problem.costs[item]).wide() * Score::from(problem.capacities[item]),
        false => 0,
    }
}

impl<'a> SellOut<'a> {
    /// Even seeds start from all items, and odd ones from none.
    fn new(problem: &'a Problem, seed: u64, stop: &'a Stop) -> Self {
        let items: Vec<Item> = problem.items().filter(|&item| problem.is_scarce[item]).collect();
        Self {
            problem,
            stop,
            flow: Flow::default(),
            options: Vec::new(),
            rng: ChaCha8Rng::seed_from_u64(seed),
            current: None,
            withheld: Vec::new(),
            lowering: Lowering::new(
                problem,
                problem.allowed.highest.clone(),
                if seed.is_multiple_of(2) { &items } else { &[] },
            ),
            items,
            best: Candidate { prices: problem.allowed.highest.clone(), value: 0 },
            before: 0,
            vain: 0,
        }
    }

    fn has_ended(&self) -> bool {
        self.vain >= PATIENCE * self.items.len() || self.flow.work > POSTED.sell_out_arcs
    }

    /// One slice of work, and the best prices so far.
    fn advance(&mut self) -> Candidate {
        let before = self.flow.work;
        while self.flow.work < before + (POSTED.slice / costs::ARC) as usize && !self.has_ended() {
            self.step();
        }
        self.stop.spend(self.flow.work - before, costs::ARC);
        self.best.clone()
    }

    /// Lowers the next item's price until it sells out, or withholds it if it never would.
    fn step(&mut self) {
        let (problem, item) = (self.problem, Item::at(self.lowering.next));
        self.flow.work += 1;
        if problem.is_offered(&self.lowering.prices, item) {
            let mut prices = std::mem::replace(&mut self.lowering.prices, Vec::new().into());
            self.lowering.value -= worth(problem, &prices, item);
            prices[item] = self.highest_to_sell_out(&prices, item).unwrap_or(problem.allowed.highest[item]);
            self.lowering.value += worth(problem, &prices, item);
            self.lowering.prices = prices;
        }
        let lowering = &mut self.lowering;
        lowering.next = (lowering.next + 1) % lowering.prices.count();
        // Prices only fall, so an item that was restored does not pay once they are worth no more than without it.
        if self.current.as_ref().is_some_and(|current| current.value > 0 && lowering.value <= current.value) {
            self.restore_next();
        } else if lowering.next == 0
            && std::mem::replace(&mut lowering.before, lowering.value) == lowering.value
        {
            self.accept();
            self.restore_next();
        }
    }

    /// Takes the prices that the lowering has reached.
    fn accept(&mut self) {
        let found = Candidate { prices: self.lowering.prices.clone(), value: self.lowering.value };
        if self.current.is_none() {
            self.withheld = self
                .items
                .iter()
                .copied()
                .filter(|&item| !self.problem.is_offered(&found.prices, item))
                .collect();
            self.withheld.shuffle(&mut self.rng);
            self.withheld.reverse();
        }
        self.best.keep_better(found.clone());
        self.current = Some(found);
    }

    /// Offers the next withheld item. After the last, a new round starts from the best set less a few items.
    fn restore_next(&mut self) {
        let problem = self.problem;
        if let Some((current, item)) = self.current.as_ref().zip(self.withheld.pop()) {
            self.lowering = Lowering::new(problem, current.prices.clone(), &[item]);
            return;
        }
        self.vain = if self.best.value > self.before { 0 } else { self.vain + 1 };
        (self.before, self.current) = (self.best.value, None);
        let mut offered = Vec::from_iter(
            self.items.iter().copied().filter(|&item| problem.is_offered(&self.best.prices, item)),
        );
        offered.shuffle(&mut self.rng);
        offered.truncate(offered.len().saturating_sub(self.rng.random_range(1..=MOST_WITHHELD)));
        self.lowering = Lowering::new(problem, problem.allowed.highest.clone(), &offered);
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
        // Among many buyers one price takes long. Whatever follows from a wrong yes fails its checkpoint.
        if sure.len() > MOST_APART && self.stop.is_due() {
            return true;
        }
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
            flow.work += segment.bids.len() + if sure.len() > MOST_APART { ARCS_TO_MERGE } else { 0 };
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
