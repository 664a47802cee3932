//! The gains of a comparison on a sample, against a plain bootstrap and against what other commands say.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Decimal, Market, Supply};
use robust_pricing_numerics::standard_deviation;
use robust_pricing_solvers::Settings;

use super::support::changed;
use crate::compare::choices::{Approach, Comparison, Doubt};
use crate::compare::compare;
use crate::compare::gain::{Gain, Verdict};
use crate::judging::evaluate::evaluate;

const POPULATION: u64 = 1000;

/// Known values for one good in unlimited supply.
fn sample(values: &[i64]) -> Market {
    let rows = values
        .iter()
        .enumerate()
        .fold(Market::builder(), |rows, (row, &value)| rows.value(&row.to_string(), "x", value));
    rows.supply("x", Supply::Unlimited).population(POPULATION).build().unwrap()
}

fn uniform(answers: usize, seed: u64) -> Vec<i64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..answers).map(|_| rng.random_range(1..=100)).collect()
}

fn against(market: &Market, price: i64, settings: &Settings) -> Comparison {
    compare(market, Some(&[("x".to_owned(), price.into())]), settings).unwrap()
}

fn boldest(comparison: &Comparison) -> (i64, Gain) {
    let choice = comparison.choices.iter().find(|choice| choice.approach == Approach::PostedTypical).unwrap();
    (choice.quotes[0].price.to_f64() as i64, choice.gain.unwrap())
}

fn revenue(values: &[i64], price: i64) -> f64 {
    (POPULATION as i64 * price * values.iter().filter(|&&value| value >= price).count() as i64) as f64
        / values.len() as f64
}

/// Ten refits are noisy, so the optimism is held to that of the definition over many samples together.
#[test]
fn the_optimism_and_the_margin_are_those_of_efrons_bootstrap() {
    const OWN: i64 = 30;
    let (mut optimisms, rng) = ([0.0; 2], &mut ChaCha8Rng::seed_from_u64(7));
    for seed in 0..12 {
        let values = uniform(40, seed);
        let (price, gain) = boldest(&against(&sample(&values), OWN, &Settings::default()));
        let gain_on = |values: &[i64], price: i64| revenue(values, price) - revenue(values, OWN);
        let resamples = Vec::from_iter(
            (0..1000).map(|_| Vec::from_iter(values.iter().map(|_| *values.choose(rng).unwrap()))),
        );
        let margin = 1.645 * standard_deviation(resamples.iter().map(|resample| gain_on(resample, price)));
        assert!(
            (gain.typical_margin.unwrap().to_f64() - margin).abs() <= 0.2 * margin,
            "{gain:?} against {margin}"
        );
        for resample in &resamples {
            let refit = *resample.iter().max_by_key(|&&price| revenue(resample, price) as i64).unwrap();
            optimisms[0] += (gain_on(resample, refit) - gain_on(&values, refit)) / resamples.len() as f64;
        }
        optimisms[1] += gain_on(&values, price) - gain.typical.to_f64();
        // With known values and no stock, the guarantee is the typical profit.
        assert!((gain.guarantee.to_f64() - gain.typical.to_f64()).abs() < 0.01 * revenue(&values, price));
    }
    assert!((optimisms[1] / optimisms[0] - 1.0).abs() < 0.25, "{optimisms:?}");
}

/// A price of 50 is the best for these people, so every gain on a sample is luck.
#[test]
fn luck_is_seldom_called_better_and_a_real_gain_is() {
    let verdicts = |answers, price, surveys| {
        (0..surveys).map(move |seed| {
            boldest(&against(&sample(&uniform(answers, seed)), price, &Settings::default())).1
        })
    };
    // A 90% margin lets one in twenty pass. More than twice as many would be no chance.
    let (called, others): (Vec<Gain>, Vec<Gain>) =
        verdicts(30, 50, 40).partition(|gain| gain.verdict == Verdict::Better);
    assert!(called.len() <= 4, "{called:?}");
    for gain in others {
        assert!(gain.holds_down_to.is_none(), "{gain:?}");
        let ratio = gain.typical_margin.unwrap().to_f64() / gain.typical.to_f64();
        assert!(
            gain.answers_needed
                .is_none_or(|needed| (1.0..1.11).contains(&(needed as f64 / (30.0 * ratio * ratio)))),
            "{gain:?}"
        );
    }
    assert!(
        verdicts(400, 25, 10).all(|gain| gain.verdict == Verdict::Better && gain.answers_needed.is_none())
    );
}

#[test]
fn a_list_that_the_rules_hold_back_is_worse_and_the_sellers_own_gains_nothing() {
    let market = sample(&uniform(200, 1));
    let fixed = |limits| Settings::default().with(&[("between", limits)]).unwrap();
    assert_eq!(boldest(&against(&market, 50, &fixed("x=..10"))).1.verdict, Verdict::Worse);
    let same = boldest(&against(&market, 50, &fixed("x=50"))).1;
    assert_eq!(
        (same.typical, same.typical_margin, same.verdict),
        (Decimal::ZERO, Some(Decimal::ZERO), Verdict::TooClose)
    );
}

/// Everyone gave the same range, so every resample is the same. The two prices earn within 0.001% of each other.
#[test]
fn chance_in_the_draws_is_within_the_margin() {
    let rows =
        Market::builder().interval("all", "x", 0, 999).count("all", 100).supply("x", Supply::Unlimited);
    let market = rows.population(POPULATION).build().unwrap();
    let comparison = against(&market, 499, &Settings::default());
    let (gain, error) = (boldest(&comparison).1, comparison.choices.last().unwrap().typical.error.to_f64());
    assert!(gain.typical_margin.unwrap().to_f64() > error / 2.0, "{gain:?} against {error}");
}

#[test]
fn a_better_list_holds_down_to_the_last_scale_at_which_it_earns_more() {
    let market = sample(&uniform(400, 2));
    let (price, gain) = boldest(&against(&market, 20, &Settings::default()));
    let is_ahead = |twentieths: &i128| {
        let scaled = market.with_scale(Decimal::new(5 * twentieths, 2).to_string().parse().unwrap()).unwrap();
        let typical =
            |price: i64| evaluate(&scaled, &[("x".to_owned(), price.into())], 1, 1).unwrap().typical.profit;
        typical(price) > typical(20)
    };
    let last = (1..=20).rev().take_while(is_ahead).last().unwrap();
    assert!((2..20).contains(&last));
    assert_eq!(gain.holds_down_to, Some(Decimal::new(5 * last, 2)));
}

#[test]
fn without_enough_refits_or_answers_even_a_great_gain_is_too_close_to_call() {
    let hurried = changed! { work_limit: Some(Decimal::ZERO), ..Settings::default() };
    let set = Market::builder().scenario_value("s", "A", "x", 50).scenario_value("t", "A", "x", 60);
    for (market, settings, doubt) in [
        (sample(&uniform(400, 3)), hurried, Doubt::TooFewRefits),
        (sample(&[50; 9]), Settings::default(), Doubt::TooFewAnswers),
        (sample(&[50]), Settings::default(), Doubt::TooFewAnswers),
        (set.population(5).build().unwrap(), Settings::default(), Doubt::ScenarioSet),
    ] {
        let comparison = against(&market, 5, &settings);
        let gain = comparison.choices[0].gain.unwrap();
        assert_eq!((comparison.doubt, gain.verdict), (Some(doubt), Verdict::TooClose));
        assert!(gain.typical > Decimal::ZERO);
    }
}
