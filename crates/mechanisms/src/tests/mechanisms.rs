use std::cmp::Reverse;

use robust_pricing_model::{Buyer, Decimal, Family, Id, Instance, Item, Market, Matrix, Money, Valuations};
use robust_pricing_solvers::{Engine, MechanismFamily, Objective, Settings, Status, Stop, solve};
use robust_pricing_testing::markets::{ORDINARY, families, intervals, scenario_sets};
use robust_pricing_testing::oracle::{Oracle, Pairs};
use robust_pricing_testing::{check, position};

use super::stopped::design_until;
use super::support::{changed, settings};
use crate::design::{Mechanism, Offer};
use crate::family::mechanism;
use crate::judging::evaluate::evaluate;

/// Each item's price, if offered, and the buyer that it is reserved for.
type Menu = Vec<Option<(i64, Option<Buyer>)>>;

fn menu(market: &Market, mechanism: &Mechanism) -> Menu {
    let offer = |name: &String| mechanism.offers.iter().find(|offer| offer.item == *name);
    let terms = |offer: &Offer| {
        (
            offer.price.units_at(0).unwrap() as i64,
            offer.buyer.as_ref().map(|name| position(market.buyer_names(), name)),
        )
    };
    market.item_names().iter().map(|name| offer(name).map(terms)).collect()
}

/// The allocation rule, from its definition.
fn allocate(market: &Market, menu: &Menu, reports: &Matrix) -> Pairs {
    let mut pairs = Pairs::new();
    for (buyer, &demand) in market.demands().iter() {
        let liking = |item: Item| {
            let (price, reserved) = menu[item.index()].filter(|_| pairs.iter().all(|pair| pair.1 != item))?;
            let utility = reports[(buyer, item)].0 - price;
            (utility >= 0 && reserved.is_none_or(|only| only == buyer)).then_some((
                Reverse(utility),
                Reverse(price),
                item,
            ))
        };
        let mut liked: Vec<_> = Item::all(menu.len()).filter_map(liking).collect();
        liked.sort();
        pairs.extend(liked.iter().take(demand).map(|liked| (buyer, liked.2)));
    }
    pairs
}

fn revenue(market: &Market, menu: &Menu, values: &Matrix) -> i128 {
    allocate(market, menu, values).iter().map(|pair| i128::from(menu[pair.1.index()].unwrap().0)).sum()
}

fn max_regret(market: &Market, menu: &Menu, benchmarks: &[(&Matrix, i128)]) -> Decimal {
    market.amount(benchmarks.iter().map(|(values, best)| best - revenue(market, menu, values)).max().unwrap())
}

/// Every list of `length` whole numbers up to `most`.
fn lists(length: usize, most: i64) -> impl Iterator<Item = Vec<i64>> {
    (0..(most + 1).pow(length as u32))
        .map(move |code| (0..length as u32).map(|place| code / (most + 1).pow(place) % (most + 1)).collect())
}

fn assert_priority_matches_enumeration(market: &Market, design: impl Fn() -> Mechanism, must_prove: bool) {
    let oracle = Oracle::new(market, "0");
    let benchmarks: Vec<_> = market
        .valuations()
        .scenarios
        .iter()
        .map(|values| (&**values, oracle.best_matching(values)))
        .collect();
    let menus = lists(market.items().count(), market.valuations().high.greatest().0 + 1)
        .map(|prices| prices.iter().map(|&price| Some((price, None))).collect());
    let least = menus.map(|menu| max_regret(market, &menu, &benchmarks)).min().unwrap();
    let found = design();
    assert_eq!(found.regret, max_regret(market, &menu(market, &found), &benchmarks));
    assert!(found.regret_lower_bound <= least);
    assert_eq!(found.status == Status::Optimal, found.regret_lower_bound == found.regret);
    assert!(!must_prove || found.status == Status::Optimal);

    let prices: Vec<_> = found.offers.iter().map(|offer| (offer.item.clone(), offer.price)).collect();
    let evaluation = evaluate(market, &prices, 1, 1).unwrap();
    assert_eq!((evaluation.regret.greatest, evaluation.revenue.least), (found.regret, found.revenue));
}

const TINY: &[(i64, i64)] = &[(2, 2), (6, 3), (0, 9)];

#[cfg(feature = "highs")]
#[test]
fn priority_prices_are_proven_and_match_enumeration() {
    check(150, scenario_sets(3, TINY), |market| {
        assert_priority_matches_enumeration(
            &market,
            || mechanism(&market, &settings(Engine::Auto)).unwrap(),
            true,
        )
    });
}

