//! Posted prices, and the terms in the other families, against the definitions.

use proptest::prelude::*;
use robust_pricing_model::{Decimal, Family, Instance, Market, Matrix, Supply};
use robust_pricing_solvers::{Engine, MechanismFamily, Objective, Settings, Status, Stop};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{intervals, scenario_sets, with_terms};
use robust_pricing_testing::shelf::{Bundle, List, Shelf, scenarios};

use super::stopped::design_until;
use super::support::{changed, settings};
use crate::design::Mechanism;
use crate::family::mechanism;
use crate::judging::evaluate::evaluate;

const TINY: &[(i64, i64)] = &[(5, 0), (4, 1), (6, 1), (4, 2)];

/// A market with every scenario and its benchmark.
pub struct Truth<'a> {
    pub shelf: Shelf<'a>,
    scenarios: Vec<(Matrix, i64)>,
}

impl<'a> Truth<'a> {
    pub fn new(market: &'a Market) -> Self {
        let shelf = Shelf::new(market);
        let scenarios =
            scenarios(market).into_iter().map(|values| (values.clone(), shelf.benchmark(&values))).collect();
        Self { shelf, scenarios }
    }

    /// The mean profit, and the mean copies of each item, over every scenario and every order.
    pub fn typical(&self, list: &List) -> (f64, Vec<f64>) {
        let all: Vec<_> =
            self.scenarios.iter().flat_map(|(values, _)| self.shelf.by_orders(list, values)).collect();
        let mean = |figure: &dyn Fn(&[Bundle]) -> i64| {
            all.iter().map(|outcome| figure(outcome)).sum::<i64>() as f64 / all.len() as f64
        };
        let copies = (0..list.len()).map(|item| mean(&|outcome| Shelf::sold(outcome, item))).collect();
        (mean(&|outcome| self.shelf.profit(list, outcome)), copies)
    }

    pub fn guarantee_and_regret(&self, list: &List) -> (i64, i64) {
        let (mut guarantee, mut regret) = (i64::MAX, 0);
        for (values, benchmark) in &self.scenarios {
            for outcome in self.shelf.outcomes(list, values) {
                let profit = self.shelf.profit(list, &outcome);
                (guarantee, regret) = (guarantee.min(profit), regret.max(benchmark - profit));
            }
        }
        (guarantee, regret)
    }
}

/// Small enough to try every list in every scenario.
pub fn tiny(most_scenarios: i64) -> impl Strategy<Value = Market> {
    with_terms(intervals(3, TINY), 7).prop_filter("too many scenarios", move |market| {
        let valuations = market.valuations();
        let count: i64 =
            market.pairs().map(|pair| (valuations.high[pair] - valuations.low[pair]).0 + 1).product();
        count * Shelf::new(market).allocations.len() as i64 <= 30 * most_scenarios
    })
}

pub fn ticks(amount: Decimal) -> i64 {
    amount.units_at(0).unwrap() as i64
}

pub fn list_of(market: &Market, found: &Mechanism) -> List {
    let price =
        |name: &String| found.offers.iter().find(|offer| offer.item == *name).map(|offer| ticks(offer.price));
    market.item_names().iter().map(price).collect()
}

pub fn named(market: &Market, list: &List) -> Vec<(String, Decimal)> {
    market
        .item_names()
        .iter()
        .zip(list)
        .filter_map(|(name, price)| Some((name.clone(), (*price)?.into())))
        .collect()
}

pub fn posted(engine: Engine, objective: Objective) -> Settings {
    changed! { family: Some(MechanismFamily::Posted), objective, ..settings(engine) }
}

