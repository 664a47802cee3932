//! What a mechanism is, for users and in ticks.

use robust_pricing_model::{Buyer, Decimal, Item, Market, Money, PerBuyer, PerItem, Score};

use super::choice::{Pick, Takings};
use crate::settings::{MechanismFamily, Objective};
use crate::status::Status;
use crate::stop::Stop;

/// One item on offer, or one copy that is reserved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// Its name.
    pub item: String,
    /// Its price.
    pub price: Decimal,
    /// The only buyer who may take it, where it is reserved.
    pub buyer: Option<String>,
    /// Under posted prices, at least this many copies sell in every scenario and order.
    pub sure_copies: Option<u64>,
    /// Under posted prices, no more copies than this ever sell.
    pub most_copies: Option<u64>,
}

/// The scenario and the order of arrival of least profit that were found for posted prices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorstOrder {
    /// The scenario as a market of known valuations. With unit demands its buyers are listed in that order.
    pub market: Market,
    /// The profit there. It is the guarantee, unless the market is too large to settle that.
    pub profit: Decimal,
    /// How many copies of each offer sell there.
    pub copies: Vec<u64>,
    /// How many buyers take nothing there.
    pub idle_buyers: usize,
}

/// A truthful mechanism, and what is proved about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mechanism {
    /// The family that was optimised.
    pub family: MechanismFamily,
    /// What was optimised. Only posted prices have a choice.
    pub objective: Objective,
    /// Whether it is proved best in that family.
    pub status: Status,
    /// Its max regret against W(X), or an upper bound on it.
    pub regret: Decimal,
    /// Whether `regret` is attained in some scenario, and not only a bound.
    pub is_regret_exact: bool,
    /// No mechanism of the family has less.
    pub regret_lower_bound: Decimal,
    /// The least revenue over the scenarios.
    pub revenue: Decimal,
    /// The least revenue less costs over the scenarios.
    pub profit: Decimal,
    /// No posted prices guarantee more profit. None in the other families.
    pub profit_upper_bound: Option<Decimal>,
    /// The least sum of the buyers' utilities over the scenarios.
    pub welfare: Decimal,
    /// The fewest items sold in a scenario.
    pub sold: usize,
    /// The items on offer, in the order listed.
    pub offers: Vec<Offer>,
    /// The names of the other items.
    pub withheld: Vec<String>,
    /// The worst case of posted prices, where one was found.
    pub worst_case: Option<WorstOrder>,
    /// The time spent solving.
    pub seconds: f64,
}

/// An offer in ticks.
pub(super) struct Listing {
    pub item: Item,
    pub price: Money,
    pub buyer: Option<Buyer>,
    /// The copies sure to sell, and the most that may.
    pub copies: Option<[u64; 2]>,
}

pub(super) struct WorstOutcome {
    pub market: Market,
    pub profit: Score,
    pub picks: Vec<Pick>,
}

/// A mechanism in ticks.
pub(super) struct Design {
    /// In the order of the items.
    pub listings: Vec<Listing>,
    pub objective: Objective,
    pub least: Takings,
    /// Bounds on the least max regret. This mechanism keeps within the upper one.
    pub lower: Score,
    pub upper: Score,
    pub is_regret_exact: bool,
    pub profit_bound: Option<Score>,
    pub worst: Option<WorstOutcome>,
    pub is_cut_short: bool,
}

impl Design {
    pub fn of_least_regret(listings: Vec<Listing>, least: Takings, lower: Score, upper: Score) -> Self {
        let objective = Objective::Regret;
        Self {
            listings,
            objective,
            least,
            lower,
            upper,
            is_regret_exact: true,
            profit_bound: None,
            worst: None,
            is_cut_short: false,
        }
    }

    pub fn describe(self, market: &Market, family: MechanismFamily, stop: &Stop) -> Mechanism {
        let offer = |listing: &Listing| Offer {
            item: market.items()[listing.item].clone(),
            price: market.amount(listing.price.wide()),
            buyer: listing.buyer.map(|buyer| market.buyers()[buyer].clone()),
            sure_copies: listing.copies.map(|[sure, _]| sure),
            most_copies: listing.copies.map(|[_, most]| most),
        };
        let is_withheld = |(item, _): &(Item, &String)| {
            self.listings.binary_search_by_key(item, |listing| listing.item).is_err()
        };
        let is_proven = match self.objective {
            Objective::Regret => self.lower == self.upper,
            Objective::Revenue => self.profit_bound == Some(self.least.profit),
        };
        Mechanism {
            family,
            objective: self.objective,
            status: stop.status(is_proven, self.is_cut_short),
            regret: market.amount(self.upper),
            is_regret_exact: self.is_regret_exact,
            regret_lower_bound: market.amount(self.lower),
            revenue: market.amount(self.least.revenue),
            profit: market.amount(self.least.profit),
            profit_upper_bound: self.profit_bound.map(|bound| market.amount(bound)),
            welfare: market.amount(self.least.welfare),
            sold: self.least.sold as usize,
            offers: self.listings.iter().map(offer).collect(),
            withheld: market.items().iter().filter(is_withheld).map(|(_, name)| name.clone()).collect(),
            worst_case: self.worst.map(|worst| worst.describe(&self.listings)),
            seconds: 0.0,
        }
    }
}

impl WorstOutcome {
    fn describe(self, listings: &[Listing]) -> WorstOrder {
        let (buyers, items) = (self.market.buyers().count(), self.market.items().count());
        let (mut copies, mut is_idle) = (PerItem::filled(items, 0), PerBuyer::filled(buyers, true));
        for pick in &self.picks {
            copies[pick.item] += pick.copies;
            is_idle[pick.buyer] = false;
        }
        WorstOrder {
            profit: self.market.amount(self.profit),
            copies: listings.iter().map(|listing| copies[listing.item]).collect(),
            idle_buyers: is_idle.values().iter().filter(|&&is_idle| is_idle).count(),
            market: self.market,
        }
    }
}
