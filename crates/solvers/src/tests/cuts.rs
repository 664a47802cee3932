//! No cut claims more regret than a solution of the seller's has, by enumeration.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use robust_pricing_model::{Allocation, Buyer, Id, Item, Kernel, Market, Money};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{spare_items, with_costs};

use super::enumeration::{Enumeration, Priced};
use super::support::{any_settings, by_both_approaches, settings};
use crate::cut::{Cut, CutSale};
use crate::interface::settings::{Engine, Objective, Settings};
use crate::interface::stop::Stop;
use crate::methods::{final_cuts, solve};
use crate::second_choices::cut_against;

/// A market with all its terms, and what enumeration says of it.
struct Case {
    market: Market,
    rival: Kernel,
    /// Each solution of the seller's, with its value at the lows + its max regret.
    sellers: Vec<(Priced, i128)>,
    /// The sales of each solution of the rival's.
    replies: Vec<Vec<CutSale>>,
}

fn pair((buyer, item): (usize, usize)) -> (Buyer, Item) {
    (Buyer::at(buyer), Item::at(item))
}

impl Case {
    fn new(market: &Market, settings: &Settings) -> Self {
        // The head of a proof states the market in plain numbers.
        let stated = Settings { prove: true, objective: Objective::Revenue, ..settings.clone() };
        let proof = solve(market, &stated).unwrap().proof.unwrap();
        let statement = robust_pricing_checker::check(proof.as_bytes(), true).unwrap();
        let all = Enumeration::of_statement(&statement);
        let market = market.with_tolerance(settings.envy).unwrap().into_owned();
        let nothing = Allocation::nothing_sold(market.items().count());
        let rival = Kernel::rival(&market, &nothing, settings.welfare_weight);
        let theta =
            |seller: Priced| (seller.clone(), all.value_at_the_lows(&seller) + all.max_regret(&seller));
        let sales = |reply: &Priced| {
            let sale = |(buyer, item): (Buyer, Item)| CutSale {
                buyer,
                item,
                utility: Money(reply.utilities[buyer.index()]),
                second: None,
            };
            reply.sold.iter().copied().map(pair).map(sale).collect()
        };
        let sellers = all.of_the_seller().into_iter().map(theta).collect();
        Self { market, rival, sellers, replies: all.of_the_rival().map(sales).collect() }
    }

    fn holds(&self, cut: &Cut) -> bool {
        self.sellers.iter().all(|(seller, theta)| {
            let bonuses: i128 = seller.sold.iter().map(|&sale| cut.bonus(pair(sale)).wide()).sum();
            cut.ceiling - bonuses * self.rival.welfare.per_revenue() <= *theta
        })
    }
}

fn has_second_choices(cut: &Cut) -> bool {
    cut.sales().iter().any(|sale| sale.second.is_some())
}

#[test]
fn every_cut_of_a_run_holds() {
    let with_seconds = Cell::new(0);
    by_both_approaches(|| {
        check(300, (with_costs(spare_items(3, 6), 4), any_settings()), |(market, settings)| {
            let case = Case::new(&market, &settings);
            for cut in final_cuts(&case.market, &settings) {
                assert!(case.holds(&cut), "{cut:?}");
                with_seconds.set(with_seconds.get() + usize::from(has_second_choices(&cut)));
            }
        });
    });
    assert!(with_seconds.get() > 300, "only {with_seconds:?} cuts have a second choice");
}

#[test]
fn the_cut_of_any_reply_against_any_shares_holds_and_names_a_reply_that_earns_as_much() {
    let shares = vec(prop_oneof![2 => Just(0.0), 1 => Just(1.0), 2 => 0.0..1.0], 15);
    check(300, (with_costs(spare_items(3, 5), 4), any_settings(), shares), |(market, settings, shares)| {
        let case = Case::new(&market, &settings);
        let shares = Vec::from_iter(market.pairs().zip(shares));
        for (sales, (seller, _)) in case.replies.iter().zip(case.sellers.iter().rev().cycle()) {
            let cut = cut_against(&case.rival, sales.clone(), &shares, &Stop::never());
            assert!(case.holds(&cut), "{cut:?}");

            let mut sold = Allocation::nothing_sold(case.rival.items());
            seller.sold.iter().map(|&sale| pair(sale)).for_each(|(buyer, item)| sold[item] = Some(buyer));
            let aimed = Kernel::rival(&case.market, &sold, settings.welfare_weight);
            let bonuses: i128 = sold.pairs().map(|pair| cut.bonus(pair).wide()).sum();
            let reply = aimed.price(cut.reply_to(&aimed, &sold)).unwrap();
            assert!(reply.value >= cut.ceiling - bonuses * aimed.welfare.per_revenue());
        }
    });
}

/// Ann wants the loft at 5 to 10, and Bob the barn. `spare` are their ranges for the shed.
fn case_with_a_spare_item(spare: [(i64, i64); 2], bobs_own: (i64, i64)) -> Case {
    let market = Market::builder()
        .interval("Ann", "loft", 5, 10)
        .interval("Bob", "barn", bobs_own.0, bobs_own.1)
        .interval("Ann", "shed", spare[0].0, spare[0].1)
        .interval("Bob", "shed", spare[1].0, spare[1].1);
    Case::new(&market.build().unwrap(), &settings(Engine::Search, "0"))
}

#[test]
fn a_shared_or_an_envied_second_choice_does_not_hold() {
    let holds = |case: &Case, have_second: [bool; 2]| {
        let sale = |at: usize| CutSale {
            buyer: Buyer::at(at),
            item: Item::at(at),
            utility: Money::ZERO,
            second: have_second[at].then_some(Item::at(2)),
        };
        case.holds(&Cut::from_rival(&case.rival, vec![sale(0), sale(1)]))
    };
    let both_like_it = case_with_a_spare_item([(0, 9), (0, 9)], (5, 10));
    assert!(holds(&both_like_it, [true, false]) && holds(&both_like_it, [false, true]));
    assert!(!holds(&both_like_it, [true, true]));

    let (content, envious) = ([(0, 9), (9, 9)], [(0, 9), (12, 12)]);
    assert!(holds(&case_with_a_spare_item(content, (20, 20)), [true, false]));
    assert!(!holds(&case_with_a_spare_item(envious, (20, 20)), [true, false]));
}

/// The market of "Cuts with a second choice" in `docs/algorithms.md`.
#[test]
fn the_shed_lowers_the_bonus_of_the_loft_and_one_cut_is_enough() {
    let market = Market::builder()
        .interval("Ann", "loft", 2, 3)
        .value("Ann", "barn", 8)
        .interval("Bob", "loft", 1, 5)
        .interval("Bob", "barn", 3, 5)
        .interval("Bob", "shed", 1, 4);
    let (market, settings) = (market.build().unwrap(), settings(Engine::Search, "0"));
    let [_, cut] = &final_cuts(&market, &settings)[..] else { panic!("there is more than one cut") };
    assert_eq!((cut.ceiling, cut.bonus(pair((1, 0)))), (13, Money(1)));
    assert_eq!(solve(&market, &settings).unwrap().regret, Some(4.into()));
}
