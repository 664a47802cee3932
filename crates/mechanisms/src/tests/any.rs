//! The family `any` against enumeration: of every scenario, of every price for every copy, and of every set of offers.

use proptest::prelude::*;
use robust_pricing_model::{
    Buyer, Decimal, Family, Id, Instance, Item, Market, Matrix, Money, StatedSale, StatedSolution, Supply,
    Valuations,
};
use robust_pricing_solvers::{Engine, MechanismFamily, Objective, Settings, Status, Stop};
use robust_pricing_testing::markets::{intervals, matrix, repeated, scenario_sets, with_counts, with_terms};
use robust_pricing_testing::shelf::{List, Shelf, scenarios};
use robust_pricing_testing::{check, position};

use super::stopped::design_until;
use super::support::{changed, settings};
use crate::design::{BoundCovers, Mechanism};
use crate::family::mechanism;
use crate::verify::verify;

/// An offer of one copy: its buyer, its item and its price.
type Offer = (usize, usize, i64);

fn of_family(family: MechanismFamily) -> Settings {
    changed! { family: Some(family), objective: Objective::Regret, ..settings(Engine::Search) }
}

fn best_of_all(market: &Market) -> Mechanism {
    mechanism(market, &of_family(MechanismFamily::Any)).unwrap()
}

fn ticks(amount: Decimal) -> i64 {
    amount.units_at(0).unwrap() as i64
}

/// A market whose rows are single buyers, with every scenario and its W.
struct Truth<'a> {
    shelf: Shelf<'a>,
    scenarios: Vec<(Matrix, i64)>,
}

impl<'a> Truth<'a> {
    fn new(market: &'a Market) -> Self {
        let shelf = Shelf::new(market);
        let scenarios =
            scenarios(market).into_iter().map(|values| (values.clone(), shelf.benchmark(&values))).collect();
        Self { shelf, scenarios }
    }

    /// The item of each copy. Of an unlimited supply there are two more than all buyers want.
    fn copies(&self) -> Vec<usize> {
        let market = self.shelf.market;
        let plenty = market.demands().values().iter().sum::<usize>() + 2;
        let copies = |(item, supply): (Item, &Supply)| {
            vec![item.index(); if let Supply::Copies(copies) = *supply { copies as usize } else { plenty }]
        };
        market.terms().supplies.iter().flat_map(copies).collect()
    }

    fn max_regret(&self, profit: impl Fn(&Matrix) -> i64) -> i64 {
        self.scenarios.iter().map(|(values, best)| best - profit(values)).max().unwrap()
    }

    /// The most that these copies, each an item and a price, can be sold for. `room` is what is left of each buyer's demand and
    /// budget, and his utility so far. As in condition (2), only that of his whole bundle must not be negative.
    fn best_sales(&self, copies: &[(usize, i64)], values: &Matrix, room: &mut [(usize, i64, i64)]) -> i64 {
        let Some((&(item, price), rest)) = copies.split_first() else {
            return if room.iter().all(|room| room.2 >= 0) { 0 } else { i64::MIN / 2 };
        };
        let mut best = self.best_sales(rest, values, room);
        for buyer in 0..room.len() {
            let before @ (demand, budget, utility) = room[buyer];
            if demand > 0 && (self.shelf.cost(item)..=budget).contains(&price) {
                room[buyer] = (
                    demand - 1,
                    budget - price,
                    utility + values[(Buyer::at(buyer), Item::at(item))].0 - price,
                );
                best = best.max(price - self.shelf.cost(item) + self.best_sales(rest, values, room));
                room[buyer] = before;
            }
        }
        best
    }

