//! Posted prices: problem (4) on intervals. The seller posts one price for each item, or withholds it,
//! and buyers come in any order.
//!
//! The *guarantee* of a price list is its least profit over all scenarios and orders. Its *regret* is
//! the greatest W(X) - profit over the same.
//!
//! `guarantee` computes both for one list, and `typical` estimates what it usually earns. `optimise` chooses the list of
//! greatest guarantee: by `local` search, and then by `boxes`, which gives the proofs. `caution` weighs in the typical profit.

mod allowed;
mod boxes;
mod caution;
mod criterion;
pub(super) mod given;
mod guarantee;
mod independent;
mod limited_stock;
mod local;
mod optimise;
mod problem;
mod typical;
mod worst_case;

use std::time::Duration;

use robust_pricing_model::{Buyer, Decimal, Item, Market, Money, Score};

use self::criterion::{Bounded, Candidate};
use self::independent::regret::MinusRegret;
use self::limited_stock::adversary::Effort;
use self::limited_stock::enumerate::Enumeration;
use self::local::moves::turning_prices;
use self::optimise::Optimised;
pub(crate) use self::optimise::Shared;
use self::problem::Problem;
use super::benchmark::benchmark;
use super::choice::Prices;
use super::design::{Design, Listing, WorstOutcome};
use super::price_list::PriceList;
use super::rules::Rules;
use crate::error::SolveError;
use crate::groups::unmerged;
use crate::settings::{Engine, Objective, Settings};
use crate::stop::Stop;

/// The work on the worst outcome of the chosen list: a second.
const WORK_ON_THE_ANSWER: usize = 200_000_000;
/// A run that is out of time gets this much more to describe its answer.
const TIME_TO_DESCRIBE: Duration = Duration::from_millis(200);
/// Where the guarantee only gives a start, it gets this share of the time; and where it is the objective, all but a tie-break's.
const START_SHARE: f64 = 0.5;
const GUARANTEE_SHARE: f64 = 0.92;
/// A search for a blend that takes this share of its time has been hurried.
const NEARLY_ALL: f64 = 0.8;

/// The prices, and what their search proved.
struct Chosen {
    best: Candidate,
    profit_bound: Score,
    regret_bound: Score,
    is_cut_short: bool,
    /// Whether an estimate took part in the objective, so that nothing proves it optimal.
    is_estimated: bool,
}

/// True values are multiples of `tick`, which the rules may have split further.
pub(super) fn design(
    market: &Market,
    tick: Money,
    settings: &Settings,
    shared: &Shared,
    stop: &Stop,
) -> Result<Design, SolveError> {
    let merged = market.merged();
    let problem = Problem::for_design(&merged.market, &Rules::new(market, settings)?);
    check_engine(&problem, settings.objective, settings.engine)?;
    let chosen = choose(&problem, tick, settings, shared, stop)?;

    let stop = &stop.with_grace(TIME_TO_DESCRIBE);
    let prices = guarantee::without_idle_items(&problem, &chosen.best.prices);
    let worst = guarantee::worst_total(
        &problem,
        &prices,
        &problem.margins(&prices),
        Effort { wants_outcome: true, ..Effort::exact(WORK_ON_THE_ANSWER) },
        stop,
    );
    let profit = worst.bound.max(chosen.best.value);
    let (least, copies) = guarantee::totals(&problem, &prices, profit, stop);
    let (regret, is_regret_exact) = guarantee::max_regret(&problem, &prices, profit, stop);
    let is_listed = |&item: &Item| problem.is_offered(&prices, item) || problem.allowed.is_required[item];
    let (listed, withheld): (Vec<Item>, Vec<Item>) = problem.items().partition(is_listed);
    let listing =
        |item: Item| Listing { item, price: prices[item], reserved: None, copies: Some(copies[item]) };
    let listings = listed.into_iter().map(listing).collect();
    Ok(Design {
        objective: settings.objective,
        profit_bound: Some(chosen.profit_bound),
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
        is_cut_short: chosen.is_cut_short,
        is_estimated: chosen.is_estimated,
        reasons: withheld.into_iter().map(|item| why_withheld(&problem, &prices, item, settings)).collect(),
        ..Design::of_least_regret(listings, least, chosen.regret_bound.max(0), regret)
    })
}

