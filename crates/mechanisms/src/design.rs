//! What a mechanism is, for users and in ticks.

use robust_pricing_model::{Buyer, Decimal, Item, Market, Money, PerItem, Score};
use robust_pricing_solvers::{Group, MechanismFamily, Objective, Status, TraceRow, named};
use serde::{Deserialize, Serialize};

use crate::choice::Takings;
use crate::judging::typical::estimate::Typical;

named! {
    /// The mechanisms that a proof is about.
    BoundCovers {
        /// Those of one family.
        Family = "family",
        /// All of the paper's problem (4).
        AllMechanisms = "all_mechanisms",
    }
}

/// One item on offer, or copies that are reserved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Offer {
    /// The only buyer who may take it, where it is reserved.
    pub buyer: Option<String>,
    /// Its name.
    pub item: String,
    /// Its price.
    pub price: Decimal,
    /// How many copies are reserved: 1, unless the market has counts. None for a public price.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub copies: Option<u64>,
    /// On a sample whose rows stand for fractions of buyers, `copies` is rounded down. This is then the exact number, in parts
    /// of a copy.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parts: Option<u64>,
    /// Whether it is reserved at a price above its buyer's low. The guaranteed figures leave such an offer out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub may_be_declined: bool,
    /// Under posted prices, at least this many copies sell in every scenario and order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sure_copies: Option<u64>,
    /// Under posted prices, no more copies than this ever sell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub most_copies: Option<u64>,
    /// Under a public price, an estimate of the copies that sell on average, as for [`Typical`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub typical_copies: Option<Decimal>,
}

/// The scenario and the order of arrival of least profit that were found for posted prices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorstOrder {
    /// The scenario as a market of known valuations. With unit demands its buyers are listed in that order.
    /// A row whose buyers choose differently is split into numbered parts.
    pub market: Market,
    /// The profit there. It is the guarantee, unless the market is too large to settle that.
    pub profit: Decimal,
    /// How many copies of each offer sell there.
    pub copies: Vec<u64>,
    /// How many buyers take nothing there.
    pub idle_buyers: usize,
}

/// For each figure of a price list on a sample, its 90% margin of error: nine samples of this size in ten give a
/// figure within so much of the population's. These are estimates, and assume that the rows were drawn at random.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MarginsOfError {
    /// Of the guaranteed revenue.
    pub revenue: Decimal,
    /// Of the guaranteed profit.
    pub profit: Decimal,
    /// Of the fewest copies sold.
    pub sold: Decimal,
    /// Of the max regret.
    pub regret: Decimal,
    /// Of the typical profit.
    pub typical_profit: Decimal,
}

/// A truthful mechanism, and what is proved about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mechanism {
    /// The family that it is of, which is never [`MechanismFamily::Any`].
    pub family: MechanismFamily,
    /// What its status and its lower bound on the regret speak of.
    pub bound_covers: BoundCovers,
    /// What was optimised. Only posted prices have a choice.
    pub objective: Objective,
    /// The weight that the guarantee had against the typical profit. None unless the prices are posted.
    pub caution: Option<Decimal>,
    /// The guarantee that was required, if any.
    pub floor: Option<Decimal>,
    /// Whether it is proved best of those, and among the lists that the price rules allow.
    pub status: Status,
    /// Its max regret against W(X), or an upper bound on it.
    pub regret: Decimal,
    /// Whether `regret` is attained in some scenario, and not only a bound.
    pub is_regret_exact: bool,
    /// None of those mechanisms has less.
    pub regret_lower_bound: Decimal,
    /// The least revenue over the scenarios.
    pub revenue: Decimal,
    /// The least revenue less costs over the scenarios.
    pub profit: Decimal,
    /// What it is expected to earn.
    pub typical: Typical,
    /// No allowed posted prices guarantee more profit. None in the other families.
    pub profit_upper_bound: Option<Decimal>,
    /// The least sum of the buyers' utilities over the scenarios.
    pub welfare: Decimal,
    /// The fewest items sold in a scenario.
    pub sold: usize,
    /// The items on offer, in the order listed.
    pub offers: Vec<Offer>,
    /// The names of the other items.
    pub withheld: Vec<String>,
    /// Under posted prices, why each of those is withheld, as a clause.
    pub reasons: Vec<String>,
    /// The worst case of posted prices, where one was found.
    pub worst_case: Option<WorstOrder>,
    /// For posted prices on a sample: how far the figures may be from those of its population.
    pub margins_of_error: Option<MarginsOfError>,
    /// The time spent solving.
    pub seconds: f64,
    /// The same in counted work. As a work limit, it gives this answer again.
    pub work: Decimal,
    /// If the settings ask for it: a row for each better bound on the objective. The last has those of this answer.
    pub trace: Vec<TraceRow>,
}

