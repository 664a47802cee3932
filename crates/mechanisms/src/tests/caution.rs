//! Typical profit, caution and price rules, against enumeration of scenarios, orders and lists.

use proptest::option;
use proptest::prelude::*;
use robust_pricing_model::{Decimal, Family, Instance, Market, PerBuyer, Supply};
use robust_pricing_solvers::{Engine, Objective, Settings, Status, Stop};
use robust_pricing_testing::check;
use robust_pricing_testing::shelf::List;

use super::posted::{Truth, fitted, list_of, named, posted, prices_up_to, ticks, tiny};
use super::rules::{Rules, rules};
use super::stopped::design_until;
use super::support::changed;
use crate::compare::choices::Approach;
use crate::compare::compare;
use crate::design::Offer;
use crate::family::mechanism;
use crate::judging::curves::price_curves;
use crate::judging::evaluate::evaluate;

/// Estimates are rounded to two decimals.
const ROUNDING: f64 = 0.011;

fn revenue() -> Settings {
    posted(Engine::Search, Objective::Revenue)
}

#[test]
fn the_typical_profit_is_the_mean_over_scenarios_and_orders_within_its_stated_error() {
    check(600, (tiny(200), prices_up_to(5), 0..1000u64), |(market, prices, seed)| {
        let truth = Truth::new(&market);
        let (profit, copies) = truth.typical(&fitted(&truth.shelf, &prices));
        let found = evaluate(&market, &named(&market, &prices), 1, seed).unwrap();
        let (estimate, error) = (found.typical.profit.to_f64(), found.typical.error.to_f64());
        assert!((estimate - profit).abs() <= error + ROUNDING, "{estimate} ± {error} against {profit}");
        assert!(error <= 0.02 * profit + ROUNDING, "an error of {error} says little of {profit}");
        for offer in &found.offers {
            let item = market.item_names().iter().position(|name| *name == offer.item).unwrap();
            assert!((offer.typical_copies.unwrap().to_f64() - copies[item]).abs() < 0.04);
        }
    });
}

#[test]
fn finer_prices_meet_the_same_whole_values() {
    let market = Market::builder().interval("A", "x", 0, 3).build().unwrap();
    let found = evaluate(&market, &[("x".to_owned(), Decimal::new(25, 1))], 1, 1).unwrap();
    assert!((found.typical.profit.to_f64() - 2.5 / 4.0).abs() < 0.02, "{:?}", found.typical);
}

#[test]
fn a_spread_may_leave_more_decimals_than_a_file_can_have() {
    let market = Market::builder().value("A", "x", Decimal::new(2_123_456_789, 9)).build().unwrap();
    let found =
        evaluate(&market.with_spread("5%".parse().unwrap()).unwrap(), &[("x".to_owned(), 1.into())], 1, 1);
    assert_eq!(found.unwrap().typical.profit, 1.into());
}

/// Of `buyers` who each accept with a chance of one half, at most `copies` are served.
#[test]
fn counts_that_share_their_draws_stay_within_the_stated_error() {
    for (buyers, copies, sold) in
        [(1_000_000, 500_000, 499_800.5), (1_000_000, 600_000, 500_000.0), (400, 200, 196.01)]
    {
        let market =
            Market::builder().interval("A", "x", 0, 1).build().unwrap().with_supply(Supply::Copies(copies));
        let market = market.with_counts(PerBuyer::filled(1, buyers)).unwrap();
        let found = evaluate(&market, &[("x".to_owned(), 1.into())], 1, 1).unwrap().typical;
        assert!((found.profit.to_f64() - sold).abs() <= found.error.to_f64(), "{found:?} against {sold}");
        assert!(found.error.to_f64() < 0.02 * sold);
    }
}

impl Rules {
    fn allows(&self, list: &List) -> bool {
        let (step, ending) = self.grid.unwrap_or((1, 0));
        let rises = |pair: &[usize]| {
            let is_apart = |(cheaper, dearer)| dearer - cheaper >= self.apart.unwrap_or(0).max(1);
            list[pair[0]].zip(list[pair[1]]).is_some_and(is_apart)
        };
        let is_within = |&(item, least, greatest): &(usize, Option<i64>, Option<i64>)| {
            list[item].is_some_and(|price| (least.unwrap_or(0)..=greatest.unwrap_or(price)).contains(&price))
        };
        list.iter().flatten().all(|price| *price >= ending && (price - ending) % step == 0)
            && self.chains.iter().all(|chain| chain.windows(2).all(rises))
            && self.limits.iter().all(is_within)
    }

