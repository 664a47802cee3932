//! Truthful mechanisms, problem (4), solved within two families.
//!
//! Their regret is measured against W(X), the maximum-weight matching: what a seller who knew the
//! valuations would earn by offering each item to one buyer at his value.

mod anneal;
mod bound;
mod choice;
mod evaluate;
#[cfg(feature = "highs")]
mod milp;
mod priority;
mod reserved;

use std::time::Instant;

use robust_pricing_model::{Buyer, Decimal, Item, Market, Money, Score};

pub use self::evaluate::{Evaluation, Outcome, Range, evaluate};
pub use self::priority::baseline_prices;
use crate::settings::named;
use crate::stop::Stop;
use crate::{Settings, SolveError, Status};

named! {
    /// A family of mechanisms. Optimality is only ever claimed within one.
    MechanismFamily {
        /// Each item is offered to one buyer, at his low value.
        ReservedOffers = "reserved_offers",
        /// Prices are posted, and buyers choose in the order listed.
        Priority = "priority",
    }
}

/// One item on offer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// Its name.
    pub item: String,
    /// Its price.
    pub price: Decimal,
    /// The only buyer who may take it, where it is reserved.
    pub buyer: Option<String>,
}

/// A truthful mechanism, and what is proved about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mechanism {
    /// The family that was optimised.
    pub family: MechanismFamily,
    /// Whether it is proved best in that family.
    pub status: Status,
    /// Its max regret against W(X), or an upper bound on it.
    pub regret: Decimal,
    /// No mechanism of the family has less.
    pub regret_lower_bound: Decimal,
    /// The least revenue over the scenarios.
    pub revenue: Decimal,
    /// The least sum of the buyers' utilities over the scenarios.
    pub welfare: Decimal,
    /// The fewest items sold in a scenario.
    pub sold: usize,
    /// The items on offer, in the order listed.
    pub offers: Vec<Offer>,
    /// The names of the other items.
    pub withheld: Vec<String>,
    /// The time spent solving.
    pub seconds: f64,
}

/// A mechanism in ticks.
struct Design {
    offers: Vec<(Item, Money, Option<Buyer>)>,
    lower: Score,
    upper: Score,
    least: choice::Takings,
    is_cut_short: bool,
}

/// Designs a truthful mechanism: reserved offers for intervals, priority prices for a scenario set.
///
/// Of the settings it reads the engine, the time limit, the threads and the monitor.
///
/// # Errors
/// If a MILP engine is asked for and is missing from the build or does not suit the market.
pub fn mechanism(market: &Market, settings: &Settings) -> Result<Mechanism, SolveError> {
    settings.run(|stop| design_until(market, settings, stop))
}

pub(crate) fn design_until(
    market: &Market,
    settings: &Settings,
    stop: &Stop,
) -> Result<Mechanism, SolveError> {
    market.terms().refuse_all_but(&[], "`mechanism`")?;
    let start = Instant::now();
    let (family, design) = match market.is_scenario_set() {
        true => (MechanismFamily::Priority, priority::design(market, settings.engine, stop)?),
        false => (MechanismFamily::ReservedOffers, reserved::design(market, stop)),
    };
    let offer = |&(item, price, buyer): &(Item, Money, Option<Buyer>)| Offer {
        item: market.items()[item].clone(),
        price: market.amount(price.wide()),
        buyer: buyer.map(|buyer| market.buyers()[buyer].clone()),
    };
    let withheld = market
        .items()
        .iter()
        .filter(|(item, _)| design.offers.binary_search_by_key(item, |offer| offer.0).is_err());
    Ok(Mechanism {
        family,
        status: stop.status(design.lower >= design.upper, design.is_cut_short),
        regret: market.amount(design.upper),
        regret_lower_bound: market.amount(design.lower),
        revenue: market.amount(design.least.revenue),
        welfare: market.amount(design.least.welfare),
        sold: design.least.sold,
        offers: design.offers.iter().map(offer).collect(),
        withheld: withheld.map(|(_, name)| name.clone()).collect(),
        seconds: start.elapsed().as_secs_f64(),
    })
}
