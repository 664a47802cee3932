//! The transportation problem, which is maximum-weight matching where items have capacities too, by successive
//! shortest paths (Ahuja, Magnanti and Orlin, 1993).
//!
//! Buyers are added one at a time along shortest paths between the *items*. A heap for each pair of
//! items knows the holder of the first who loses least by moving to the second, so a path costs the
//! same whether an item has three holders or a million. For unique items those heaps are only a cost,
//! which is why `matching` exists beside this.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use robust_pricing_model::{Buyer, Item, Money, PerBuyer, PerItem, Score};

use super::matching::{Matching, Weights};
use crate::costs;
use crate::interface::stop::Stop;

/// The stopping rule is asked after this many steps, so that small problems always finish.
const WORK_PER_CHECK: usize = 1 << 20;

/// A matching with feasible duals: utility + price >= weight on every pair.
#[derive(Clone, Debug)]
pub struct Transport {
    /// The items that each buyer gets, with their numbers of copies.
    pub holdings: PerBuyer<Vec<(Item, u64)>>,
    /// The dual value of each demand.
    pub utilities: PerBuyer<Money>,
    /// The dual value of each supply.
    pub prices: PerItem<Money>,
    /// The weight of this matching.
    pub weight: Score,
    /// No matching weighs more. It is `weight`, unless the solve was stopped.
    pub bound: Score,
}

/// A step of a path: `buyer` gives up a copy of `from` and takes one of the next item, or nothing.
#[derive(Clone, Copy)]
struct Move {
    buyer: Buyer,
    from: Option<Item>,
}

/// The holders of one item, by what they lose in moving to another item or to nothing.
type Movers = BTreeMap<Option<Item>, BinaryHeap<Reverse<(Money, Buyer)>>>;

struct Paths<'a, W> {
    weights_of: &'a W,
    holdings: PerBuyer<Vec<(Item, u64)>>,
    prices: PerItem<Money>,
    room: PerItem<u64>,
    /// Empty until the item is full: no path leads on from an item with room.
    movers: PerItem<Option<Movers>>,
    holders: PerItem<Vec<Buyer>>,
    distance: PerItem<Option<(Money, Move)>>,
    reached: Vec<Item>,
    work: usize,
}

impl Transport {
    /// `weights_of` lists a buyer's pairs of positive weight.
    pub fn solve<I: Iterator<Item = (Item, Money)>>(
        weights_of: impl Fn(Buyer) -> I,
        demands: &PerBuyer<u64>,
        capacities: &PerItem<u64>,
        stop: &Stop,
    ) -> Self {
        let items = capacities.count();
        let mut paths = Paths {
            weights_of: &weights_of,
            holdings: PerBuyer::filled(demands.count(), Vec::new()),
            prices: PerItem::filled(items, Money::ZERO),
            room: capacities.clone(),
            movers: PerItem::filled(items, None),
            holders: PerItem::filled(items, Vec::new()),
            distance: PerItem::filled(items, None),
            reached: Vec::new(),
            work: 0,
        };
        for (buyer, &demand) in demands.iter() {
            let mut left = demand;
            while left > 0 {
                left -= paths.place(buyer, left);
            }
            if paths.work > WORK_PER_CHECK {
                stop.spend(std::mem::take(&mut paths.work), costs::TRANSPORT_STEP);
                if stop.is_due() {
                    break;
                }
            }
        }
        stop.spend(paths.work + items, costs::TRANSPORT_STEP);
        let Paths { holdings, prices, .. } = paths;
        let (mut weight, mut bound, mut utilities) = (0, 0, PerBuyer::filled(demands.count(), Money::ZERO));
        for (buyer, held) in holdings.iter() {
            for (item, worth) in weights_of(buyer) {
                utilities[buyer] = utilities[buyer].max(worth - prices[item]);
                weight += worth.wide() * Score::from(copies_of(held, item));
            }
            bound += utilities[buyer].wide() * Score::from(demands[buyer]);
        }
        bound +=
            prices.iter().map(|(item, price)| price.wide() * Score::from(capacities[item])).sum::<Score>();
        Self { holdings, utilities, prices, weight, bound }
    }

    /// Unique items need no heaps.
    pub fn of_single_items(weights: &impl Weights, demands: &PerBuyer<usize>, stop: &Stop) -> Self {
        let Matching { allocation, utilities, prices, bound, .. } = Matching::solve(weights, demands, stop);
        let (mut holdings, mut weight) = (PerBuyer::filled(demands.count(), Vec::new()), 0);
        for (buyer, item) in allocation.pairs() {
            holdings[buyer].push((item, 1));
            // A matched pair is tight.
            weight += (utilities[buyer] + prices[item]).wide();
        }
        Self { holdings, utilities, prices, weight, bound }
    }

    /// Each matched pair with its copies, buyer by buyer.
    pub fn pairs(&self) -> impl Iterator<Item = (Buyer, Item, u64)> {
        self.holdings
            .iter()
            .flat_map(|(buyer, held)| held.iter().map(move |&(item, copies)| (buyer, item, copies)))
    }

