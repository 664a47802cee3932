//! Simulated annealing over who buys what, after Dobson and Kalish (1988).
//!
//! A cheaper item wins one buyer, but draws others from dearer items. So a step lowers those too, along
//! the chain, and then raises all prices as far as the new choices allow. No change of one price does that.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Buyer, Item, Money, Score};

use super::closed_form::{guarantee, threshold};
use super::raise::raised;
use crate::mechanism::choice::Prices;
use crate::mechanism::posted::boxes::Candidate;
use crate::mechanism::posted::problem::Problem;
use crate::stop::Stop;

/// The first and the last temperature, as shares of what a buyer pays.
const HOTTEST: f64 = 0.1;
const COLDEST: f64 = 0.005;
/// The chance that a price follows. Otherwise its buyer is let go.
const FOLLOWS: f64 = 0.8;
/// A chain ends after this many prices have followed.
const LONGEST_CHAIN: usize = 30;

/// Cools from `start` over `steps`, and returns the best prices that it meets.
pub(in crate::mechanism::posted) fn reassign(
    problem: &Problem,
    start: &Candidate,
    steps: usize,
    seed: u64,
    stop: &Stop,
) -> Candidate {
    let (items, mut rng) = (problem.wanted_items(), ChaCha8Rng::seed_from_u64(seed));
    let (mut current, mut best) = (start.clone(), start.clone());
    let payment = (start.value as f64 / problem.buyers() as f64).max(1.0);
    for step in (0..steps).take_while(|_| !stop.is_due()) {
        let Some(&item) = items.choose(&mut rng) else { break };
        let Some(&(buyer, _)) = problem.admirers[item].choose(&mut rng) else { continue };
        let Some(prices) = moved(problem, &current.prices, buyer, item, &mut rng) else { continue };
        let prices = raised(problem, &prices);
        let value = guarantee(problem, &prices);
        let temperature = payment * HOTTEST * (COLDEST / HOTTEST).powf(step as f64 / steps as f64);
        if value >= current.value + (temperature * rng.random_range(f64::EPSILON..1.0).ln()) as Score {
            current = Candidate { prices, value };
            if value > best.value {
                best = current.clone();
            }
        }
    }
    best
}

/// Prices at which `buyer` surely takes `item`, or leaves it if he takes it now. None if that is below its cost.
fn moved(
    problem: &Problem,
    before: &Prices,
    buyer: Buyer,
    item: Item,
    rng: &mut ChaCha8Rng,
) -> Option<Prices> {
    let (consumer, mut prices) = (problem.consumer(buyer), before.clone());
    let low = consumer.wishes.iter().find(|wish| wish.item == item)?.low;
    let others = consumer.wishes.iter().filter(|wish| wish.item != item);
    let rival = others.filter_map(|wish| consumer.possible_liking(wish, before[wish.item])).max();
    let to_win = rival.map_or(low, |rival| rival.price_to_beat(item, low)).min(consumer.budget);
    if before[item] <= to_win {
        prices[item] = problem.clamp(item, to_win + Money::TICK);
        return Some(prices);
    }
    prices[item] = Some(to_win).filter(|&price| price >= problem.lowest[item])?;
    let mut chain = vec![item];
    for position in 0..LONGEST_CHAIN {
        let Some(&cheaper) = chain.get(position) else { break };
        for &(other, _) in problem.admirers[cheaper].iter().filter(|admirer| admirer.0 != buyer) {
            if let Some((own, price)) = price_to_keep(problem, other, before, (cheaper, prices[cheaper]))
                && own != item
                && (problem.lowest[own]..prices[own]).contains(&price)
                && rng.random_bool(FOLLOWS)
            {
                prices[own] = price;
                chain.push(own);
            }
        }
    }
    Some(prices)
}

/// The item that `buyer` took at the prices `before`, and the most for which he stays with it now that another is `cheaper`.
fn price_to_keep(
    problem: &Problem,
    buyer: Buyer,
    before: &Prices,
    (cheaper, price): (Item, Money),
) -> Option<(Item, Money)> {
    let consumer = problem.consumer(buyer);
    let own = threshold(consumer, before).filter(|own| own.item() != cheaper)?;
    let temptation =
        consumer.possible_liking(consumer.wishes.iter().find(|wish| wish.item == cheaper)?, price)?;
    // A buyer who moves to a greater margin is welcome.
    let is_loss = price - problem.costs[cheaper] < own.price - problem.costs[own.item()];
    is_loss.then(|| (own.item(), temptation.price_to_beat(own.item(), own.utility + own.price)))
}
