//! The family `any` on intervals. Three steps take turns: risky offers, the bound, and posted prices.

use std::sync::{Mutex, MutexGuard, PoisonError};

use robust_pricing_model::{Market, Message, Score};
use robust_pricing_solvers::{MechanismFamily, Stop, in_turns};

use super::clairvoyant;
use super::sell_out_bound::{self, may_sell_bundles};
use crate::allotments::ANY;
use crate::design::Design;
use crate::posted;
use crate::record::show_regret;
use crate::reserved::ranges::{Ends, Ranges};
use crate::reserved::risky::{self, Offers};
use crate::reserved::with_risky_offers;

pub(super) fn design(market: &Market, stop: &Stop) -> Result<(MechanismFamily, Design), Message> {
    let ranges = &Ranges::new(market);
    let search = Search::start(ranges, stop);
    let ([for_offers, for_the_bound, for_prices], mut prices) = (ANY.weights, None);
    stop.take_turns(vec![
        in_turns(for_offers, |stop| search.look_for_offers(stop)),
        in_turns(for_the_bound, |stop| search.bound_all_mechanisms(stop)),
        in_turns(for_prices, |stop| prices = search.look_for_prices(stop)),
    ]);
    let Standing { offers, lower, .. } = &*search.standing();
    let (family, best) =
        match prices.filter(|prices| offers.as_ref().is_none_or(|offers| prices.upper < offers.regret())) {
            Some(prices) => (MechanismFamily::Posted, prices),
            None => {
                let offers = offers.as_ref().expect("with nothing to beat there are posted prices");
                (MechanismFamily::ReservedOffers, with_risky_offers(ranges, offers)?)
            }
        };
    Ok((family, Design { lower: *lower, ..best }))
}

/// What the steps have had at a checkpoint.
struct Standing {
    /// None if a budget rules them out.
    offers: Option<Offers>,
    /// A bound on the regret of any mechanism, and the least regret of the offers and of posted prices.
    lower: Score,
    upper: Option<Score>,
}

struct Search<'a> {
    ranges: &'a Ranges<'a>,
    ends: Ends<'a>,
    standing: Mutex<Standing>,
}

impl<'a> Search<'a> {
    /// From the sure offers.
    fn start(ranges: &'a Ranges, stop: &Stop) -> Self {
        let ends = ranges.ends(stop);
        let offers = (!ranges.market.has_shared_budget()).then(|| Offers::sure(&ends));
        let standing = Standing { lower: 0, upper: offers.as_ref().map(Offers::regret), offers };
        let search = Self { ranges, ends, standing: Mutex::new(standing) };
        search.tighten("matching", 0, None, stop);
        search
    }

    fn look_for_offers(&self, stop: &Stop) {
        let keep = |found: &Offers| {
            let goes_on = stop.checkpoint(|| {
                self.standing().offers = Some(found.clone());
                self.tighten("risky_offers", 0, Some(found.regret()), stop);
            });
            goes_on && self.is_open()
        };
        let sure = self.standing().offers.clone();
        sure.into_iter().for_each(|sure| risky::search(self.ranges, sure, keep, stop));
    }

    fn bound_all_mechanisms(&self, stop: &Stop) {
        let keep =
            |step| move |bound| stop.checkpoint(|| self.tighten(step, bound, None, stop)) && self.is_open();
        let (greatest, enough) = (self.ends.at_highs.best.weight, self.bounds().1.unwrap_or(Score::MAX));
        match may_sell_bundles(self.ranges.market) {
            _ if stop.is_due() => {}
            true => sell_out_bound::on_intervals(self.ranges, greatest, keep("sell_out_bound"), stop),
            false => clairvoyant::lower_bound(self.ranges, &self.ends, enough, keep("clairvoyant"), stop),
        }
    }

    fn look_for_prices(&self, stop: &Stop) -> Option<Design> {
        let (lower, to_beat) = self.bounds();
        let show = |step, value: Score, _| self.tighten(step, 0, Some(-value), stop);
        self.is_open().then(|| posted::beat(self.ranges.market, lower, to_beat, &show, stop))?
    }

    /// Takes whichever bounds of a `step` are better, and shows the result.
    fn tighten(&self, step: &'static str, lower: Score, upper: Option<Score>, stop: &Stop) {
        let mut standing = self.standing();
        (standing.lower, standing.upper) =
            (standing.lower.max(lower), standing.upper.into_iter().chain(upper).min());
        if let Some(upper) = standing.upper {
            let profit = self.ends.at_highs.best.weight - upper;
            show_regret(self.ranges.market, step, [standing.lower, upper], Some(profit), stop);
        }
    }

    fn is_open(&self) -> bool {
        let (lower, upper) = self.bounds();
        upper != Some(lower)
    }

    fn bounds(&self) -> (Score, Option<Score>) {
        let standing = self.standing();
        (standing.lower, standing.upper)
    }

    fn standing(&self) -> MutexGuard<'_, Standing> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
