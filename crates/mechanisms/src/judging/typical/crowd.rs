//! People drawn from the ranges, and what they buy. Lists that are tried on one crowd share its luck (common random numbers).

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Item, Money, PerItem};

use crate::choice::{Prices, WITHHELD};
use crate::judging::problem::{Problem, Segment};

/// What draws are for. Each purpose has streams of its own, so a list is never judged on the draws that chose it.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Search,
    Report,
}

/// How to draw a crowd.
#[derive(Clone, Copy)]
pub(crate) struct Draws<'a> {
    /// About so many people, but at least one for each row.
    pub people: usize,
    /// Values are multiples of this, however fine the prices are.
    pub tick: Money,
    /// No lower prices will be tried.
    pub lowest: &'a Prices,
    pub purpose: Purpose,
    pub seed: u64,
    pub stream: u32,
}

struct Person {
    /// His entries among the crowd's values.
    values: Range<usize>,
    /// How many buyers he stands for.
    weight: f64,
    demand: u64,
    budget: Money,
}

pub(crate) struct Crowd<'a> {
    problem: &'a Problem<'a>,
    values: Vec<(Item, Money)>,
    people: Vec<Person>,
    /// The people of each *day*, on which the whole market comes once to a full shelf. Independent buyers need no days.
    days: Vec<Range<usize>>,
    /// Whether several buyers who compete for stock share one draw.
    pub is_grouped: bool,
}

impl<'a> Draws<'a> {
    pub fn to_report(people: usize, tick: Money, lowest: &'a Prices) -> Self {
        Self { people, tick, lowest, purpose: Purpose::Report, seed: 0, stream: 0 }
    }
}

impl<'a> Crowd<'a> {
    pub fn draw(problem: &'a Problem, draws: Draws) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(draws.seed);
        let key = rng.random::<u64>() ^ ((draws.purpose as u64) << 32 | u64::from(draws.stream));
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(key);
        let mut crowd =
            Self { problem, values: Vec::new(), people: Vec::new(), days: Vec::new(), is_grouped: false };
        // A row gets people in proportion to its count, so that the work does not grow with the counts.
        let people_per_buyer = draws.people as f64 / problem.market.population() as f64;
        let share_of = |segment: Segment| ((segment.count as f64 * people_per_buyer).round() as u64).max(1);
        if problem.has_independent_buyers() {
            for (_, segment) in problem.segments() {
                let is_known = segment.bids.iter().all(|bid| bid.low == bid.high);
                let people = if is_known { 1 } else { share_of(segment) };
                (0..people).for_each(|_| crowd.add(segment, people, &draws, rng));
            }
            return crowd;
        }
        let mut queue = Vec::new();
        for (_, segment) in problem.segments() {
            let people = share_of(segment).min(segment.count);
            crowd.is_grouped |= people < segment.count;
            queue.extend((0..people).map(|_| (segment, people)));
        }
        for _ in 0..(draws.people / queue.len()).max(1) {
            queue.shuffle(rng);
            let first = crowd.people.len();
            queue.iter().for_each(|&(segment, people)| crowd.add(segment, people, &draws, rng));
            crowd.days.push(first..crowd.people.len());
        }
        crowd
    }

    /// Adds one of so many `people` who stand for a row, unless he would buy nothing at any price.
    fn add(&mut self, segment: Segment, people: u64, draws: &Draws, rng: &mut Xoshiro256PlusPlus) {
        let first = self.values.len();
        for bid in segment.bids.iter().filter(|bid| bid.high >= draws.lowest[bid.item]) {
            let ticks = rng.random_range(0..=(bid.high - bid.low).0 / draws.tick.0);
            let value = bid.low + Money(ticks * draws.tick.0);
            if value >= draws.lowest[bid.item] {
                self.values.push((bid.item, value));
            }
        }
        if self.values.len() > first {
            let (weight, Segment { demand, budget, .. }) = (segment.count as f64 / people as f64, segment);
            self.people.push(Person { values: first..self.values.len(), weight, demand, budget });
        }
    }

    /// How many values one list is held against.
    pub fn size(&self) -> usize {
        self.values.len() + self.people.len()
    }

    #[inline]
    fn favourite(&self, person: &Person, prices: &Prices, budget: Money) -> Option<Item> {
        // The order of `Liking`, in integers: this loop is nearly all of the work.
        let (mut best, mut favourite) = (-1, None);
        for &(item, value) in &self.values[person.values.clone()] {
            let price = prices[item];
            let liking = if price <= budget { (value - price).wide() << 64 | price.wide() } else { -1 };
            if liking > best {
                (best, favourite) = (liking, Some(item));
            }
        }
        favourite
    }

    /// The mean number of copies that each item sells.
    pub fn sales(&self, prices: &Prices) -> PerItem<f64> {
        let mut sold = PerItem::filled(prices.count(), 0.0);
        if self.problem.has_independent_buyers() {
            for person in &self.people {
                if let Some(item) = self.favourite(person, prices, person.budget) {
                    sold[item] += person.weight * person.demand as f64;
                }
            }
            return sold;
        }
        let full: PerItem<f64> =
            self.problem.capacities.values().iter().map(|&copies| copies as f64).collect();
        let (mut stock, mut shelf) = (full.clone(), prices.clone());
        for day in &self.days {
            stock.values_mut().copy_from_slice(full.values());
            shelf.values_mut().copy_from_slice(prices.values());
            for person in &self.people[day.clone()] {
                self.serve(person, &mut shelf, &mut stock, &mut sold);
            }
        }
        sold.values().iter().map(|copies| copies / self.days.len() as f64).collect()
    }

    /// He takes his favourite for as long as he can, then the next best, and so on. What sells out leaves the `shelf`.
    #[inline]
    fn serve(&self, person: &Person, shelf: &mut Prices, stock: &mut PerItem<f64>, sold: &mut PerItem<f64>) {
        let (mut wanted, mut budget) = (person.demand as f64, person.budget);
        while wanted > 0.0
            && let Some(item) = self.favourite(person, shelf, budget)
        {
            let (price, has_budget) = (shelf[item], budget < WITHHELD);
            let mut each = if has_budget && price.is_positive() {
                wanted.min((budget.0 / price.0) as f64)
            } else {
                wanted
            };
            if each * person.weight >= stock[item] {
                (each, shelf[item]) = (stock[item] / person.weight, WITHHELD);
            }
            stock[item] -= each * person.weight;
            sold[item] += each * person.weight;
            wanted -= each;
            if has_budget {
                budget -= Money(price.0 * each.ceil() as i64);
            }
        }
    }

    /// In ticks.
    pub fn profit(&self, prices: &Prices) -> f64 {
        self.profit_from(&self.sales(prices), prices)
    }

    pub fn profit_from(&self, sales: &PerItem<f64>, prices: &Prices) -> f64 {
        sales.iter().map(|(item, copies)| (prices[item] - self.problem.costs[item]).0 as f64 * copies).sum()
    }
}
