//! A set of price lists, as cells for each item, with the multipliers that bound it.

use robust_pricing_model::{Item, Score};
use robust_pricing_solvers::Stop;

use super::beliefs::Belief;
use super::domain::{Cell, Domain, PARTS, Recut, SingleMinded};
use super::factor::{Factor, Term};
use crate::choice::Prices;
use crate::judging::problem::Problem;

/// The factors are worked on in batches of about so many slots, side by side. The course does not depend on the cores.
const SLOTS_PER_BATCH: usize = 8_000;
const MOST_BATCHES: usize = 8;

#[derive(Clone)]
pub(super) struct Relaxation {
    pub domains: Vec<Domain>,
    pub factors: Vec<Factor>,
    /// In ticks for each copy.
    pub temperature: f64,
    /// Whether the menus know the highs. That makes them exact, but many times as long.
    pub sees_ranges: bool,
}

impl Relaxation {
    /// The allowed lists that differ from `prices` only in the `free` items, which are in order; with the buyers who may want one of those.
    pub fn around(problem: &Problem, prices: &Prices, free: &[Item]) -> Self {
        let is_free = |item: Item| free.binary_search(&item).is_ok();
        let buyers = sorted(free.iter().flat_map(|&item| &problem.bidders[item]).map(|bidder| bidder.0));
        let orders = Vec::from_iter(
            problem.allowed.ascending.iter().filter(|pair| is_free(pair.0) || is_free(pair.1)),
        );
        let wanted = buyers.iter().flat_map(|&buyer| problem.segment(buyer).bids).map(|bid| bid.item);
        let items =
            sorted(wanted.chain(orders.iter().flat_map(|pair| [pair.0, pair.1])).chain(free.iter().copied()));
        let domain = |&item: &Item| match is_free(item) {
            true => Domain::whole(problem, item),
            false => Domain::new(item, vec![Cell { lower: prices[item], upper: prices[item] }]),
        };
        let domains: Vec<Domain> = items.iter().map(domain).collect();
        let position = |item: Item| items.partition_point(|&other| other < item);
        let mut factors = Vec::new();
        for buyer in buyers {
            let segment = problem.segment(buyer);
            let scope = segment.bids.iter().map(|bid| position(bid.item)).collect();
            let term = Term::Buyer(buyer, segment.bids.to_vec());
            factors.push(Factor::new(term, segment.total_demand(), scope, &domains));
        }
        for &(cheaper, dearer) in orders {
            factors.push(Factor::new(Term::Order, 1, vec![position(cheaper), position(dearer)], &domains));
        }
        let mut relaxation = Self { domains, factors, temperature: 0.0, sees_ranges: false };
        relaxation.recut(problem, vec![None; items.len()]);
        relaxation
    }

    pub fn slots(&self) -> usize {
        self.factors.iter().map(|factor| factor.shares.len()).sum()
    }

    pub fn choices(&self) -> usize {
        self.factors.iter().map(|factor| factor.menu().choices.len()).sum()
    }

    /// The most copies that its buyers take, but at least one.
    pub fn copies(&self) -> f64 {
        let single_minded =
            self.domains.iter().flat_map(|domain| &domain.single_minded).map(|buyers| buyers.copies);
        self.factors.iter().map(|factor| factor.copies).chain(single_minded).sum::<u64>().max(1) as f64
    }

    /// What `prices`, which lie within the cells, earn here, in parts of a tick.
    pub fn value(&self, problem: &Problem, prices: &Prices) -> Score {
        let mut value =
            PARTS * self.factors.iter().map(|factor| factor.payment(problem, prices)).sum::<Score>();
        for domain in &self.domains {
            let price = prices[domain.item];
            value += domain.offsets[domain.cells.partition_point(|cell| cell.lower > price)];
            value += PARTS * domain.single_minded_profit(problem, Cell { lower: price, upper: price });
        }
        value
    }

