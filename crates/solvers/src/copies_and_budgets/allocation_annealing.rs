//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over allocations. Each is priced anew, and loses the items that cannot be priced.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Id, Item, Score};

use super::pricing::repair;
use super::problem::{Problem, Sales};
use super::record::Record;
use crate::allotments::COPIES;
use crate::blocks::groups::{Bundle, Group, copies};
use crate::interface::stop::Stop;

/// Chains run from this many seeds, side by side.
const CHAINS: u64 = 2;
/// A step may at first lose up to this share of the bound for each item, and at last nothing.
const TEMPERATURE: f64 = 0.5;
/// The chance that a step makes one more change.
const GOES_ON: f64 = 0.5;

/// No row has a count.
pub(super) fn improve(problem: &Problem, record: &mut Record, stop: &Stop) {
    let steps =
        (COPIES.steps_per_square * problem.size().pow(2)).min(COPIES.annealing_looks / problem.size());
    let heat =
        TEMPERATURE * record.bound as f64 / problem.capacities.values().iter().sum::<u64>().max(1) as f64;
    let start = |seed| Chain {
        rng: ChaCha8Rng::seed_from_u64(seed),
        current: record.best.clone(),
        best: record.best.clone(),
    };
    let (mut chains, mut left) = (Vec::from_iter((0..CHAINS).map(start)), steps);
    while left > 0 && record.is_open() && !stop.is_due() {
        let slice = left.saturating_sub(COPIES.looks_per_slice.div_ceil(problem.size()))..left;
        stop.map(chains.iter_mut().collect(), |chain| {
            for left in slice.clone().rev().take_while(|_| !stop.is_due()) {
                chain.step(problem, heat * left as f64 / steps as f64, stop);
            }
        });
        for chain in &chains {
            record.keep("annealing", &chain.best, Score::MAX, stop);
        }
        left = slice.start;
    }
}

struct Chain {
    rng: ChaCha8Rng,
    current: Sales,
    best: Sales,
}

impl Chain {
    fn step(&mut self, problem: &Problem, temperature: f64, stop: &Stop) {
        let (mut groups, rng) = (self.current.groups.clone(), &mut self.rng);
        change(problem, &mut groups, rng);
        while rng.random_bool(GOES_ON) {
            change(problem, &mut groups, rng);
        }
        let next = repair(problem, groups, stop);
        if next.value >= self.current.value - (temperature * rng.random_range(0.0..1.0)) as Score {
            self.current = next;
            self.best.keep_better(self.current.clone());
        }
    }
}

/// Gives a random buyer a copy of a random item. If he has no room he gives one up, to whoever loses that copy.
fn change(problem: &Problem, groups: &mut [Group], rng: &mut ChaCha8Rng) {
    let buyer = groups[rng.random_range(0..groups.len() as u32) as usize].buyer;
    let item = Item::at(rng.random_range(0..problem.capacities.count() as u32) as usize);
    if !problem.is_possible((buyer, item)) {
        return;
    }
    let released = match groups[buyer.index()].bundle.choose(rng) {
        Some(&(own, _)) if copies(&groups[buyer.index()].bundle) == problem.demand(buyer) => Some(own),
        _ => None,
    };
    if let Some(own) = released {
        take(&mut groups[buyer.index()].bundle, own);
    }
    let held = |bundle: &Bundle| bundle.iter().find(|held| held.0 == item).map(|held| held.1);
    let holders: Vec<_> =
        groups.iter().filter_map(|group| Some((group.buyer, held(&group.bundle)?))).collect();
    if holders.iter().map(|holder| holder.1).sum::<u64>() == problem.capacities[item]
        && let Some(&(loser, _)) = holders.choose(rng)
    {
        take(&mut groups[loser.index()].bundle, item);
        if let Some(own) = released.filter(|&own| problem.is_possible((loser, own))) {
            give(&mut groups[loser.index()].bundle, own);
        }
    }
    give(&mut groups[buyer.index()].bundle, item);
}

fn take(bundle: &mut Bundle, item: Item) {
    for held in bundle.iter_mut().filter(|held| held.0 == item) {
        held.1 -= 1;
    }
    bundle.retain(|held| held.1 > 0);
}

fn give(bundle: &mut Bundle, item: Item) {
    match bundle.iter_mut().find(|held| held.0 == item) {
        Some(held) => held.1 += 1,
        None => bundle.push((item, 1)),
    }
}
