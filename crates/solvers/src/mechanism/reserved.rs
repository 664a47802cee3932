//! Reserved offers: each copy goes to one buyer at his low value, along a best matching of the lows.
//!
//! No report changes what a buyer is offered, so the truth serves him best, and he always accepts.

use robust_pricing_model::{Market, Score, Term};

use super::benchmark::benchmark;
use super::choice::Takings;
use super::design::{Design, Listing};
use crate::error::SolveError;
use crate::stop::Stop;

pub(super) fn design(market: &Market, stop: &Stop) -> Result<Design, SolveError> {
    let valuations = market.valuations();
    let (offered, worst) =
        (benchmark(market, &valuations.low, stop), benchmark(market, &valuations.high, stop));
    let sold = offered.holdings.values().iter().flatten().map(|&(_, copies)| copies).sum();
    let has_counts = market.terms().has(Term::Count);
    if !has_counts {
        SolveError::check_listable(sold)?;
    }
    let (mut listings, mut least) =
        (Vec::new(), Takings { profit: offered.weight, sold, ..Takings::default() });
    for (buyer, held) in offered.holdings.iter() {
        for &(item, copies) in held {
            let low = valuations.low[(buyer, item)];
            let price = market.terms().affordable(buyer, low);
            least.revenue += price.wide() * Score::from(copies);
            least.welfare += (low - price).wide() * Score::from(copies);
            let (entries, each) = if has_counts { (1, copies) } else { (copies, 1) };
            listings.extend((0..entries).map(|_| Listing {
                item,
                price,
                reserved: Some((buyer, each)),
                copies: None,
            }));
        }
    }
    listings.sort_by_key(|listing| listing.item);
    // The profit is the same in every scenario, and W is greatest at the highs.
    Ok(Design::of_least_regret(
        listings,
        least,
        (worst.weight - offered.bound).max(0),
        worst.bound - offered.weight,
    ))
}
