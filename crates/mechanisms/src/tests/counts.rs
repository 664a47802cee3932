//! A row with a count against its definition: the market with that row repeated.

use proptest::collection::vec;
use proptest::prelude::*;
use robust_pricing_model::{Decimal, Family, Instance, Market, Supply};
use robust_pricing_solvers::{Engine, MechanismFamily, Objective, Settings, Status, solve};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{intervals, repeated, scenario_sets, with_counts, with_terms};
use robust_pricing_testing::shelf::Shelf;

use super::support::{changed, settings};
use crate::compare::compare;
use crate::family::mechanism;
use crate::judging::evaluate::evaluate;

fn small() -> impl Strategy<Value = Market> {
    with_counts(with_terms(intervals(3, &[(7, 0), (6, 1), (9, 3)]), 12), 6)
}

fn for_revenue(family: Option<MechanismFamily>) -> Settings {
    changed! { family, objective: Objective::Revenue, ..settings(Engine::Search) }
}

fn survey(buyers: usize, items: usize) -> Market {
    let family = Family::Survey { bracket: 100 };
    Instance { family, buyers, items, demand: 1, seed: 1, repetition: 1 }.generate().unwrap()
}

#[test]
fn mechanisms_are_those_of_repeated_rows() {
    check(300, (small(), any::<bool>()), |(market, for_regret)| {
        for family in [MechanismFamily::Posted, MechanismFamily::ReservedOffers] {
            let objective = if for_regret { Objective::Regret } else { Objective::Revenue };
            let settings = changed! { objective, ..for_revenue(Some(family)) };
            let figures = |market: &Market| {
                let found = mechanism(market, &settings).ok()?;
                Some((found.status, found.profit, found.regret, found.regret_lower_bound))
            };
            assert_eq!(figures(&market), figures(&repeated(&market)));
        }
    });
}

/// Rows that are alike are taken together again, so only enumeration is independent of the counts.
#[test]
fn the_guarantee_the_regret_and_the_worst_order_match_enumeration_of_the_repeated_rows() {
    let markets = with_counts(with_terms(intervals(2, &[(5, 0), (4, 1)]), 7), 4);
    check(150, markets, |market| {
        let (found, plain) =
            (mechanism(&market, &for_revenue(Some(MechanismFamily::Posted))).unwrap(), repeated(&market));
        let best = super::posted::assert_true(&super::posted::Truth::new(&plain), &found);
        assert_eq!((found.status, found.profit), (Status::Optimal, best.0.into()));
        let worst = repeated(&found.worst_case.as_ref().unwrap().market);
        assert_eq!(worst.buyers().count(), plain.buyers().count());
        if market.demands().values().iter().all(|&demand| demand == 1) {
            let (list, shelf) = (super::posted::list_of(&market, &found), Shelf::new(&worst));
            let chosen =
                shelf.choose(&list, &worst.valuations().low, &Vec::from_iter(0..worst.buyers().count()));
            assert_eq!(shelf.profit(&list, &chosen), best.0);
        }
    });
}

#[test]
fn evaluation_and_priority_prices_are_those_of_repeated_rows() {
    let sets = with_counts(with_terms(scenario_sets(3, &[(4, 3)]), 9), 6);
    check(300, (prop_oneof![small(), sets], vec(0..8i64, 3)), |(market, prices)| {
        let prices: Vec<_> =
            market.item_names().iter().cloned().zip(prices.into_iter().map(Decimal::from)).collect();
        let both = [&market, &repeated(&market)];
        let [counted, plain] = both.map(|market| evaluate(market, &prices, 20, 1).unwrap());
        assert_eq!((counted.outcomes, counted.guaranteed_profit), (plain.outcomes, plain.guaranteed_profit));
        if market.is_scenario_set() && !both[1].terms().present().is_empty() {
            let [counted, plain] =
                both.map(|market| mechanism(market, &for_revenue(None)).ok().map(|found| found.regret));
            assert_eq!(counted, plain);
        }
    });
}

#[test]
fn a_comparison_is_that_of_repeated_rows() {
    check(40, small(), |market| {
        let profits = |market: &Market| {
            let choices = compare(market, None, &for_revenue(None)).unwrap().choices;
            Vec::from_iter(choices.iter().map(|choice| (choice.approach, choice.envy, choice.profit)))
        };
        assert_eq!(profits(&market), profits(&repeated(&market)));
    });
}

#[test]
fn a_million_times_the_counts_and_the_supply_bring_a_million_times_the_profit() {
    let scaled = |factor: u64| {
        let counts = Vec::from_iter((0..12).map(|row| (1 + row % 5) * factor));
        survey(12, 3).with_counts(counts.into()).unwrap().with_supply(Supply::Copies(9 * factor))
    };
    let profits = |market: Market| {
        let solution = solve(&market, &for_revenue(None)).unwrap();
        let [posted, reserved] = [MechanismFamily::Posted, MechanismFamily::ReservedOffers]
            .map(|family| mechanism(&market, &for_revenue(Some(family))).unwrap().profit);
        [solution.profit, posted, reserved].map(|profit| profit.units_at(0).unwrap())
    };
    assert_eq!(profits(scaled(1)).map(|profit| profit * 1_000_000), profits(scaled(1_000_000)));
}

#[test]
fn alike_rows_get_the_prices_of_one_row_with_a_count() {
    let market = survey(40, 10).with_supply(Supply::Unlimited);
    let many = repeated(&market.clone().with_counts(vec![50; 40].into()).unwrap());
    let [once, often] = [market, many].map(|market| mechanism(&market, &for_revenue(None)).unwrap().profit);
    assert_eq!(once.units_at(0).unwrap() * 50, often.units_at(0).unwrap());
}