/// Every figure of `found` is on the safe side of the truth. Returns the best guarantee and the least regret.
pub fn assert_true(truth: &Truth, found: &Mechanism) -> (i64, i64) {
    let (shelf, list) = (&truth.shelf, list_of(truth.shelf.market, found));
    let all: Vec<_> = shelf.lists().iter().map(|list| truth.guarantee_and_regret(list)).collect();
    let best = (all.iter().map(|pair| pair.0).max().unwrap(), all.iter().map(|pair| pair.1).min().unwrap());
    let (guarantee, regret) = truth.guarantee_and_regret(&list);
    assert!(ticks(found.profit) <= guarantee && best.0 <= ticks(found.profit_upper_bound.unwrap()));
    assert!(ticks(found.regret_lower_bound) <= best.1 && regret <= ticks(found.regret));
    assert!(!found.is_regret_exact || regret == ticks(found.regret));
    for (values, _) in &truth.scenarios {
        for outcome in shelf.outcomes(&list, values).into_iter().chain(shelf.by_orders(&list, values)) {
            let revenue: i64 = outcome.iter().flatten().map(|&item| list[item].unwrap()).sum();
            assert!(ticks(found.revenue) <= revenue && ticks(found.profit) <= shelf.profit(&list, &outcome));
            assert!(found.sold <= outcome.iter().flatten().count());
            let offered = (0..list.len()).filter(|&item| list[item].is_some());
            for (item, offer) in offered.zip(&found.offers) {
                let sold = Shelf::sold(&outcome, item) as u64;
                assert!((offer.sure_copies.unwrap()..=offer.most_copies.unwrap()).contains(&sold));
            }
        }
    }
    best
}

#[test]
fn posted_prices_are_proven_and_match_enumeration_under_both_objectives() {
    check(300, tiny(24), |market| {
        let truth = Truth::new(&market);
        let found = mechanism(&market, &posted(Engine::Search, Objective::Revenue)).unwrap();
        let best = assert_true(&truth, &found);
        assert_eq!((found.status, ticks(found.profit)), (Status::Optimal, best.0));
        let found = mechanism(&market, &posted(Engine::Search, Objective::Regret)).unwrap();
        assert_true(&truth, &found);
        assert_eq!((found.status, ticks(found.regret)), (Status::Optimal, best.1));
    });
}

#[test]
fn posted_prices_have_true_bounds_wherever_they_stop() {
    check(300, (tiny(12), 0..11u32, any::<bool>()), |(market, power, for_regret)| {
        let settings =
            posted(Engine::Search, if for_regret { Objective::Regret } else { Objective::Revenue });
        let found = design_until(&market, &settings, &Stop::after_questions((1 << power) - 1)).unwrap();
        assert_true(&Truth::new(&market), &found);
    });
}

pub fn prices_up_to(most: i64) -> impl Strategy<Value = List> {
    proptest::collection::vec(proptest::option::weighted(0.85, 0..=most), 4)
}

/// A price below its cost withholds the item.
pub fn fitted(shelf: &Shelf, prices: &List) -> List {
    (0..shelf.items()).map(|item| prices[item].filter(|&price| price >= shelf.cost(item))).collect()
}

#[test]
fn the_guarantee_of_any_list_is_its_least_profit_over_scenarios_and_orders() {
    check(3000, (tiny(400), prices_up_to(5)), |(market, prices)| {
        let truth = Truth::new(&market);
        let list = fitted(&truth.shelf, &prices);
        let evaluation = evaluate(&market, &named(&market, &prices), 1, 1).unwrap();
        assert!(evaluation.is_guarantee_exact);
        assert_eq!(evaluation.guaranteed_profit, Some(truth.guarantee_and_regret(&list).0.into()));
    });
}

#[test]
fn buyers_who_come_in_the_worst_order_bring_just_the_guarantee() {
    let markets = with_terms(intervals(4, &[(9, 3), (30, 10)]), 30);
    check(
        300,
        markets.prop_filter("unit demands", |market| market.demands().values().iter().all(|&d| d == 1)),
        |market| {
            let found = mechanism(&market, &posted(Engine::Search, Objective::Revenue)).unwrap();
            let (list, worst) = (list_of(&market, &found), found.worst_case.unwrap().market);
            let (shelf, order) = (Shelf::new(&worst), Vec::from_iter(0..worst.buyers().count()));
            assert_eq!(
                shelf.profit(&list, &shelf.choose(&list, &worst.valuations().low, &order)),
                ticks(found.profit)
            );
        },
    );
}

