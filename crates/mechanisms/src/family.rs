//! The entry: picks a family, checks that the settings suit it, and describes what it designs.

use std::collections::HashMap;

use robust_pricing_model::{Decimal, Market, Message, Money, NamedPrice, Supply, message, set};
use robust_pricing_solvers::{
    MechanismFamily, Objective, Result, Settings, Status, Stop, check_limits, unsuitable,
};

use crate::design::{BoundCovers, Mechanism};
use crate::judging::price_list::PriceList;
use crate::judging::{judge, margins};
use crate::posted::{self, Shared};
use crate::record::show_regret;
use crate::rules::allowed::Allowed;
use crate::rules::asked::{asks_for_posted, weighs_typical};
use crate::rules::stated::in_ticks_of_rules;
use crate::{any, priority, reserved};

/// Only the binary can do this, so it is spelt in one way.
const DRAW: &str = "`robust-pricing generate --sample MARKET --scenarios 200`";

/// Designs a truthful mechanism in the family of the settings, or in the one that suits the market.
/// [`MechanismFamily::Any`] always minimises the max regret.
///
/// Of the settings it also reads the engine, the limits, the gap, the trace, the threads, the monitor and, for posted
/// prices, the objective, the caution, the floor and the price rules. Any of the last three makes posted prices the default.
///
/// # Errors
/// If the family does not suit the market, or a MILP engine is asked for and is missing from the build
/// or does not suit it or has a work limit; if the price rules allow no list, or no list is found that reaches the floor.
pub fn mechanism(market: &Market, settings: &Settings) -> Result<Mechanism> {
    design_sharing(market, settings, &Shared::default(), &Stop::start_search(settings))
}

/// The family that a market gets if none is named.
pub fn default_family(market: &Market) -> MechanismFamily {
    match market.is_sample() || market.terms().supplies.values().iter().any(|&supply| supply > Supply::ONE) {
        _ if market.is_scenario_set() => MechanismFamily::Priority,
        true => MechanismFamily::Posted,
        false => MechanismFamily::ReservedOffers,
    }
}

pub(crate) fn design_sharing(
    market: &Market,
    settings: &Settings,
    shared: &Shared,
    stop: &Stop,
) -> Result<Mechanism> {
    check_limits(settings)?;
    let usual = if asks_for_posted(settings) { MechanismFamily::Posted } else { default_family(market) };
    let family = settings.family.unwrap_or(usual);
    let refuse = |fault: Message| unsuitable(fault, settings.spelling);
    check_settings(market, family, settings).and_then(|()| check_family(market, family)).map_err(refuse)?;
    let is_any = family == MechanismFamily::Any;
    let fine = &*in_ticks_of_rules(market, settings)?;
    let (family, design) = match family {
        MechanismFamily::Any => any::design(market, settings, stop)?,
        MechanismFamily::ReservedOffers => (family, reserved::design(market, stop).map_err(refuse)?),
        MechanismFamily::Priority => (
            family,
            priority::design(
                market,
                settings,
                &|step, value, bound| show_regret(market, step, [-bound, -value], None, stop),
                stop,
            )?
            .0,
        ),
        _ => {
            let tick = Money(10i64.pow(fine.decimals() - market.decimals()));
            (family, posted::design(fine, tick, settings, shared, stop)?)
        }
    };
    let mut found = design.describe(fine, family);
    if family != MechanismFamily::ReservedOffers {
        let prices: Vec<_> = found.offers.iter().map(|offer| (offer.item.clone(), offer.price)).collect();
        let list = PriceList::new(market, &prices)?;
        let (typical, copies) = judge::typical(&list, found.profit, stop.searches(), stop);
        let by_name: HashMap<&String, &Decimal> = market.item_names().iter().zip(copies.values()).collect();
        for offer in &mut found.offers {
            offer.typical_copies = Some(*by_name[&offer.item]);
        }
        found.typical = typical;
        found.margins_of_error = margins::of(&list, stop);
    }
    let caution = settings.caution.unwrap_or(Decimal::from(i64::from(settings.floor.is_none())));
    found.caution = (family == MechanismFamily::Posted).then_some(caution);
    found.bound_covers = if is_any { BoundCovers::AllMechanisms } else { BoundCovers::Family };
    let bounds = match found.profit_upper_bound {
        Some(bound) if found.objective == Objective::Revenue => [found.profit, bound],
        _ => [found.regret_lower_bound, found.regret],
    };
    (found.status, found.trace) = (stop.status(found.status == Status::Optimal), stop.trace(bounds));
    Ok(Mechanism { floor: settings.floor, seconds: stop.seconds(), work: stop.work(), ..found })
}

/// Refuses price rules that name no item, or allow no list.
pub(crate) fn check_rules(market: &Market, settings: &Settings) -> Result<()> {
    check_settings(market, MechanismFamily::Posted, settings)
        .map_err(|fault| unsuitable(fault, settings.spelling))?;
    Allowed::by_rules(&*in_ticks_of_rules(market, settings)?, settings).map(drop)
}

pub(crate) fn keeps_rules(market: &Market, prices: &[NamedPrice], settings: &Settings) -> Result<bool> {
    let market = in_ticks_of_rules(market, settings)?;
    let list = PriceList::new(&market, prices)?;
    Ok(Allowed::by_rules(&list.market, settings).is_ok_and(|allowed| allowed.contains(&list.prices)))
}

fn check_settings(market: &Market, family: MechanismFamily, settings: &Settings) -> Result<(), Message> {
    const ONLY_POSTED: &str = "caution, a floor and price rules are for posted prices";
    let is_out_of_range = |caution: Decimal| caution < Decimal::ZERO || caution > Decimal::from(1);
    Err(match () {
        () if !asks_for_posted(settings) => return Ok(()),
        () if market.is_scenario_set() => {
            message!("{ONLY_POSTED}, which need intervals or known values; leave them out for a scenario set")
        }
        () if family != MechanismFamily::Posted => {
            message!("{ONLY_POSTED}; give {}", set("family", "posted"))
        }
        () if settings.caution.is_some_and(is_out_of_range) => "the caution must be from 0 to 1".into(),
        () if weighs_typical(settings) && settings.objective == Objective::Regret => message!(
            "caution and a floor weigh the guarantee, and not the regret; give {}",
            set("objective", "revenue")
        ),
        () => return Ok(()),
    })
}

fn check_family(market: &Market, family: MechanismFamily) -> Result<(), Message> {
    const BUDGET: &str = "cannot honour a budget with a demand above 1";
    let [posted, priority, ignore] =
        [set("family", "posted"), set("family", "priority"), set("ignore", "budget")];
    Err(match (family, market.is_scenario_set()) {
        (MechanismFamily::Priority, false) => {
            message!("priority prices are for a scenario set; draw one with {DRAW}, or give {}", posted)
        }
        (MechanismFamily::ReservedOffers | MechanismFamily::Posted, true) => message!(
            "this family is for intervals or known values, and the market is a scenario set; give {}",
            priority
        ),
        (MechanismFamily::ReservedOffers, _) if market.has_shared_budget() => {
            message!("reserved offers {BUDGET}; give {}, or {}", posted, ignore)
        }
        (MechanismFamily::Priority | MechanismFamily::Any, true) if market.has_shared_budget() => {
            message!("priority prices {BUDGET}; to go on without, give {}", ignore)
        }
        _ => return Ok(()),
    })
}
