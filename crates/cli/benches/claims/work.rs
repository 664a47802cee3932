//! The seconds that a unit of work takes on one thread, for every method and family.

use std::time::Instant;

use robust_pricing::{
    Decimal, Market, Settings, Spelling, compare, defaults, evaluate_with, generate, mechanism, solve,
};

use crate::support::Rows;

const BLOCK: &str = "min=10 max=500 delta=30";
const SURVEY: &str = "family=survey bracket=50";
const SET: &str = "family=scenarios min=10 max=500 spread=2%";

/// A name, a command, a family, its other parameters, and the settings.
#[rustfmt::skip]
const CASES: &[[&str; 5]] = &[
    ["exact, K = 30", "solve", BLOCK, "k=30", ""],
    ["exact, K = 1,000", "solve", BLOCK, "k=1000", ""],
    ["exact, narrow", "solve", "min=10 max=15000 delta=10", "k=300", ""],
    ["exact, more items", "solve", BLOCK, "buyers=40 items=120", ""],
    ["exact, correlated", "solve", "family=correlated spread=5%", "k=100", ""],
    ["exact, sparse", "solve", BLOCK, "family=sparse k=1000 wanted=8", ""],
    ["known values", "solve", "min=10 max=500 delta=0", "k=300", ""],
    ["known, correlated", "solve", "family=correlated spread=0%", "k=60", ""],
    ["scenarios", "solve", SET, "k=200 scenarios=10", ""],
    ["paper", "solve", "family=correlated spread=2%", "k=40", "method=paper"],
    ["heuristic", "solve", "family=correlated spread=0%", "k=300", "method=heuristic"],
    ["tolerance", "solve", BLOCK, "k=200", "objective=revenue envy=15"],
    ["copies", "solve", SURVEY, "buyers=300 items=12 supply=10", ""],
    ["bundles, 10 x 10", "solve", BLOCK, "k=10 demand=2 budget=0.7", ""],
    ["bundles, 30 x 40", "solve", BLOCK, "buyers=30 items=40 demand=2 budget=0.7", ""],
    ["posted, 3 items", "mechanism", SURVEY, "buyers=3000 items=3 supply=unlimited", ""],
    ["posted, 10 items", "mechanism", SURVEY, "buyers=300 items=10 supply=unlimited", ""],
    ["posted, sparse", "mechanism", BLOCK, "family=sparse k=1000 wanted=8 supply=unlimited", ""],
    ["posted, dense", "mechanism", BLOCK, "k=300 supply=unlimited", ""],
    ["posted, stock of 5 items", "mechanism", SURVEY, "buyers=200 items=5 supply=20", ""],
    ["posted, stock of 12 items", "mechanism", SURVEY, "buyers=200 items=12 supply=10", ""],
    ["posted, unique items", "mechanism", BLOCK, "k=50", "family=posted"],
    ["posted, budgets", "mechanism", BLOCK, "k=5 demand=2 budget=0.7", "family=posted"],
    ["posted, regret", "mechanism", SURVEY, "buyers=200 items=5 supply=unlimited", "objective=regret"],
    ["posted, regret with stock", "mechanism", BLOCK, "k=4", "family=posted objective=regret"],
    ["caution", "mechanism", SURVEY, "buyers=300 items=6 supply=unlimited", "caution=0.5"],
    ["caution with stock", "mechanism", SURVEY, "buyers=200 items=6 supply=20", "caution=0"],
    ["priority, K = 5", "mechanism", SET, "k=5 scenarios=50", ""],
    ["priority, K = 30", "mechanism", SET, "k=30 scenarios=50", ""],
    ["reserved offers", "mechanism", "family=correlated spread=2%", "k=600", ""],
    ["any", "mechanism", BLOCK, "k=300", "family=any"],
    ["any, lows near 0", "mechanism", "min=0 max=20 delta=400", "k=30", "family=any"],
    ["compare", "compare", BLOCK, "k=30", ""],
    ["evaluate", "evaluate", BLOCK, "k=50", ""],
];

fn pairs(text: &str) -> Vec<(&str, &str)> {
    text.split_whitespace().filter_map(|pair| pair.split_once('=')).collect()
}

fn work_of(command: &str, market: &Market, given: &[(&str, &str)]) -> anyhow::Result<Decimal> {
    Ok(match command {
        "solve" => solve(market, &defaults::solve(market).with(given)?)?.work,
        "mechanism" => mechanism(market, &defaults::mechanism_with(market, given, Spelling::Flags)?)?.work,
        "compare" => compare(market, None, &Settings::default().with(given)?)?.work,
        _ => {
            let prices = Vec::from_iter(market.item_names().iter().map(|item| (item.clone(), 400.into())));
            evaluate_with(market, &prices, 1_000_000, 1, &Settings::default().with(given)?)?.work
        }
    })
}

/// On markets of seed 2026. Each run has a time limit of 1 s, and what it took beyond that is shown too.
pub fn seconds_for_a_unit() -> anyhow::Result<Rows> {
    let mut rows = Rows::new();
    for [name, command, family, parameters, settings] in CASES {
        let market = generate(&[pairs(family), pairs(parameters)].concat(), 2026, 1)?;
        let given = [pairs("threads=1 engine=search time_limit=1"), pairs(settings)].concat();
        let start = Instant::now();
        let work = work_of(command, &market, &given)?.to_f64();
        let seconds = start.elapsed().as_secs_f64();
        let figures =
            [seconds, work, seconds / work, (seconds - 1.0).max(0.0)].map(|figure| format!("{figure:.2}"));
        rows.push([name.to_string()].into_iter().chain(figures).collect());
    }
    Ok(rows)
}