    /// Every allowed list, up to prices so high that a whole chain of them fits above every value and limit.
    fn lists(&self, truth: &Truth) -> Vec<List> {
        let mut lists = vec![List::new()];
        for item in 0..truth.shelf.items() {
            let prices: Vec<_> = (truth.shelf.cost(item)..=18).map(Some).chain([None]).collect();
            lists = lists
                .iter()
                .flat_map(|list| prices.iter().map(|&price| [&list[..], &[price]].concat()))
                .collect();
        }
        lists.retain(|list| self.allows(list));
        // To the buyers, all prices beyond their values are one.
        let top = truth.shelf.market.valuations().high.greatest().0;
        lists.iter_mut().flatten().for_each(|price| *price = price.filter(|&price| price <= top));
        lists.sort();
        lists.dedup();
        lists
    }
}

#[test]
fn the_optimum_under_rules_is_proven_and_is_the_best_of_all_allowed_lists() {
    check(500, (tiny(16), rules()), |(market, rules)| {
        let (truth, rules) = (Truth::new(&market), rules.within(market.items().count()));
        let all: Vec<_> = rules.lists(&truth).iter().map(|list| truth.guarantee_and_regret(list)).collect();
        for objective in [Objective::Revenue, Objective::Regret] {
            let found = match mechanism(&market, &rules.over(&market, posted(Engine::Search, objective))) {
                Ok(found) => found,
                Err(fault) => {
                    return assert!(
                        all.is_empty() && fault.to_string().contains("change one of these"),
                        "{fault}"
                    );
                }
            };
            let list = list_of(&market, &found);
            assert!(rules.allows(&list) && found.status == Status::Optimal, "{list:?}");
            let (guarantee, regret) = truth.guarantee_and_regret(&list);
            assert_eq!((ticks(found.profit), found.regret >= regret.into()), (guarantee, true));
            match objective {
                Objective::Regret => assert_eq!(Some(regret), all.iter().map(|figures| figures.1).min()),
                _ => assert_eq!(Some(guarantee), all.iter().map(|figures| figures.0).max()),
            }
        }
    });
}

#[test]
fn rules_are_kept_and_the_figures_are_true_wherever_the_search_stops() {
    check(400, (tiny(12), rules(), 0..12u32, option::of(0..=10i128)), |(market, rules, power, tenths)| {
        let (truth, rules) = (Truth::new(&market), rules.within(market.items().count()));
        let settings = changed! {
            caution: tenths.map(|tenths| Decimal::new(tenths, 1)),
            ..rules.over(&market, revenue())
        };
        let Ok(found) = design_until(&market, &settings, &Stop::after_questions((1 << power) - 1)) else {
            return assert!(rules.lists(&truth).is_empty());
        };
        let (list, guarantee) = (list_of(&market, &found), |list: &List| truth.guarantee_and_regret(list).0);
        assert!(rules.allows(&list) && ticks(found.profit) <= guarantee(&list));
        assert!(rules.lists(&truth).iter().map(guarantee).max() <= found.profit_upper_bound.map(ticks));
    });
}

#[test]
fn any_caution_or_floor_gets_the_best_list_within_the_noise_of_the_draws() {
    check(120, (tiny(24), rules(), 0..10i128, any::<bool>()), |(market, rules, tenths, has_floor)| {
        let (truth, rules) = (Truth::new(&market), rules.within(market.items().count()));
        let figures = |list: &List| (truth.guarantee_and_regret(list).0, truth.typical(list).0);
        let all: Vec<_> = rules.lists(&truth).iter().map(figures).collect();
        let Some(safest) = all.iter().map(|figures| figures.0).max() else { return };
        let (caution, floor) = (Decimal::new(tenths, 1), if has_floor { (safest + 1) / 2 } else { 0 });
        let settings = changed! {
            caution: Some(caution),
            floor: has_floor.then_some(floor.into()),
            ..rules.over(&market, revenue())
        };
        let found = mechanism(&market, &settings).unwrap();
        let blend = |&(guarantee, typical): &(i64, f64)| {
            caution.to_f64() * guarantee as f64 + (1.0 - caution.to_f64()) * typical
        };
        let best = all.iter().filter(|figures| figures.0 >= floor).map(blend).fold(0.0, f64::max);
        let own = figures(&list_of(&market, &found));
        assert!(
            ticks(found.profit) == own.0 && own.0 >= floor && blend(&own) >= 0.98 * best,
            "{own:?} against {best}"
        );
        assert!(found.status != Status::Optimal || market.is_known());
    });
}

