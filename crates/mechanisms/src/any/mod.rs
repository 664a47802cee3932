//! Problem (4), as the family `any`: the mechanism of least max regret that our families give, and a bound that holds for all mechanisms.

mod clairvoyant;
mod sell_out_bound;

use robust_pricing_model::{Market, Message, Score};
use robust_pricing_solvers::{MechanismFamily, Result, Settings, Stop, unsuitable};

use self::sell_out_bound::may_sell_bundles;
use crate::design::Design;
use crate::reserved::ranges::Ranges;
use crate::{posted, priority, reserved};

/// Shares of the remaining time: for the offers, and then for the bound. Public prices get the rest.
const OFFERS_SHARE: f64 = 0.3;
const BOUND_SHARE: f64 = 0.5;

/// A design, with the family that it is of.
pub(crate) fn design(market: &Market, settings: &Settings, stop: &Stop) -> Result<(MechanismFamily, Design)> {
    if market.is_scenario_set() {
        on_scenarios(market, settings, stop)
    } else {
        on_intervals(market, stop).map_err(|fault| unsuitable(fault, settings.spelling))
    }
}

fn on_intervals(market: &Market, stop: &Stop) -> Result<(MechanismFamily, Design), Message> {
    let ranges = Ranges::new(market);
    let early = stop.share(OFFERS_SHARE);
    // These may take all the time: without them there is no answer.
    let ends = ranges.ends(stop);
    let offers = (!market.has_shared_budget())
        .then(|| reserved::with_risky_offers(&ranges, &ends, &early))
        .transpose()?;
    let mut is_cut_short = early.is_due();

    let to_beat = offers.as_ref().map(|offers| offers.upper);
    let report = |lower: Score| {
        to_beat.into_iter().for_each(|upper| stop.report(market.amount(lower), market.amount(upper)))
    };
    let early = stop.share(BOUND_SHARE);
    let lower = match may_sell_bundles(market) {
        true => sell_out_bound::on_intervals(&ranges, ends.at_highs.best.weight, &early),
        false => clairvoyant::lower_bound(&ranges, &ends, to_beat.unwrap_or(Score::MAX), report, &early),
    };
    is_cut_short |= early.is_due();

    let prices = (to_beat != Some(lower)).then(|| posted::beat(market, lower, to_beat, stop)).flatten();
    let (family, best) = match prices {
        Some(prices) => (MechanismFamily::Posted, prices),
        None => {
            (MechanismFamily::ReservedOffers, offers.expect("with nothing to beat there are posted prices"))
        }
    };
    Ok((family, Design { lower, is_cut_short, ..best }))
}

fn on_scenarios(market: &Market, settings: &Settings, stop: &Stop) -> Result<(MechanismFamily, Design)> {
    let offers = reserved::design(market, &stop.share(OFFERS_SHARE))
        .map_err(|fault| unsuitable(fault, settings.spelling))?;
    let sell_out = sell_out_bound::on_scenarios(market, &stop.share(OFFERS_SHARE));
    if sell_out == offers.upper {
        return Ok((MechanismFamily::ReservedOffers, Design { lower: sell_out, ..offers }));
    }
    let (prices, by_pairs) = priority::design_with_bound(market, settings, stop)?;
    let lower = if may_sell_bundles(market) { sell_out } else { sell_out.max(by_pairs) };
    let is_cut_short = prices.is_cut_short;
    let (family, best) = match prices.upper < offers.upper {
        true => (MechanismFamily::Priority, prices),
        false => (MechanismFamily::ReservedOffers, offers),
    };
    Ok((family, Design { lower, is_cut_short, ..best }))
}
