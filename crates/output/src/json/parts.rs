//! The objects within the JSON of an answer.

use indexmap::IndexMap;
use robust_pricing_mechanisms::{self as mechanisms, Approach, Gain, MarginsOfError, Offer, Quote};
use robust_pricing_model::{Decimal, Market, Term};
use robust_pricing_solvers::{self as solvers, Status};
use serde::{Deserialize, Deserializer, Serializer};

use super::document::object;
use crate::comparison::lines::{asks, is_public};

object! {
    /// The size of the market that an answer is for.
    MarketSize, pub(super) fn of(market: &Market) {
        buyers: usize = market.buyer_names().len(),
        items: usize = market.item_names().len(),
        scenarios: usize = market.scenario_names().len(),
        population: Option<u64> = Some(market.population()),
        #[serde(skip_serializing_if = "Option::is_none")]
        answers: Option<u64> = market.terms().sample.as_ref().map(|sample| sample.size()),
        #[serde(skip_serializing_if = "Option::is_none")]
        parts: Option<u64> = market.terms().sample.as_ref().map(|sample| sample.parts),
    }
}

object! {
    /// A sale of an envy-free solution.
    Sale, pub(super) fn of(market: &Market, has_counts: bool, sale: &solvers::Sale) {
        buyer: String = sale.buyer.clone(),
        item: String = sale.item.clone(),
        price: Decimal = sale.price,
        #[serde(default, skip_serializing_if = "Vec::is_empty", serialize_with = "to_object", deserialize_with = "from_object")]
        prices: Vec<(String, Decimal)> =
            sale.scenario_prices.iter().zip(market.scenario_names()).map(|(&price, name)| (name.clone(), price)).collect(),
        #[serde(skip_serializing_if = "Option::is_none")]
        copies: Option<u64> = has_counts.then_some(sale.copies),
        #[serde(skip_serializing_if = "Option::is_none")]
        parts: Option<u64> = (market.terms().parts() > 1).then_some(sale.parts),
        #[serde(skip_serializing_if = "Option::is_none")]
        members: Option<[u64; 2]> = sale.members,
    }
}

fn to_object<S: Serializer>(entries: &[(String, Decimal)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(name, price)| (name, price)))
}

fn from_object<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<(String, Decimal)>, D::Error> {
    IndexMap::<String, Decimal>::deserialize(deserializer).map(Vec::from_iter)
}

object! {
    /// The worst scenario that was found for an envy-free solution.
    WorstCase, pub(super) fn of(worst: &solvers::WorstCase) {
        scenario: Option<String> = worst.scenario.clone(),
        rival_value: Decimal = worst.rival_value,
        own_value: Decimal = worst.own_value,
    }
}

object! {
    /// What a list that was evaluated sells of one item.
    Sold, pub(super) fn of(offer: &Offer) {
        item: String = offer.item.clone(),
        price: Decimal = offer.price,
        sure_copies: Option<u64> = offer.sure_copies,
        typical_copies: Option<Decimal> = offer.typical_copies,
        most_copies: Option<u64> = offer.most_copies,
    }
}

object! {
    /// One way of selling in a comparison.
    Choice, pub(super) fn of(choice: &mechanisms::Choice, command: &str) {
        name: Approach = choice.approach,
        envy: Option<Decimal> = choice.envy,
        profit: Decimal = choice.profit,
        typical_profit: Option<Decimal> = Some(choice.typical.profit),
        typical_error: Option<Decimal> = Some(choice.typical.error),
        sold: usize = choice.sold,
        status: Option<Status> = choice.status,
        margins_of_error: Option<MarginsOfError> = choice.margins_of_error,
        #[serde(skip_serializing_if = "Option::is_none")]
        gain: Option<Gain> = choice.gain,
        asks: String = asks(choice),
        command: String = command.to_owned(),
        prices: Option<Vec<Price>> = is_public(choice).then(|| choice.quotes.iter().map(Price::of).collect()),
        withheld: Option<Vec<LeftOut>> =
            choice.caution.map(|_| choice.withheld.iter().map(|(item, reason)| LeftOut::of(item, reason)).collect()),
    }
}

object! {
    /// A price in a public list of a comparison.
    Price, fn of(quote: &Quote) {
        item: String = quote.item.clone(),
        price: Decimal = quote.price,
        sure_copies: Option<u64> = quote.sure_copies,
        typical_copies: Option<Decimal> = quote.typical_copies,
    }
}

object! {
    /// An item that is withheld, or a way of selling that does not suit the market.
    LeftOut, pub(super) fn of(name: &str, reason: &str) {
        name: String = name.to_owned(),
        reason: String = reason.to_owned(),
    }
}

pub(super) fn sales(market: &Market, found: &solvers::Solution) -> Vec<Sale> {
    let has_counts = market.terms().has(Term::Count);
    found.sales.iter().map(|sale| Sale::of(market, has_counts, sale)).collect()
}

/// Without counts each reserved offer is of one copy, which goes without saying.
pub(super) fn offers(market: &Market, found: &mechanisms::Mechanism) -> Vec<Offer> {
    let mut offers = found.offers.clone();
    if !market.terms().has(Term::Count) {
        offers.iter_mut().for_each(|offer| offer.copies = None);
    }
    offers
}
