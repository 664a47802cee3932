//! Envy-free prices under supply, costs, budgets and tolerated envy, against the definitions.

use proptest::prelude::*;
use robust_pricing_model::{Buyer, Decimal, Id, Item, Market, Matrix, Money, Supply, Terms};
use robust_pricing_testing::markets::{intervals, scenario_sets, weight, with_terms};
use robust_pricing_testing::shelf::{Bundle, List, Shelf, scenarios};
use robust_pricing_testing::{check, position};

use super::support::{assert_valid, by_both_approaches, settings};
use crate::interface::settings::{Engine, Method, Objective, Settings};
use crate::interface::solution::Solution;
use crate::interface::status::Status;
use crate::interface::stop::Stop;
use crate::methods::{solve, solve_until};

#[cfg(feature = "highs")]
const MILPS: &[Engine] = &[Engine::Milp, Engine::MilpTight];
#[cfg(not(feature = "highs"))]
const MILPS: &[Engine] = &[];

fn at(values: &Matrix, buyer: usize, item: usize) -> i64 {
    values[(Buyer::at(buyer), Item::at(item))].0
}

/// Whether every buyer is content, valuing his own items at `own` and the others at `other`.
fn is_envy_free(
    shelf: &Shelf,
    allocation: &[Bundle],
    list: &List,
    [own, other]: [&Matrix; 2],
    envy: i64,
) -> bool {
    let price = |item: usize| list[item].unwrap();
    allocation.iter().enumerate().all(|(j, bundle)| {
        let purse = shelf.budget(j) - bundle.iter().map(|&m| price(m)).sum::<i64>();
        let is_content_beside = |k: usize| {
            let gain = at(other, j, k) - price(k) - envy;
            let would_swap =
                |&m: &usize| m != k && price(k) - price(m) <= purse && gain > at(own, j, m) - price(m);
            !(bundle.iter().any(would_swap)
                || (bundle.len() < shelf.demand(j) && price(k) <= purse && gain > 0))
        };
        let mut of_others =
            allocation.iter().enumerate().filter(|(i, _)| *i != j).flat_map(|(_, bundle)| bundle);
        purse >= 0
            && bundle.iter().all(|&m| price(m) <= at(own, j, m))
            && of_others.all(|&k| is_content_beside(k))
    })
}

/// The greatest profit + weight x welfare over every allocation and price list that hold in all `views`.
fn best_frozen(shelf: &Shelf, views: &[[&Matrix; 2]], envy: i64, settings: &Settings) -> i128 {
    let (lists, weight, mut best) = (shelf.lists(), settings.welfare_weight, 0);
    for allocation in &shelf.allocations {
        let is_sold: Vec<bool> = (0..shelf.items()).map(|item| Shelf::sold(allocation, item) > 0).collect();
        for list in lists.iter().filter(|list| list.iter().map(Option::is_some).eq(is_sold.iter().copied())) {
            if views.iter().all(|&view| is_envy_free(shelf, allocation, list, view, envy)) {
                let welfare = |[own, _]: &[&Matrix; 2]| -> i64 {
                    let pairs = allocation
                        .iter()
                        .enumerate()
                        .flat_map(|(j, bundle)| bundle.iter().map(move |&m| (j, m)));
                    pairs.map(|(j, m)| at(own, j, m) - list[m].unwrap()).sum()
                };
                let (profit, welfare) =
                    (shelf.profit(list, allocation), views.iter().map(welfare).min().unwrap());
                best = best.max(
                    i128::from(profit) * weight.per_revenue() + i128::from(welfare) * weight.per_welfare(),
                );
            }
        }
    }
    best
}

fn frozen(engine: Engine, weight: &str, envy: i64) -> Settings {
    Settings { objective: Objective::Revenue, envy: envy.into(), ..settings(engine, weight) }
}

/// The solution is valid, and its bounds enclose `best`.
fn assert_encloses(market: &Market, solution: &Solution, best: i128) {
    assert_valid(market, solution);
    let (weight, ticks) = (solution.welfare_weight, |amount: Decimal| amount.units_at(0).unwrap());
    let attained =
        ticks(solution.profit) * weight.per_revenue() + ticks(solution.welfare) * weight.per_welfare();
    assert!(attained <= best && Some(market.weighted_amount(best, weight)) <= solution.revenue_upper_bound);
    assert_eq!(
        solution.status == Status::Optimal,
        Some(market.weighted_amount(attained, weight)) == solution.revenue_upper_bound
    );
}

fn assert_frozen_matches_enumeration(market: &Market, engines: &[Engine], weight: &str, envy: i64) {
    let valuations = market.valuations();
    let views = match market.is_scenario_set() {
        true => valuations.scenarios.iter().map(|values| [&**values; 2]).collect(),
        false => vec![[&*valuations.low, &*valuations.high]],
    };
    let best = best_frozen(&Shelf::new(market), &views, envy, &frozen(Engine::Search, weight, envy));
    for &engine in engines {
        let solution = solve(market, &frozen(engine, weight, envy)).unwrap();
        assert_encloses(market, &solution, best);
        assert_eq!(solution.status, Status::Optimal, "{engine}");
    }
    for power in (0..8).filter(|_| engines == [Engine::Search]) {
        let stopped = solve_until(
            market,
            &frozen(Engine::Search, weight, envy),
            &Stop::after_questions((1 << power) - 1),
        );
        assert_encloses(market, &stopped.unwrap(), best);
    }
}

fn tolerances() -> impl Strategy<Value = i64> {
    prop_oneof![3 => Just(0), 4 => 1..4i64, 1 => Just(40)]
}

