use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::select;
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{ORDINARY, families, intervals, scenario_sets, weight};
use robust_pricing_testing::oracle::Oracle;

use super::support::{assert_valid, by_both_approaches, pairs_of, settings};
use crate::interface::settings::{Engine, Method, Objective, Settings};
use crate::interface::status::Status;
use crate::interface::stop::Stop;
use crate::methods::{solve, solve_until};

#[test]
fn a_run_stopped_at_any_point_has_true_bounds() {
    let markets = prop_oneof![intervals(5, ORDINARY), scenario_sets(4, ORDINARY)];
    check(
        500,
        (markets, weight(), select(vec![Method::Exact, Method::Paper, Method::Heuristic])),
        |(market, weight, method)| {
            let oracle = Oracle::new(&market, weight);
            let settings = Settings { method, ..settings(Engine::Search, weight) };
            let amount = |score| Some(market.weighted_amount(score, settings.welfare_weight));
            let scenarios = oracle.critical_scenarios();
            let (least, best) = (amount(oracle.least_max_regret(&scenarios)), amount(oracle.best_frozen()));
            for questions in 0.. {
                let stops = [(); 2].map(|()| Stop::after_questions(questions));
                let regret = solve_until(&market, &settings, &stops[0]).unwrap();
                let revenue = solve_until(
                    &market,
                    &Settings { objective: Objective::Revenue, ..settings.clone() },
                    &stops[1],
                )
                .unwrap();
                assert_valid(&market, &regret);
                assert_valid(&market, &revenue);
                let truth = amount(oracle.max_regret(&pairs_of(&market, &regret), &scenarios).unwrap());
                assert!(
                    regret.regret_lower_bound <= least
                        && truth <= regret.regret
                        && best <= revenue.revenue_upper_bound
                );
                assert_eq!(regret.status == Status::Optimal, regret.regret == regret.regret_lower_bound);
                if !stops.iter().any(Stop::is_due) {
                    break;
                }
            }
        },
    );
}

#[test]
fn stopped_runs_bracket_the_optimum_of_larger_markets() {
    for market in families(14, 3) {
        let least = solve(&market, &Settings::default()).unwrap().regret;
        for questions in (0..14).map(|power| 1 << power) {
            let stopped =
                solve_until(&market, &Settings::default(), &Stop::after_questions(questions)).unwrap();
            assert_valid(&market, &stopped);
            assert!(stopped.regret_lower_bound <= least && least <= stopped.regret);
        }
    }
}

#[test]
fn no_time_and_an_interrupt_are_statuses_with_bounds() {
    let market = &families(25, 1)[0];
    let least = solve(market, &Settings::default()).unwrap().regret;
    let engines = [Engine::Search, Engine::Milp, Engine::MilpTight];
    for &engine in &engines[..if cfg!(feature = "highs") { 3 } else { 1 }] {
        let interrupted = settings(engine, "0");
        interrupted.monitor.interrupt();
        let limited =
            |millis| Settings { time_limit: Some(Duration::from_millis(millis)), ..settings(engine, "0") };
        for (settings, status) in [
            (interrupted, Some(Status::Interrupted)),
            (limited(0), Some(Status::TimeLimit)),
            (limited(20), None),
            (limited(400), None),
        ] {
            let solution = solve(market, &settings).unwrap();
            assert_valid(market, &solution);
            assert!(status.is_none_or(|status| status == solution.status));
            assert!(solution.regret_lower_bound <= least && least <= solution.regret);
        }
    }
}

/// Splits on utilities that cost nothing would go on for minutes.
#[test]
fn a_full_weight_on_welfare_takes_the_search_little_work() {
    by_both_approaches(|| {
        for market in (1..=8).flat_map(|seed| families(13, seed)) {
            let solution =
                solve_until(&market, &settings(Engine::Search, "1"), &Stop::after_questions(50_000));
            assert_eq!(solution.unwrap().status, Status::Optimal);
        }
    });
}