/// Copies that only one row's buyers may take.
#[derive(Clone, Copy)]
pub(crate) struct Reservation {
    pub buyer: Buyer,
    pub copies: u64,
    pub may_be_declined: bool,
}

/// An offer in ticks.
pub(crate) struct Listing {
    pub item: Item,
    pub price: Money,
    pub reserved: Option<Reservation>,
    /// The copies sure to sell, and the most that may.
    pub copies: Option<[u64; 2]>,
}

pub(crate) struct WorstOutcome {
    pub market: Market,
    pub profit: Score,
    pub groups: Vec<Group>,
}

/// A mechanism in ticks.
pub(crate) struct Design {
    /// In the order of the items.
    pub listings: Vec<Listing>,
    pub objective: Objective,
    pub least: Takings,
    /// The mean profit of the reserved offers that may be declined.
    pub typical_gain: f64,
    /// Bounds on the least max regret. This mechanism keeps within the upper one.
    pub lower: Score,
    pub upper: Score,
    pub is_regret_exact: bool,
    pub profit_bound: Option<Score>,
    pub worst: Option<WorstOutcome>,
    /// Whether the objective held an estimate.
    pub is_estimated: bool,
    /// For each item that is withheld, in order; or none.
    pub reasons: Vec<&'static str>,
}

impl Design {
    pub fn of_least_regret(listings: Vec<Listing>, least: Takings, lower: Score, upper: Score) -> Self {
        Self {
            listings,
            objective: Objective::Regret,
            least,
            typical_gain: 0.0,
            lower,
            upper,
            is_regret_exact: true,
            profit_bound: None,
            worst: None,
            is_estimated: false,
            reasons: Vec::new(),
        }
    }

    pub fn describe(self, market: &Market, family: MechanismFamily) -> Mechanism {
        let parts = market.terms().parts();
        let offer = |listing: &Listing| Offer {
            item: market.items()[listing.item].clone(),
            price: market.amount(listing.price.wide()),
            buyer: listing.reserved.map(|reserved| market.buyers()[reserved.buyer].clone()),
            copies: listing.reserved.map(|reserved| reserved.copies / parts),
            parts: listing.reserved.map(|reserved| reserved.copies).filter(|_| parts > 1),
            may_be_declined: listing.reserved.is_some_and(|reserved| reserved.may_be_declined),
            sure_copies: listing.copies.map(|[sure, _]| sure / parts),
            most_copies: listing.copies.map(|[_, most]| most.div_ceil(parts)),
            typical_copies: None,
        };
        let is_withheld = |(item, _): &(Item, &String)| {
            self.listings.binary_search_by_key(item, |listing| listing.item).is_err()
        };
        let is_proven = match self.objective {
            Objective::Regret => self.lower == self.upper,
            _ => self.profit_bound == Some(self.least.profit),
        };
        Mechanism {
            family,
            bound_covers: BoundCovers::Family,
            objective: self.objective,
            caution: None,
            floor: None,
            typical: Typical::of_offers(market, self.least.profit, self.typical_gain),
            reasons: self.reasons.into_iter().map(String::from).collect(),
            status: if is_proven && !self.is_estimated { Status::Optimal } else { Status::Unproven },
            regret: market.total_up(self.upper),
            is_regret_exact: self.is_regret_exact,
            regret_lower_bound: market.total_up(self.lower),
            revenue: market.total(self.least.revenue),
            profit: market.total(self.least.profit),
            profit_upper_bound: self.profit_bound.map(|bound| market.total(bound)),
            welfare: market.total(self.least.welfare),
            sold: (self.least.sold / parts) as usize,
            offers: self.listings.iter().map(offer).collect(),
            withheld: market.items().iter().filter(is_withheld).map(|(_, name)| name.clone()).collect(),
            worst_case: self.worst.map(|worst| worst.describe(&self.listings)),
            margins_of_error: None,
            seconds: 0.0,
            work: Decimal::ZERO,
            trace: Vec::new(),
        }
    }
}

impl WorstOutcome {
    fn describe(self, listings: &[Listing]) -> WorstOrder {
        let (mut copies, mut idle_buyers) =
            (PerItem::filled(self.market.items().count(), 0), self.market.total_count());
        for group in self.groups.iter().filter(|group| !group.bundle.is_empty()) {
            idle_buyers -= group.members;
            for &(item, each) in &group.bundle {
                copies[item] += each * group.members;
            }
        }
        let parts = self.market.terms().parts();
        WorstOrder {
            profit: self.market.total(self.profit),
            copies: listings.iter().map(|listing| copies[listing.item] / parts).collect(),
            idle_buyers: (idle_buyers / parts) as usize,
            market: self.market,
        }
    }
}
