//! Truthful mechanisms, problem (4), solved within three families.
//!
//! Their regret is measured against W(X), the maximum-weight matching: what a seller who knew the
//! valuations would earn by offering each copy to one buyer at his value.

pub(crate) mod benchmark;
mod choice;
pub(crate) mod design;
pub(crate) mod evaluate;
mod margins;
mod posted;
mod price_list;
pub(crate) mod priority;
mod reserved;
pub(crate) mod verify;

use std::time::{Duration, Instant};

use robust_pricing_model::{Market, Supply};

use self::design::Mechanism;
use self::price_list::PriceList;
use crate::error::SolveError;
use crate::settings::{MechanismFamily, Settings};
use crate::stop::Stop;

/// On a sample the prices get this share of the time, and their margins of error the rest, or at least so long.
const SHARE_ON_A_SAMPLE: f64 = 0.9;
const TIME_FOR_MARGINS: Duration = Duration::from_millis(500);

/// Designs a truthful mechanism in the family of the settings, or in the one that suits the market.
///
/// Of the settings it also reads the engine, the time limit, the threads, the monitor and, for posted
/// prices, the objective.
///
/// # Errors
/// If the family does not suit the market, or a MILP engine is asked for and is missing from the build
/// or does not suit it.
pub fn mechanism(market: &Market, settings: &Settings) -> Result<Mechanism, SolveError> {
    settings.run(|stop| design_until(market, settings, stop))
}

/// The family that a market gets if none is named.
#[doc(hidden)]
pub fn default_family(market: &Market) -> MechanismFamily {
    match market.is_sample() || market.terms().supplies.values().iter().any(|&supply| supply > Supply::ONE) {
        _ if market.is_scenario_set() => MechanismFamily::Priority,
        true => MechanismFamily::Posted,
        false => MechanismFamily::ReservedOffers,
    }
}

pub(crate) fn design_until(
    market: &Market,
    settings: &Settings,
    stop: &Stop,
) -> Result<Mechanism, SolveError> {
    let start = Instant::now();
    let family = settings.family.unwrap_or_else(|| default_family(market));
    check_family(market, family)?;
    let is_sampled = market.is_sample() && family == MechanismFamily::Posted;
    let (whole, stop) = (stop, &stop.share(if is_sampled { SHARE_ON_A_SAMPLE } else { 1.0 }));
    let design = match family {
        MechanismFamily::ReservedOffers => reserved::design(market, stop)?,
        MechanismFamily::Priority => priority::design(market, settings.engine, stop)?,
        MechanismFamily::Posted => posted::design(market, settings.objective, settings.engine, stop)?,
    };
    let mut found = design.describe(market, family, stop);
    if is_sampled {
        let prices: Vec<_> = found.offers.iter().map(|offer| (offer.item.clone(), offer.price)).collect();
        found.margins_of_error =
            margins::of(&PriceList::new(market, &prices)?, &whole.with_grace(TIME_FOR_MARGINS));
    }
    Ok(Mechanism { seconds: start.elapsed().as_secs_f64(), ..found })
}

fn check_family(market: &Market, family: MechanismFamily) -> Result<(), SolveError> {
    let has_shared_budget =
        market.demands().iter().any(|(buyer, &demand)| demand > 1 && market.terms().budgets[buyer].is_some());
    let fault = match (family, market.is_scenario_set()) {
        (MechanismFamily::Priority, false) => {
            "priority prices are for a scenario set; draw one with `generate --sample MARKET --scenarios 200`, or give --family posted"
        }
        (MechanismFamily::ReservedOffers | MechanismFamily::Posted, true) => {
            "this family is for intervals or known values, and the market is a scenario set; give --family priority"
        }
        (MechanismFamily::ReservedOffers, _) if has_shared_budget => {
            "reserved offers cannot honour a budget with a demand above 1; give --family posted, or --ignore budget"
        }
        (MechanismFamily::Priority, _) if has_shared_budget => {
            "priority prices cannot honour a budget with a demand above 1; to go on without, give --ignore budget"
        }
        _ => return Ok(()),
    };
    Err(SolveError::Unsuitable(fault.to_owned()))
}
