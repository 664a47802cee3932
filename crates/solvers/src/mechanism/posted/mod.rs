//! Posted prices: problem (4) on intervals. The seller posts one price for each item, or withholds it,
//! and buyers come in any order.
//!
//! The *guarantee* of a price list is its least profit over all scenarios and orders. Its *regret* is
//! the greatest W(X) - profit over the same.
//!
//! `guarantee` computes both for one list. `optimise` chooses the list: by local searches, and
//! then by `boxes`, which gives the proofs.

mod boxes;
mod climb;
mod guarantee;
mod independent;
mod limited_stock;
mod optimise;
mod problem;
mod worst_case;

use std::time::Duration;

use robust_pricing_model::{Market, Money, PerItem, Score};

use self::boxes::{Candidate, Criterion};
use self::independent::regret::MinusRegret;
use self::limited_stock::adversary::Effort;
use self::limited_stock::enumerate::Enumeration;
use self::optimise::Optimised;
use self::problem::Problem;
use super::benchmark::benchmark;
use super::choice::Prices;
use super::design::{Design, Listing, WorstOutcome};
use crate::error::SolveError;
use crate::groups::unmerged;
use crate::settings::{Engine, Objective};
use crate::stop::Stop;

/// The work on the worst outcome of the chosen list, and of a list that is only being judged: a second, and several.
const WORK_ON_THE_ANSWER: usize = 200_000_000;
const WORK_ON_A_GIVEN_LIST: usize = 2_000_000_000;
const WORK_ON_A_RESAMPLE: usize = 500_000;
/// A run that is out of time gets this much more to describe its answer.
const TIME_TO_DESCRIBE: Duration = Duration::from_millis(200);
/// Where the regret is the objective, the guarantee only gives a start, and gets this share of the time.
const START_SHARE: f64 = 0.3;

pub(super) fn design(
    market: &Market,
    objective: Objective,
    engine: Engine,
    stop: &Stop,
) -> Result<Design, SolveError> {
    let merged = market.merged();
    let problem = Problem::for_design(&merged.market);
    check_engine(&problem, objective, engine)?;
    let report = |lower: Score, upper: Score| stop.report(market.amount(lower), market.amount(upper));
    // For known values the regret is W less the guarantee, so the two objectives are one.
    let least_regret = match objective {
        Objective::Regret if !market.is_known() => least_regret(&problem, &report, stop),
        _ => None,
    };
    let at_lows =
        benchmark(&merged.market, &merged.market.valuations().low, &stop.with_grace(TIME_TO_DESCRIBE));
    let (prices, sure_profit, profit_bound, regret_bound, is_cut_short) = match least_regret {
        Some(Optimised { best, bound, is_cut_short }) => {
            (best.prices, 0, at_lows.bound, -bound, is_cut_short)
        }
        None => {
            // Any prices have a regret of at least W at the lows less their guarantee.
            let report = |value: Score, bound: Score| match objective {
                Objective::Revenue => report(value, bound),
                Objective::Regret => report((at_lows.weight - bound).max(0), at_lows.bound - value),
            };
            let Optimised { best, bound, is_cut_short } =
                optimise::maximise_guarantee(&problem, engine, &report, stop);
            (best.prices, best.value, bound, at_lows.weight - bound, is_cut_short)
        }
    };

    let stop = &stop.with_grace(TIME_TO_DESCRIBE);
    let prices = guarantee::without_idle_items(&problem, &prices);
    let worst = guarantee::worst_total(
        &problem,
        &prices,
        &problem.margins(&prices),
        Effort { wants_outcome: true, ..Effort::exact(WORK_ON_THE_ANSWER) },
        stop,
    );
    let profit = worst.bound.max(sure_profit);
    let (least, copies) = guarantee::totals(&problem, &prices, profit, stop);
    let (regret, is_regret_exact) = guarantee::max_regret(&problem, &prices, profit, stop);
    let offered = problem.items().filter(|&item| problem.is_offered(&prices, item));
    let listings = offered
        .map(|item| Listing { item, price: prices[item], reserved: None, copies: Some(copies[item]) })
        .collect();
    Ok(Design {
        objective,
        profit_bound: Some(profit_bound),
        is_regret_exact: is_regret_exact || (market.is_known() && worst.attained == profit),
        worst: worst.outcome.map(|mut groups| {
            groups.retain(|group| !group.bundle.is_empty());
            let groups = unmerged(groups, &merged.rows, market);
            WorstOutcome {
                market: worst_case::scenario(market, &prices, &groups),
                profit: worst.attained,
                groups,
            }
        }),
        is_cut_short,
        ..Design::of_least_regret(listings, least, regret_bound.max(0), regret)
    })
}

