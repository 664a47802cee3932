//! Posted prices for many items in unlimited supply, against the definitions and the other searches.

use std::collections::HashMap;

use proptest::collection::vec;
use proptest::prelude::*;
use robust_pricing_model::{Buyer, Family, Id, Instance, Item, Market, Money, Score, Supply, Valuations};
use robust_pricing_solvers::{Engine, Objective, Status, Stop};
use robust_pricing_testing::check;
use robust_pricing_testing::corners::payment_by_corners;
use robust_pricing_testing::markets::{matrix, unlimited};

use super::posted::{posted, ticks};
use super::stopped::design_until;
use super::support::changed;
use crate::family::mechanism;

const ITEMS: usize = 50;
const BUYERS_PER_ITEM: usize = 4;
const GREATEST: i64 = 14;

/// The items stand in a row, and each buyer wants three neighbours: his own item and the two before it.
fn streets() -> impl Strategy<Value = Market> {
    let buyers = ITEMS * BUYERS_PER_ITEM;
    let values =
        (vec(1..=GREATEST - 6, buyers), vec(0..=4i64, 3 * buyers), vec(0..=2i64, 3 * buyers), any::<bool>());
    let markets = values.prop_map(move |(wealths, tastes, widths, has_ranges)| {
        let values = |has_widths: bool| {
            matrix(buyers, ITEMS, |at| match (at / ITEMS / BUYERS_PER_ITEM).checked_sub(at % ITEMS) {
                Some(back @ 0..3) => {
                    let bid = 3 * (at / ITEMS) + back;
                    wealths[at / ITEMS] + tastes[bid] + if has_widths { widths[bid] } else { 0 }
                }
                _ => 0,
            })
        };
        Market::numbered(vec![1; buyers], Valuations::intervals(values(false), values(has_ranges)))
    });
    unlimited(markets, GREATEST - 4)
}

/// The greatest guarantee of a street, by dynamic programming over the last two prices.
fn best_along(market: &Market) -> Score {
    let mut best: HashMap<Vec<(Item, Money)>, Score> = HashMap::from([(Vec::new(), 0)]);
    for item in Item::all(ITEMS) {
        for (before, value) in std::mem::take(&mut best) {
            for price in market.terms().costs[item].0.max(1)..=GREATEST + 1 {
                let on_offer = [&before[..], &[(item, Money(price))]].concat();
                let buyers =
                    (0..BUYERS_PER_ITEM).map(|rank| Buyer::at(item.index() * BUYERS_PER_ITEM + rank));
                let value =
                    value + buyers.map(|buyer| payment_by_corners(market, buyer, &on_offer)).sum::<Score>();
                let kept = best.entry(on_offer[on_offer.len().saturating_sub(2)..].to_vec()).or_insert(value);
                *kept = value.max(*kept);
            }
        }
    }
    best.into_values().max().unwrap()
}

#[test]
fn a_sparse_market_is_proven_and_its_bound_holds_wherever_the_search_stops() {
    check(12, (streets(), 6..13u32), |(market, power)| {
        let (settings, optimum) = (posted(Engine::Search, Objective::Revenue), best_along(&market) as i64);
        let found = mechanism(&market, &settings).unwrap();
        assert_eq!(
            (found.status, ticks(found.profit), found.profit_upper_bound.map(ticks)),
            (Status::Optimal, optimum, Some(optimum))
        );
        let found = design_until(&market, &settings, &Stop::after_questions(1 << power)).unwrap();
        assert!(ticks(found.profit) <= optimum && Some(optimum) <= found.profit_upper_bound.map(ticks));
    });
}

fn sparse(size: usize, repetition: u64) -> Market {
    let family = Family::Sparse { min: 10, max: 500, delta: 0.into(), wanted: 6 };
    Instance { family, buyers: 2 * size, items: size, demand: 1, seed: 1, repetition }
        .generate()
        .unwrap()
        .with_supply(Supply::Unlimited)
}

#[test]
fn the_list_does_not_depend_on_the_threads() {
    let [one, two] = [1, 2].map(|threads| {
        let settings =
            changed! { threads: threads.try_into().ok(), ..posted(Engine::Search, Objective::Revenue) };
        mechanism(&sparse(100, 1), &settings).unwrap()
    });
    assert_eq!((one.status, one.offers), (Status::Optimal, two.offers));
}

#[cfg(feature = "highs")]
#[test]
fn the_milp_proves_the_same_optima() {
    for market in (1..=4).map(|repetition| sparse(9, repetition)) {
        let [milp, search] = [Engine::Milp, Engine::Search]
            .map(|engine| mechanism(&market, &posted(engine, Objective::Revenue)).unwrap());
        assert_eq!(
            (milp.status, search.status, milp.profit),
            (Status::Optimal, Status::Optimal, search.profit)
        );
    }
}