#[cfg(feature = "highs")]
#[test]
fn the_milp_and_the_boxes_agree_where_supply_is_unlimited() {
    check(100, with_terms(intervals(4, &[(30, 0), (30, 3)]), 40), |market| {
        let market = market.with_supply(Supply::Unlimited);
        let Ok(milp) = mechanism(&market, &posted(Engine::Milp, Objective::Revenue)) else { return };
        let search = mechanism(&market, &posted(Engine::Search, Objective::Revenue)).unwrap();
        assert_eq!(search.status, Status::Optimal);
        assert!(milp.profit <= search.profit && Some(search.profit) <= milp.profit_upper_bound);
        let is_plain = market.is_known() && market.terms().present().len() == 1;
        assert!(!is_plain || milp.status == Status::Optimal);
    });
}

#[test]
fn a_supply_of_a_million_is_as_good_as_unlimited() {
    let family = Family::Uniform { min: 10, max: 500, delta: 30.into() };
    let market =
        Instance { family, buyers: 60, items: 3, demand: 2, seed: 1, repetition: 1 }.generate().unwrap();
    for family in [MechanismFamily::Posted, MechanismFamily::ReservedOffers] {
        let settings = changed! { family: Some(family), ..posted(Engine::Search, Objective::Revenue) };
        let [million, unlimited] = [Supply::Copies(1_000_000), Supply::Unlimited]
            .map(|supply| mechanism(&market.clone().with_supply(supply), &settings).unwrap());
        assert_eq!((million.status, million.offers), (Status::Optimal, unlimited.offers));
    }
}

#[test]
fn reserved_offers_with_terms_earn_the_benchmark_at_the_lows() {
    check(500, with_terms(intervals(3, &[(9, 3), (50, 10)]), 30), |market| {
        let settings = changed! { family: Some(MechanismFamily::ReservedOffers), ..Settings::default() };
        let Ok(found) = mechanism(&market, &settings) else { return assert!(market.has_shared_budget()) };
        let (shelf, valuations) = (Shelf::new(&market), market.valuations());
        let [low, high] = [&valuations.low, &valuations.high].map(|values| shelf.benchmark(values));
        assert_eq!((ticks(found.profit), ticks(found.regret)), (low, high - low));
    });
}

#[test]
fn priority_prices_and_their_evaluation_honour_the_terms() {
    check(200, with_terms(scenario_sets(3, &[(2, 2), (4, 3)]), 7), |market| {
        let Ok(found) = mechanism(&market, &Settings::default()) else {
            return assert!(market.has_shared_budget());
        };
        let (truth, order) = (Truth::new(&market), Vec::from_iter(0..market.buyers().count()));
        let profit = |list: &List, values: &Matrix| {
            truth.shelf.profit(list, &truth.shelf.choose(list, values, &order))
        };
        let regret =
            |list: &List| truth.scenarios.iter().map(|(values, best)| best - profit(list, values)).max();
        let (list, least) = (list_of(&market, &found), truth.shelf.lists().iter().filter_map(regret).min());
        assert_eq!(regret(&list), Some(ticks(found.regret)));
        assert!(Some(ticks(found.regret_lower_bound)) <= least);
        assert!(market.terms().present().is_empty() || found.status == Status::Optimal);
        let evaluation = evaluate(&market, &named(&market, &list), 1, 1).unwrap();
        for (outcome, (values, _)) in evaluation.outcomes.iter().zip(&truth.scenarios) {
            assert_eq!(ticks(outcome.profit), profit(&list, values));
        }
    });
}
