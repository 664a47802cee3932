//! A market: named buyers and items, demands, and what is known of the valuations.

use std::borrow::Cow;
use std::sync::Arc;

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::index::{Buyer, Id, Item, PerBuyer, PerItem};
use crate::limits::{self, check_sums, check_ticks};
use crate::matrix::Matrix;
use crate::money::{Money, Score};
use crate::ratio::WelfareWeight;
use crate::terms::{Supply, Terms};

/// What can happen between the lows and the highs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uncertainty {
    /// Nothing: they are equal.
    None,
    /// Anything.
    Intervals,
    /// One of several different scenarios.
    Scenarios,
}

/// What the seller knows of the valuations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Valuations {
    /// Their kind.
    pub uncertainty: Uncertainty,
    /// The least valuation of each pair.
    pub low: Arc<Matrix>,
    /// The greatest valuation of each pair.
    pub high: Arc<Matrix>,
    /// The scenarios of a scenario set. Where there is none, anything from `low` to `high` can happen.
    pub scenarios: Arc<[Arc<Matrix>]>,
}

impl Valuations {
    /// Intervals; known valuations where the two ends are equal.
    pub fn intervals(low: Matrix, high: Matrix) -> Self {
        if low == high {
            return Self::known(low);
        }
        let (low, high) = (Arc::new(low), Arc::new(high));
        Self { uncertainty: Uncertainty::Intervals, low, high, scenarios: Arc::new([]) }
    }

    /// Known valuations.
    pub fn known(values: Matrix) -> Self {
        let values = Arc::new(values);
        Self { uncertainty: Uncertainty::None, low: values.clone(), high: values, scenarios: Arc::new([]) }
    }

    /// A set of at least one scenario.
    pub fn scenario_set(scenarios: Vec<Matrix>) -> Self {
        let hull = |pick: fn(Money, Money) -> Money| {
            scenarios[1..].iter().fold(scenarios[0].clone(), |hull, next| hull.zip(next, pick))
        };
        let hull = Self::intervals(hull(Money::min), hull(Money::max));
        let uncertainty =
            if hull.uncertainty == Uncertainty::None { Uncertainty::None } else { Uncertainty::Scenarios };
        Self { uncertainty, scenarios: scenarios.into_iter().map(Arc::new).collect(), ..hull }
    }

    /// Valuations of the same kind, with `change` made to each matrix.
    pub fn map(&self, change: impl Fn(&Matrix) -> Matrix) -> Self {
        if self.scenarios.is_empty() {
            return Self::intervals(change(&self.low), change(&self.high));
        }
        Self::scenario_set(self.scenarios.iter().map(|values| change(values)).collect())
    }
}

/// Buyers, items, demands, terms and valuations. A valuation is known, an interval, or given by scenario.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Market {
    pub(crate) buyers: PerBuyer<String>,
    pub(crate) items: PerItem<String>,
    pub(crate) scenarios: Vec<String>,
    pub(crate) demands: PerBuyer<usize>,
    pub(crate) decimals: u32,
    pub(crate) valuations: Valuations,
    pub(crate) terms: Terms,
}

impl Market {
    /// The buyers' names, in the order listed.
    pub fn buyer_names(&self) -> &[String] {
        self.buyers.values()
    }

    /// The items' names, in the order listed.
    pub fn item_names(&self) -> &[String] {
        self.items.values()
    }

    /// The scenarios' names; empty unless this is a scenario set.
    pub fn scenario_names(&self) -> &[String] {
        &self.scenarios
    }

    /// Whether the valuations are given scenario by scenario.
    pub fn is_scenario_set(&self) -> bool {
        !self.scenarios.is_empty()
    }

    /// Whether every valuation is known exactly.
    pub fn is_known(&self) -> bool {
        self.valuations.uncertainty == Uncertainty::None
    }

    /// How many buyers the rows stand for: the sum of their counts, or the population that they are a sample of.
    pub fn population(&self) -> u64 {
        match &self.terms.sample {
            Some(sample) => sample.population,
            None => self.terms.counts.values().iter().sum(),
        }
    }

    /// Whether the rows are a sample of that population, and not the buyers themselves.
    pub fn is_sample(&self) -> bool {
        self.terms.sample.is_some()
    }
}

/// The view in ticks, for the other crates of the workspace.
#[doc(hidden)]
impl Market {
    pub fn buyers(&self) -> &PerBuyer<String> {
        &self.buyers
    }

    pub fn items(&self) -> &PerItem<String> {
        &self.items
    }

    pub fn demands(&self) -> &PerBuyer<usize> {
        &self.demands
    }

    pub fn valuations(&self) -> &Valuations {
        &self.valuations
    }

    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The copies that each row's buyers want together: its count x its demand.
    pub fn total_demands(&self) -> PerBuyer<u64> {
        self.demands.iter().map(|(buyer, &demand)| demand as u64 * self.terms.counts[buyer]).collect()
    }

    /// The copies of each item, but no more than all buyers together demand.
    pub fn capacities(&self) -> PerItem<u64> {
        let demand: u64 = self.total_demands().values().iter().sum();
        let capacity = |item: Item| {
            if let Supply::Copies(copies) = self.terms.stock(item) { copies.min(demand) } else { demand }
        };
        Item::all(self.items.count()).map(capacity).collect()
    }

    /// Whether some buyer's budget must cover several copies.
    pub fn has_shared_budget(&self) -> bool {
        self.demands.iter().any(|(buyer, &demand)| demand > 1 && self.terms.budgets[buyer].is_some())
    }

