//! People drawn from the ranges, and what they buy. Lists that are tried on one crowd share its luck (common random numbers).

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Item, Money, PerItem, Supply};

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
    /// Whether values keep out of the top eighth of their ranges. The same people then come, each with a little less.
    pub leans_low: bool,
}

struct Person {
    /// His entries among the crowd's values.
    values: Range<usize>,
    /// How much of the market's counts they stand for.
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
        Self { people, tick, lowest, purpose: Purpose::Report, seed: 0, stream: 0, leans_low: false }
    }
}

impl<'a> Crowd<'a> {
    pub fn draw(problem: &'a Problem, draws: Draws) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(draws.seed);
        let key = rng.random::<u64>() ^ ((draws.purpose as u64) << 32 | u64::from(draws.stream));
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(key);
        let mut crowd =
            Self { problem, values: Vec::new(), people: Vec::new(), days: Vec::new(), is_grouped: false };
        let market = problem.market;
        if market.is_sample() && market.population() <= draws.people as u64 && may_compete(problem) {
            crowd.add_from_sample(&draws, rng);
            return crowd;
        }
        // A row gets people in proportion to its count, so that the work does not grow with the counts.
        let people_per_buyer = draws.people as f64 / market.total_count() as f64;
        let share_of = |segment: Segment| ((segment.count as f64 * people_per_buyer).round() as u64).max(1);
        if problem.has_independent_buyers() {
            for (_, segment) in problem.segments() {
                let is_known = segment.bids.iter().all(|bid| bid.low == bid.high);
                let people = if is_known { 1 } else { share_of(segment) };
                (0..people)
                    .for_each(|_| crowd.add(segment, segment.count as f64 / people as f64, &draws, rng));
            }
            return crowd;
        }
        let mut queue = Vec::new();
        for (_, segment) in problem.segments() {
            let people = share_of(segment).min(segment.count);
            crowd.is_grouped |= people < segment.count;
            queue.extend((0..people).map(|_| (segment, segment.count as f64 / people as f64)));
        }
        for _ in 0..(draws.people / queue.len()).max(1) {
            queue.shuffle(rng);
            crowd.add_day(&queue, &draws, rng);
        }
        crowd
    }

    /// On each day, as many buyers as the population has are drawn from the rows. All days together have each row in its exact
    /// share, or as near to that as whole people allow (balanced resampling; Davison, Hinkley and Schechtman, 1986).
    fn add_from_sample(&mut self, draws: &Draws, rng: &mut Xoshiro256PlusPlus) {
        let market = self.problem.market;
        let (each_day, all) = (market.population() as usize, u128::from(market.total_count()));
        let people = draws.people / each_day * each_day;
        let (mut pool, mut reached) = (Vec::with_capacity(people), rng.random_range(0..all));
        for (_, segment) in self.problem.segments() {
            reached += u128::from(segment.count) * people as u128;
            pool.resize((reached / all) as usize, (segment, market.terms().parts() as f64));
        }
        pool.shuffle(rng);
        pool.chunks(each_day).for_each(|day| self.add_day(day, draws, rng));
    }

    /// Each of the `queue` is a row, and the weight of someone from it.
    fn add_day(&mut self, queue: &[(Segment, f64)], draws: &Draws, rng: &mut Xoshiro256PlusPlus) {
        let first = self.people.len();
        queue.iter().for_each(|&(segment, weight)| self.add(segment, weight, draws, rng));
        self.days.push(first..self.people.len());
    }

    /// Adds someone from a row, unless they would buy nothing at any price.
    fn add(&mut self, segment: Segment, weight: f64, draws: &Draws, rng: &mut Xoshiro256PlusPlus) {
        let first = self.values.len();
        let ranges = segment.bids.iter().map(|&bid| self.problem.typical_range(bid, draws.tick));
        for bid in ranges.filter(|bid| bid.high >= draws.lowest[bid.item]) {
            let ticks = rng.random_range(0..=(bid.high - bid.low).0 / draws.tick.0);
            let ticks = if draws.leans_low { ticks - (ticks + 3) / 8 } else { ticks };
            let value = bid.low + Money(ticks * draws.tick.0);
            if value >= draws.lowest[bid.item] {
                self.values.push((bid.item, value));
            }
        }
        if self.values.len() > first {
            let Segment { demand, budget, .. } = segment;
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
        if self.days.is_empty() {
            for person in &self.people {
                if let Some(item) = self.favourite(person, prices, person.budget) {
                    sold[item] += person.weight * person.demand as f64;
                }
            }
            return sold;
        }
        let full: PerItem<f64> = self.problem.items().map(|item| stock_of(self.problem, item)).collect();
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

/// In the parts that the market counts in.
fn stock_of(problem: &Problem, item: Item) -> f64 {
    if let Supply::Copies(copies) = problem.market.terms().stock(item) {
        copies as f64
    } else {
        f64::INFINITY
    }
}

/// Buyers who are drawn from a sample may want more of an item than the rows do in their exact shares.
fn may_compete(problem: &Problem) -> bool {
    let demand = problem.market.demands().values().iter().copied().max().unwrap_or(1);
    let most_wanted = problem.market.total_count() as f64 * demand as f64;
    problem.has_tight_budgets
        || problem.wanted_items().into_iter().any(|item| stock_of(problem, item) < most_wanted)
}