#[test]
fn the_local_search_has_true_bounds_wherever_it_stops() {
    check(400, (scenario_sets(3, TINY), 0..13u32), |(market, power)| {
        let design = || {
            design_until(&market, &settings(Engine::Search), &Stop::after_questions((1 << power) - 1))
                .unwrap()
        };
        assert_priority_matches_enumeration(&market, design, false);
    });
}

#[test]
fn reserved_offers_earn_the_best_matching_of_the_lows() {
    check(1000, intervals(5, ORDINARY), |market| {
        let (oracle, valuations) = (Oracle::new(&market, "0"), market.valuations());
        let found = mechanism(&market, &settings(Engine::Auto)).unwrap();
        let [low, high] = [&valuations.low, &valuations.high].map(|values| oracle.best_matching(values));
        assert_eq!(
            (found.status, found.revenue, found.regret),
            (Status::Optimal, market.amount(low), market.amount(high - low))
        );
        for values in [&valuations.low, &valuations.high] {
            assert_eq!(revenue(&market, &menu(&market, &found), values), low);
        }
    });
}

#[test]
fn reserved_offers_that_are_stopped_call_their_regret_a_bound() {
    let family = Family::Correlated { spread: "2%".parse().unwrap() };
    let market =
        Instance { family, buyers: 1000, items: 1000, demand: 1, seed: 1, repetition: 1 }.generate().unwrap();
    let found = design_until(&market, &settings(Engine::Auto), &Stop::after_questions(0)).unwrap();
    assert_eq!((found.status, found.is_regret_exact), (Status::TimeLimit, false));
}

/// Conditions (1) and (2) of the paper.
#[test]
fn no_misreport_pays_and_nobody_loses_by_taking_part() {
    check(150, (intervals(3, &[(3, 2)]), scenario_sets(3, &[(3, 2)])), |markets| {
        for market in [markets.0, markets.1] {
            let menu = menu(&market, &mechanism(&market, &settings(Engine::Search)).unwrap());
            let valuations = market.valuations();
            for truth in valuations.scenarios.iter().chain([&valuations.low, &valuations.high]) {
                for buyer in Buyer::all(truth.buyers()) {
                    let utility = |reports: &Matrix| -> i64 {
                        let own =
                            allocate(&market, &menu, reports).into_iter().filter(|pair| pair.0 == buyer);
                        own.map(|pair| truth[pair].0 - menu[pair.1.index()].unwrap().0).sum()
                    };
                    let honest = utility(truth);
                    assert!(honest >= 0);
                    for report in lists(truth.items(), 6) {
                        let mut reports = Matrix::clone(truth);
                        Item::all(truth.items())
                            .for_each(|item| reports[(buyer, item)] = Money(report[item.index()]));
                        assert!(utility(&reports) <= honest);
                    }
                }
            }
        }
    });
}

#[test]
fn evaluation_follows_the_priority_rule_on_the_draws_that_can_be_written_out() {
    check(300, (intervals(4, &[(6, 3)]), proptest::collection::vec(0..16i64, 4)), |(market, halves)| {
        let prices: Vec<_> = market
            .item_names()
            .iter()
            .zip(&halves)
            .map(|(name, &half)| (name.clone(), Decimal::new(i128::from(half) * 5, 1)))
            .collect();
        let menu: Menu = halves[..prices.len()].iter().map(|&half| Some((half, None))).collect();
        let evaluation = evaluate(&market, &prices, 5, 9).unwrap();
        let Valuations { scenarios, .. } =
            robust_pricing_model::draw_scenarios(&market, 5, 9).unwrap().valuations().clone();
        assert_eq!(evaluation.outcomes.len(), if market.is_known() { 1 } else { 5 });
        for (outcome, values) in evaluation.outcomes.iter().zip(scenarios.iter()) {
            let tenths = revenue(&market, &menu, &values.map(|value| value + value)) * 5;
            let best = Oracle::new(&market, "0").best_matching(values) * 10;
            assert_eq!(
                (outcome.revenue, outcome.regret),
                (Decimal::new(tenths, 1), Decimal::new(best - tenths, 1))
            );
        }
    });
}

#[test]
fn a_huge_tolerance_gives_the_profit_of_reserved_offers() {
    let tolerant = changed! { objective: Objective::Revenue, envy: 1_000_000_000_000.into(), ..settings(Engine::Search) };
    let reserved = changed! { family: Some(MechanismFamily::ReservedOffers), ..Settings::default() };
    for market in families(12, 1).into_iter().filter(|market| !market.is_scenario_set()) {
        let solution = solve(&market, &tolerant).unwrap();
        assert_eq!(
            (solution.status, solution.profit),
            (Status::Optimal, mechanism(&market, &reserved).unwrap().profit)
        );
    }
}
