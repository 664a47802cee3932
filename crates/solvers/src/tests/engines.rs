use robust_pricing_model::{Decimal, Market};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{HUGE, ORDINARY, families, intervals, scenario_sets, weight};
use robust_pricing_testing::oracle::Oracle;

use super::support::{assert_valid, by_both_approaches, pairs_of, priced_sales, settings};
use crate::interface::settings::{Engine, Method, Objective, Settings};
use crate::interface::status::Status;
use crate::interface::stop::Stop;
use crate::methods::regret_of::regret_of;
use crate::methods::solve;

/// Both objectives agree with enumeration. Where `may_give_up`, true bounds are enough.
fn assert_matches_enumeration(market: &Market, engine: Engine, weight: &str, may_give_up: bool) {
    let (oracle, settings) = (Oracle::new(market, weight), settings(engine, weight));
    let amount = |score| market.weighted_amount(score, settings.welfare_weight);
    let scenarios = oracle.critical_scenarios();
    let least = amount(oracle.least_max_regret(&scenarios));

    let solution = solve(market, &settings).unwrap();
    assert_valid(market, &solution);
    let truth = amount(oracle.max_regret(&pairs_of(market, &solution), &scenarios).unwrap());
    assert!(solution.regret_lower_bound.unwrap() <= least && truth <= solution.regret.unwrap());
    if !may_give_up || solution.status == Status::Optimal {
        assert_eq!(
            (solution.status, solution.regret, solution.regret_lower_bound),
            (Status::Optimal, Some(least), Some(least))
        );
        let worst = solution.worst_case.unwrap();
        assert_eq!(worst.rival_value, amount(oracle.optimum(&worst.market.valuations().low)));
        assert_eq!(worst.rival_value.checked_sub(worst.own_value), Some(least));
    }

    let solution = solve(market, &Settings { objective: Objective::Revenue, ..settings.clone() }).unwrap();
    assert_valid(market, &solution);
    let best = amount(oracle.best_frozen());
    assert!(solution.revenue_upper_bound.unwrap() >= best);
    if !may_give_up || solution.status == Status::Optimal {
        let ticks = |amount: Decimal| amount.units_at(0).unwrap();
        let attained = ticks(solution.revenue) * settings.welfare_weight.per_revenue()
            + ticks(solution.welfare) * settings.welfare_weight.per_welfare();
        assert_eq!(
            (solution.status, amount(attained), solution.revenue_upper_bound),
            (Status::Optimal, best, Some(best))
        );
    }
}

fn assert_search_matches_enumeration(market: &Market, weight: &str) {
    by_both_approaches(|| assert_matches_enumeration(market, Engine::Search, weight, false));
}

#[test]
fn search_matches_enumeration_on_intervals() {
    check(4000, (intervals(5, ORDINARY), weight()), |(market, weight)| {
        assert_search_matches_enumeration(&market, weight)
    });
}

#[test]
fn search_matches_enumeration_on_scenario_sets() {
    check(3000, (scenario_sets(5, ORDINARY), weight()), |(market, weight)| {
        assert_search_matches_enumeration(&market, weight)
    });
}

#[test]
fn search_stays_exact_at_the_limits_of_magnitude() {
    let weights = proptest::sample::select(vec!["0", "0.999999", "0.000001"]);
    check(1000, (intervals(4, HUGE), weights.clone()), |(market, weight)| {
        assert_search_matches_enumeration(&market, weight)
    });
    check(500, (scenario_sets(4, HUGE), weights), |(market, weight)| {
        assert_search_matches_enumeration(&market, weight)
    });
}

#[cfg(feature = "highs")]
#[test]
fn both_milps_match_enumeration() {
    for engine in [Engine::Milp, Engine::MilpTight] {
        check(200, (intervals(4, ORDINARY), weight()), |(market, weight)| {
            assert_matches_enumeration(&market, engine, weight, false)
        });
        check(100, (scenario_sets(4, ORDINARY), weight()), |(market, weight)| {
            assert_matches_enumeration(&market, engine, weight, false)
        });
    }
}

#[cfg(feature = "highs")]
#[test]
fn a_milp_claims_no_proof_that_its_tolerances_cannot_give() {
    check(60, intervals(3, HUGE), |market| assert_matches_enumeration(&market, Engine::Milp, "0", true));
}

