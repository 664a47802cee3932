//! Priority prices of least max regret on a scenario set: a local search, a bound, and a MILP if it is small.

mod bound;
#[cfg(feature = "highs")]
mod milp;
mod price_annealing;
mod problem;

use robust_pricing_model::{Id, Item, Market, Money, NamedPrice, PerItem, Score, Supply};
use robust_pricing_solvers::{Result, Settings, Stop};

#[cfg(feature = "highs")]
use self::milp::is_milp_wanted;
use self::problem::Problem;
use crate::choice::{Prices, Takings, WITHHELD};
use crate::design::{Design, Listing};

/// The local search runs this many times, from different seeds, and the best result is kept.
const CHAINS: u64 = 2;
/// Shares of the remaining time: for the start, for the bound, and for the local search where a MILP is to follow.
const BASELINES_SHARE: f64 = 0.3;
const BOUND_SHARE: f64 = 0.2;
const SHARE_BEFORE_MILP: f64 = 0.3;
/// Every price list is tried if that takes at most this many looks at a valuation: about a second.
const MOST_LOOKS: f64 = 1e8;

/// Two simple price lists to measure priority prices against: the highest envy-free prices of a
/// scenario set's mean market, and the uniform discount on them that has the least max regret.
pub fn baseline_prices(market: &Market) -> [Vec<NamedPrice>; 2] {
    let stop = Stop::never();
    let named = |prices: Prices| {
        let offered = prices.iter().filter(|(_, price)| **price < WITHHELD);
        offered.map(|(item, price)| (market.items()[item].clone(), market.amount(price.wide()))).collect()
    };
    Problem::new(market, &stop).baselines(&stop).map(named)
}

pub(crate) fn design(market: &Market, settings: &Settings, stop: &Stop) -> Result<Design> {
    Ok(design_with_bound(market, settings, stop)?.0)
}

/// Also a bound on the max regret that holds for every mechanism in which no copy costs more than it is worth to its buyer.
pub(crate) fn design_with_bound(
    market: &Market,
    settings: &Settings,
    stop: &Stop,
) -> Result<(Design, Score)> {
    let is_exact = is_milp_wanted(market, settings)?;
    let problem = Problem::new(market, stop);
    if let Some(found) = Found::of_one_item(&problem) {
        let lower = found.lower;
        return Ok((found.into_design(&problem), lower));
    }
    let [_, start] = problem.baselines(&stop.share(BASELINES_SHARE));
    let lower = bound::lower_bound(&problem, &stop.share(BOUND_SHARE));
    stop.report(market.amount(lower), market.amount(problem.regret(&start)));

    let early = stop.share(if is_exact { SHARE_BEFORE_MILP } else { 1.0 });
    let chains = early.map((0..CHAINS).collect(), |seed| {
        price_annealing::improve(&problem, start.clone(), lower, seed, &early)
    });
    let (upper, prices) = chains.into_iter().min_by_key(|(regret, _)| *regret).unwrap_or((Score::MAX, start));
    stop.report(market.amount(lower), market.amount(upper));

    let mut found = Found { prices, lower, upper, is_cut_short: false };
    if !market.terms().present().is_empty() && lower < upper {
        found.try_all(&problem, stop);
    }
    #[cfg(feature = "highs")]
    let found =
        if is_exact && lower < upper && !stop.is_due() { found.close_gap(&problem, stop) } else { found };
    Ok((found.into_design(&problem), lower))
}

#[cfg(not(feature = "highs"))]
fn is_milp_wanted(_: &Market, settings: &Settings) -> Result<bool> {
    use robust_pricing_solvers::{Engine, SolveError};
    matches!(settings.engine, Engine::Auto | Engine::Search).then_some(false).ok_or(SolveError::NoHighs)
}

/// Prices whose max regret is `upper`, and a bound on that of any prices.
struct Found {
    prices: Prices,
    lower: Score,
    upper: Score,
    is_cut_short: bool,
}

impl Found {
    /// One unique item sells whenever anyone can pay, so no mechanism does better than its best price. That is the W of some
    /// scenario: the regret is then the greater of the next lower W, and what is left of the highest.
    fn of_one_item(problem: &Problem) -> Option<Self> {
        let terms = problem.market.terms();
        if terms.supplies.values() != [Supply::ONE]
            || !problem.scenarios.iter().all(|entry| entry.1.is_complete())
        {
            return None;
        }
        let mut margins = Vec::from_iter(problem.scenarios.iter().map(|(_, best)| best.weight).chain([0]));
        margins.sort_unstable();
        let highest = *margins.last()?;
        let (regret, margin) =
            margins.windows(2).map(|pair| (pair[0].max(highest - pair[1]), pair[1])).min()?;
        let prices = vec![terms.costs.values()[0] + Money(margin as i64)].into();
        Some(Self { prices, lower: regret, upper: regret, is_cut_short: false })
    }

    /// The MILP knows no terms, so a small market with them is settled by trying every price list.
    fn try_all(&mut self, problem: &Problem, stop: &Stop) {
        let market = problem.market;
        let (costs, high) = (&market.terms().costs, &market.valuations().high);
        let tops: Prices =
            costs.iter().map(|(item, &cost)| high.greatest_of(item).max(cost) + Money::TICK).collect();
        let lists: f64 = tops.iter().map(|(item, &top)| (top - costs[item]).0 as f64 + 1.0).product();
        if lists * (high.buyers() * high.items() * problem.scenarios.len()) as f64 > MOST_LOOKS {
            return;
        }
        let mut prices = costs.clone();
        while !stop.is_due() {
            let regret = problem.regret(&prices);
            if regret < self.upper {
                (self.prices, self.upper) = (prices.clone(), regret);
            }
            // Counts up like an odometer.
            let Some(next) = Item::all(prices.count()).find(|&item| prices[item] < tops[item]) else {
                self.lower = self.upper;
                return;
            };
            prices[next] += Money::TICK;
            prices.values_mut()[..next.index()].copy_from_slice(&costs.values()[..next.index()]);
        }
    }

    #[cfg(feature = "highs")]
    fn close_gap(mut self, problem: &Problem, stop: &Stop) -> Self {
        let exact = milp::solve(problem, stop);
        if let Some(prices) = exact.prices {
            let regret = problem.regret(&prices);
            if regret < self.upper {
                (self.prices, self.upper) = (prices, regret);
            }
        }
        if let Some(bound) = exact.claim.unless_below(-self.upper) {
            self.lower = self.lower.max(-bound);
        }
        Self { is_cut_short: !exact.is_finished, ..self }
    }

    fn into_design(self, problem: &Problem) -> Design {
        let mut is_sold = PerItem::filled(self.prices.count(), false);
        let mut least: Option<Takings> = None;
        for (scenario, _) in &problem.scenarios {
            let choices = scenario.choose(&self.prices);
            for pick in &choices.picks {
                is_sold[pick.item] = true;
            }
            let takings = scenario.takings(&choices, &self.prices);
            least = Some(least.map_or(takings, |least| least.least(takings)));
        }
        // An item that never sells changes no choice, and is simpler withheld.
        let offered = self.prices.iter().filter(|&(item, _)| is_sold[item]);
        let listings =
            offered.map(|(item, &price)| Listing { item, price, reserved: None, copies: None }).collect();
        Design {
            is_cut_short: self.is_cut_short,
            ..Design::of_least_regret(listings, least.unwrap_or_default(), self.lower, self.upper)
        }
    }
}
