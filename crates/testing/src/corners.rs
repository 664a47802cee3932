//! The guarantee in unlimited supply from its definition, for markets too large to enumerate whole.

use robust_pricing_model::{Buyer, Id, Item, Market, Money, Score};

/// The least that a row pays for the items `on_offer`, over all scenarios with each of its values at an end of its range.
pub fn payment_by_corners(market: &Market, buyer: Buyer, on_offer: &[(Item, Money)]) -> Score {
    let (valuations, terms) = (market.valuations(), market.terms());
    let payment = |corner: usize| {
        let offers = on_offer.iter().enumerate().map(|(bit, &(item, price))| {
            let values = if corner >> bit & 1 == 1 { &valuations.high } else { &valuations.low };
            (values[(buyer, item)] - price, price, std::cmp::Reverse(item))
        });
        let acceptable = offers.filter(|offer| {
            offer.0 >= Money::ZERO && terms.budgets[buyer].is_none_or(|budget| offer.1 <= budget)
        });
        acceptable.max().map_or(0, |(_, price, item)| (price - terms.costs[item.0]).wide())
    };
    (0..1 << on_offer.len()).map(payment).min().unwrap() * Score::from(market.total_demands()[buyer])
}

pub fn guarantee_by_corners(market: &Market, prices: &[Money]) -> Score {
    let on_offer: Vec<_> = Item::all(prices.len()).zip(prices.iter().copied()).collect();
    Buyer::all(market.buyers().count()).map(|buyer| payment_by_corners(market, buyer, &on_offer)).sum()
}
