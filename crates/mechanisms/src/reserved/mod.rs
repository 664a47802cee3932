//! Reserved offers: each copy is offered to one buyer, and no buyer is offered more than his demand.
//!
//! No report changes what a buyer is offered, so the truth serves him best. A *sure* offer is at his low, so he always accepts.
//! The family `reserved` has only those, along a best matching of the lows; the family `any` also tries `risky` ones.

mod assignment;
pub(crate) mod ranges;
pub(crate) mod risky;

use robust_pricing_model::{Buyer, Item, Market, Matrix, Message, Money, Score, Term};
use robust_pricing_solvers::{Stop, Transport, check_listable};

use crate::allotments::ANY;
use crate::benchmark::{benchmark, greatest_benchmark};
use crate::choice::Takings;
use crate::design::{Design, Listing, Reservation};
use crate::reserved::ranges::Ranges;

/// The best sure offers. On a scenario set a low is the least value in any scenario.
pub(crate) fn design(market: &Market, stop: &Stop) -> Result<Design, Message> {
    let offered = stop.finish(ANY.grace, |stop| benchmark(market, &market.valuations().low, stop));
    // The profit is the same in every scenario.
    let [attained, bound] = stop.finish(ANY.grace, |stop| greatest_benchmark(market, stop));
    let (listings, least) = (listings(market, sure_offers(market, &offered))?, takings(market, &offered));
    let (lower, upper) = ((attained - offered.bound).max(0), bound - offered.weight);
    Ok(Design {
        is_regret_exact: attained == bound,
        ..Design::of_least_regret(listings, least, lower, upper)
    })
}

/// The offers that were `found`, sure or risky, on intervals. It has no lower bound.
pub(crate) fn with_risky_offers(ranges: &Ranges, found: &risky::Offers) -> Result<Design, Message> {
    let market = ranges.market;
    let (mut offers, mut typical_gain) = (sure_offers(market, &found.sure), 0.0);
    for &pair @ (buyer, item) in &found.risky {
        let Some(range) = ranges.get(buyer, item) else { continue };
        let (margin, copies) =
            (risky::best_margin(ranges, item, range), risky::copies_offered(ranges, buyer, item));
        let price = market.terms().costs[item] + margin;
        let (low, high) = (market.valuations().low[pair], market.valuations().high[pair]);
        let chance = (high - price + Money::TICK).0 as f64 / (high - low + Money::TICK).0 as f64;
        typical_gain += chance * margin.0 as f64 * copies as f64;
        offers.push((item, price, Reservation { buyer, copies, may_be_declined: true }));
    }
    let (least, regret) = (takings(market, &found.sure), found.regret());
    let is_regret_exact = found.reply.is_complete();
    Ok(Design {
        typical_gain,
        is_regret_exact,
        ..Design::of_least_regret(listings(market, offers)?, least, 0, regret)
    })
}

fn sure_price(market: &Market, buyer: Buyer, item: Item) -> Money {
    market.terms().affordable(buyer, market.valuations().low[(buyer, item)])
}

fn sure_offers(market: &Market, matching: &Transport) -> Vec<(Item, Money, Reservation)> {
    let offer = |(buyer, item, copies)| {
        (item, sure_price(market, buyer, item), Reservation { buyer, copies, may_be_declined: false })
    };
    matching.pairs().map(offer).collect()
}

/// What the sure offers along `matching` bring at the least.
fn takings(market: &Market, matching: &Transport) -> Takings {
    let total = |amount: &dyn Fn(Buyer, Item) -> Money| -> Score {
        matching.pairs().map(|(buyer, item, copies)| amount(buyer, item).wide() * Score::from(copies)).sum()
    };
    let worth = |values: &Matrix| total(&|buyer, item| values[(buyer, item)]);
    let least_worth = market.valuations().scenarios.iter().map(|values| worth(values)).min();
    let revenue = total(&|buyer, item| sure_price(market, buyer, item));
    Takings {
        revenue,
        profit: matching.weight,
        welfare: least_worth.unwrap_or_else(|| worth(&market.valuations().low)) - revenue,
        sold: matching.pairs().map(|(.., copies)| copies).sum(),
    }
}

/// In the order of the items. Without counts each copy has a listing of its own.
fn listings(market: &Market, offers: Vec<(Item, Money, Reservation)>) -> Result<Vec<Listing>, Message> {
    let has_counts = market.terms().has(Term::Count);
    if !has_counts {
        check_listable(offers.iter().map(|offer| offer.2.copies).sum())?;
    }
    let mut listings = Vec::new();
    for (item, price, reserved) in offers {
        let (entries, copies) = if has_counts { (1, reserved.copies) } else { (reserved.copies, 1) };
        let reserved = Some(Reservation { copies, ..reserved });
        listings.extend((0..entries).map(|_| Listing { item, price, reserved, copies: None }));
    }
    listings.sort_by_key(|listing| listing.item);
    Ok(listings)
}
