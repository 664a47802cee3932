//! Frozen prices under the terms that the kernel cannot state.

use robust_pricing_model::{Decimal, PerItem, Score, Term};

use super::run::Run;
use crate::envy_free::copies_and_budgets::{self, Outcome};
use crate::error::SolveError;
use crate::settings::{Engine, Objective};
use crate::solution::{Sale, Solution};

/// The kernel has one copy of each item, and its search takes a budget only with a demand of one.
pub(super) fn is_needed(run: &Run) -> bool {
    let terms = run.market.terms();
    let is_shared = |(buyer, &demand): (_, &usize)| demand > 1 && terms.budgets[buyer].is_some();
    terms.has(Term::Supply)
        || run.market.demands().iter().any(is_shared)
        || (terms.has(Term::Budget) && run.engine != Engine::Search)
}

/// `engine` is as the user gave it.
pub(super) fn solve(run: &Run, engine: Engine) -> Result<Solution, SolveError> {
    let market = run.market;
    let report = |value: Score, bound: Score| run.report(value, bound);
    let Outcome { best, bound, engine, is_cut_short } =
        copies_and_budgets::solve(market, run.welfare, engine, &report, run.stop)?;
    SolveError::check_listable(best.holdings.values().iter().flatten().map(|held| held.1).sum())?;

    let (mut sales, mut revenue, mut costs, mut welfare) = (Vec::new(), 0, 0, 0);
    let mut withheld = market.items().values().iter().map(Some).collect::<PerItem<_>>();
    for (buyer, held) in best.holdings.iter() {
        let mut held = held.clone();
        held.sort_unstable();
        for (item, copies) in held {
            let price = best.prices[item].wide();
            revenue += price * Score::from(copies);
            costs += market.terms().costs[item].wide() * Score::from(copies);
            welfare += (market.valuations().low[(buyer, item)].wide() - price) * Score::from(copies);
            withheld[item] = None;
            let (buyer, item) = (market.buyers()[buyer].clone(), market.items()[item].clone());
            let sale = Sale { buyer, item, price: market.amount(price), scenario_prices: Vec::new() };
            sales.extend(std::iter::repeat_n(sale, copies as usize));
        }
    }
    Ok(Solution {
        status: run.stop.status(best.value >= bound, is_cut_short),
        objective: Objective::Revenue,
        method: run.method,
        engine,
        welfare_weight: run.welfare,
        envy: Decimal::ZERO,
        regret: None,
        regret_lower_bound: None,
        claimed_regret: None,
        revenue: market.amount(revenue),
        profit: market.amount(revenue - costs),
        welfare: market.amount(welfare),
        revenue_upper_bound: Some(run.amount(bound)),
        sales,
        withheld: withheld.values().iter().flatten().map(|&name| name.clone()).collect(),
        worst_case: None,
        cuts: 0,
        seconds: 0.0,
    })
}