    /// The least max regret of a seller who fixes a price for each copy, and then sees the values.
    fn clairvoyant(&self) -> i64 {
        let market = self.shelf.market;
        let mut lists: Vec<Vec<(usize, i64)>> = vec![Vec::new()];
        let bundle = self.copies().len().min(*market.demands().values().iter().max().unwrap());
        let top = market.valuations().high.greatest().0 * bundle as i64 + 1;
        for item in self.copies() {
            let longer = |list: Vec<(usize, i64)>| {
                let least = list.last().filter(|last| last.0 == item).map_or(0, |last| last.1);
                (least..=top).map(move |price| [&list[..], &[(item, price)]].concat())
            };
            lists = lists.into_iter().flat_map(longer).collect();
        }
        let buyers = 0..market.buyers().count();
        let mut room =
            Vec::from_iter(buyers.map(|buyer| (self.shelf.demand(buyer), self.shelf.budget(buyer), 0)));
        let mut least = i64::MAX;
        for list in &lists {
            let mut regrets =
                self.scenarios.iter().map(|(values, best)| best - self.best_sales(list, values, &mut room));
            least = regrets
                .try_fold(0, |most, regret| (regret < least).then_some(regret.max(most)))
                .unwrap_or(least);
        }
        least
    }

    fn profit_of_offers(&self, offers: &[Offer], values: &Matrix) -> i64 {
        let is_accepted = |&&(buyer, item, price): &&Offer| {
            price <= values[(Buyer::at(buyer), Item::at(item))].0.min(self.shelf.budget(buyer))
        };
        offers.iter().filter(is_accepted).map(|&(_, item, price)| price - self.shelf.cost(item)).sum()
    }

    /// The profit of `found`, a mechanism of the market `counted`, in one scenario and the worst order.
    fn profit(&self, counted: &Market, found: &Mechanism, values: &Matrix) -> i64 {
        let shelf = &self.shelf;
        let (mut list, mut offers): (List, Vec<Offer>) = (vec![None; shelf.items()], Vec::new());
        for offer in &found.offers {
            let (item, price) =
                (position::<Item>(counted.item_names(), &offer.item).index(), ticks(offer.price));
            list[item] = Some(price);
            let Some(name) = &offer.buyer else { continue };
            let row = position::<Buyer>(counted.buyer_names(), name);
            let counts = counted.terms().counts.values();
            let first = counts[..row.index()].iter().sum::<u64>() as usize;
            for _ in 0..offer.copies.unwrap() {
                let has_room = |&buyer: &usize| {
                    offers.iter().filter(|offer| offer.0 == buyer).count() < shelf.demand(buyer)
                };
                offers.push((
                    (first..first + counts[row.index()] as usize).find(has_room).unwrap(),
                    item,
                    price,
                ));
            }
        }
        match found.family {
            MechanismFamily::ReservedOffers => self.profit_of_offers(&offers, values),
            MechanismFamily::Priority => {
                shelf.profit(&list, &shelf.choose(&list, values, &Vec::from_iter(0..values.buyers())))
            }
            _ => shelf
                .outcomes(&list, values)
                .iter()
                .map(|outcome| shelf.profit(&list, outcome))
                .min()
                .unwrap(),
        }
    }
}

/// Few enough scenarios and copies to try every list in each.
fn small(markets: impl Strategy<Value = Market>) -> impl Strategy<Value = Market> {
    markets.prop_filter("too large", |market| {
        let single = repeated(market);
        let (low, high) = (&single.valuations().low, &single.valuations().high);
        let widths = single.pairs().map(|pair| (high[pair] - low[pair]).0 as f64 + 1.0);
        let copies =
            Truth { shelf: Shelf { market: &single, allocations: Vec::new() }, scenarios: Vec::new() }
                .copies();
        (market.is_scenario_set() || widths.product::<f64>() <= 300.0) && copies.len() <= 4
    })
}

fn assert_true(market: &Market, found: &Mechanism) {
    let single = repeated(market);
    let truth = Truth::new(&single);
    assert!(ticks(found.regret_lower_bound) <= truth.clairvoyant());
    let regret = truth.max_regret(|values| truth.profit(market, found, values));
    assert!(ticks(found.regret) >= regret && (ticks(found.regret) == regret || !found.is_regret_exact));
    let guarantee =
        truth.scenarios.iter().map(|(values, _)| truth.profit(market, found, values)).min().unwrap();
    assert!(ticks(found.profit) <= guarantee);
    if found.family == MechanismFamily::ReservedOffers && !market.is_scenario_set() {
        let total: i64 = truth.scenarios.iter().map(|(values, _)| truth.profit(market, found, values)).sum();
        assert!((found.typical.profit.to_f64() - total as f64 / truth.scenarios.len() as f64).abs() < 0.006);
    }
    assert_eq!(found.status == Status::Optimal, found.regret == found.regret_lower_bound);
    assert_eq!(found.bound_covers, BoundCovers::AllMechanisms);
}