#[cfg(feature = "highs")]
#[test]
fn no_engine_gives_a_false_bound_or_an_error_on_near_ties() {
    check(100, (robust_pricing_testing::markets::near_ties(), weight()), |(market, weight)| {
        for engine in [Engine::Search, Engine::Milp, Engine::MilpTight] {
            assert_matches_enumeration(&market, engine, weight, engine != Engine::Search);
        }
    });
}

#[cfg(feature = "highs")]
#[test]
fn a_milp_still_proves_what_it_can_tell_apart() {
    let markets = (1..=4).flat_map(|repetition| {
        [(4_000_000, 300_000), (900_000_000_000, 1_000_000)].map(|(max, delta)| {
            let family = robust_pricing_model::Family::Uniform {
                min: 0,
                max,
                delta: robust_pricing_model::Width::Ticks(delta),
            };
            robust_pricing_model::Instance { family, buyers: 4, items: 4, demand: 1, seed: 1, repetition }
                .generate()
                .unwrap()
        })
    });
    for market in markets {
        for engine in [Engine::Milp, Engine::MilpTight] {
            assert_matches_enumeration(&market, engine, "0", false);
        }
    }
}

/// HiGHS cut off the optimum of this market under its strict options, when it saw five million steps.
#[cfg(feature = "highs")]
#[test]
fn strict_options_alone_do_not_make_near_ties_safe() {
    let lows =
        [5000005, 9999999, 9999993, 9999991, 9999997, 0, 1, 9999995, 9999994, 9999993, 9999991, 9999993];
    let widths = [0, 0, 212104, 1, 0, 0, 1, 0, 0, 1, 0, 1];
    let [low, high] =
        [0, 1].map(|end| robust_pricing_testing::markets::matrix(4, 3, |at| lows[at] + end * widths[at]));
    let market = Market::numbered(vec![1; 4], robust_pricing_model::Valuations::intervals(low, high));
    for engine in [Engine::Milp, Engine::MilpTight] {
        assert_matches_enumeration(&market, engine, "0", true);
    }
}

#[cfg(feature = "highs")]
#[test]
fn a_rounded_model_keeps_the_optimum_beside_a_sale_that_nobody_wants() {
    let market = Market::builder()
        .interval("A", "1", 0, 3)
        .value("A", "2", 0)
        .value("A", "3", 999_999)
        .value("B", "1", 999_997)
        .interval("B", "2", 500_000, 556_807)
        .interval("B", "3", 500_004, 500_006)
        .build()
        .unwrap();
    for engine in [Engine::Milp, Engine::MilpTight] {
        assert_matches_enumeration(&market, engine, "0.5", true);
    }
}

#[cfg(feature = "highs")]
#[test]
fn the_engines_agree_on_every_family() {
    for (engine, side) in [(Engine::Milp, 6), (Engine::MilpTight, 8), (Engine::MilpTight, 10)] {
        for market in families(side, 1) {
            let [search, milp] =
                [Engine::Search, engine].map(|engine| solve(&market, &settings(engine, "0")).unwrap());
            assert_eq!((search.status, search.regret), (milp.status, milp.regret));
        }
    }
}

#[test]
fn the_worst_case_formula_holds_against_every_whole_number_scenario() {
    check(
        300,
        (intervals(3, &[(4, 1), (7, 1)]), intervals(2, &[(6, 4)]), weight()),
        |(narrow, wide, weight)| {
            for market in [narrow, wide] {
                let oracle = Oracle::new(&market, weight);
                let (all, critical) = (oracle.all_scenarios(), oracle.critical_scenarios());
                for pairs in &oracle.allocations {
                    assert_eq!(oracle.max_regret(pairs, &all), oracle.max_regret(pairs, &critical));
                }
                let settings = settings(Engine::Search, weight);
                let least = market.weighted_amount(oracle.least_max_regret(&all), settings.welfare_weight);
                assert_eq!(solve(&market, &settings).unwrap().regret, Some(least));
            }
        },
    );
}

