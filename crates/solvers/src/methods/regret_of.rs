//! The max regret of anyone's solution, as problem (10) measures it, for `verify`.

use std::sync::Arc;

use robust_pricing_model::{Allocation, Decimal, Market, Matrix, PerItem, Priced, PricedSale, Score};

use super::run::Run;
use crate::interface::error::Result;
use crate::interface::settings::{Engine, Method, Settings};
use crate::interface::stop::Stop;

/// Bounds on the max regret of a solution. They meet unless the time ran out.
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
pub fn regret_of(market: &Market, sales: &[PricedSale], settings: &Settings) -> Result<RegretBounds> {
    let decimals = sales.iter().flat_map(|sale| &sale.prices).map(|price| price.decimals()).max();
    let market = &*market.with_decimals(decimals.unwrap_or(0))?;
    Stop::run(settings, |stop| {
        let run = Run { method: Method::Exact, engine: Engine::Search, ..Run::new(market, settings, stop) };
        let [attained, regret] = if market.is_scenario_set() || market.is_known() {
            by_scenarios(&run, sales)?
        } else {
            by_rival(&run, sales)?
        };
        Ok(RegretBounds { attained: run.amount(attained.max(0)), regret: run.amount(regret) })
    })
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
    let verdict = run.solve_rival(&Priced { allocation, utilities: PerItem::from(Vec::new()), value }, 0)?;
    Ok([verdict.rival.value - value, verdict.regret])
}

fn by_scenarios(run: &Run, sales: &[PricedSale]) -> Result<[Score; 2]> {
    let valuations = run.market.valuations();
    let scenarios = if run.market.is_scenario_set() {
        &valuations.scenarios[..]
    } else {
        std::slice::from_ref(&valuations.low)
    };
    let mut worst = [0, 0];
    for (position, values) in scenarios.iter().enumerate() {
        let stop = &run.stop.share(1.0 / (scenarios.len() - position) as f64);
        let (found, bound) = Run { stop, ..*run }.solve_known(Arc::clone(values), |_| {})?;
        let own = worth(run, sales, values, position);
        worst = [worst[0].max(found.value - own), worst[1].max(bound - own)];
    }
    Ok(worst)
}
