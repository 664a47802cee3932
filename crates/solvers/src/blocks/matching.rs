//! Maximum-weight matching of items to buyers under their demands, with its duals: the Hungarian method (Kuhn, 1955).
//!
//! Items are added one at a time along shortest augmenting paths. Utilities start at zero and rise
//! only as far as they must, so the duals are the least utilities and the highest prices.

use robust_pricing_model::{Allocation, Buyer, Id, Item, Matrix, Money, PerBuyer, PerItem, Score};

use crate::costs;
use crate::interface::stop::Stop;

/// The weights of the pairs that may be matched.
pub trait Weights {
    fn items(&self) -> usize;
    /// The buyers who may take `item`, with the weights, each at most [`Money::MAX`].
    fn of(&self, item: Item) -> impl Iterator<Item = (Buyer, Money)>;
}

impl Weights for Matrix {
    fn items(&self) -> usize {
        Matrix::items(self)
    }

    fn of(&self, item: Item) -> impl Iterator<Item = (Buyer, Money)> {
        self.listed_of(item)
    }
}

impl Weights for PerItem<Vec<(Buyer, Money)>> {
    fn items(&self) -> usize {
        self.count()
    }

    fn of(&self, item: Item) -> impl Iterator<Item = (Buyer, Money)> {
        self[item].iter().copied()
    }
}

/// A matching with feasible duals: utility + price >= weight on every pair.
#[derive(Clone, Debug)]
pub(crate) struct Matching {
    pub allocation: Allocation,
    pub utilities: PerBuyer<Money>,
    pub prices: PerItem<Money>,
    /// No matching weighs more. It is this one's weight, unless the solve was stopped.
    pub bound: Score,
    pub is_complete: bool,
}

impl Matching {
    pub fn solve(weights: &impl Weights, demands: &PerBuyer<usize>, stop: &Stop) -> Self {
        let (buyers, items) = (demands.count(), weights.items());
        let mut matching = Self {
            allocation: Allocation::nothing_sold(items),
            utilities: PerBuyer::filled(buyers, Money::ZERO),
            prices: PerItem::filled(items, Money::ZERO),
            bound: 0,
            is_complete: true,
        };
        let mut paths = Paths::new(demands);
        for item in Item::all(items) {
            // Small problems always finish: a stopped run still needs a first solution and a bound.
            if matching.is_complete && paths.scanned > Paths::SCANS_PER_CHECK {
                stop.spend(std::mem::take(&mut paths.scanned), costs::EDGE);
                matching.is_complete = !stop.is_due();
            }
            let surpluses = weights.of(item).map(|(buyer, weight)| weight - matching.utilities[buyer]);
            paths.scanned += 1 + surpluses.size_hint().0;
            matching.prices[item] = surpluses.fold(Money::ZERO, Money::max);
            if matching.is_complete && matching.prices[item].is_positive() {
                paths.add(item, weights, &mut matching);
            }
        }
        stop.spend(paths.scanned + buyers, costs::EDGE);
        let utilities: Score =
            demands.iter().map(|(buyer, &demand)| matching.utilities[buyer].wide() * demand as Score).sum();
        matching.bound = utilities + matching.prices.values().iter().map(|price| price.wide()).sum::<Score>();
        matching
    }
}

/// Where an augmenting path ends.
#[derive(Clone, Copy)]
enum End {
    /// At a buyer with demand to spare.
    Buyer(Buyer),
    /// At an item whose price has fallen to zero, which goes unsold.
    Item(Item),
}

/// The state of Dijkstra's method, reused from one item to the next.
struct Paths<'a> {
    demands: &'a PerBuyer<usize>,
    held: PerBuyer<Vec<Item>>,
    distance: PerBuyer<Money>,
    via: PerBuyer<Item>,
    frontier: Vec<Buyer>,
    settled: Vec<Buyer>,
    scanned: usize,
}

impl<'a> Paths<'a> {
    const FAR: Money = Money(i64::MAX);
    const SCANS_PER_CHECK: usize = 1 << 22;

    fn new(demands: &'a PerBuyer<usize>) -> Self {
        let buyers = demands.count();
        Self {
            demands,
            held: PerBuyer::filled(buyers, Vec::new()),
            distance: PerBuyer::filled(buyers, Self::FAR),
            via: PerBuyer::filled(buyers, Item::at(0)),
            frontier: Vec::new(),
            settled: Vec::new(),
            scanned: 0,
        }
    }

    fn add(&mut self, item: Item, weights: &impl Weights, matching: &mut Matching) {
        let mut best = (Self::FAR, End::Item(item));
        self.scan(item, Money::ZERO, weights, matching, &mut best);
        while let Some(buyer) = self.settle_nearest(best.0) {
            for position in 0..self.held[buyer].len() {
                self.scan(self.held[buyer][position], self.distance[buyer], weights, matching, &mut best);
            }
        }
        let (length, end) = best;
        matching.prices[item] -= length;
        for buyer in self.settled.drain(..) {
            let rise = length - std::mem::replace(&mut self.distance[buyer], Self::FAR);
            matching.utilities[buyer] += rise;
            for &held in self.held[buyer].iter() {
                matching.prices[held] -= rise;
            }
        }
        for buyer in self.frontier.drain(..) {
            self.distance[buyer] = Self::FAR;
        }

        let (mut moved, mut taker) = match end {
            End::Buyer(buyer) => (self.via[buyer], Some(buyer)),
            End::Item(unsold) => (unsold, None),
        };
        loop {
            if let Some(taker) = taker {
                self.held[taker].push(moved);
            }
            let Some(giver) = std::mem::replace(&mut matching.allocation[moved], taker) else { break };
            self.held[giver].retain(|&held| held != moved);
            (moved, taker) = (self.via[giver], Some(giver));
        }
    }

    fn scan(
        &mut self,
        item: Item,
        from: Money,
        weights: &impl Weights,
        matching: &Matching,
        best: &mut (Money, End),
    ) {
        let base = from + matching.prices[item];
        if base < best.0 {
            *best = (base, End::Item(item));
        }
        let edges = weights.of(item);
        self.scanned += edges.size_hint().0 + self.frontier.len();
        for (buyer, weight) in edges {
            let distance = base + matching.utilities[buyer] - weight;
            if distance >= best.0 || distance >= self.distance[buyer] {
                continue;
            }
            self.via[buyer] = item;
            if self.held[buyer].len() < self.demands[buyer] {
                *best = (distance, End::Buyer(buyer));
            } else if std::mem::replace(&mut self.distance[buyer], distance) == Self::FAR {
                self.frontier.push(buyer);
            }
        }
    }

    fn settle_nearest(&mut self, limit: Money) -> Option<Buyer> {
        let nearest = (0..self.frontier.len()).min_by_key(|&position| self.distance[self.frontier[position]]);
        let buyer = self
            .frontier
            .swap_remove(nearest.filter(|&position| self.distance[self.frontier[position]] < limit)?);
        self.settled.push(buyer);
        Some(buyer)
    }
}