#[test]
fn a_claim_is_at_most_the_least_max_regret_and_the_reported_regret_is_never_too_low() {
    let markets = proptest::prop_oneof![3 => intervals(5, ORDINARY), 1 => scenario_sets(4, ORDINARY)];
    check(2000, (markets, weight()), |(market, weight)| {
        let oracle = Oracle::new(&market, weight);
        let scenarios = oracle.critical_scenarios();
        for method in [Method::Paper, Method::Heuristic] {
            let solution = solve(&market, &Settings { method, ..settings(Engine::Search, weight) }).unwrap();
            assert_valid(&market, &solution);
            let amount = |score| Some(market.weighted_amount(score, solution.welfare_weight));
            let least = amount(oracle.least_max_regret(&scenarios));
            let truth = amount(oracle.max_regret(&pairs_of(&market, &solution), &scenarios).unwrap());
            assert!(
                solution.claimed_regret.is_some()
                    && solution.claimed_regret <= least
                    && solution.regret_lower_bound <= least
            );
            assert!(least <= truth && truth <= solution.regret);
            assert!(method != Method::Paper || truth == solution.regret);
            let judgement = regret_of(
                &market,
                &priced_sales(&market, &solution),
                &settings(Engine::Search, weight),
                &Stop::never(),
            )
            .unwrap();
            assert_eq!([Some(judgement.attained), Some(judgement.regret)], [truth; 2]);
            assert_eq!(
                solution.status,
                if solution.regret == solution.regret_lower_bound {
                    Status::Optimal
                } else {
                    Status::Unproven
                }
            );
        }
    });
}

#[test]
fn step_4_misses_the_worst_case_of_the_two_by_two_example() {
    let market = Market::builder()
        .value("A", "1", 0)
        .value("A", "2", 6)
        .value("B", "1", 7)
        .interval("B", "2", 6, 9)
        .build()
        .unwrap();
    let paper = solve(&market, &Settings { method: Method::Paper, ..Settings::default() }).unwrap();
    assert_eq!(
        (paper.claimed_regret, paper.regret, paper.revenue),
        (Some(0.into()), Some(3.into()), 10.into())
    );
}

#[test]
fn a_proven_answer_does_not_depend_on_the_number_of_threads() {
    for market in (1..=2).flat_map(|seed| families(16, seed)) {
        let [one, two, five] = [1, 2, 5].map(|threads: usize| {
            let solution =
                solve(&market, &Settings { threads: threads.try_into().ok(), ..Settings::default() })
                    .unwrap();
            (
                solution.status,
                solution.regret,
                solution.sales,
                solution.cuts,
                solution.worst_case.unwrap().market,
            )
        });
        assert!(one.0 == Status::Optimal && one == two && one == five);
    }
}

#[test]
fn the_worst_case_attains_the_regret_when_the_bounds_meet_early() {
    let market = Market::builder()
        .value("A", "1", 2)
        .interval("A", "2", 0, 1)
        .value("A", "3", 2)
        .interval("B", "3", 0, 1);
    assert_matches_enumeration(&market.demand("A", 2).build().unwrap(), Engine::Search, "0", false);
}

/// Large enough to branch, and so too large to enumerate both sides at once.
#[test]
fn search_matches_enumeration_of_each_side_on_every_family() {
    check(3, (0..u64::MAX, weight()), |(seed, weight)| {
        by_both_approaches(|| {
            for market in families(7, seed) {
                let (oracle, settings) = (Oracle::new(&market, weight), settings(Engine::Search, weight));
                let amount = |score| Some(market.weighted_amount(score, settings.welfare_weight));
                let solution = solve(&market, &settings).unwrap();
                assert_eq!(
                    solution.regret,
                    amount(
                        oracle
                            .max_regret(&pairs_of(&market, &solution), &oracle.critical_scenarios())
                            .unwrap()
                    )
                );
                let solution =
                    solve(&market, &Settings { objective: Objective::Revenue, ..settings.clone() }).unwrap();
                assert_eq!(
                    (solution.status, solution.revenue_upper_bound),
                    (Status::Optimal, amount(oracle.best_frozen()))
                );
            }
        })
    });
}

/// Too large to enumerate, and large enough for PDHG to stall and branch.
#[test]
fn pdhg_proves_the_optima_of_the_simplex_method() {
    check(4, (0..u64::MAX, weight(), 0..2i64), |(seed, weight, envy)| {
        for market in families(13, seed) {
            for objective in [Objective::Regret, Objective::Revenue] {
                let settings =
                    Settings { objective, envy: (8 * envy).into(), ..settings(Engine::Search, weight) };
                let optima = std::cell::RefCell::new(Vec::new());
                by_both_approaches(|| {
                    let solution = solve(&market, &settings).unwrap();
                    assert_eq!(solution.status, Status::Optimal);
                    optima.borrow_mut().push((solution.regret, solution.revenue_upper_bound));
                });
                assert_eq!(optima.borrow()[0], optima.borrow()[1]);
            }
        }
    });
}