fn choose(
    problem: &Problem,
    tick: Money,
    settings: &Settings,
    shared: &Shared,
    stop: &Stop,
) -> Result<Chosen, SolveError> {
    let market = problem.market;
    let show = |lower: Score, upper: Score| stop.report(market.amount(lower), market.amount(upper));
    // For known values the regret is W less the guarantee, so the two objectives are one.
    let least_regret = match settings.objective {
        Objective::Regret if !market.is_known() => least_regret(problem, &show, stop),
        _ => None,
    };
    let at_lows = benchmark(market, &market.valuations().low, &stop.with_grace(TIME_TO_DESCRIBE));
    if let Some(Optimised { best, bound, is_cut_short }) = least_regret {
        let best = Candidate { value: 0, ..best };
        return Ok(Chosen {
            best,
            profit_bound: at_lows.bound,
            regret_bound: -bound,
            is_cut_short,
            is_estimated: false,
        });
    }
    // Any prices have a regret of at least W at the lows less their guarantee.
    let report = |value: Score, bound: Score| match settings.objective {
        Objective::Revenue => show(value, bound),
        Objective::Regret => show((at_lows.weight - bound).max(0), at_lows.bound - value),
    };
    // Independent buyers of known values always bring just the guarantee.
    let is_estimated = settings.weighs_typical() && !(market.is_known() && problem.has_independent_buyers());
    let Optimised { best, bound, is_cut_short } = if is_estimated {
        let (best, bound) = optimise::start(problem, shared, &|_, _| {}, &stop.share(START_SHARE));
        Optimised { best, bound, is_cut_short: false }
    } else {
        let early = stop.share(GUARANTEE_SHARE);
        let found = optimise::maximise_guarantee(problem, settings.engine, shared, &report, &early);
        Optimised { is_cut_short: found.is_cut_short || early.is_due(), ..found }
    };
    let floor = settings.floor.map(|floor| ticks_from(market, floor));
    let best = match floor {
        Some(floor) if best.value < floor => up_to_the_floor(problem, floor, shared, stop)?,
        _ => best,
    };
    let nearly_all = stop.share(NEARLY_ALL);
    let best = if is_estimated {
        let hints = shared.lists.iter().filter_map(|list| nearest_allowed(problem, list)).collect();
        let weights = (settings.caution.map_or(0.0, Decimal::to_f64), floor);
        caution::maximise_blend(problem, (&best, hints), weights, tick, stop)
    } else {
        caution::break_tie(problem, best, tick, stop)
    };
    let is_cut_short = is_cut_short || (is_estimated && nearly_all.is_due());
    Ok(Chosen { best, profit_bound: bound, regret_bound: at_lows.weight - bound, is_cut_short, is_estimated })
}

fn nearest_allowed(problem: &Problem, list: &[(String, Decimal)]) -> Option<Prices> {
    let rounded = Vec::from_iter(
        list.iter().map(|(item, price)| (item.clone(), price.round(problem.market.decimals()))),
    );
    Some(problem.allowed.fitted(&PriceList::new(problem.market, &rounded).ok()?.prices))
}

/// Where a short search stays below the floor, the whole search for the guarantee may still reach it.
fn up_to_the_floor(
    problem: &Problem,
    floor: Score,
    shared: &Shared,
    stop: &Stop,
) -> Result<Candidate, SolveError> {
    let Optimised { best, bound, .. } =
        optimise::maximise_guarantee(problem, Engine::Search, shared, &|_, _| {}, &stop.share(NEARLY_ALL));
    if best.value >= floor {
        return Ok(best);
    }
    let doubt = if bound > best.value { ", though a longer search may find more" } else { "" };
    Err(SolveError::Unsuitable(format!(
        "no list was found that guarantees so much; give --floor {} or less{doubt}",
        problem.market.amount(best.value)
    )))
}

/// A clause that follows "since".
fn why_withheld(problem: &Problem, prices: &Prices, item: Item, settings: &Settings) -> &'static str {
    let admirers = &problem.admirers[item];
    let is_affordable = problem.is_offered(&problem.allowed.lowest, item);
    let may_choose = |&(buyer, _): &(Buyer, Money)| {
        let [.., possibly, _] = turning_prices(problem.consumer(buyer), prices, item);
        possibly >= problem.allowed.lowest[item] || !problem.has_independent_buyers()
    };
    match admirers.first() {
        _ if problem.capacities[item] == 0 => "there are no copies",
        None if problem.costs[item].is_positive() => "nobody would pay more than it costs",
        None => "nobody would pay for it",
        Some(_) if !is_affordable => "nobody would pay a price that the rules allow",
        Some(_) if !admirers.iter().any(may_choose) => {
            "buyers prefer the other items even at its lowest price"
        }
        Some(_) if settings.objective == Objective::Regret => {
            "no price was found for it that leaves the regret as low"
        }
        Some(_) if settings.weighs_typical() => {
            "at each price that was tried it would draw buyers from items that earn more, or sell nothing"
        }
        Some(_) => {
            "at each price that was tried it could draw buyers from items that earn more, or would sell nothing"
        }
    }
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
        criterion: &impl Bounded,
        report: &impl Fn(Score, Score),
        stop: &Stop,
    ) -> Optimised {
        let prices =
            optimise::start(problem, &Shared::default(), &|_, _| {}, &stop.share(START_SHARE)).0.prices;
        let mut best = Candidate::of(prices, criterion);
        report(0, -best.value);
        optimise::improve(problem, Objective::Regret, &mut best, &stop.share(0.5));
        optimise::prove(problem, criterion, best, 0, &|value, bound| report(-bound, -value), stop)
    }
    match problem.has_independent_buyers() {
        true => Some(optimise(problem, &MinusRegret(problem), report, stop)),
        false => Some(optimise(problem, &Enumeration::new(problem, true)?, report, stop)),
    }
}

/// The fewest ticks that are at least `amount`.
fn ticks_from(market: &Market, amount: Decimal) -> Score {
    let nearest = amount.round(market.decimals());
    nearest.units_at(market.decimals()).unwrap_or(Score::MAX - 1) + Score::from(nearest < amount)
}
