//! What a comparison holds.

use std::collections::{BTreeSet, HashMap};

use robust_pricing_model::{Decimal, NamedPrice, Setting, set};
use robust_pricing_solvers::{Sale, Settings, Solution, Status, named};

use super::gain::Gain;
use crate::design::{MarginsOfError, Mechanism, Offer};
use crate::judging::judge::Judgement;
use crate::judging::typical::estimate::Typical;
use crate::rules::asked::price_rules;

named! {
    /// A way of selling.
    Approach {
        /// Frozen prices at which nobody envies.
        EnvyFree = "envy_free",
        /// Frozen prices at which envy up to a tolerance does not count.
        Tolerant = "tolerant",
        /// One price list, for buyers who come in any order: that of the greatest guarantee.
        Posted = "posted",
        /// One price list for a scenario set, for buyers who come in the order listed.
        Priority = "priority",
        /// An offer to one buyer for each copy.
        ReservedOffers = "reserved_offers",
        /// The price list that was given.
        Current = "current",
        /// The posted prices of the greatest mean of guarantee and typical profit.
        PostedBalanced = "posted_balanced",
        /// The posted prices of the greatest typical profit.
        PostedTypical = "posted_typical",
        /// The same, among those that guarantee as much as the list that was given. It is shown where it beats that list, and no other does.
        PostedImproved = "posted_improved",
    }
}

/// From the safest to the boldest.
pub(super) const POSTED: [Approach; 3] =
    [Approach::Posted, Approach::PostedBalanced, Approach::PostedTypical];

/// Why a sample gives no verdict, so that every list is too close to call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// A limit ended the run before enough lists had been fitted to resamples.
    TooFewRefits,
    /// It has fewer than ten answers.
    TooFewAnswers,
    /// It is a scenario set, whose order of priority cannot be resampled.
    ScenarioSet,
}

/// One line of a price list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quote {
    /// The item's name.
    pub item: String,
    /// Its price.
    pub price: Decimal,
    /// Who gets a copy, unless anyone may.
    pub buyer: Option<String>,
    /// How many copies that buyer gets: 1, unless the market has counts. None if anyone may.
    pub copies: Option<u64>,
    /// In a public list, at least this many copies sell.
    pub sure_copies: Option<u64>,
    /// In a public list, an estimate of the copies that sell on average.
    pub typical_copies: Option<Decimal>,
}

/// One way of selling, with its prices and what they guarantee.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// Which it is.
    pub approach: Approach,
    /// The envy that it tolerates; none if it sets no limit.
    pub envy: Option<Decimal>,
    /// The revenue less the costs that it brings at the least.
    pub profit: Decimal,
    /// What it is expected to earn.
    pub typical: Typical,
    /// For posted prices, the caution under which they were found.
    pub caution: Option<Decimal>,
    /// For posted prices, the floor under which they were found.
    pub floor: Option<Decimal>,
    /// The copies that it sells at the least.
    pub sold: usize,
    /// Whether its prices are proved best of their kind; none for the list that was given.
    pub status: Option<Status>,
    /// Its prices.
    pub quotes: Vec<Quote>,
    /// For posted prices, each item that is withheld, with the reason.
    pub withheld: Vec<(String, String)>,
    /// For a public list on a sample: how far the figures may be from those of its population.
    pub margins_of_error: Option<MarginsOfError>,
    /// On a sample, with a list that was given: what this one would bring beyond that.
    pub gain: Option<Gain>,
}

/// The ways of selling on one market.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// From the least envy to the most, posted prices from the safest to the boldest, and then the list that was given.
    pub choices: Vec<Choice>,
    /// The ways that do not suit the market, each with the reason.
    pub left_out: Vec<(Approach, String)>,
    /// Whether the list that was given breaks a price rule.
    pub current_breaks_rules: bool,
    /// Why the gains have no verdict, if so.
    pub doubt: Option<Doubt>,
    /// The counted work of all choices. As a work limit, it gives this comparison again.
    pub work: Decimal,
}

impl From<Offer> for Quote {
    fn from(Offer { item, price, buyer, copies, sure_copies, typical_copies, .. }: Offer) -> Self {
        Self { item, price, buyer, copies, sure_copies, typical_copies }
    }
}

