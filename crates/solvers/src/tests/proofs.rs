//! Every proof that the search writes is accepted by the checker, and no false claim is.

use proptest::collection::vec;
use proptest::prelude::*;
use robust_pricing_checker::Statement;
use robust_pricing_model::{Decimal, Market};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{
    HUGE, ORDINARY, families, intervals, near_ties, spare_items, with_costs,
};

use super::enumeration::{Enumeration, Priced};
use super::support::{any_settings, by_both_approaches, settings};
use crate::interface::settings::{Engine, Settings};
use crate::interface::status::Status;
use crate::interface::stop::Stop;
use crate::methods::{false_proof, solve, solve_until};

fn checked(proof: &str) -> Result<Statement, String> {
    robust_pricing_checker::check(proof.as_bytes(), true)
}

fn proof_of(market: &Market, settings: &Settings) -> String {
    let solution = solve(market, &Settings { prove: true, ..settings.clone() }).unwrap();
    let proof = solution.proof.unwrap();
    let statement = checked(&proof).unwrap_or_else(|reason| panic!("{reason}\n{proof}"));
    let claim = Decimal::new(statement.claim, statement.decimals + statement.weight.1);
    assert_eq!(Some(claim), solution.regret.or(solution.revenue_upper_bound));
    proof
}

/// Whether the claim holds.
fn is_true(statement: &Statement) -> bool {
    let all = Enumeration::of_statement(statement);
    let score = |solution: &Priced| {
        if statement.is_regret { -all.max_regret(solution) } else { all.value_at_the_lows(solution) }
    };
    let mut stated = Priced { sold: Vec::new(), utilities: vec![0; statement.buyers.len()] };
    for &(pair, price) in &statement.sales {
        let pair = statement.pairs[pair];
        stated.sold.push((pair.buyer, pair.item));
        stated.utilities[pair.buyer] = pair.low - price;
    }
    let claim = if statement.is_regret { -statement.claim } else { statement.claim };
    all.is_robust(&stated)
        && [all.of_the_seller().iter().map(score).max(), Some(score(&stated))] == [Some(claim); 2]
}

#[test]
fn random_markets_with_every_term_are_proven_and_checked() {
    by_both_approaches(|| {
        check(1500, (with_costs(intervals(4, ORDINARY), 6), any_settings()), |(market, settings)| {
            assert!(is_true(&checked(&proof_of(&market, &settings)).unwrap()));
        });
        let larger = prop_oneof![intervals(9, ORDINARY), spare_items(5, 12)];
        check(600, (with_costs(larger, 6), any_settings()), |(market, settings)| {
            proof_of(&market, &settings);
        });
    });
}

#[test]
fn huge_amounts_near_ties_and_a_coarse_grain_are_proven_and_checked() {
    let near_ties = near_ties().prop_filter("no proof", |market| !market.is_scenario_set());
    let coarse = intervals(5, ORDINARY).prop_map(|market| market.with_decimals(3).unwrap().into_owned());
    let has_settled = std::cell::Cell::new(false);
    check(
        1500,
        (prop_oneof![intervals(4, HUGE), near_ties, coarse], any_settings()),
        |(market, settings)| {
            has_settled.set(proof_of(&market, &settings).contains("settle") || has_settled.get());
        },
    );
    assert!(has_settled.get(), "some gaps must be too fine for floating point");
}

#[test]
fn every_family_is_proven_and_together_they_use_every_rule() {
    let proofs = std::cell::RefCell::new(String::new());
    by_both_approaches(|| {
        for market in (1..=3).flat_map(|seed| families(12, seed)).filter(|market| !market.is_scenario_set()) {
            *proofs.borrow_mut() += &proof_of(&market, &settings(Engine::Search, "0"));
        }
    });
    for rule in ["cut ", "second ", "propagate", " i ", " b ", "branch item", "branch pair", "branch utility"]
    {
        assert!(proofs.borrow().contains(rule), "{rule}");
    }
}

