//! Everything that is sure of one price list.

use robust_pricing_model::{Money, PerItem, Score};

use super::boxes::{Merit, PriceBox};
use super::independent::guarantee::{bar, possible, worst_choice};
use super::independent::regret::LessRegret;
use super::limited_stock::adversary::{Effort, Least};
use super::limited_stock::enumerate::Enumeration;
use super::limited_stock::merit::Judge;
use super::shop::Shop;
use crate::mechanism::benchmark::benchmark;
use crate::mechanism::choice::{Pick, Prices, Takings};
use crate::stop::Stop;

/// The work on the figures beside the profit, in all: a fraction of a second.
const WORK_ON_THE_REST: usize = 50_000_000;

/// The least sum of `worth` over the copies sold, in any scenario and order.
pub(super) fn least(
    shop: &Shop,
    prices: &Prices,
    worth: &PerItem<Money>,
    effort: Effort,
    stop: &Stop,
) -> Least {
    if !shop.has_independent_buyers() {
        return Judge::new(shop, stop).least(&PriceBox::point(prices), worth, effort);
    }
    let mut picks = Vec::new();
    for (buyer, shopper) in shop.shoppers() {
        picks.extend(worst_choice(shopper, prices, worth).map(|item| Pick {
            buyer,
            item,
            copies: shopper.demand,
        }));
    }
    let total = picks.iter().map(|pick| worth[pick.item].wide() * Score::from(pick.copies)).sum();
    Least { bound: total, outcome: Some((total, picks)) }
}

/// The max regret of `prices` if it can be had exactly, and else a bound from their guaranteed `profit`.
pub(super) fn max_regret(shop: &Shop, prices: &Prices, profit: Score, stop: &Stop) -> (Score, bool) {
    if shop.has_independent_buyers() {
        return (-LessRegret(shop).value(prices, Score::MIN), true);
    }
    match Enumeration::new(shop, true) {
        Some(enumeration) => (-enumeration.value(prices, Score::MIN), true),
        None => (benchmark(shop.market, &shop.market.valuations().high, stop).bound - profit, false),
    }
}

/// For each item, the copies that the buyers who may choose it could take, and the copies of those who can choose nothing else.
fn by_choice(shop: &Shop, prices: &Prices) -> (PerItem<u64>, PerItem<u64>) {
    let (mut most, mut only) = (PerItem::filled(prices.count(), 0), PerItem::filled(prices.count(), 0));
    let plentiful = plentiful(shop, prices);
    for (_, shopper) in shop.shoppers() {
        let bar = bar(shopper, &plentiful).filter(|_| !shop.has_tight_budgets);
        let items: Vec<_> = possible(shopper, prices, bar).collect();
        for &item in &items {
            most[item] = shop.capacities[item].min(most[item] + shopper.demand);
        }
        if let ([item], Some(_)) = (&items[..], bar) {
            only[*item] += shopper.demand;
        }
    }
    (most, only)
}

/// `prices` with the items that can run out withheld: what is surely on the shelf.
fn plentiful(shop: &Shop, prices: &Prices) -> Prices {
    prices
        .iter()
        .map(|(item, &price)| if shop.is_scarce[item] { shop.highest[item] } else { price })
        .collect()
}

/// `prices` with the items withheld that nobody may choose.
pub(super) fn without_idle_items(shop: &Shop, prices: &Prices) -> Prices {
    let (most, _) = by_choice(shop, prices);
    prices.iter().map(|(item, &price)| if most[item] > 0 { price } else { shop.highest[item] }).collect()
}

/// The least totals given the least `profit`, each a bound of its own; and for each item the copies sure to sell and the most that may.
pub(super) fn totals(
    shop: &Shop,
    prices: &Prices,
    profit: Score,
    stop: &Stop,
) -> (Takings, PerItem<[u64; 2]>) {
    let offered: Vec<_> = shop.items().filter(|&item| shop.is_offered(prices, item)).collect();
    let effort = Effort::exact(WORK_ON_THE_REST / (offered.len() + 2));
    let sum = |worth: &PerItem<Money>| least(shop, prices, worth, effort, stop).bound;
    let (most, mut sure) = by_choice(shop, prices);
    if !shop.has_independent_buyers() {
        for &item in offered.iter().take_while(|_| !stop.is_due()) {
            let own: PerItem<Money> = shop.items().map(|other| Money((other == item).into())).collect();
            sure[item] = sure[item].max(sum(&own) as u64);
        }
    }
    // A search that is cut short is still no worse than what the sure copies and the profit show.
    let sure_costs: Score =
        offered.iter().map(|&item| shop.costs[item].wide() * Score::from(sure[item])).sum();
    let has_costs = offered.iter().any(|&item| shop.costs[item].is_positive());
    let revenue = if has_costs { sum(prices).max(profit + sure_costs) } else { profit };
    let sold = (sum(&PerItem::filled(prices.count(), Money::TICK)) as u64).max(sure.values().iter().sum());
    let widest_margin =
        offered.iter().map(|&item| prices[item] - shop.costs[item]).fold(Money::TICK, Money::max);
    let sold = sold.max((profit as u128).div_ceil(widest_margin.0 as u128) as u64);

    let plentiful = plentiful(shop, prices);
    let utility = |(_, shopper)| Some(bar(shopper, &plentiful)?.utility.wide() * Score::from(shopper.demand));
    let welfare = if shop.has_tight_budgets { 0 } else { shop.shoppers().filter_map(utility).sum() };
    (Takings { revenue, profit, welfare, sold }, shop.items().map(|item| [sure[item], most[item]]).collect())
}
