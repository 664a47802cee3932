//! Priority prices of least max regret on a scenario set: a local search, a bound, and a MILP if it is small.

mod bound;
#[cfg(feature = "highs")]
mod milp;
mod price_annealing;
mod problem;

use robust_pricing_model::{Id, Item, Market, Money, NamedPrice, PerItem, Score, Supply};
use robust_pricing_solvers::{Result, Settings, Stop, in_turns};

use self::problem::Problem;
use crate::allotments::PRIORITY;
use crate::choice::{Prices, Takings, WITHHELD};
use crate::design::{Design, Listing};
use crate::judging::criterion::Candidate;
use crate::record::{Record, Show};

#[cfg(feature = "highs")]
use self::milp::is_milp_wanted;

/// The step that bounds the regret by pairs.
pub(crate) const BOUND_STEP: &str = "scenario_weights";

/// Two simple price lists to measure priority prices against: the highest envy-free prices of a
/// scenario set's mean market, and the uniform discount on them that has the least max regret.
pub fn baseline_prices(market: &Market) -> [Vec<NamedPrice>; 2] {
    let stop = Stop::never();
    let named = |prices: Prices| {
        let offered = prices.iter().filter(|(_, price)| **price < WITHHELD);
        offered.map(|(item, price)| (market.items()[item].clone(), market.amount(price.wide()))).collect()
    };
    let problem = Problem::new(market, &stop);
    let mut lists = Vec::from_iter(problem.discounts(&stop));
    let best = (0..lists.len()).min_by_key(|&percent| -lists[percent].value).unwrap_or(0);
    [lists[0].prices.clone(), lists.swap_remove(best).prices].map(named)
}

/// Also a bound on the max regret that holds for every mechanism in which no copy costs more than it is worth to its buyer.
/// The values that `show` gets are minus the regret.
pub(crate) fn design(
    market: &Market,
    settings: &Settings,
    show: Show,
    stop: &Stop,
) -> Result<(Design, Score)> {
    let is_exact = is_milp_wanted(market, settings)?;
    let brief = &stop.briefly(PRIORITY.grace);
    let mut problem = Problem::new(market, brief);
    let first = problem.discounts(brief).next().expect("one discount is none");
    let record = &Record::new("discounts", first, 0, show);
    if brief.is_due() && !stop.is_due() {
        problem = Problem::new(market, stop);
    }
    let problem = &problem;
    if let Some(best) = of_one_item(problem) {
        record.keep("one_item", Some(&best), Some(best.value), stop);
    }
    let [lists, bound] = PRIORITY.weights;
    stop.take_turns(vec![
        in_turns(bound, |stop| {
            bound::raise(problem, |lower| record.keep(BOUND_STEP, None, Some(-lower), stop), stop)
        }),
        in_turns(lists, |stop| {
            record.follow("discounts", problem.discounts(stop), stop);
            price_annealing::improve(problem, record, stop);
        }),
    ]);
    let by_pairs = -record.bound();
    if !market.terms().present().is_empty() {
        try_all(problem, record, stop);
    }
    #[cfg(feature = "highs")]
    if is_exact && record.is_open() && stop.goes_on() {
        // Under `auto` HiGHS counts only if it ends, so that a work limit can give the same answer.
        close_gap(problem, record, &if settings.engine.is_milp() { stop.for_highs() } else { stop.clone() });
    }
    #[cfg(not(feature = "highs"))]
    let _ = is_exact;
    Ok((describe(problem, record.best(), -record.bound()), by_pairs))
}

#[cfg(not(feature = "highs"))]
fn is_milp_wanted(_: &Market, settings: &Settings) -> Result<bool> {
    use robust_pricing_solvers::{Engine, SolveError};
    matches!(settings.engine, Engine::Auto | Engine::Search).then_some(false).ok_or(SolveError::NoHighs)
}

/// One unique item sells whenever anyone can pay, so no mechanism does better than its best price. That is the W of some
/// scenario: the regret is then the greater of the next lower W, and what is left of the highest.
fn of_one_item(problem: &Problem) -> Option<Candidate> {
    let terms = problem.market.terms();
    if terms.supplies.values() != [Supply::ONE]
        || terms.parts() > 1
        || !problem.scenarios.iter().all(|entry| entry.1.is_complete())
    {
        return None;
    }
    let mut margins = Vec::from_iter(problem.scenarios.iter().map(|(_, best)| best.weight).chain([0]));
    margins.sort_unstable();
    let highest = *margins.last()?;
    let (regret, margin) = margins.windows(2).map(|pair| (pair[0].max(highest - pair[1]), pair[1])).min()?;
    Some(Candidate { prices: vec![terms.costs.values()[0] + Money(margin as i64)].into(), value: -regret })
}

/// The MILP knows no terms, so a small market with them is settled by trying every price list.
fn try_all(problem: &Problem, record: &Record, stop: &Stop) {
    const STEP: &str = "all_lists";
    let market = problem.market;
    let (costs, high) = (&market.terms().costs, &market.valuations().high);
    let tops: Prices =
        costs.iter().map(|(item, &cost)| high.greatest_of(item).max(cost) + Money::TICK).collect();
    let lists: f64 = tops.iter().map(|(item, &top)| (top - costs[item]).0 as f64 + 1.0).product();
    if lists * problem.valuations() as f64 > PRIORITY.most_looks {
        return;
    }
    let mut prices = costs.clone();
    while record.is_open() && !stop.is_due() {
        let found = problem.judged(prices.clone(), stop);
        if found.value > record.value() {
            record.keep(STEP, Some(&found), None, stop);
        }
        // Counts up like an odometer.
        let Some(next) = Item::all(prices.count()).find(|&item| prices[item] < tops[item]) else {
            record.keep(STEP, None, Some(record.value()), stop);
            return;
        };
        prices[next] += Money::TICK;
        prices.values_mut()[..next.index()].copy_from_slice(&costs.values()[..next.index()]);
    }
}

#[cfg(feature = "highs")]
fn close_gap(problem: &Problem, record: &Record, stop: &Stop) {
    let exact = milp::solve(problem, stop);
    let mut best = record.best();
    exact.prices.into_iter().for_each(|prices| best.keep_better(problem.judged(prices, stop)));
    record.keep("milp", Some(&best), exact.claim.unless_below(best.value), stop);
}

fn describe(problem: &Problem, best: Candidate, lower: Score) -> Design {
    let mut is_sold = PerItem::filled(best.prices.count(), false);
    let mut least: Option<Takings> = None;
    for (scenario, _) in &problem.scenarios {
        let choices = scenario.choose(&best.prices);
        for pick in &choices.picks {
            is_sold[pick.item] = true;
        }
        let takings = scenario.takings(&choices, &best.prices);
        least = Some(least.map_or(takings, |least| least.least(takings)));
    }
    // An item that never sells changes no choice, and is simpler withheld.
    let offered = best.prices.iter().filter(|&(item, _)| is_sold[item]);
    let listings =
        offered.map(|(item, &price)| Listing { item, price, reserved: None, copies: None }).collect();
    Design::of_least_regret(listings, least.unwrap_or_default(), lower, -best.value)
}