    /// The same market with this `supply` of every item.
    pub fn with_supply(mut self, supply: Supply) -> Self {
        self.terms.supplies.values_mut().fill(supply);
        self
    }

    /// The same market under other terms, which are in its ticks.
    pub fn with_terms(self, terms: Terms) -> Self {
        Self { terms, ..self }
    }

    /// The same market where each item's ranges that end at or below this price end at a refusal.
    pub fn with_refusals(mut self, highest: impl Fn(&str) -> Option<Decimal>) -> Self {
        for (item, name) in self.items.iter() {
            let ticks = highest(name).and_then(|price| price.round(self.decimals).units_at(self.decimals));
            let greatest = self.valuations.high.greatest_of(item).wide();
            self.terms.refused_up_to[item] = Money(ticks.unwrap_or(0).min(greatest) as i64);
        }
        self
    }

    /// Those prices, for the items that have one.
    pub fn refusals(&self) -> impl Iterator<Item = (&String, Decimal)> {
        let refused = self.terms.refused_up_to.iter().filter(|(_, price)| price.is_positive());
        refused.map(|(item, price)| (&self.items[item], self.amount(price.wide())))
    }

    /// Refuses counts under which a sum could overflow.
    pub(crate) fn within_limits(self) -> Result<Self, MarketError> {
        let copies =
            self.demands.iter().map(|(buyer, &demand)| demand as u128 * u128::from(self.terms.counts[buyer]));
        check_sums(copies.sum(), || self.greatest_amount())?;
        Ok(self)
    }

    pub(crate) fn greatest_amount(&self) -> Money {
        self.terms.amounts().fold(self.valuations.high.greatest(), Money::max)
    }

    /// The same market in ticks of at least `decimals` decimals.
    pub fn with_decimals(&self, decimals: u32) -> Result<Cow<'_, Self>, MarketError> {
        if decimals <= self.decimals {
            return Ok(Cow::Borrowed(self));
        }
        let greatest = self.greatest_amount().max(Money::TICK);
        check_ticks(self.amount(greatest.wide()).units_at(decimals).unwrap_or(Score::MAX), decimals)?;
        let factor = 10i64.pow(decimals - self.decimals);
        let rescale = |amount: Money| Money(amount.0 * factor);
        let valuations = self.valuations.map(|values| values.map(rescale));
        Self { decimals, valuations, terms: self.terms.rescaled(rescale), ..self.clone() }
            .within_limits()
            .map(Cow::Owned)
    }

    /// The same market where envy up to `tolerance` does not count, in ticks that suit both.
    pub fn with_tolerance(&self, tolerance: Decimal) -> Result<Cow<'_, Self>, MarketError> {
        if tolerance < Decimal::ZERO || tolerance.decimals() > limits::DECIMALS {
            return Err(MarketError::new(format!(
                "the tolerated envy is {tolerance}; give an amount of 0 or more, with at most {} decimals",
                limits::DECIMALS
            )));
        }
        let mut market = self.with_decimals(tolerance.decimals())?;
        // Nobody can envy by more than the greatest valuation.
        let most = market.valuations.high.greatest();
        let ticks = Money(tolerance.units_at(market.decimals).unwrap_or(Score::MAX).min(most.wide()) as i64);
        if ticks != market.terms.tolerance {
            market.to_mut().terms.tolerance = ticks;
        }
        Ok(market)
    }

    /// The greatest amount of which every valuation and term is a multiple.
    pub fn grain(&self) -> Money {
        let valuations = &self.valuations;
        let matrices = [&valuations.low, &valuations.high].into_iter().chain(valuations.scenarios.iter());
        let amounts = matrices.flat_map(|matrix| matrix.amounts().iter().copied());
        Money::common_divisor(amounts.chain(self.terms.amounts()).chain([self.terms.tolerance]))
    }

    /// The decimals of one tick.
    pub fn decimals(&self) -> u32 {
        self.decimals
    }

    /// Every pair, buyer by buyer.
    pub fn pairs(&self) -> impl Iterator<Item = (Buyer, Item)> + use<> {
        let items = self.items.count();
        Buyer::all(self.buyers.count()).flat_map(move |buyer| Item::all(items).map(move |item| (buyer, item)))
    }

    /// The pairs that may be worth something, item by item.
    pub fn valued_pairs(&self) -> impl Iterator<Item = (Buyer, Item)> {
        self.valuations.high.positive_pairs()
    }

    /// Ticks in the unit of the input.
    pub fn amount(&self, ticks: Score) -> Decimal {
        Decimal::new(ticks, self.decimals)
    }

    /// The population's objective value in the unit of the input, rounded down.
    pub fn weighted_amount(&self, score: Score, weight: WelfareWeight) -> Decimal {
        Decimal::new(score.div_euclid(self.terms.parts().into()), self.decimals + weight.value().decimals())
    }

    /// The same buyers and items with other valuations. Scenarios are named `s1`, `s2` and so on.
    pub fn with_valuations(&self, valuations: Valuations) -> Self {
        Self { scenarios: numbered("s", valuations.scenarios.len()), valuations, ..self.clone() }
    }

    /// A market of whole-number valuations, with buyers `b1`, `b2`, ... and items `i1`, `i2`, ...
    pub fn numbered(demands: Vec<usize>, valuations: Valuations) -> Self {
        Self {
            buyers: numbered("b", demands.len()).into(),
            items: numbered("i", valuations.low.items()).into(),
            scenarios: numbered("s", valuations.scenarios.len()),
            terms: Terms::none(demands.len(), valuations.low.items()),
            demands: demands.into(),
            decimals: 0,
            valuations,
        }
    }
}

fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{prefix}{number}")).collect()
}
