//! Posted prices: problem (4) on intervals. The seller posts one price for each item, or withholds it,
//! and buyers come in any order.
//!
//! `judging` says what one list guarantees and typically earns. Here `optimise` chooses the list of greatest guarantee: by
//! `local` search, and then by `decomposition` or `boxes`, which give the proofs. `caution` and `ties` weigh in the typical profit, and
//! `least_regret` uses the same searches for the regret. `objective` runs those that the settings call for, and this file
//! describes the list that it returns. `refit` is the short form of all that, for resamples.

mod boxes;
mod caution;
mod decomposition;
mod discounts;
mod equilibrium;
mod least_regret;
mod local;
mod objective;
mod optimise;
pub(crate) mod refit;
mod sell_out;
mod shared;
mod ties;
mod unlimited;

use robust_pricing_model::{Buyer, Item, Market, Merged, Money, Score};
use robust_pricing_solvers::{Engine, Objective, Result, Settings, SolveError, Stop, unmerged};

use self::local::moves::turning_prices;
use self::objective::Chosen;
use crate::allotments::JUDGING;
use crate::choice::Prices;
use crate::costs;
use crate::design::{Design, Listing, WorstOutcome};
use crate::judging::limited_stock::adversary::Effort;
use crate::judging::problem::Problem;
use crate::judging::{guarantee, worst_case};
use crate::record::Show;
use crate::rules::allowed::Allowed;
use crate::rules::asked::weighs_typical;

pub use self::decomposition::probe::with_forty_passes;
pub(crate) use self::shared::Shared;

/// True values are multiples of `tick`, which the rules may have split further.
pub(crate) fn design(
    market: &Market,
    tick: Money,
    settings: &Settings,
    shared: &Shared,
    stop: &Stop,
) -> Result<Design> {
    let merged = market.merged();
    let problem = Problem::for_design(&merged.market, &Allowed::by_rules(market, settings)?);
    stop.spend(market.valuations().high.amounts().len() + problem.size(), costs::SET_UP);
    check_engine(&problem, settings.objective, settings.engine)?;
    let chosen = objective::choose(&problem, tick, settings, shared, stop)?;
    Ok(describe(market, &merged, &problem, chosen, settings, stop))
}

/// Prices whose max regret is below `to_beat`, if a short search finds any. With nothing to beat there always are some.
/// No mechanism has less than `lower`. The values that `show` gets are minus the regret.
pub(crate) fn beat(
    market: &Market,
    lower: Score,
    to_beat: Option<Score>,
    show: Show,
    stop: &Stop,
) -> Option<Design> {
    let merged = market.merged();
    let problem = Problem::for_design(&merged.market, &Allowed::any(market));
    let chosen = objective::beat(&problem, lower, to_beat, show, stop)?;
    Some(describe(market, &merged, &problem, chosen, &Settings::default(), stop))
}

fn describe(
    market: &Market,
    merged: &Merged,
    problem: &Problem,
    chosen: Chosen,
    settings: &Settings,
    stop: &Stop,
) -> Design {
    let prices = guarantee::without_idle_items(problem, &chosen.best.prices);
    let effort = Effort { wants_outcome: true, ..Effort::exact(JUDGING.arcs_on_the_answer) };
    let worst = guarantee::settled_total(problem, &prices, &problem.margins(&prices), effort, stop);
    let profit = if chosen.may_be_refined { worst.bound.max(chosen.best.value) } else { chosen.best.value };
    let (least, copies) =
        stop.finish(JUDGING.grace, |stop| guarantee::totals(problem, &prices, profit, stop));
    let (regret, is_regret_exact) = guarantee::max_regret(problem, &prices, profit, stop);
    let is_listed = |&item: &Item| problem.is_offered(&prices, item) || problem.allowed.is_required[item];
    let (listed, withheld): (Vec<Item>, Vec<Item>) = problem.items().partition(is_listed);
    let listing =
        |item: Item| Listing { item, price: prices[item], reserved: None, copies: Some(copies[item]) };
    let listings = listed.into_iter().map(listing).collect();
    Design {
        objective: settings.objective,
        profit_bound: Some(chosen.profit_bound),
        is_regret_exact: is_regret_exact || (market.is_known() && worst.attained == profit),
        worst: worst.outcome.map(|mut groups| {
            groups.retain(|group| !group.bundle.is_empty());
            let groups = unmerged(groups, &merged.rows, market);
            let market = worst_case::scenario(market, &prices, &groups);
            WorstOutcome { market, profit: worst.attained, groups }
        }),
        is_estimated: chosen.is_estimated,
        reasons: withheld.into_iter().map(|item| why_withheld(problem, &prices, item, settings)).collect(),
        ..Design::of_least_regret(listings, least, chosen.regret_bound.max(0), regret)
    }
}

/// A clause that follows "since".
fn why_withheld(problem: &Problem, prices: &Prices, item: Item, settings: &Settings) -> &'static str {
    let bidders = &problem.bidders[item];
    let is_affordable = problem.is_offered(&problem.allowed.lowest, item);
    let may_choose = |&(buyer, _): &(Buyer, Money)| {
        let [.., possibly, _] = turning_prices(problem.segment(buyer), prices, item);
        possibly >= problem.allowed.lowest[item] || !problem.has_independent_buyers()
    };
    match bidders.first() {
        _ if problem.capacities[item] == 0 => "there are no copies",
        None if problem.costs[item].is_positive() => "nobody would pay more than it costs",
        None => "nobody would pay for it",
        Some(_) if !is_affordable => "nobody would pay a price that the rules allow",
        Some(_) if !bidders.iter().any(may_choose) => {
            "buyers prefer the other items even at its lowest price"
        }
        Some(_) if settings.objective == Objective::Regret => {
            "no price was found for it that leaves the regret as low"
        }
        Some(_) if weighs_typical(settings) => {
            "at each price that was tried it would draw buyers from items that earn more, or sell nothing"
        }
        Some(_) => {
            "at each price that was tried it could draw buyers from items that earn more, or would sell nothing"
        }
    }
}

fn check_engine(problem: &Problem, objective: Objective, engine: Engine) -> Result<()> {
    match engine {
        Engine::Auto | Engine::Search => Ok(()),
        _ if !cfg!(feature = "highs") => Err(SolveError::NoHighs),
        _ if problem.has_independent_buyers() && objective == Objective::Revenue && problem.size() <= 100_000 => Ok(()),
        _ => Err(SolveError::Unsuitable(
            "the MILP for posted prices needs an unlimited supply, the objective `revenue`, and at most 100000 wanted pairs; choose the engine `search`".to_owned(),
        )),
    }
}
