//! A sample against its definition: the market with L times the shares and the supply, whose totals are divided by L.

use proptest::collection::vec;
use proptest::prelude::*;
use robust_pricing_model::{Buyer, Decimal, Family, Id, Instance, Market, Supply, Terms};
use robust_pricing_solvers::{Engine, MechanismFamily, Objective, Settings, Status, solve};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{intervals, scenario_sets, with_counts, with_terms};

use super::support::{changed, settings};
use crate::compare::compare;
use crate::family::mechanism;
use crate::judging::evaluate::evaluate;

fn answers() -> impl Strategy<Value = Market> {
    with_counts(with_terms(intervals(3, &[(7, 0), (6, 1), (9, 3)]), 12), 7)
}

fn for_revenue(family: Option<MechanismFamily>) -> Settings {
    changed! { family, objective: Objective::Revenue, ..settings(Engine::Search) }
}

fn priced(market: &Market, prices: &[i64]) -> Vec<(String, Decimal)> {
    market.item_names().iter().cloned().zip(prices.iter().map(|&price| price.into())).collect()
}

/// That market, which is no sample, and L.
fn enlarged(rows: &Market, population: u64) -> (Market, i128) {
    let (terms, all) = (rows.terms(), rows.population());
    let makes_whole = |factor: &u64| {
        terms.counts.values().iter().all(|count| (factor * population * count).is_multiple_of(all))
    };
    let factor = (1..).find(makes_whole).unwrap();
    let counts = terms.counts.values().iter().map(|count| factor * population * count / all).collect();
    let supply = |&supply: &Supply| match supply {
        Supply::Copies(copies) => Supply::Copies(factor * copies),
        unlimited => unlimited,
    };
    let supplies = terms.supplies.values().iter().map(supply).collect();
    (rows.clone().with_terms(Terms { counts, supplies, ..terms.clone() }), factor.into())
}

fn down(total: Decimal, factor: i128) -> Decimal {
    Decimal::new(total.units_at(0).unwrap() / factor, 0)
}

fn up(total: Decimal, factor: i128) -> Decimal {
    Decimal::new((total.units_at(0).unwrap() + factor - 1) / factor, 0)
}

#[test]
fn every_answer_is_that_of_the_enlarged_market_divided_by_l() {
    check(80, (answers(), 1..6u64, vec(0..8i64, 3)), |(rows, population, prices)| {
        let (sample, (whole, factor)) =
            (rows.clone().with_population(population).unwrap(), enlarged(&rows, population));
        assert_eq!((sample.population(), i128::from(sample.terms().parts())), (population, factor));
        let both = [&sample, &whole];

        let [own, large] = both.map(|market| evaluate(market, &priced(market, &prices), 1, 1).unwrap());
        assert_eq!(own.guaranteed_profit, large.guaranteed_profit.map(|profit| down(profit, factor)));
        for (own, large) in own.offers.iter().zip(&large.offers) {
            assert_eq!(own.sure_copies, large.sure_copies.map(|copies| copies / factor as u64));
            assert_eq!(own.most_copies, large.most_copies.map(|copies| copies.div_ceil(factor as u64)));
        }
        for family in [MechanismFamily::Posted, MechanismFamily::ReservedOffers] {
            let [own, large] = both.map(|market| mechanism(market, &for_revenue(Some(family))).ok());
            assert_eq!(
                own.as_ref().map(|own| (own.status, own.profit)),
                large.as_ref().map(|large| (large.status, down(large.profit, factor)))
            );
            if let Some((own, large)) = own.zip(large).filter(|_| family == MechanismFamily::ReservedOffers) {
                assert_eq!(own.regret, up(large.regret, factor));
            }
        }
        // With a demand above 1, only so few buyers are sure to be solved one by one.
        if whole.population() <= 6 || whole.demands().values().iter().all(|&demand| demand == 1) {
            let [own, large] = both.map(|market| solve(market, &for_revenue(None)).unwrap());
            assert_eq!((own.status, own.profit), (large.status, down(large.profit, factor)));
        }
    });
}

/// With more than three items and limited stock, other searches give the proof.
#[test]
fn larger_samples_have_the_proven_optimum_of_the_enlarged_market() {
    for (repetition, supply) in [(1, Supply::Copies(1)), (2, Supply::Copies(2)), (3, Supply::Unlimited)] {
        let survey = Instance {
            family: Family::Survey { bracket: 200 },
            buyers: 12,
            items: 4,
            demand: 1,
            seed: 1,
            repetition,
        };
        let rows = survey.generate().unwrap().with_supply(supply);
        let (sample, (whole, factor)) = (rows.clone().with_population(20).unwrap(), enlarged(&rows, 20));
        let settings = changed! { step: Some(50.into()), ..for_revenue(None) };
        let [own, large] = [sample, whole].map(|market| mechanism(&market, &settings).unwrap());
        assert_eq!((own.status, own.profit), (Status::Optimal, down(large.profit, factor)));
    }
}

