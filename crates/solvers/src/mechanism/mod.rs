//! Truthful mechanisms, problem (4), solved within two families.
//!
//! Their regret is measured against W(X), the maximum-weight matching: what a seller who knew the
//! valuations would earn by offering each item to one buyer at his value.

mod choice;
pub(crate) mod design;
pub(crate) mod evaluate;
pub(crate) mod priority;
mod reserved;

use std::time::Instant;

use robust_pricing_model::{Buyer, Item, Market, Money};

use self::design::{Mechanism, MechanismFamily, Offer};
use crate::error::SolveError;
use crate::settings::Settings;
use crate::stop::Stop;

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