fn check_engine(problem: &Problem, objective: Objective, engine: Engine) -> Result<(), SolveError> {
    match engine {
        Engine::Auto | Engine::Search => Ok(()),
        _ if !cfg!(feature = "highs") => Err(SolveError::NoHighs),
        _ if problem.has_independent_buyers() && objective == Objective::Revenue && problem.size() <= 100_000 => Ok(()),
        _ => Err(SolveError::Unsuitable(
            "the MILP for posted prices needs an unlimited supply, the objective `revenue`, and at most 100000 wanted pairs; choose the engine `search`".to_owned(),
        )),
    }
}

/// The prices of least max regret; none if the market is too large to know the regret of a list.
fn least_regret(problem: &Problem, report: &impl Fn(Score, Score), stop: &Stop) -> Option<Optimised> {
    fn optimise(
        problem: &Problem,
        criterion: &impl Criterion,
        report: &impl Fn(Score, Score),
        stop: &Stop,
    ) -> Optimised {
        let prices = optimise::start(problem, &|_, _| {}, &stop.share(START_SHARE)).0.prices;
        let mut best = Candidate { value: criterion.value(&prices, Score::MIN), prices };
        report(0, -best.value);
        climb::climb(problem, criterion, &mut best, || false, stop);
        optimise::prove(problem, criterion, best, 0, &|value, bound| report(-bound, -value), stop)
    }
    match problem.has_independent_buyers() {
        true => Some(optimise(problem, &MinusRegret(problem), report, stop)),
        false => Some(optimise(problem, &Enumeration::new(problem, true)?, report, stop)),
    }
}

/// Bounds on the least sum of `worth` over the copies that `prices` sell, in any scenario and order. They
/// meet unless the market is large. The search may end once they are on one side of `claim`.
pub(super) fn least_total(
    market: &Market,
    prices: &Prices,
    worth: &PerItem<Money>,
    claim: Option<Score>,
    stop: &Stop,
) -> [Score; 2] {
    let merged = market.merged();
    let problem = Problem::for_prices(&merged.market, prices);
    let prices = prices.iter().map(|(item, &price)| problem.clamp(item, price)).collect();
    let mut effort = Effort::exact(WORK_ON_A_GIVEN_LIST);
    if let Some(claim) = claim {
        (effort.low_enough, effort.high_enough) = (claim - 1, claim);
    }
    let least = guarantee::worst_total(&problem, &prices, worth, effort, stop);
    [least.bound, least.attained]
}

/// The revenue, the profit and the copies that `prices` guarantee, and their max regret or a bound on it, for little work.
pub(super) fn rough_figures(market: &Market, prices: &Prices, stop: &Stop) -> [Score; 4] {
    let problem = Problem::for_prices(market, prices);
    let prices: Prices = prices.iter().map(|(item, &price)| problem.clamp(item, price)).collect();
    let [revenue, profit, sold] =
        [prices.clone(), problem.margins(&prices), PerItem::filled(prices.count(), Money::TICK)].map(
            |worth| {
                guarantee::worst_total(&problem, &prices, &worth, Effort::exact(WORK_ON_A_RESAMPLE), stop)
                    .bound
            },
        );
    let regret = match problem.has_independent_buyers() {
        true => -MinusRegret(&problem).value(&prices, Score::MIN),
        false => benchmark(market, &market.valuations().high, stop).bound - profit,
    };
    [revenue, profit, sold, regret]
}
