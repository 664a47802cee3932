//! Markets with many more items than buyers. Limits are on work, so no result depends on the machine.

use robust_pricing_model::{Family, Instance};

use super::support::settings;
use crate::interface::settings::{Engine, Settings};
use crate::interface::solution::Solution;
use crate::interface::status::Status;
use crate::methods::solve;

fn solved(buyers: usize, items: usize, repetition: u64, work: &str) -> Solution {
    let family = Family::Uniform { min: 10, max: 500, delta: 30.into() };
    let market = Instance { family, buyers, items, demand: 1, seed: 7, repetition }.generate().unwrap();
    solve(&market, &Settings { work_limit: work.parse().ok(), ..settings(Engine::Search, "0") }).unwrap()
}

#[test]
fn the_first_answer_serves_every_buyer() {
    for repetition in 1..=3 {
        assert_eq!(solved(50, 200, repetition, "0").sales.len(), 50);
    }
}

#[test]
fn a_few_cuts_prove_the_optimum() {
    for repetition in 1..=3 {
        let solution = solved(30, 200, repetition, "0.5");
        assert!(solution.status == Status::Optimal && solution.cuts < 100, "{solution:?}");
    }
}

#[test]
fn pdhg_recovers_from_a_simplex_solve_that_was_cut_short() {
    assert_eq!(solved(20, 60, 2, "0.3").status, Status::Optimal);
}