fn only_costs(market: Market) -> Market {
    let costs = market.terms().costs.clone();
    let terms = Terms { costs, ..Terms::none(market.buyers().count(), market.items().count()) };
    market.with_terms(terms)
}

const SMALL: &[(i64, i64)] = &[(7, 0), (6, 1), (6, 3)];

#[test]
fn frozen_prices_match_enumeration_under_mixed_terms_and_keep_true_bounds_when_stopped() {
    check(1500, (with_terms(intervals(3, SMALL), 10), weight(), tolerances()), |(market, weight, envy)| {
        by_both_approaches(|| assert_frozen_matches_enumeration(&market, &[Engine::Search], weight, envy))
    });
}

#[test]
fn the_milps_match_enumeration_under_mixed_terms() {
    check(150, (with_terms(intervals(3, SMALL), 10), weight(), tolerances()), |(market, weight, envy)| {
        assert_frozen_matches_enumeration(&market, &[MILPS, &[Engine::Auto]].concat(), weight, envy)
    });
}

#[test]
fn frozen_prices_on_scenario_sets_match_enumeration_under_costs_and_tolerance() {
    let markets =
        || (with_terms(scenario_sets(3, &[(4, 2), (5, 3)]), 8).prop_map(only_costs), weight(), tolerances());
    check(800, markets(), |(market, weight, envy)| {
        by_both_approaches(|| assert_frozen_matches_enumeration(&market, &[Engine::Search], weight, envy))
    });
    check(80, markets(), |(market, weight, envy)| {
        assert_frozen_matches_enumeration(&market, MILPS, weight, envy)
    });
}

/// Problem (10): one allocation and one utility for each buyer, such that the prices hold in every scenario.
/// Returns each feasible allocation with its least max regret.
fn regrets(market: &Market, envy: i64) -> Vec<(Vec<Bundle>, i64)> {
    let (shelf, scenarios) = (Shelf::new(market), scenarios(market));
    let (buyers, top) = (market.buyers().count() as u32, market.valuations().high.greatest().0 + 1);
    let optima: Vec<i64> = scenarios
        .iter()
        .map(|values| best_frozen(&shelf, &[[values; 2]], envy, &Settings::default()) as i64)
        .collect();
    let regret = |allocation: &[Bundle], code: i64| {
        let mut worst = 0;
        for (values, optimum) in scenarios.iter().zip(&optima) {
            let mut list = vec![None; shelf.items()];
            for (j, bundle) in allocation.iter().enumerate() {
                for &m in bundle {
                    list[m] = Some(
                        Some(at(values, j, m) - code / top.pow(j as u32) % top)
                            .filter(|&price| price >= shelf.cost(m))?,
                    );
                }
            }
            if !is_envy_free(&shelf, allocation, &list, [values; 2], envy) {
                return None;
            }
            worst = worst.max(optimum - shelf.profit(&list, allocation));
        }
        Some(worst)
    };
    let least = |allocation: &Vec<Bundle>| {
        Some((allocation.clone(), (0..top.pow(buyers)).filter_map(|code| regret(allocation, code)).min()?))
    };
    shelf.allocations.iter().filter_map(least).collect()
}

#[test]
fn the_least_regret_matches_enumeration_under_costs_and_tolerance() {
    let markets = prop_oneof![intervals(2, &[(5, 2)]), intervals(3, &[(4, 1)]), scenario_sets(3, &[(3, 2)])];
    check(250, (with_terms(markets, 6).prop_map(only_costs), tolerances()), |(market, envy)| {
        let regrets = regrets(&market, envy);
        let least = Some(regrets.iter().map(|entry| entry.1).min().unwrap().into());
        let runs = MILPS.iter().map(|&engine| (engine, Method::Exact));
        for (engine, method) in runs
            .chain([Method::Exact, Method::Paper, Method::Heuristic].map(|method| (Engine::Search, method)))
        {
            let solution =
                solve(&market, &Settings { method, envy: envy.into(), ..settings(engine, "0") }).unwrap();
            assert_valid(&market, &solution);
            let mut allocation = vec![Bundle::new(); market.buyers().count()];
            for sale in &solution.sales {
                let (buyer, item): (Buyer, Item) =
                    (position(market.buyer_names(), &sale.buyer), position(market.item_names(), &sale.item));
                allocation[buyer.index()].push(item.index());
            }
            let truth = Some(regrets.iter().find(|entry| entry.0 == allocation).unwrap().1.into());
            assert!(solution.regret_lower_bound <= least && truth <= solution.regret);
            assert!(
                method != Method::Exact || (solution.status, solution.regret) == (Status::Optimal, least)
            );
        }
    });
}

/// Large enough to branch. An item that is out of stock sends the same market down the search over prices.
#[test]
fn the_two_searches_agree_on_budgets_with_unit_demands() {
    let markets = with_terms(intervals(7, &[(60, 0), (60, 6), (500, 30)]), 120);
    check(600, (markets, weight(), 0..20i64), |(market, weight, envy)| {
        let (buyers, mut terms) =
            (market.buyers().count(), market.clone().with_supply(Supply::ONE).terms().clone());
        terms.costs[Item::at(0)] = Money(1000);
        let market = Market::numbered(vec![1; buyers], market.valuations().clone());
        let plain = market.clone().with_terms(terms.clone());
        terms.supplies[Item::at(0)] = Supply::Copies(0);
        let by_prices = solve(&market.with_terms(terms), &frozen(Engine::Search, weight, envy)).unwrap();
        by_both_approaches(|| {
            let by_sales = solve(&plain, &frozen(Engine::Search, weight, envy)).unwrap();
            assert_eq!(
                (by_sales.status, by_sales.revenue_upper_bound),
                (by_prices.status, by_prices.revenue_upper_bound)
            );
        });
    });
}
