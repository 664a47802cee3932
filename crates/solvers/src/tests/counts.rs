//! A row with a count against its definition: the market with that row repeated.

use proptest::collection::vec;
use proptest::prelude::*;
use robust_pricing_model::{Buyer, Family, Id, Instance, Market, PricedSale, Supply, check_sales};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{intervals, repeated, weight, with_counts, with_terms};

use super::support::{assert_valid, settings};
use crate::interface::settings::{Engine, Objective, Settings};
use crate::interface::status::Status;
use crate::methods::solve;

fn small() -> impl Strategy<Value = Market> {
    with_counts(with_terms(intervals(3, &[(7, 0), (6, 1), (9, 3)]), 12), 6)
}

#[test]
fn frozen_prices_and_their_check_are_those_of_repeated_rows() {
    check(600, (small(), weight(), 0..3i64), |(market, weight, envy)| {
        let settings =
            Settings { envy: envy.into(), objective: Objective::Revenue, ..settings(Engine::Search, weight) };
        let [counted, plain] = [&market, &repeated(&market)].map(|market| solve(market, &settings).unwrap());
        assert_valid(&market, &counted);
        assert_eq!(
            (counted.status, counted.revenue_upper_bound),
            (Status::Optimal, plain.revenue_upper_bound)
        );
    });
}

#[test]
fn any_sales_to_rows_are_judged_like_the_same_sales_to_their_buyers() {
    let sales = vec((0..3usize, 0..3usize, 1..4u64), 0..4);
    check(4000, (small(), sales, vec(0..6i64, 3)), |(market, sales, prices)| {
        let (counts, plain) = (market.terms().counts.values(), repeated(&market));
        let (mut to_rows, mut to_buyers, mut dealt) = (Vec::new(), Vec::new(), [0; 3]);
        for (row, item, copies) in
            sales.into_iter().filter(|sale| sale.0 < counts.len() && sale.1 < market.items().count())
        {
            let sale = |buyer: usize, copies: u64| PricedSale {
                buyer: Buyer::at(buyer),
                item: Id::at(item),
                prices: vec![prices[item].into()],
                copies,
                members: None,
            };
            to_rows.push(sale(row, copies));
            for place in dealt[row]..dealt[row] + copies {
                let member = (place / market.demands().values()[row] as u64).min(counts[row] - 1);
                to_buyers.push(sale((counts[..row].iter().sum::<u64>() + member) as usize, 1));
            }
            dealt[row] += copies;
        }
        assert_eq!(check_sales(&market, &to_rows).ok(), check_sales(&plain, &to_buyers).ok());
    });
}

#[test]
fn frozen_prices_for_millions_of_buyers_are_envy_free() {
    let family = Family::Survey { bracket: 100 };
    let survey =
        Instance { family, buyers: 12, items: 3, demand: 1, seed: 1, repetition: 1 }.generate().unwrap();
    let counts = Vec::from_iter((0..12).map(|row| (1 + row % 5) * 1_000_000));
    let market = survey.with_counts(counts.into()).unwrap().with_supply(Supply::Copies(9_000_000));
    let settings = Settings { objective: Objective::Revenue, ..settings(Engine::Search, "0") };
    assert_valid(&market, &solve(&market, &settings).unwrap());
}
