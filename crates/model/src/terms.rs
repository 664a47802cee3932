//! What a market may say beyond valuations and demands: supply, costs, budgets, counts and tolerated envy.

use std::fmt;
use std::str::FromStr;

use crate::error::MarketError;
use crate::index::{Buyer, Item, PerBuyer, PerItem};
use crate::message::Message;
use crate::money::Money;
use crate::sample::Sample;
use crate::setting::Value::List;
use crate::setting::{named, set};

/// How many identical copies of an item there are. Parsed from `30` or `unlimited`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Supply {
    /// This many.
    Copies(u64),
    /// As many as the buyers want.
    Unlimited,
}

impl Supply {
    /// The supply of an item for which none is given.
    pub const ONE: Self = Self::Copies(1);
}

impl From<u64> for Supply {
    fn from(copies: u64) -> Self {
        Self::Copies(copies)
    }
}

impl FromStr for Supply {
    type Err = MarketError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.trim().eq_ignore_ascii_case("unlimited") {
            return Ok(Self::Unlimited);
        }
        text.trim().parse().map(Self::Copies).map_err(|_| {
            MarketError::new(format!("`{text}` is no supply; give a whole number of copies, or `unlimited`"))
        })
    }
}

impl fmt::Display for Supply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Copies(copies) => copies.fmt(f),
            Self::Unlimited => f.pad("unlimited"),
        }
    }
}

/// One kind of term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// Some item has another supply than 1.
    Supply,
    /// Some item has a cost.
    Cost,
    /// Some buyer has a budget.
    Budget,
    /// Some row stands for several buyers.
    Count,
}

impl Term {
    /// Its name in files and messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Supply => "supply",
            Self::Cost => "cost",
            Self::Budget => "budget",
            Self::Count => "count",
        }
    }
}

/// The terms of a market, in its ticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terms {
    /// The copies of each item.
    pub supplies: PerItem<Supply>,
    /// No copy sells below its cost.
    pub costs: PerItem<Money>,
    /// In a survey, the highest price that someone refused for each item. A range that ends no higher ends at a refusal, so
    /// that its high is no value that the buyer may have. Only typical figures heed that.
    pub refused_up_to: PerItem<Money>,
    /// The most that each buyer pays in all.
    pub budgets: PerBuyer<Option<Money>>,
    /// How many separate buyers each row stands for, in [parts](Self::parts). They share its ranges and terms, but not their true values.
    pub counts: PerBuyer<u64>,
    /// Where the rows only stand for people like them.
    pub sample: Option<Sample>,
    /// Envy up to this does not count. It belongs to a run, so no file has it.
    pub tolerance: Money,
}

impl Terms {
    /// The paper's market: one of each item, at no cost, no budgets, and one buyer in each row.
    pub fn none(buyers: usize, items: usize) -> Self {
        Self {
            supplies: PerItem::filled(items, Supply::ONE),
            costs: PerItem::filled(items, Money::ZERO),
            refused_up_to: PerItem::filled(items, Money::ZERO),
            budgets: PerBuyer::filled(buyers, None),
            counts: PerBuyer::filled(buyers, 1),
            sample: None,
            tolerance: Money::ZERO,
        }
    }

    /// How many of the units in which buyers and copies are counted make one. It is 1 but for some [samples](Sample).
    pub fn parts(&self) -> u64 {
        self.sample.as_ref().map_or(1, |sample| sample.parts)
    }

    /// The supply of `item` in parts.
    pub fn stock(&self, item: Item) -> Supply {
        match self.supplies[item] {
            Supply::Copies(copies) => Supply::Copies(copies.saturating_mul(self.parts())),
            unlimited => unlimited,
        }
    }

    /// Whether `term` differs anywhere from the paper's market.
    pub fn has(&self, term: Term) -> bool {
        match term {
            Term::Supply => self.supplies.values().iter().any(|&supply| supply != Supply::ONE),
            Term::Cost => self.costs.values().iter().any(|cost| cost.is_positive()),
            Term::Budget => self.budgets.values().iter().any(Option::is_some),
            Term::Count => self.parts() > 1 || self.has_groups(),
        }
    }

    /// Whether some row has a count above 1, be it of buyers or of their parts.
    pub fn has_groups(&self) -> bool {
        self.counts.values().iter().any(|&count| count != 1)
    }

    /// The kinds of term that are present.
    pub fn present(&self) -> Vec<Term> {
        [Term::Supply, Term::Cost, Term::Budget, Term::Count]
            .into_iter()
            .filter(|&term| self.has(term))
            .collect()
    }

    /// Refuses, by name, every term that is present and not among those that `what` honours.
    pub fn refuse_all_but(&self, honoured: &[Term], what: &str) -> Result<(), Message> {
        let refused: Vec<&str> =
            self.present().into_iter().filter(|term| !honoured.contains(term)).map(Term::name).collect();
        let cure = match self.sample.is_some() && refused.contains(&Term::Count.name()) {
            _ if refused.is_empty() => return Ok(()),
            true => crate::message!("leave out {}, which gives the rows counts", named("population")),
            false => crate::message!(
                "give {}",
                set("ignore", List(refused.iter().map(|&term| term.into()).collect()))
            ),
        };
        Err(crate::message!(
            "{what} cannot honour the market's {}; to go on without, {}",
            refused.join(" and "),
            cure
        ))
    }

    /// Whether it has a term that only frozen prices can honour.
    pub fn needs_frozen_prices(&self) -> bool {
        self.has(Term::Supply) || self.has(Term::Budget) || self.has(Term::Count)
    }

    /// The most that `buyer` can pay for one copy that is worth `value` to him.
    #[inline]
    pub fn affordable(&self, buyer: Buyer, value: Money) -> Money {
        self.budgets[buyer].map_or(value, |budget| budget.min(value))
    }

    /// Whether a range for `item` ends at a price that its buyer refused.
    #[inline]
    pub fn is_refused(&self, item: Item, [low, high]: [Money; 2]) -> bool {
        low < high && high <= self.refused_up_to[item]
    }

    /// Every cost and budget.
    pub fn amounts(&self) -> impl Iterator<Item = Money> + Clone {
        self.costs.values().iter().chain(self.budgets.values().iter().flatten()).copied()
    }

    /// The same terms in other ticks.
    pub(crate) fn rescaled(&self, rescale: impl Fn(Money) -> Money) -> Self {
        Self {
            costs: self.costs.values().iter().copied().map(&rescale).collect(),
            refused_up_to: self.refused_up_to.values().iter().copied().map(&rescale).collect(),
            budgets: self.budgets.values().iter().map(|budget| budget.map(&rescale)).collect(),
            tolerance: rescale(self.tolerance),
            ..self.clone()
        }
    }
}