    /// Keeps the prices of each of some domains within a range. False if that leaves no list.
    pub fn confine(&mut self, problem: &Problem, ranges: &[(usize, Cell)]) -> bool {
        let mut recuts: Vec<Option<Recut>> = vec![None; self.domains.len()];
        for &(position, range) in ranges {
            let recut = recuts[position]
                .get_or_insert_with(|| self.domains[position].cells.iter().copied().zip(0..).collect());
            recut.retain_mut(|(cell, _)| {
                *cell = Cell { lower: cell.lower.max(range.lower), upper: cell.upper.min(range.upper) };
                cell.lower <= cell.upper
            });
            if recut.is_empty() {
                return false;
            }
        }
        self.recut(problem, recuts);
        true
    }

    /// How many factors make a batch.
    pub fn batch_length(&self) -> usize {
        let batches = (self.slots() / SLOTS_PER_BATCH).clamp(1, MOST_BATCHES);
        self.factors.len().div_ceil(1 << batches.ilog2()).max(1)
    }

    /// Gives some domains new cells, none outside the old. A buyer with one item left becomes single-minded, and one with none is dropped.
    pub fn recut(&mut self, problem: &Problem, recuts: Vec<Option<Recut>>) {
        for (domain, recut) in self.domains.iter_mut().zip(&recuts) {
            if let Some(recut) = recut {
                domain.cells = recut.iter().map(|&(cell, _)| cell).collect();
                domain.offsets = recut.iter().map(|&(_, old)| domain.offsets[old]).collect();
            }
        }
        let domains = &mut self.domains;
        self.factors.retain_mut(|factor| {
            let matters = factor.what_matters(problem, domains);
            if matters.contains(&false) || factor.scope.iter().any(|&position| recuts[position].is_some()) {
                *factor = factor.narrowed(&matters, &recuts, domains);
            }
            if let (Term::Buyer(buyer, bids), &[position]) = (&factor.term, &factor.scope[..]) {
                let limit = problem.allowed.grid.down(bids[0].low.min(problem.segment(*buyer).budget));
                domains[position].single_minded.push(SingleMinded { limit, copies: factor.copies });
            }
            factor.scope.len() > 1
        });
        self.domains.iter_mut().for_each(Domain::tidy_single_minded);
    }

    /// Writes the menus that are missing. None if it was stopped.
    #[must_use]
    pub fn prepare(&mut self, problem: &Problem, stop: &Stop) -> Option<()> {
        let (length, domains, sees_ranges) = (self.batch_length(), &self.domains, self.sees_ranges);
        stop.map(self.factors.chunks_mut(length).collect(), |batch: &mut [Factor]| {
            for factor in
                batch.iter_mut().filter(|factor| factor.menu.is_none()).take_while(|_| !stop.is_due())
            {
                factor.menu = Some(factor.write_menu(problem, domains, sees_ranges));
            }
        });
        self.factors.iter().all(|factor| factor.menu.is_some()).then_some(())
    }

    /// Frees the menus, which take most of the memory.
    pub fn shelve(&mut self) {
        self.factors.iter_mut().for_each(|factor| factor.menu = None);
    }

    /// About how many slots would take as much memory as it does when it is shelved.
    pub fn footprint(&self) -> usize {
        let of_factor = |factor: &Factor| factor.shares.len() + 5 * factor.scope.len() + 30;
        let of_domain = |domain: &Domain| 4 * domain.cells.len() + 2 * domain.single_minded.len() + 15;
        self.factors.iter().map(of_factor).chain(self.domains.iter().map(of_domain)).sum()
    }

    /// How far each item's price is believed to be from that in `prices`.
    pub fn disagreements(&self, problem: &Problem, beliefs: &[Belief], prices: &Prices) -> Vec<(f64, Item)> {
        let items = self.domains.iter().map(|domain| domain.item);
        items
            .zip(beliefs)
            .map(|(item, belief)| (belief.disagreement(prices[item], problem.is_offered(prices, item)), item))
            .collect()
    }
}

/// Without repeats.
pub(super) fn sorted<T: Ord>(all: impl Iterator<Item = T>) -> Vec<T> {
    let mut sorted: Vec<T> = all.collect();
    sorted.sort_unstable();
    sorted.dedup();
    sorted
}
