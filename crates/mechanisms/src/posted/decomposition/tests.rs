//! Each part of the decomposition against every list, from multipliers and cells that are nothing but random.

use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Id, Item, Market, Money, Score, Supply, Valuations};
use robust_pricing_solvers::{Settings, Stop};
use robust_pricing_testing::check;
use robust_pricing_testing::corners::guarantee_by_corners;
use robust_pricing_testing::markets::{intervals, unlimited};

use super::certificate::certify;
use super::domain::{Cell, PARTS, Recut};
use super::marginals::Marginals;
use super::regions::Regions;
use super::relaxation::Relaxation;
use super::search::{Patience, search};
use super::tree::Tree;
use crate::choice::Prices;
use crate::judging::criterion::Candidate;
use crate::judging::independent::closed_form::Guarantee;
use crate::judging::problem::Problem;
use crate::record::Record;
use crate::rules::allowed::Allowed;
use crate::tests::rules::rules;

/// Runs `property` on small markets under rules, with every allowed list and its guarantee.
fn check_lists(cases: u32, property: impl Fn(&Problem, &[(Prices, Score)], &mut Xoshiro256PlusPlus)) {
    let markets = unlimited(intervals(4, &[(5, 0), (7, 0), (5, 2), (4, 4)]), 9);
    check(cases, (markets, rules(), any::<u64>()), |(market, rules, seed): (Market, _, _)| {
        let settings = rules.within(market.items().count()).over(&market, Settings::default());
        let Ok(rules) = Allowed::by_rules(&market, &settings) else { return };
        let problem = Problem::for_design(&market, &rules);
        if problem.has_independent_buyers() {
            let with_guarantee =
                |prices: Prices| (prices.clone(), guarantee_by_corners(&market, prices.values()));
            let lists: Vec<_> = allowed_lists(&problem).into_iter().map(with_guarantee).collect();
            property(&problem, &lists, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        }
    });
}

fn allowed_lists(problem: &Problem) -> Vec<Prices> {
    let (allowed, mut lists) = (&problem.allowed, vec![Vec::new()]);
    for item in problem.items() {
        let prices = (allowed.lowest[item].0..=allowed.highest[item].0).step_by(allowed.grid.step.0 as usize);
        lists = lists
            .iter()
            .flat_map(|list| prices.clone().map(|price| [&list[..], &[Money(price)]].concat()))
            .collect();
    }
    let ascends = |list: &Prices| {
        allowed.ascending.iter().all(|&(cheaper, dearer)| list[dearer] - list[cheaper] >= allowed.apart)
    };
    lists.into_iter().map(Prices::from).filter(ascends).collect()
}

/// Cells that start anew at each price with some `chance`, less a few that do not hold the list to `keep`.
fn at_random(problem: &Problem, keep: &Prices, chance: f64, rng: &mut Xoshiro256PlusPlus) -> Relaxation {
    let (mut relaxation, step) =
        (Relaxation::around(problem, keep, &Vec::from_iter(problem.items())), problem.allowed.grid.step);
    let mut recuts = Vec::new();
    for domain in &relaxation.domains {
        let mut recut = Recut::new();
        for (index, cell) in domain.cells.iter().enumerate() {
            for price in (cell.lower.0..=cell.upper.0).rev().step_by(step.0 as usize).map(Money) {
                match recut.last_mut() {
                    Some((last, old)) if *old == index && !rng.random_bool(chance) => last.lower = price,
                    _ => recut.push((Cell { lower: price, upper: price }, index)),
                }
            }
        }
        recut.retain(|(cell, _)| cell.contains(keep[domain.item]) || rng.random_bool(0.8));
        recuts.push(Some(recut));
    }
    relaxation.recut(problem, recuts);
    for share in relaxation.factors.iter_mut().flat_map(|factor| &mut factor.shares) {
        *share = rng.random_range(-6.0..6.0);
    }
    (relaxation.sees_ranges, relaxation.temperature) = (rng.random(), 1.0);
    relaxation
}

fn cells_of(relaxation: &Relaxation, prices: &Prices) -> Option<Vec<usize>> {
    relaxation
        .domains
        .iter()
        .map(|domain| domain.cells.iter().position(|cell| cell.contains(prices[domain.item])))
        .collect()
}

#[test]
fn any_multipliers_bound_every_list_and_its_loss_in_each_cell() {
    check_lists(1500, |problem, lists, rng| {
        let mut relaxation = at_random(problem, &lists[rng.random_range(0..lists.len())].0, 0.3, rng);
        if let Some(factor) = relaxation.factors.first_mut().filter(|_| rng.random_bool(0.1)) {
            factor.shares[0] = [f64::NAN, f64::INFINITY, -1e300][rng.random_range(0..3)];
        }
        relaxation.prepare(problem, &Stop::never()).unwrap();
        let certificate = certify(&relaxation, problem, rng.random_range(0..40) * PARTS, &Stop::never());
        for (prices, guarantee) in lists {
            for (losses, cell) in
                certificate.losses.iter().zip(cells_of(&relaxation, prices).unwrap_or_default())
            {
                assert_eq!(relaxation.value(problem, prices), guarantee * PARTS);
                assert!(certificate.bound - losses[cell] >= guarantee * PARTS);
            }
        }
    });
}

#[test]
fn with_one_factor_and_one_price_to_a_cell_the_bound_and_the_losses_are_exact() {
    check_lists(1500, |problem, lists, rng| {
        let mut relaxation = Relaxation { sees_ranges: true, ..at_random(problem, &lists[0].0, 1.0, rng) };
        if relaxation.factors.len() != 1 {
            return;
        }
        for (position, slots) in Vec::from_iter(relaxation.factors[0].members()) {
            let worths =
                relaxation.domains[position].worths(problem).into_iter().map(|worth| (worth / PARTS) as f64);
            relaxation.factors[0].shares.splice(slots, worths);
        }
        relaxation.prepare(problem, &Stop::never()).unwrap();
        let certificate = certify(&relaxation, problem, 1000 * PARTS, &Stop::never());
        let within: Vec<_> = lists
            .iter()
            .filter_map(|(prices, value)| Some((cells_of(&relaxation, prices)?, value)))
            .collect();
        for (position, losses) in certificate.losses.iter().enumerate() {
            for (cell, loss) in losses.iter().enumerate() {
                let best =
                    within.iter().filter(|list| list.0[position] == cell).map(|list| list.1 * PARTS).max();
                assert!(best.is_none_or(|best| best == certificate.bound - loss));
            }
        }
    });
}

#[test]
fn marginals_are_the_slopes_of_the_smoothed_maximum() {
    check_lists(300, |problem, lists, rng| {
        let (mut relaxation, mut marginals) =
            (at_random(problem, &lists[0].0, 0.5, rng), Marginals::default());
        relaxation.prepare(problem, &Stop::never()).unwrap();
        for factor in &mut relaxation.factors {
            let step = 0.05 * factor.copies as f64;
            marginals.compute(factor, 1.0);
            for (slot, log) in marginals.logs().to_vec().into_iter().enumerate() {
                let [above, below, _] = [step, -2.0 * step, step].map(|change| {
                    factor.shares[slot] += change;
                    marginals.compute(factor, 1.0)
                });
                assert!(((above - below) / (2.0 * step) - f64::from(log.exp2())).abs() < 2e-3);
            }
        }
    });
}

#[test]
fn the_profits_of_the_regions_add_up_to_that_of_the_market_however_they_are_merged() {
    check_lists(500, |problem, lists, rng| {
        let (best, stop) = (&lists[0].0, &Stop::never());
        let root = at_random(problem, best, 0.3, rng);
        let mut regions = Regions::new(problem, root.clone(), Some(Vec::new()), best, stop).unwrap();
        for item in Item::all(best.count()) {
            for (prices, guarantee) in lists.iter().filter(|list| cells_of(&root, &list.0).is_some()) {
                let values = || regions.all.iter().map(|region| region.tree.whole.value(problem, prices));
                assert_eq!(values().sum::<Score>(), guarantee * PARTS);
                assert!(values().zip(&regions.all).all(|(value, region)| value <= region.bound()));
            }
            _ = regions.merge(vec![(1.0, item)], best, stop);
        }
    });
}

#[test]
fn a_tree_that_has_no_room_for_multipliers_still_closes_on_the_best_list() {
    check_lists(500, |problem, lists, _| {
        let (first, stop) = (&lists[0].0, &Stop::never());
        let optimum = lists.iter().map(|list| list.1).max().unwrap();
        let whole = Relaxation::around(problem, first, &Vec::from_iter(problem.items()));
        // It never learns of a better list, so it must branch down to the best one.
        let mut tree = Tree::new(problem, whole, first, PARTS - 1, 1.0, stop).unwrap();
        while tree.has_nodes() && tree.bound() / PARTS > optimum {
            for node in tree.take_nodes(problem) {
                tree.take_back(tree.work_on(problem, node, first, stop).unwrap());
            }
            tree.keep_within(0);
        }
        assert_eq!(tree.bound() / PARTS, optimum);
    });
}

#[test]
fn a_node_takes_no_work_once_the_stop_is_due() {
    check_lists(20, |problem, lists, _| {
        let (first, due) = (&lists[0].0, &Stop::after_questions(0));
        let whole = Relaxation::around(problem, first, &Vec::from_iter(problem.items()));
        let mut tree = Tree::new(problem, whole, first, PARTS - 1, 1.0, &Stop::never()).unwrap();
        let root = tree.take_nodes(problem).remove(0);
        assert!(tree.work_on(problem, root, first, due).is_none());
        assert_eq!(due.spent(), 0);
    });
}

#[test]
fn from_any_list_the_search_proves_the_best_and_its_bound_holds_wherever_it_stops() {
    check_lists(1000, |problem, lists, rng| {
        let optimum = lists.iter().map(|list| list.1).max().unwrap();
        for stop in [Stop::after_questions(1 << rng.random_range(0..10)), Stop::never()] {
            let first = Candidate::of(lists[rng.random_range(0..lists.len())].0.clone(), &Guarantee(problem));
            let show = |_, _, bound| assert!(bound >= optimum);
            let record = Record::new("", first, 2 * optimum + 1, &show);
            search(problem, &record, Patience::Endless, &stop);
            let (best, bound) = (record.best(), record.bound());
            assert!(lists.contains(&(best.prices, best.value)) && bound >= optimum);
            assert!(stop.is_due() || (best.value, bound) == (optimum, optimum));
        }
    });
}

#[test]
fn values_beyond_the_precision_of_floats_are_proven_too() {
    const FACTOR: i64 = 200_000_000_000_000_003;
    check(60, intervals(4, &[(7, 0)]), |market| {
        let market = market.with_supply(Supply::Unlimited);
        let lists = allowed_lists(&Problem::for_design(&market, &Allowed::any(&market)));
        let optimum =
            lists.iter().map(|prices| guarantee_by_corners(&market, prices.values())).max().unwrap();
        // With known values and no terms, the best prices are sums and differences of values.
        let values = market.valuations().low.map(|value| Money(value.0 * FACTOR));
        let market = market.with_valuations(Valuations::intervals(values.clone(), values));
        let (problem, optimum) =
            (Problem::for_design(&market, &Allowed::any(&market)), optimum * Score::from(FACTOR));
        let best = Candidate::of(problem.allowed.highest.clone(), &Guarantee(&problem));
        let record = Record::new("", best, 2 * optimum + 1, &|_, _, _| {});
        search(&problem, &record, Patience::Endless, &Stop::never());
        assert_eq!((record.value(), record.bound()), (optimum, optimum));
    });
}