const SCALES: &[(i64, i64)] = &[(2, 1), (9, 1), (9, 2), (6, 4), (1, 9), (12, 14)];

#[test]
fn the_bound_and_the_regret_are_true_with_demands() {
    check(700, small(intervals(3, SCALES)), |market| assert_true(&market, &best_of_all(&market)));
}

#[test]
fn the_bound_and_the_regret_are_true_with_supply_costs_budgets_and_counts() {
    let markets = with_terms(intervals(2, SCALES), 9);
    check(500, small(markets), |market| assert_true(&market, &best_of_all(&market)));
    let markets = with_counts(with_terms(intervals(2, &[(9, 1), (1, 5), (6, 3)]), 9), 3);
    check(300, small(markets), |market| assert_true(&market, &best_of_all(&market)));
}

#[test]
fn the_bound_and_the_regret_are_true_on_scenario_sets() {
    let markets = with_counts(with_terms(scenario_sets(3, &[(2, 2), (6, 3), (0, 9)]), 9), 4);
    let markets = small(markets).prop_filter("it is refused", |market| !market.has_shared_budget());
    check(400, markets, |market| assert_true(&market, &best_of_all(&market)));
}

#[test]
fn they_are_true_wherever_the_run_stops() {
    check(300, (small(intervals(3, SCALES)), 0..60u64), |(market, questions)| {
        let stop = Stop::after_questions(questions);
        assert_true(&market, &design_until(&market, &of_family(MechanismFamily::Any), &stop).unwrap());
    });
}

#[test]
fn no_offers_and_no_posted_prices_have_less_regret_in_a_small_market() {
    check(300, small(intervals(3, SCALES)), |market| {
        let (truth, found) = (Truth::new(&market), best_of_all(&market));
        let mut all: Vec<Vec<Offer>> = vec![Vec::new()];
        for item in 0..market.items().count() {
            for offers in all.clone() {
                for buyer in 0..market.buyers().count() {
                    if offers.iter().filter(|offer| offer.0 == buyer).count() < truth.shelf.demand(buyer) {
                        let pair = (Buyer::at(buyer), Item::at(item));
                        let prices = market.valuations().low[pair].0..=market.valuations().high[pair].0;
                        all.extend(prices.map(|price| [&offers[..], &[(buyer, item, price)]].concat()));
                    }
                }
            }
        }
        let regret = |offers: &Vec<Offer>| truth.max_regret(|values| truth.profit_of_offers(offers, values));
        assert!(ticks(found.regret) <= all.iter().map(regret).min().unwrap());
        assert!(found.regret <= mechanism(&market, &of_family(MechanismFamily::Posted)).unwrap().regret);
    });
}

#[test]
fn verify_brackets_the_regret_of_any_offers_and_finds_that_of_ours() {
    let offers = prop::collection::vec((0..2usize, 0..2usize, 0..12i64), 0..4);
    let markets = small(with_terms(intervals(2, SCALES), 9))
        .prop_filter("budget", |market| !market.has_shared_budget());
    check(600, (markets, offers), |(market, offers)| {
        let truth = Truth::new(&market);
        let checked = |sales: Vec<StatedSale>| {
            let stated =
                StatedSolution { family: Some("reserved_offers".into()), sales, ..StatedSolution::default() };
            verify(&market, &stated, &Settings::default()).unwrap()
        };
        let sale = |buyer: String, item: String, price, may_be_declined| StatedSale {
            parts: None,
            buyer: Some(buyer),
            item,
            price,
            prices: None,
            copies: None,
            members: None,
            may_be_declined,
        };
        let named = |&(buyer, item, price): &Offer| {
            sale(format!("b{}", buyer + 1), format!("i{}", item + 1), price.into(), Some(true))
        };
        let found = checked(offers.iter().map(named).collect());
        if let Some((attained, bound)) = found.attained_regret.zip(found.regret) {
            let regret = truth.max_regret(|values| truth.profit_of_offers(&offers, values));
            assert!((ticks(attained)..=ticks(bound)).contains(&regret));
        }
        let ours = best_of_all(&market);
        if ours.family == MechanismFamily::ReservedOffers {
            let sales = ours.offers.into_iter().map(|offer| {
                sale(offer.buyer.unwrap(), offer.item, offer.price, Some(offer.may_be_declined))
            });
            let found = checked(sales.collect());
            assert_eq!(
                [found.attained_regret, found.regret, found.profit],
                [ours.regret, ours.regret, ours.profit].map(Some)
            );
        }
    });
}

