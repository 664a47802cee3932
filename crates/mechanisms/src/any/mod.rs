//! Problem (4), as the family `any`: the mechanism of least max regret that our families give, and a bound that holds for all mechanisms.

mod clairvoyant;
mod sell_out_bound;

use std::sync::{Mutex, PoisonError};

use robust_pricing_model::{Market, Message, Score};
use robust_pricing_solvers::{MechanismFamily, Result, Settings, Stop, in_turns, unsuitable};

use self::sell_out_bound::may_sell_bundles;
use crate::allotments::ANY;
use crate::design::Design;
use crate::record::show_regret;
use crate::reserved::ranges::Ranges;
use crate::reserved::risky::{self, Offers};
use crate::reserved::{self};
use crate::{posted, priority};

/// A design, with the family that it is of.
pub(crate) fn design(market: &Market, settings: &Settings, stop: &Stop) -> Result<(MechanismFamily, Design)> {
    if market.is_scenario_set() {
        on_scenarios(market, settings, stop)
    } else {
        on_intervals(market, stop).map_err(|fault| unsuitable(fault, settings.spelling))
    }
}

/// What the steps have had at a checkpoint.
struct Standing {
    /// None if a budget rules them out.
    offers: Option<Offers>,
    /// The least regret of the offers and of posted prices, and a bound on that of any mechanism.
    upper: Option<Score>,
    lower: Score,
}

fn on_intervals(market: &Market, stop: &Stop) -> Result<(MechanismFamily, Design), Message> {
    let ranges = &Ranges::new(market);
    let ends = &ranges.ends(stop);
    let sure = (!market.has_shared_budget()).then(|| Offers::sure(ends));
    let standing =
        Mutex::new(Standing { upper: sure.as_ref().map(Offers::regret), offers: sure.clone(), lower: 0 });
    let locked = || standing.lock().unwrap_or_else(PoisonError::into_inner);
    let bounds = || {
        let standing = locked();
        (standing.lower, standing.upper)
    };
    let is_open = || matches!(bounds(), (lower, upper) if upper != Some(lower));
    let show = |step| {
        if let (lower, Some(upper)) = bounds() {
            show_regret(market, step, [lower, upper], Some(ends.at_highs.best.weight - upper), stop);
        }
    };
    let lower_the_regret = |step, regret: Score| {
        let upper = bounds().1.map_or(regret, |upper| upper.min(regret));
        locked().upper = Some(upper);
        show(step);
    };
    show("matching");

    let look_for_offers = |stop: &Stop| {
        let keep = |found: &Offers| {
            stop.checkpoint(|| {
                locked().offers = Some(found.clone());
                lower_the_regret("risky_offers", found.regret());
            }) && is_open()
        };
        sure.into_iter().for_each(|sure| risky::search(ranges, sure, keep, stop));
    };
    let bound_all_mechanisms = |stop: &Stop| {
        let step = if may_sell_bundles(market) { "sell_out_bound" } else { "clairvoyant" };
        let keep = |bound: Score| {
            stop.checkpoint(|| {
                let lower = bounds().0.max(bound);
                locked().lower = lower;
                show(step);
            }) && is_open()
        };
        match may_sell_bundles(market) {
            _ if stop.is_due() => {}
            true => sell_out_bound::on_intervals(ranges, ends.at_highs.best.weight, keep, stop),
            false => clairvoyant::lower_bound(ranges, ends, bounds().1.unwrap_or(Score::MAX), keep, stop),
        }
    };
    let mut prices = None;
    let look_for_prices = |stop: &Stop| {
        let (lower, to_beat) = bounds();
        if is_open() {
            prices =
                posted::beat(market, lower, to_beat, &|step, value, _| lower_the_regret(step, -value), stop);
        }
    };
    let [offers, bound, posted] = ANY.weights;
    stop.take_turns(vec![
        in_turns(offers, look_for_offers),
        in_turns(bound, bound_all_mechanisms),
        in_turns(posted, look_for_prices),
    ]);

    let (lower, offers) = (bounds().0, locked().offers.take());
    let (family, best) = match (prices, offers) {
        (Some(prices), offers) if offers.as_ref().is_none_or(|offers| prices.upper < offers.regret()) => {
            (MechanismFamily::Posted, prices)
        }
        (_, offers) => {
            let offers = offers.expect("with nothing to beat there are posted prices");
            (MechanismFamily::ReservedOffers, reserved::with_risky_offers(ranges, &offers)?)
        }
    };
    Ok((family, Design { lower, ..best }))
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
