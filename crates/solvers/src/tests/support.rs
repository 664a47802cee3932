//! What the tests share.

use proptest::prelude::*;
use proptest::sample::select;
use robust_pricing_model::{Market, PricedSale, check_sales};
use robust_pricing_testing::markets::weight;
use robust_pricing_testing::oracle::Pairs;
use robust_pricing_testing::position;

use crate::interface::settings::{Engine, Objective, Settings};
use crate::interface::solution::Solution;
use crate::search::IS_EVERY_PROGRAM_LARGE;

/// Runs `test` as it is, and again with PDHG on every program, however small. It must solve on one thread.
pub fn by_both_approaches(test: impl Fn()) {
    for is_large in [true, false] {
        IS_EVERY_PROGRAM_LARGE.set(is_large);
        test();
    }
}

pub fn settings(engine: Engine, weight: &str) -> Settings {
    Settings {
        engine,
        welfare_weight: weight.parse().unwrap(),
        threads: 1.try_into().ok(),
        ..Settings::default()
    }
}

pub fn priced_sales(market: &Market, solution: &Solution) -> Vec<PricedSale> {
    let sales = solution.sales.iter().map(|sale| PricedSale {
        buyer: position(market.buyer_names(), &sale.buyer),
        item: position(market.item_names(), &sale.item),
        prices: if sale.scenario_prices.is_empty() { vec![sale.price] } else { sale.scenario_prices.clone() },
        copies: sale.copies,
        members: sale.members,
    });
    sales.collect()
}

/// The prices are envy-free by the definitions, and the totals are theirs.
pub fn assert_valid(market: &Market, solution: &Solution) {
    let totals =
        check_sales(&market.with_tolerance(solution.envy).unwrap(), &priced_sales(market, solution)).unwrap();
    assert_eq!(
        (totals.revenue, totals.profit, totals.welfare),
        (solution.revenue, solution.profit, solution.welfare)
    );
    for name in market.item_names() {
        assert_ne!(solution.withheld.contains(name), solution.sales.iter().any(|sale| sale.item == *name));
    }
}

/// A tolerance, a weight of welfare and an objective, for the engine `search`.
pub fn any_settings() -> impl Strategy<Value = Settings> {
    (
        select(vec![0, 0, 1, 3]),
        weight(),
        select(vec![Objective::Regret, Objective::Regret, Objective::Revenue]),
    )
        .prop_map(|(envy, weight, objective)| Settings {
            envy: envy.into(),
            objective,
            ..settings(Engine::Search, weight)
        })
}

pub fn pairs_of(market: &Market, solution: &Solution) -> Pairs {
    priced_sales(market, solution).iter().map(|sale| (sale.buyer, sale.item)).collect()
}