    /// How many copies of `item` go to `buyer`.
    pub fn copies(&self, buyer: Buyer, item: Item) -> u64 {
        copies_of(&self.holdings[buyer], item)
    }

    /// Whether the matching is proved best.
    pub fn is_complete(&self) -> bool {
        self.weight == self.bound
    }
}

fn copies_of(held: &[(Item, u64)], item: Item) -> u64 {
    held.iter().find(|held| held.0 == item).map_or(0, |held| held.1)
}

impl<I: Iterator<Item = (Item, Money)>, W: Fn(Buyer) -> I> Paths<'_, W> {
    /// Places up to `most` of the buyer's demand along one shortest path, and returns how much.
    fn place(&mut self, buyer: Buyer, most: u64) -> u64 {
        let (length, end, last) = self.shortest_path(buyer);
        let mut amount = end.map_or(most, |end| most.min(self.room[end]));
        let mut path = vec![(last, end)];
        while let Some(&(Move { buyer, from: Some(from) }, _)) = path.last() {
            amount = amount.min(copies_of(&self.holdings[buyer], from));
            path.extend(self.distance[from].map(|(_, step)| (step, Some(from))));
        }
        for item in std::mem::take(&mut self.reached) {
            if let Some((distance, _)) = self.distance[item].take() {
                self.prices[item] += (length - distance).max(Money::ZERO);
            }
        }
        if let Some(end) = end {
            self.room[end] -= amount;
        }
        for (step, to) in path {
            self.shift(step, to, amount);
        }
        amount
    }

    /// Dijkstra's method. A path ends at an item with room, or with someone who goes without.
    /// Returns its length, that item, and its last move.
    fn shortest_path(&mut self, buyer: Buyer) -> (Money, Option<Item>, Move) {
        let first = Move { buyer, from: None };
        let mut best = (Money::ZERO, None, first);
        let mut queue = BinaryHeap::new();
        self.work += 8;
        for (item, weight) in (self.weights_of)(buyer) {
            self.work += 1;
            self.reach(Some(item), self.prices[item] - weight, first, &mut best, &mut queue);
        }
        while let Some(Reverse((distance, item))) = queue.pop().filter(|entry| entry.0.0 < best.0) {
            if self.distance[item].is_some_and(|(known, _)| known < distance) {
                continue;
            }
            let mut movers = self.take_movers(item);
            self.work += movers.len();
            for (&to, heap) in &mut movers {
                while heap.peek().is_some_and(|entry| copies_of(&self.holdings[entry.0.1], item) == 0) {
                    heap.pop();
                }
                if let Some(&Reverse((loss, mover))) = heap.peek() {
                    let rise = to.map_or(Money::ZERO, |to| self.prices[to]) - self.prices[item];
                    let step = Move { buyer: mover, from: Some(item) };
                    self.reach(to, distance + loss + rise, step, &mut best, &mut queue);
                }
            }
            self.movers[item] = Some(movers);
        }
        best
    }

    fn reach(
        &mut self,
        item: Option<Item>,
        distance: Money,
        step: Move,
        best: &mut (Money, Option<Item>, Move),
        queue: &mut BinaryHeap<Reverse<(Money, Item)>>,
    ) {
        match item.filter(|&item| self.room[item] == 0) {
            _ if distance >= best.0 => {}
            None => *best = (distance, item, step),
            Some(full) if self.distance[full].is_none_or(|(known, _)| distance < known) => {
                if self.distance[full].replace((distance, step)).is_none() {
                    self.reached.push(full);
                }
                queue.push(Reverse((distance, full)));
            }
            Some(_) => {}
        }
    }

    /// The movers of a full item, with its newest holders entered.
    fn take_movers(&mut self, item: Item) -> Movers {
        let mut movers = self.movers[item].take().unwrap_or_default();
        for holder in std::mem::take(&mut self.holders[item]) {
            let own =
                (self.weights_of)(holder).find(|pair| pair.0 == item).map_or(Money::ZERO, |pair| pair.1);
            movers.entry(None).or_default().push(Reverse((own, holder)));
            for (other, weight) in (self.weights_of)(holder).filter(|pair| pair.0 != item) {
                movers.entry(Some(other)).or_default().push(Reverse((own - weight, holder)));
                self.work += 1;
            }
        }
        movers
    }

    fn shift(&mut self, Move { buyer, from }: Move, to: Option<Item>, amount: u64) {
        let held = &mut self.holdings[buyer];
        for (_, copies) in held.iter_mut().filter(|held| Some(held.0) == from) {
            *copies -= amount;
        }
        held.retain(|held| held.1 > 0);
        let Some(to) = to else { return };
        match held.iter_mut().find(|held| held.0 == to) {
            Some((_, copies)) => *copies += amount,
            None => {
                held.push((to, amount));
                self.holders[to].push(buyer);
            }
        }
    }
}
