//! What a mechanism is, for users and in ticks.

use robust_pricing_model::{Buyer, Decimal, Item, Money, Score};

use super::choice::Takings;
use crate::named::named;
use crate::status::Status;

named! {
    /// A family of mechanisms. Optimality is only ever claimed within one.
    MechanismFamily {
        /// Each item is offered to one buyer, at his low value.
        ReservedOffers = "reserved_offers",
        /// Prices are posted, and buyers choose in the order listed.
        Priority = "priority",
    }
}

/// One item on offer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// Its name.
    pub item: String,
    /// Its price.
    pub price: Decimal,
    /// The only buyer who may take it, where it is reserved.
    pub buyer: Option<String>,
}

/// A truthful mechanism, and what is proved about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mechanism {
    /// The family that was optimised.
    pub family: MechanismFamily,
    /// Whether it is proved best in that family.
    pub status: Status,
    /// Its max regret against W(X), or an upper bound on it.
    pub regret: Decimal,
    /// No mechanism of the family has less.
    pub regret_lower_bound: Decimal,
    /// The least revenue over the scenarios.
    pub revenue: Decimal,
    /// The least sum of the buyers' utilities over the scenarios.
    pub welfare: Decimal,
    /// The fewest items sold in a scenario.
    pub sold: usize,
    /// The items on offer, in the order listed.
    pub offers: Vec<Offer>,
    /// The names of the other items.
    pub withheld: Vec<String>,
    /// The time spent solving.
    pub seconds: f64,
}

/// A mechanism in ticks.
pub(super) struct Design {
    pub offers: Vec<(Item, Money, Option<Buyer>)>,
    pub lower: Score,
    pub upper: Score,
    pub least: Takings,
    pub is_cut_short: bool,
}