#[test]
fn among_the_lists_of_the_best_guarantee_the_greatest_typical_profit_is_taken() {
    check(300, tiny(24), |market| {
        let (truth, found) = (Truth::new(&market), mechanism(&market, &revenue()).unwrap());
        // Selling at cost is not tried.
        let has_margins =
            |list: &&List| (0..list.len()).all(|item| list[item] != Some(truth.shelf.cost(item)));
        let lists = truth.shelf.lists();
        let tied = lists
            .iter()
            .filter(has_margins)
            .filter(|list| truth.guarantee_and_regret(list).0 == ticks(found.profit));
        let best = tied.clone().map(|list| truth.typical(list).0).fold(0.0, f64::max);
        assert!(truth.typical(&list_of(&market, &found)).0 >= 0.95 * best);
        // Where no list brings more than its guarantee, the draws have no noise, and the items on sale decide.
        let on_sale = |list: &List| truth.typical(list).1.iter().filter(|&&copies| copies > 0.0).count();
        assert!(best > found.profit.to_f64() || tied.map(on_sale).max() <= Some(found.offers.len()));
    });
}

#[test]
fn an_item_that_costs_neither_figure_anything_is_on_sale() {
    let market = Market::builder()
        .value("A", "x", 10)
        .value("B", "x", 10)
        .value("B", "y", 11)
        .value("C", "z", 0)
        .cost("y", 1)
        .build()
        .unwrap()
        .with_supply(Supply::Unlimited);
    let found = mechanism(&market, &revenue()).unwrap();
    assert_eq!((ticks(found.profit), found.offers.len()), (20, 2));
    assert_eq!(found.reasons, ["nobody would pay for it"]);
}

fn survey(buyers: usize, items: usize, supply: Supply) -> Market {
    let instance = Instance {
        family: Family::Survey { bracket: 100 },
        buyers,
        items,
        demand: 1,
        seed: 1,
        repetition: 1,
    };
    instance.generate().unwrap().with_supply(supply)
}

#[test]
fn the_list_and_its_figures_do_not_depend_on_the_threads() {
    let market = survey(30, 2, Supply::Copies(10));
    let [one, two] = [1, 2].map(|threads: usize| {
        let settings =
            changed! { caution: Some(Decimal::new(5, 1)), threads: threads.try_into().ok(), ..revenue() };
        mechanism(&market, &settings).map(|found| (found.offers, found.typical)).unwrap()
    });
    assert_eq!(one, two);
}

#[test]
fn a_list_between_the_three_is_sought_where_none_of_them_beats_the_given_one() {
    let market = survey(60, 2, Supply::Unlimited);
    let lists = compare(&market, None, &Settings::default()).unwrap().choices;
    let of = |approach: Approach| lists.iter().find(|choice| choice.approach == approach).unwrap();
    let (balanced, boldest) = (of(Approach::PostedBalanced), of(Approach::PostedTypical));
    let halfway = (balanced.profit.to_f64() + boldest.profit.to_f64()) as i64 / 2;
    let between = mechanism(&market, &changed! { floor: Some(halfway.into()), ..revenue() }).unwrap();
    let cheaper = |offer: &Offer| (offer.item.clone(), offer.price.checked_sub(Decimal::new(5, 1)).unwrap());
    let given: Vec<_> = between.offers.iter().map(cheaper).collect();
    let choices = compare(&market, Some(&given), &Settings::default()).unwrap().choices;
    let current = choices.last().unwrap();
    let winners = choices.iter().filter(|choice| choice.caution.is_some() && choice.beats(current));
    assert_eq!(Vec::from_iter(winners.map(|choice| choice.approach)), [Approach::PostedImproved]);
}

#[test]
fn each_point_of_a_curve_has_the_figures_of_its_list() {
    check(40, (tiny(100), prices_up_to(5)), |(market, prices)| {
        let truth = Truth::new(&market);
        for curve in
            price_curves(&market, &named(&market, &prices), Decimal::ZERO, &Settings::default()).unwrap()
        {
            let item = market.item_names().iter().position(|name| *name == curve.item).unwrap();
            for point in curve.points {
                let mut list = fitted(&truth.shelf, &prices);
                list[item] = Some(ticks(point.price));
                assert_eq!(ticks(point.guarantee), truth.guarantee_and_regret(&list).0);
                assert!((point.typical.to_f64() - truth.typical(&list).0).abs() < 0.2);
            }
        }
    });
}