#[test]
fn a_claim_one_tick_too_low_or_too_high_is_rejected() {
    by_both_approaches(|| {
        check(700, (with_costs(intervals(6, ORDINARY), 6), any_settings()), |(market, settings)| {
            let honest = proof_of(&market, &settings);
            let claim = checked(&honest).unwrap().claim;
            for error in [-1, 1] {
                let [from, to] =
                    [claim, claim + error].map(|claim| format!("claim {} {claim}\n", settings.objective));
                assert!(checked(&honest.replace(&from, &to)).is_err());
                assert!(checked(&false_proof(&market, &settings, error).unwrap()).is_err());
            }
        });
    });
}

/// Changes a number, or drops, repeats or moves a line. `place` picks among the lines that start like one picked at random,
/// so that rare kinds of line get their share.
fn mutated(proof: &str, [kind, place, word, how]: [usize; 4]) -> String {
    const KINDS: [&str; 13] = [
        "pair",
        "pair",
        "bound",
        "bound",
        "cut",
        "second",
        "branch",
        "solution",
        "claim",
        "buyer",
        "item",
        "tolerance",
        "",
    ];
    let mut lines = Vec::from_iter(proof.lines().map(String::from));
    let alike =
        Vec::from_iter((0..lines.len()).filter(|&line| lines[line].starts_with(KINDS[kind % KINDS.len()])));
    let line = alike.get(place % alike.len().max(1)).copied().unwrap_or(place % lines.len());
    let mut words = Vec::from_iter(lines[line].split(' ').map(String::from));
    let word = words.len() - 1 - word % words.len().max(2).saturating_sub(1);
    match (words[word].parse::<i128>(), how % 12) {
        (Ok(number), how @ 0..9) => {
            words[word] =
                [number + 1, number - 1, number + 1, number - 1, number + 3, number * 2, 0, -number, 1 << 60]
                    [how]
                    .to_string();
            lines[line] = words.join(" ");
        }
        (_, 9) => lines.insert(line, lines[line].clone()),
        (_, 10) => lines.swap(line, line.saturating_sub(1)),
        _ => drop(lines.remove(line)),
    }
    lines.join("\n")
}

#[test]
fn no_mutation_makes_a_false_claim_pass() {
    let (passed, rejected) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let changes = vec(vec(prop::array::uniform4(0..1000usize), 1..3), 40);
    let markets = with_costs(
        prop_oneof![3 => intervals(4, &[(3, 1), (8, 2), (20, 0), (20, 3)]), 1 => spare_items(2, 5)],
        3,
    );
    by_both_approaches(|| {
        check(200, (&markets, any_settings(), -1..=1i128, &changes), |(market, settings, error, changes)| {
            let proof = false_proof(&market, &settings, error).unwrap();
            for changes in changes {
                match checked(
                    &changes.into_iter().fold(proof.clone(), |proof, change| mutated(&proof, change)),
                ) {
                    // Enumeration raises utilities a tick at a time.
                    Ok(statement) if statement.pairs.iter().any(|pair| pair.high > 1000) => {}
                    Ok(statement) => {
                        passed.set(passed.get() + usize::from(is_true(&statement) || panic!("{statement:?}")))
                    }
                    Err(_) => rejected.set(rejected.get() + 1),
                }
            }
        });
    });
    assert!(passed.get() > 300 && rejected.get() > 300, "both outcomes must be common");
}

#[test]
fn a_run_that_is_stopped_writes_a_whole_proof_or_none() {
    let market = &families(10, 1)[5];
    let settings = Settings { prove: true, ..settings(Engine::Search, "0") };
    let outcomes = (0..20).map(|power| {
        let solution = solve_until(market, &settings, &Stop::after_questions(1 << power)).unwrap();
        assert!(solution.proof.is_none() || solution.status == Status::Optimal);
        solution.proof.map(|proof| checked(&proof).unwrap()).is_some()
    });
    let outcomes = Vec::from_iter(outcomes);
    assert!(!outcomes[0] && outcomes[19]);
}
