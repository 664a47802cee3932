//! Frozen prices where copies share a price, several items share a budget, or a row stands for many buyers.
//!
//! Choose one allocation and one price for each item. Buyer j stays within his budget, pays at most low_jm
//! for an item m, and for each item k of which another buyer holds a copy:
//!
//! ```text
//! low_jm - p_m + e >= high_jk - p_k     for each held m other than k, if he could afford to swap m for k
//!                e >= high_jk - p_k     if he is below his demand, and could afford to add k
//! ```

mod allocation_annealing;
mod by_bundles;
mod by_prices;
#[cfg(feature = "highs")]
mod milp;
mod pricing;
pub(crate) mod problem;

use robust_pricing_model::{Market, Score, Term, WelfareWeight};

use self::problem::{Problem, Sales};
use crate::blocks::groups::unmerged;
use crate::interface::error::Result;
use crate::interface::settings::Engine;
use crate::interface::stop::Stop;

/// With larger demands the search over prices is only a start. It gets this many nodes, and this share of the time.
const START_NODES: usize = 2_000;
const START_SHARE: f64 = 0.3;
/// The annealing gets this share of what is left, and the search over bundles this much work before a MILP takes over.
const ANNEALING_SHARE: f64 = 0.5;
const WORK_BEFORE_MILP: usize = 100_000_000;
/// Those three take buyers one by one. Rows are split up for them if the counts come to at most this many buyers.
const MOST_ONE_BY_ONE: u64 = 200;

pub(crate) struct Outcome {
    pub best: Sales,
    /// No solution is worth more.
    pub bound: Score,
    /// The last engine that worked on it.
    pub engine: Engine,
    pub is_cut_short: bool,
}

/// `report` is shown the value and the bound as they close in. The solution's groups come row by row.
pub(crate) fn solve(
    market: &Market,
    welfare: WelfareWeight,
    engine: Engine,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Result<Outcome> {
    let is_by_prices = matches!(engine, Engine::Auto | Engine::Search) && by_prices::is_exact(market);
    if is_by_prices || (market.terms().has(Term::Count) && market.population() > MOST_ONE_BY_ONE) {
        let merged = market.merged();
        let mut outcome = solve_rows(&merged.market, welfare, engine, report, stop)?;
        outcome.best.groups = unmerged(outcome.best.groups, &merged.rows, market);
        return Ok(outcome);
    }
    let (one_by_one, rows) = market.split_up(MOST_ONE_BY_ONE);
    let mut outcome = solve_rows(&one_by_one, welfare, engine, report, stop)?;
    for group in &mut outcome.best.groups {
        group.buyer = rows[group.buyer];
    }
    Ok(outcome)
}

fn solve_rows(
    market: &Market,
    welfare: WelfareWeight,
    engine: Engine,
    report: &impl Fn(Score, Score),
    stop: &Stop,
) -> Result<Outcome> {
    let problem = Problem::new(market, welfare);
    let (matching, bound) = problem.without_envy(stop);
    let best = pricing::repair(&problem, matching, stop);
    let mut outcome = Outcome { best, bound, engine: Engine::Search, is_cut_short: false };
    if matches!(engine, Engine::Milp | Engine::MilpTight) {
        return by_milp(&problem, outcome, engine, stop);
    }
    let Outcome { best, bound, .. } = &mut outcome;
    if by_prices::is_exact(market) {
        *bound = by_prices::search(&problem, best, usize::MAX, report, stop).min(*bound);
        return Ok(outcome);
    }
    let show = &|value, _| report(value, *bound);
    by_prices::search(&problem, best, START_NODES, show, &stop.share(START_SHARE));
    if market.terms().has(Term::Count) {
        return Ok(outcome);
    }
    allocation_annealing::improve(&problem, best, *bound, &stop.share(ANNEALING_SHARE));
    report(best.value, *bound);
    let has_milp = engine == Engine::Auto && suits_milp(&problem);
    let work = if has_milp { WORK_BEFORE_MILP } else { usize::MAX };
    *bound = by_bundles::search(&problem, best, *bound, work, stop);
    if has_milp && best.value < *bound && !stop.is_due() {
        return by_milp(&problem, outcome, Engine::Milp, stop);
    }
    Ok(outcome)
}

#[cfg(feature = "highs")]
fn suits_milp(problem: &Problem) -> bool {
    milp::check(problem).is_ok()
}

#[cfg(feature = "highs")]
fn by_milp(problem: &Problem, mut outcome: Outcome, engine: Engine, stop: &Stop) -> Result<Outcome> {
    milp::check(problem)?;
    let (claim, is_finished) = milp::improve(problem, &mut outcome.best, stop);
    let bound =
        claim.unless_below(outcome.best.value).map_or(outcome.bound, |claimed| claimed.min(outcome.bound));
    Ok(Outcome { bound, engine, is_cut_short: !is_finished, ..outcome })
}

#[cfg(not(feature = "highs"))]
fn suits_milp(_: &Problem) -> bool {
    false
}

#[cfg(not(feature = "highs"))]
fn by_milp(_: &Problem, _: Outcome, _: Engine, _: &Stop) -> Result<Outcome> {
    Err(crate::interface::error::SolveError::NoHighs)
}
