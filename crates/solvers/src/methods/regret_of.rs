//! The max regret of anyone's solution, as problem (10) measures it, for `verify`.

use robust_pricing_model::{Allocation, Decimal, Market, Matrix, PerItem, Priced, PricedSale, Score};

use super::optima::{Optimum, first_looks, second_looks};
use super::run::Run;
use crate::interface::error::Result;
use crate::interface::settings::{Engine, Method, Settings};
use crate::interface::stop::Stop;

/// Bounds on the max regret of a solution. They meet unless a limit ended the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegretBounds {
    /// Some scenario gives this much regret.
    pub attained: Decimal,
    /// None gives more.
    pub regret: Decimal,
}

/// Finds the worst case of `sales`, which are feasible in `market` under its tolerance. It has no copies or budgets.
/// On intervals each buyer keeps the utility that his price leaves him at his low; on a scenario set the prices are
/// as given.
pub fn regret_of(
    market: &Market,
    sales: &[PricedSale],
    settings: &Settings,
    stop: &Stop,
) -> Result<RegretBounds> {
    let decimals = sales.iter().flat_map(|sale| &sale.prices).map(|price| price.decimals()).max();
    let market = &*market.with_decimals(decimals.unwrap_or(0))?;
    let run = Run { method: Method::Exact, engine: Engine::Search, ..Run::new(market, settings, stop) };
    let [attained, regret] = if market.is_scenario_set() || market.is_known() {
        by_scenarios(&run, sales)?
    } else {
        by_rival(&run, sales)?
    };
    Ok(RegretBounds { attained: run.amount(attained.max(0)), regret: run.amount(regret) })
}

/// Profit + a x welfare at `values`, which are the scenario at `position`.
fn worth(run: &Run, sales: &[PricedSale], values: &Matrix, position: usize) -> Score {
    let mut worth = 0;
    for sale in sales {
        let price = sale.prices.get(position).unwrap_or(&sale.prices[0]);
        let price = price.units_at(run.market.decimals()).unwrap_or_default();
        worth += (price - run.market.terms().costs[sale.item].wide()) * run.welfare.per_revenue()
            + (values[(sale.buyer, sale.item)].wide() - price) * run.welfare.per_welfare();
    }
    worth
}

fn by_rival(run: &Run, sales: &[PricedSale]) -> Result<[Score; 2]> {
    let mut allocation = Allocation::nothing_sold(run.market.items().count());
    for sale in sales {
        allocation[sale.item] = Some(sale.buyer);
    }
    // The rival needs only the allocation and its value.
    let value = worth(run, sales, &run.market.valuations().low, 0);
    let seller = Priced { allocation, utilities: PerItem::from(Vec::new()), value };
    let (verdict, _) = run.solve_rival(&seller, |regret| run.report_regret(["rival"; 2], 0, regret))?;
    Ok([verdict.rival.value - value, verdict.regret])
}

fn by_scenarios(run: &Run, sales: &[PricedSale]) -> Result<[Score; 2]> {
    let valuations = run.market.valuations();
    let scenarios = if run.market.is_scenario_set() {
        &valuations.scenarios[..]
    } else {
        std::slice::from_ref(&valuations.low)
    };
    let owns = Vec::from_iter(
        scenarios.iter().enumerate().map(|(position, values)| worth(run, sales, values, position)),
    );
    let bounds = |optima: &[Optimum]| {
        let each = optima.iter().zip(&owns);
        each.fold([0, 0], |[attained, bound]: [Score; 2], (optimum, own)| {
            [attained.max(optimum.found.value - own), bound.max(optimum.bound - own)]
        })
    };
    let mut optima = first_looks(run, scenarios)?;
    let mut kept = bounds(&optima);
    // Only the scenario that may be the worst is worked on. Once it is settled, the bounds meet.
    while kept[0] < kept[1] && !run.stop.is_due() {
        if second_looks(run, &mut optima)?.is_empty() {
            let worst = optima.iter_mut().zip(&owns).max_by_key(|(optimum, own)| optimum.bound - *own);
            let Some((worst, _)) = worst.filter(|worst| worst.0.is_open) else { break };
            worst.advance(run)?;
        }
        run.stop.checkpoint(|| kept = bounds(&optima));
    }
    Ok(kept)
}
