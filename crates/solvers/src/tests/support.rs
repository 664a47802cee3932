//! What the tests share.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use robust_pricing_model::{Id, Market, PricedSale, check_sales};

use crate::envy_free::search::IS_EVERY_PROGRAM_LARGE;
use crate::settings::{Engine, Settings};
use crate::solution::Solution;

/// Runs a property on `cases` seeded cases. `ROBUST_PRICING_SOAK=100` makes it a hundred times as many.
pub fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let soak = std::env::var("ROBUST_PRICING_SOAK").map_or(1, |factor| factor.parse().unwrap());
    let config = Config {
        cases: cases * soak,
        rng_seed: RngSeed::Fixed(soak.into()),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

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

pub fn position<I: Id>(names: &[String], name: &str) -> I {
    I::at(names.iter().position(|other| other == name).unwrap())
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
