//! Reserved offers: each item goes to one buyer at his low value, along a best matching of the lows.
//!
//! No report changes what a buyer is offered, so the truth serves him best, and he always accepts.

use robust_pricing_model::Market;

use super::choice::Takings;
use super::design::Design;
use crate::numerics::matching::Matching;
use crate::stop::Stop;

pub(super) fn design(market: &Market, stop: &Stop) -> Design {
    let (low, high) = (&*market.valuations().low, &*market.valuations().high);
    let offered = Matching::solve(low, market.demands(), stop);
    let worst = Matching::solve(high, market.demands(), stop);
    let revenue = offered.allocation.total(low);
    let offers: Vec<_> =
        offered.allocation.pairs().map(|pair @ (buyer, item)| (item, low[pair], Some(buyer))).collect();
    Design {
        // Revenue is the same in every scenario, and W is greatest at the highs.
        lower: (worst.allocation.total(high) - offered.bound).max(0),
        upper: worst.bound - revenue,
        least: Takings { revenue, welfare: 0, sold: offers.len() },
        offers,
        is_cut_short: false,
    }
}