impl Choice {
    /// Whether it is no worse than `other` in its guarantee and its typical profit, and better in one of them. A typical
    /// profit is better only by more than the error of its estimate. On a sample that speaks of the rows alone; the
    /// [`gain`](Self::gain) speaks of other buyers.
    pub fn beats(&self, other: &Self) -> bool {
        let is_no_worse = self.profit >= other.profit && self.typical.profit >= other.typical.profit;
        is_no_worse && (self.profit > other.profit || self.typical.differs_from(other.typical))
    }

    /// Its item names and prices.
    pub fn prices(&self) -> Vec<(String, Decimal)> {
        self.quotes.iter().map(|quote| (quote.item.clone(), quote.price)).collect()
    }

    /// Whether it has just the prices of `other`, in any order.
    #[doc(hidden)]
    pub fn has_prices_of(&self, other: &Self) -> bool {
        BTreeSet::from_iter(self.prices()) == BTreeSet::from_iter(other.prices())
    }

    pub(super) fn of_mechanism(approach: Approach, found: Mechanism) -> Self {
        Self {
            approach,
            envy: None,
            profit: found.profit,
            typical: found.typical,
            caution: found.caution,
            floor: found.floor,
            sold: found.sold,
            status: Some(found.status),
            quotes: found.offers.into_iter().map(Quote::from).collect(),
            withheld: found.withheld.into_iter().zip(found.reasons).collect(),
            margins_of_error: found.margins_of_error,
            gain: None,
        }
    }

    /// Frozen prices bring the same in every scenario.
    pub(super) fn of_solution(approach: Approach, envy: Decimal, found: Solution) -> Self {
        let sold = found.sold();
        let quote = |sale: Sale| Quote {
            item: sale.item,
            price: sale.price,
            buyer: Some(sale.buyer),
            copies: Some(sale.copies),
            sure_copies: None,
            typical_copies: None,
        };
        Self {
            approach,
            envy: Some(envy),
            profit: found.profit,
            typical: Typical::certain(found.profit),
            caution: None,
            floor: None,
            sold,
            status: Some(found.status),
            quotes: found.sales.into_iter().map(quote).collect(),
            withheld: Vec::new(),
            margins_of_error: None,
            gain: None,
        }
    }

    pub(super) fn of_current(prices: &[NamedPrice], judged: Judgement) -> Self {
        let offers: HashMap<&String, &Offer> =
            judged.offers.iter().map(|offer| (&offer.item, offer)).collect();
        // An item that is priced below its cost is not on offer, and sells nothing.
        let quote = |(item, price): &NamedPrice| Quote {
            item: item.clone(),
            price: *price,
            buyer: None,
            copies: None,
            sure_copies: offers.get(item).map_or(Some(0), |offer| offer.sure_copies),
            typical_copies: offers.get(item).map_or(Some(Decimal::ZERO), |offer| offer.typical_copies),
        };
        Self {
            approach: Approach::Current,
            envy: None,
            profit: judged.profit,
            typical: judged.typical,
            caution: None,
            floor: None,
            sold: judged.sold,
            status: None,
            quotes: prices.iter().map(quote).collect(),
            withheld: Vec::new(),
            margins_of_error: judged.margins_of_error,
            gain: None,
        }
    }
}

/// The command that gives the prices of `choice`, and its settings, under the price rules of `settings`.
pub fn command_of(choice: &Choice, settings: &Settings) -> (&'static str, Vec<Setting>) {
    let given = match (choice.approach, choice.envy, choice.caution) {
        (Approach::Current, ..) => return ("evaluate", Vec::new()),
        (_, Some(envy), _) => {
            let tolerated = (choice.approach == Approach::Tolerant).then(|| set("envy", envy));
            return ("solve", [set("objective", "revenue")].into_iter().chain(tolerated).collect());
        }
        (family, _, None) => vec![set("family", family.name())],
        (.., Some(caution)) => {
            let cautious = (caution < Decimal::from(1)).then(|| set("caution", caution));
            let own = choice.floor.map(|floor| set("floor", floor)).or(cautious);
            [set("family", "posted")].into_iter().chain(own).chain(price_rules(settings)).collect()
        }
    };
    ("mechanism", given)
}
