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
mod record;

use robust_pricing_model::{Market, Score, WelfareWeight};

use self::problem::{Problem, Sales};
use self::record::{Record, Show};
use crate::allotments::COPIES;
use crate::blocks::groups::unmerged;
use crate::interface::error::Result;
use crate::interface::settings::Engine;
use crate::interface::stop::Stop;

/// The searches for larger demands take buyers one by one. Rows are split up for them if the counts come to at most this many buyers.
const MOST_ONE_BY_ONE: u64 = 200;

pub(crate) struct Outcome {
    pub best: Sales,
    /// No solution is worth more.
    pub bound: Score,
    /// The last engine that worked on it.
    pub engine: Engine,
}

/// The solution's groups come row by row.
pub(crate) fn solve(
    market: &Market,
    welfare: WelfareWeight,
    engine: Engine,
    report: Show,
    stop: &Stop,
) -> Result<Outcome> {
    let is_by_prices = matches!(engine, Engine::Auto | Engine::Search) && by_prices::is_exact(market);
    if is_by_prices || (market.terms().has_groups() && market.total_count() > MOST_ONE_BY_ONE) {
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
    report: Show,
    stop: &Stop,
) -> Result<Outcome> {
    let problem = Problem::new(market, welfare);
    let mut record = without_envy(&problem, report, stop);
    let has_milp = engine == Engine::Auto && suits_milp(&problem);
    if engine.is_milp() {
        return by_milp(&problem, record, engine, stop);
    }
    by_prices::search(&problem, &mut record, stop);
    if !by_prices::is_exact(market) && !market.terms().has_groups() {
        allocation_annealing::improve(&problem, &mut record, stop);
        by_bundles::search(
            &problem,
            &mut record,
            if has_milp { COPIES.looks_before_milp } else { usize::MAX },
            stop,
        );
        if has_milp && record.is_open() && stop.goes_on() {
            return by_milp(&problem, record, Engine::Milp, &stop.for_highs());
        }
    }
    Ok(Outcome { best: record.best, bound: record.bound, engine: Engine::Search })
}

/// The bound of a best matching, and the solution that is left of it.
fn without_envy<'a>(problem: &Problem, show: Show<'a>, stop: &Stop) -> Record<'a> {
    let repaired = |stop: &Stop| {
        let (matching, bound) = problem.without_envy(stop);
        (pricing::repair(problem, matching, stop), bound)
    };
    let brief = stop.briefly(COPIES.grace);
    let (best, bound) = repaired(&brief);
    show("matching", best.value, bound);
    let mut record = Record { best, bound, show };
    if brief.is_due() && !stop.is_due() {
        let (best, bound) = repaired(stop);
        record.keep("matching", &best, bound, stop);
    }
    record
}

#[cfg(feature = "highs")]
fn suits_milp(problem: &Problem) -> bool {
    milp::check(problem).is_ok()
}

#[cfg(feature = "highs")]
fn by_milp(problem: &Problem, mut record: Record, engine: Engine, stop: &Stop) -> Result<Outcome> {
    milp::check(problem)?;
    let claim = milp::improve(problem, &mut record.best, stop);
    let bound =
        claim.unless_below(record.best.value).map_or(record.bound, |claimed| claimed.min(record.bound));
    (record.show)("milp", record.best.value, bound);
    Ok(Outcome { best: record.best, bound, engine })
}

#[cfg(not(feature = "highs"))]
fn suits_milp(_: &Problem) -> bool {
    false
}

#[cfg(not(feature = "highs"))]
fn by_milp(_: &Problem, _: Record, _: Engine, _: &Stop) -> Result<Outcome> {
    Err(crate::interface::error::SolveError::NoHighs)
}
