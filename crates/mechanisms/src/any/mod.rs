//! Problem (4), as the family `any`: the mechanism of least max regret that our families give, and a bound that holds for all mechanisms.

mod clairvoyant;
mod intervals;
mod sell_out_bound;

use robust_pricing_model::{Market, Score};
use robust_pricing_solvers::{MechanismFamily, Result, Settings, Stop, unsuitable};

use self::sell_out_bound::may_sell_bundles;
use crate::allotments::ANY;
use crate::design::Design;
use crate::priority;
use crate::record::show_regret;
use crate::reserved;

/// A design, with the family that it is of.
pub(crate) fn design(market: &Market, settings: &Settings, stop: &Stop) -> Result<(MechanismFamily, Design)> {
    if market.is_scenario_set() {
        on_scenarios(market, settings, stop)
    } else {
        intervals::design(market, stop).map_err(|fault| unsuitable(fault, settings.spelling))
    }
}

fn on_scenarios(market: &Market, settings: &Settings, stop: &Stop) -> Result<(MechanismFamily, Design)> {
    let offers = reserved::design(market, stop).map_err(|fault| unsuitable(fault, settings.spelling))?;
    let sell_out = stop.finish(ANY.grace, |stop| sell_out_bound::on_scenarios(market, stop));
    show_regret(market, "sell_out_bound", [sell_out, offers.upper], None, stop);
    if sell_out == offers.upper {
        return Ok((MechanismFamily::ReservedOffers, Design { lower: sell_out, ..offers }));
    }
    // Only the bound by pairs holds beyond priority prices, and only for a mechanism that sells no bundles.
    let for_all = |by_pairs: Score| if may_sell_bundles(market) { sell_out } else { sell_out.max(by_pairs) };
    let show = |step, value: Score, bound: Score| {
        let lower = if step == priority::BOUND_STEP { for_all(-bound) } else { sell_out };
        show_regret(market, step, [lower, offers.upper.min(-value)], None, stop);
    };
    let (prices, by_pairs) = priority::design(market, settings, &show, stop)?;
    let (family, best) = match prices.upper < offers.upper {
        true => (MechanismFamily::Priority, prices),
        false => (MechanismFamily::ReservedOffers, offers),
    };
    Ok((family, Design { lower: for_all(by_pairs), ..best }))
}