/// Both items at 6 each, together or not at all, is truthful and has no regret. No prices for single items achieve that.
#[test]
fn no_bound_is_claimed_that_a_bundle_beats() {
    let scenarios = [[10, 2], [2, 10], [6, 6]].map(|values| matrix(1, 2, |at| values[at]));
    let found = best_of_all(&Market::numbered(vec![2], Valuations::scenario_set(scenarios.into())));
    assert_eq!((found.status, ticks(found.regret_lower_bound)), (Status::Unproven, 0));
}

#[test]
fn narrow_ranges_are_proven_with_larger_demands_and_with_copies() {
    let family = Family::Uniform { min: 300, max: 500, delta: 20.into() };
    let market = |buyers, items, demand| {
        Instance { family, buyers, items, demand, seed: 1, repetition: 1 }.generate().unwrap()
    };
    for market in [market(4, 10, 3), market(20, 4, 1).with_supply(3.into())] {
        assert_eq!(best_of_all(&market).status, Status::Optimal);
    }
}

#[test]
fn one_item_is_proven_at_any_width_and_with_any_number_of_buyers() {
    let (buyers, top) =
        (prop_oneof![1..4usize, Just(3000)], prop::sample::select(vec![5i64, 1000, 500_000_000_000]));
    let drawn = (buyers, top)
        .prop_flat_map(|(buyers, top)| prop::collection::vec((0..=top, 0..=top, 0..4i64), buyers));
    check(150, (drawn, 0..3i64), |(ranges, skew)| {
        let low = |at: usize| ranges[at].0 >> (skew * 2 + ranges[at].2 % 2);
        let high = |at: usize| low(at) + ranges[at].1;
        let ends = [matrix(ranges.len(), 1, low), matrix(ranges.len(), 1, high)];
        let (sure, most) = (ends[0].greatest().0, ends[1].greatest().0);
        let [low, high] = ends.clone();
        let found = best_of_all(&Market::numbered(vec![1; ranges.len()], Valuations::intervals(low, high)));
        assert_eq!((found.status, ticks(found.regret)), (Status::Optimal, (most - sure).min(most / 2)));
        let found =
            best_of_all(&Market::numbered(vec![1; ranges.len()], Valuations::scenario_set(ends.into())));
        assert_eq!((found.status, ticks(found.regret)), (Status::Optimal, (most - sure).min(sure)));
    });
}

#[test]
fn the_greatest_amounts_overflow_nothing() {
    check(100, intervals(3, &[(1_000_000_000, 1_000_000_000), (1_900_000_000, 100_000_000)]), |market| {
        let market = market.with_decimals(9).unwrap();
        let found =
            design_until(&market, &of_family(MechanismFamily::Any), &Stop::after_questions(2000)).unwrap();
        let reserved = mechanism(&market, &of_family(MechanismFamily::ReservedOffers)).unwrap();
        assert!(found.regret_lower_bound <= found.regret && found.regret <= reserved.regret);
    });
}

#[test]
fn reserved_offers_are_proven_best_of_all_on_a_market_of_the_paper_in_any_unit() {
    let family = Family::Uniform { min: 100, max: 500, delta: 50.into() };
    let market =
        Instance { family, buyers: 50, items: 50, demand: 1, seed: 2, repetition: 1 }.generate().unwrap();
    for unit in [1, 1_000_000_000, 1_000_000_000_000_000] {
        let market = market
            .with_valuations(market.valuations().map(|values| values.map(|value| Money(value.0 * unit))));
        let found = best_of_all(&market);
        assert_eq!((found.status, found.family), (Status::Optimal, MechanismFamily::ReservedOffers));
    }
}