#[test]
fn priority_prices_are_those_of_the_enlarged_market_too() {
    check(
        150,
        (with_counts(with_terms(scenario_sets(3, &[(4, 3)]), 9), 6), 1..5u64),
        |(rows, population)| {
            let (sample, (whole, factor)) =
                (rows.clone().with_population(population).unwrap(), enlarged(&rows, population));
            let [own, large] = [&sample, &whole].map(|market| mechanism(market, &for_revenue(None)).ok());
            assert_eq!(own.map(|own| own.regret), large.map(|large| up(large.regret, factor)));
        },
    );
}

#[test]
fn the_order_of_the_rows_changes_nothing() {
    let orders = Just(vec![0, 1, 2]).prop_shuffle();
    check(20, (answers(), orders, 1..12u64, vec(0..8i64, 3)), |(rows, order, population, prices)| {
        let order = order.into_iter().filter(|&row| row < rows.buyers().count()).map(Buyer::at);
        let shuffled = rows.with_rows(&Vec::from_iter(order.map(|row| (row, rows.terms().counts[row]))));
        let [one, other] = [rows, shuffled].map(|rows| {
            let (sample, prices) =
                (rows.clone().with_population(population).unwrap(), priced(&rows, &prices));
            let tried = evaluate(&sample, &prices, 1, 1).unwrap();
            let settings = changed! { work_limit: Some(Decimal::new(1, 1)), ..for_revenue(None) };
            let choices = compare(&sample, Some(&prices), &settings).unwrap().choices;
            (
                tried.guaranteed_profit,
                tried.typical,
                tried.offers,
                tried.margins_of_error,
                format!("{choices:?}"),
            )
        });
        assert_eq!(one, other);
    });
}

/// A third of the answers pay 10, so the number of N buyers who do is binomial.
#[test]
fn the_typical_profit_draws_the_population_from_the_rows() {
    for (population, supply) in [(2, 1), (7, 2), (6, 2), (7, 3), (50, 15)] {
        let rows = Market::builder().value("keen", "x", 10).value("cool", "x", 1).count("cool", 2);
        let market = rows.supply("x", supply).population(population).build().unwrap();
        let (mut chance, mut sold) = ((2.0f64 / 3.0).powi(population as i32), 0.0);
        for keen in 0..=population {
            sold += chance * keen.min(supply) as f64;
            chance *= (population - keen) as f64 / (keen + 1) as f64 / 2.0;
        }
        let copies =
            evaluate(&market, &priced(&market, &[10]), 1, 1).unwrap().offers[0].typical_copies.unwrap();
        assert!((copies.to_f64() - sold).abs() < 0.006 + 0.003 * sold, "{copies} against {sold}");
    }
}

#[test]
fn shares_that_need_too_many_parts_are_rounded_down_by_next_to_nothing() {
    let rows = Market::builder()
        .value("a", "x", 10)
        .value("b", "x", 0)
        .value("c", "x", 0)
        .supply("x", Supply::Unlimited);
    let market = rows.population(1_000_000_000_000).build().unwrap();
    let guarantee = evaluate(&market, &priced(&market, &[10]), 1, 1).unwrap().guaranteed_profit;
    assert_eq!(guarantee, Some(3_333_333_333_330i64.into()));
}

/// Half of 400 people pay 10, so the standard error of the guarantee is 10 x 0.025 for each of the population.
#[test]
fn the_margin_is_that_of_a_binomial_share_whether_people_have_rows_or_are_tallied() {
    let sample = || Market::builder().population(10_000).supply("mug", Supply::Unlimited);
    let rows = (0..400).fold(sample(), |rows, row| rows.value(&row.to_string(), "mug", row % 2 * 10));
    let tallies = sample().value("no", "mug", 0).value("yes", "mug", 10).count("no", 200).count("yes", 200);
    let [in_rows, tallied] = [rows, tallies].map(|market| {
        let market = market.build().unwrap();
        let margins = mechanism(&market, &for_revenue(None)).unwrap().margins_of_error.unwrap();
        assert_eq!(evaluate(&market, &priced(&market, &[10]), 1, 1).unwrap().margins_of_error, Some(margins));
        margins
    });
    assert!((in_rows.profit.to_f64() / (1.645 * 2500.0) - 1.0).abs() < 0.15, "{in_rows:?}");
    assert_eq!(in_rows, tallied);
}
