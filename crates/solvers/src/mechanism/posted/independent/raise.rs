//! Raises all prices together, as far as leaves every buyer's worst choice no worse.
//!
//! Buyers who are indifferent tie prices to one another in chains, and no single price can rise.
//! Those ties are difference constraints, whose greatest solution is a shortest-path computation.

use std::collections::VecDeque;

use robust_pricing_model::{Item, Money, PerItem};

use super::guarantee::{bar, worst_choice};
use crate::mechanism::choice::{Liking, Prices};
use crate::mechanism::posted::shop::Shop;

/// Prices that are nowhere lower, and whose guarantee is not lower either, but for ties that the rise turns round.
pub(super) fn raised(shop: &Shop, prices: &Prices) -> Prices {
    let (mut highest, margins) = (shop.highest.clone(), shop.margins(prices));
    // For each item, the items whose price may exceed its own by at most so much.
    let mut leads: PerItem<Vec<(Item, Money)>> = PerItem::filled(prices.count(), Vec::new());
    for (_, shopper) in shop.shoppers() {
        let Some((bar, worst)) = bar(shopper, prices).zip(worst_choice(shopper, prices, &margins)) else {
            continue;
        };
        let (sure, low) = (bar.item(), bar.utility + bar.price);
        // His best sure item must stay sure, and must still rule out what would pay less than he does now.
        highest[sure] = highest[sure].min(low).min(shopper.budget);
        for wish in shopper
            .wishes
            .iter()
            .filter(|wish| margins[wish.item] < margins[worst] && prices[wish.item] <= shopper.budget)
        {
            let other = Liking::of(wish.item, wish.high, prices[wish.item]);
            leads[wish.item].push((sure, other.price_to_beat(sure, low) - other.price));
        }
    }
    let mut queue: VecDeque<Item> = shop.items().collect();
    let mut is_queued = PerItem::filled(prices.count(), true);
    while let Some(item) = queue.pop_front() {
        is_queued[item] = false;
        for &(led, lead) in &leads[item] {
            let most = (highest[item] + lead).max(prices[led]);
            if most < highest[led] {
                highest[led] = most;
                if !std::mem::replace(&mut is_queued[led], true) {
                    queue.push_back(led);
                }
            }
        }
    }
    highest
}
