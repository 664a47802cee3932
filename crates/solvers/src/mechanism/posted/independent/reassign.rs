//! A step of the annealing that changes who buys what, after Dobson and Kalish (1988).
//!
//! A cheaper item wins one buyer, but draws others from dearer items. So a step lowers those too, along
//! the chain, and then raises all prices as far as the new choices allow. No change of one price does that.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use robust_pricing_model::{Buyer, Item, Money};

use super::closed_form::threshold;
use super::raise::raised;
use crate::mechanism::choice::Prices;
use crate::mechanism::posted::problem::Problem;

/// The chance that a price follows. Otherwise its buyer is let go.
const FOLLOWS: f64 = 0.8;
/// A chain ends after this many prices have followed.
const LONGEST_CHAIN: usize = 30;

/// Allowed prices at which some admirer of `item` changes his mind about it; none if it would have to sell below its cost.
pub(in crate::mechanism::posted) fn reassigned(
    problem: &Problem,
    before: &Prices,
    item: Item,
    rng: &mut Xoshiro256PlusPlus,
) -> Option<Prices> {
    let &(buyer, _) = problem.admirers[item].choose(rng)?;
    Some(raised(problem, &problem.allowed.fitted(&moved(problem, before, buyer, item, rng)?)))
}

/// Prices at which `buyer` surely takes `item`, or leaves it if he takes it now. None if that is below its cost.
fn moved(
    problem: &Problem,
    before: &Prices,
    buyer: Buyer,
    item: Item,
    rng: &mut Xoshiro256PlusPlus,
) -> Option<Prices> {
    let (consumer, mut prices) = (problem.consumer(buyer), before.clone());
    let low = consumer.wishes.iter().find(|wish| wish.item == item)?.low;
    let others = consumer.wishes.iter().filter(|wish| wish.item != item);
    let rival = others.filter_map(|wish| consumer.possible_liking(wish, before[wish.item])).max();
    let to_win = rival.map_or(low, |rival| rival.price_to_beat(item, low)).min(consumer.budget);
    if before[item] <= to_win {
        prices[item] = problem.allowed.clamp(item, to_win + problem.allowed.grid.step);
        return Some(prices);
    }
    prices[item] =
        Some(problem.allowed.grid.down(to_win)).filter(|&price| price >= problem.allowed.lowest[item])?;
    let mut chain = vec![item];
    for position in 0..LONGEST_CHAIN {
        let Some(&cheaper) = chain.get(position) else { break };
        for &(other, _) in problem.admirers[cheaper].iter().filter(|admirer| admirer.0 != buyer) {
            if let Some((own, price)) = price_to_keep(problem, other, before, (cheaper, prices[cheaper]))
                && own != item
                && (problem.allowed.lowest[own]..prices[own]).contains(&price)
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
