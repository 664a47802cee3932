//! Builds a market from named valuations, and refuses what cannot be one.

use std::collections::hash_map;
use std::fmt::Display;

use foldhash::HashMap;

use crate::decimal::Decimal;
use crate::entries::{Entries, Entry};
use crate::error::MarketError;
use crate::index::{Buyer, Id, Item, PerBuyer};
use crate::limits::{self, check_size};
use crate::market::{Market, Valuations};
use crate::money::Money;
use crate::nanos::Nanos;
use crate::terms::{Supply, Terms};

#[derive(Clone, Debug, Default)]
struct Names {
    list: Vec<String>,
    positions: HashMap<String, usize>,
    /// The position last asked for, and the one that is likely to come next.
    last: usize,
    next: usize,
}

impl Names {
    fn position(&mut self, name: &str) -> usize {
        // A list mostly repeats a name, or goes through the names in their order.
        let is_next = self.list.get(self.next).is_some_and(|next| next == name);
        let position =
            if is_next { self.next } else { self.positions.get(name).copied().unwrap_or(self.list.len()) };
        if position == self.list.len() {
            self.positions.insert(name.to_owned(), position);
            self.list.push(name.to_owned());
        }
        (self.last, self.next) = (position, position + usize::from(position != self.last));
        position
    }
}

/// Collects valuations by name. A pair that is not given is worth 0, and a demand and a count are 1.
///
/// Amounts are whole numbers or [`Decimal`]s. The first fault is reported by [`build`](Self::build).
#[derive(Clone, Debug, Default)]
pub struct MarketBuilder {
    buyers: Names,
    items: Names,
    scenarios: Names,
    demands: HashMap<Buyer, usize>,
    budgets: HashMap<Buyer, Nanos>,
    /// Counts or, with a population, any weights.
    weights: HashMap<Buyer, Nanos>,
    population: Option<u64>,
    /// How many people answered in a row, where its weight does not say so.
    answers: HashMap<Buyer, u64>,
    supplies: HashMap<Item, Supply>,
    costs: HashMap<Item, Nanos>,
    entries: Entries,
    has_plain_entries: bool,
    fault: Option<MarketError>,
}

impl Market {
    /// Starts an empty market.
    pub fn builder() -> MarketBuilder {
        MarketBuilder::default()
    }
}

impl MarketBuilder {
    /// `buyer` values `item` at exactly `value`.
    #[must_use]
    pub fn value(self, buyer: &str, item: &str, value: impl Into<Decimal>) -> Self {
        let value = value.into();
        self.interval(buyer, item, value, value)
    }

    /// `buyer` values `item` somewhere from `low` to `high`.
    #[must_use]
    pub fn interval(
        mut self,
        buyer: &str,
        item: &str,
        low: impl Into<Decimal>,
        high: impl Into<Decimal>,
    ) -> Self {
        self.has_plain_entries = true;
        self.attempt(|builder| builder.add_named(0, buyer, item, [low.into(), high.into()]))
    }

    /// In `scenario`, `buyer` values `item` at `value`.
    #[must_use]
    pub fn scenario_value(self, scenario: &str, buyer: &str, item: &str, value: impl Into<Decimal>) -> Self {
        self.attempt(|builder| {
            let scenario = builder.scenario(scenario)?;
            builder.add_named(scenario, buyer, item, [value.into(); 2])
        })
    }

    /// `buyer` wants at most `demand` items. With a demand of 0 he is no buyer.
    #[must_use]
    pub fn demand(self, buyer: &str, demand: usize) -> Self {
        self.attempt(|builder| builder.buyer(buyer).and_then(|buyer| builder.set_demand(buyer, demand)))
    }

    /// `buyer` pays at most `budget` in all.
    #[must_use]
    pub fn budget(self, buyer: &str, budget: impl Into<Decimal>) -> Self {
        self.attempt(|builder| {
            let buyer = builder.buyer(buyer)?;
            builder.set_budget(buyer, Nanos::new(budget.into())?)
        })
    }

    /// `buyer` stands for `count` separate buyers with the same ranges and terms, each with true values of their own.
    /// Under a [`population`](Self::population), whole counts say how many people answered so. If any is not whole, they are
    /// weights or shares, and each row is one answer.
    #[must_use]
    pub fn count(self, buyer: &str, count: impl Into<Decimal>) -> Self {
        self.attempt(|builder| {
            let buyer = builder.buyer(buyer)?;
            builder.set_count(buyer, Nanos::new(count.into())?)
        })
    }

    /// The buyers are a sample of this many, to which their counts are scaled, as by [`Market::with_population`].
    #[must_use]
    pub fn population(self, population: u64) -> Self {
        Self { population: Some(population), ..self }
    }

    /// There are `supply` identical copies of `item`, instead of one.
    #[must_use]
    pub fn supply(self, item: &str, supply: impl Into<Supply>) -> Self {
        self.attempt(|builder| builder.item(item).and_then(|item| builder.set_supply(item, supply.into())))
    }

    /// Each copy of `item` costs the seller `cost`, and none sells for less.
    #[must_use]
    pub fn cost(self, item: &str, cost: impl Into<Decimal>) -> Self {
        self.attempt(|builder| {
            let item = builder.item(item)?;
            builder.set_cost(item, Nanos::new(cost.into())?)
        })
    }

    /// Finishes the market.
    ///
    /// # Errors
    /// If it is empty or past the [`limits`], a value is negative, a low is above its high, a count is not whole, or a
    /// pair, a demand or a term was given twice differently.
    pub fn build(mut self) -> Result<Market, MarketError> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        if self.entries.count() == 0 {
            return Err(MarketError::new(
                "the market is empty; give at least one buyer's value for one item",
            ));
        }
        if self.has_plain_entries && !self.scenarios.list.is_empty() {
            return Err(MarketError::new(
                "some values belong to a scenario and some do not; give every value a scenario, or none",
            ));
        }
        for &term in self.costs.values().chain(self.budgets.values()) {
            self.entries.admit(term);
        }
        let decimals = self.entries.decimals()?;
        let tabled = self.entries.take_tables(self.buyers.list.len(), self.items.list.len());
        let valuations = tabled.map_or_else(|| self.valuations(), Ok)?;
        let weight = |buyer: Buyer| self.weights.get(&buyer).copied().unwrap_or(Nanos::ONE);
        let weights = Buyer::all(self.buyers.list.len()).map(weight).collect();
        let sample = self.population.map(|population| (population, self.answers_of(&weights)));
        let market = Market {
            terms: self.terms(),
            demands: Buyer::all(self.buyers.list.len())
                .map(|buyer| self.demands.remove(&buyer).unwrap_or(1))
                .collect(),
            buyers: self.buyers.list.into(),
            items: self.items.list.into(),
            scenarios: self.scenarios.list,
            decimals,
            valuations,
        };
        market.counted(&weights, sample)
    }

    fn answers_of(&self, weights: &PerBuyer<Nanos>) -> PerBuyer<u64> {
        let people: Option<PerBuyer<u64>> =
            weights.values().iter().map(|weight| Some(weight.value().units_at(0)? as u64)).collect();
        let mut answers = people.unwrap_or_else(|| PerBuyer::filled(weights.count(), 1));
        for (&buyer, &given) in &self.answers {
            answers[buyer] = given;
        }
        answers
    }

    fn attempt(mut self, step: impl FnOnce(&mut Self) -> Result<(), MarketError>) -> Self {
        if self.fault.is_none() {
            self.fault = step(&mut self).err();
        }
        self
    }

    fn add_named(
        &mut self,
        scenario: u32,
        buyer: &str,
        item: &str,
        [low, high]: [Decimal; 2],
    ) -> Result<(), MarketError> {
        let pair = (self.buyer(buyer)?, self.item(item)?);
        let added = Nanos::new(low)
            .and_then(|low| self.add(Entry { scenario, pair, ends: [low, Nanos::new(high)?], origin: 0 }));
        added.map_err(|fault| MarketError::new(format!("buyer `{buyer}`, item `{item}`: {fault}")))
    }

    fn terms(&self) -> Terms {
        let items = || Item::all(self.items.list.len());
        let ticks = |amount: &Nanos| self.entries.in_ticks(*amount);
        Terms {
            supplies: items().map(|item| self.supplies.get(&item).copied().unwrap_or(Supply::ONE)).collect(),
            costs: items().map(|item| self.costs.get(&item).map_or(Money::ZERO, ticks)).collect(),
            budgets: Buyer::all(self.buyers.list.len())
                .map(|buyer| self.budgets.get(&buyer).map(ticks))
                .collect(),
            ..Terms::none(self.buyers.list.len(), self.items.list.len())
        }
    }

    fn valuations(&self) -> Result<Valuations, MarketError> {
        let (buyers, items) = (&self.buyers.list, &self.items.list);
        self.entries.valuations(buyers.len(), items.len(), self.scenarios.list.len()).map_err(
            |[first, second]| {
                let (buyer, item) = (&buyers[first.pair.0.index()], &items[first.pair.1.index()]);
                let message =
                    format!("buyer `{buyer}` values item `{item}` twice, differently; keep one of the two");
                MarketError::new(message).between(first.origin, second.origin)
            },
        )
    }

    fn check_size(&self) -> Result<(), MarketError> {
        check_size(self.buyers.list.len(), self.items.list.len(), self.scenarios.list.len())
    }
}

/// Step-by-step building for file readers, which must tie each fault to its place.
#[doc(hidden)]
impl MarketBuilder {
    pub fn buyer(&mut self, name: &str) -> Result<Buyer, MarketError> {
        let buyer = Buyer::at(self.buyers.position(name));
        self.check_size().map(|()| buyer)
    }

    pub fn item(&mut self, name: &str) -> Result<Item, MarketError> {
        let item = Item::at(self.items.position(name));
        self.check_size().map(|()| item)
    }

    pub fn scenario(&mut self, name: &str) -> Result<u32, MarketError> {
        let scenario = self.scenarios.position(name) as u32;
        self.check_size().map(|()| scenario)
    }

    pub fn set_demand(&mut self, buyer: Buyer, demand: usize) -> Result<(), MarketError> {
        let name = &self.buyers.list[buyer.index()];
        if demand > limits::SIDE {
            return Err(MarketError::new(format!(
                "buyer `{name}` has demand {demand}; give a whole number from 0 to {}",
                limits::SIDE
            )));
        }
        set_once(self.demands.entry(buyer), demand, ["buyer", name, "demand"])
    }

    pub fn set_budget(&mut self, buyer: Buyer, budget: Nanos) -> Result<(), MarketError> {
        set_once(self.budgets.entry(buyer), budget, ["buyer", &self.buyers.list[buyer.index()], "budget"])
    }

    pub fn set_count(&mut self, buyer: Buyer, count: Nanos) -> Result<(), MarketError> {
        set_once(self.weights.entry(buyer), count, ["buyer", &self.buyers.list[buyer.index()], "count"])
    }

    pub fn set_answers(&mut self, buyer: Buyer, answers: u64) -> Result<(), MarketError> {
        let name = &self.buyers.list[buyer.index()];
        if answers == 0 {
            return Err(MarketError::new(format!("buyer `{name}` has no answers; give 1 or more")));
        }
        set_once(self.answers.entry(buyer), answers, ["buyer", name, "number of answers"])
    }

    /// Gives him a count of 0, whatever he had.
    pub fn leave_out(&mut self, buyer: Buyer) {
        self.weights.insert(buyer, Nanos::default());
    }

    pub fn buyer_names(&self) -> &[String] {
        &self.buyers.list
    }

    pub fn item_names(&self) -> &[String] {
        &self.items.list
    }

    pub fn set_supply(&mut self, item: Item, supply: Supply) -> Result<(), MarketError> {
        set_once(self.supplies.entry(item), supply, ["item", &self.items.list[item.index()], "supply"])
    }

    pub fn set_cost(&mut self, item: Item, cost: Nanos) -> Result<(), MarketError> {
        set_once(self.costs.entry(item), cost, ["item", &self.items.list[item.index()], "cost"])
    }

    /// Takes over the demands and terms of `market` that are its own: not those of 1, of 0 or of `default_supply`.
    #[must_use]
    pub fn with_terms_of(mut self, market: &Market, default_supply: Supply) -> Self {
        let terms = market.terms();
        if market.is_sample() {
            self = self.population(market.population());
        }
        for (buyer, name) in market.buyers().iter() {
            if let Some(sample) = &terms.sample {
                self = self.count(name, Decimal::new(sample.weights[buyer] as i128, limits::DECIMALS));
                self = self.attempt(|builder| {
                    builder.buyer(name).and_then(|row| builder.set_answers(row, sample.answers[buyer]))
                });
            } else if terms.counts[buyer] != 1 {
                self = self.count(name, Decimal::new(terms.counts[buyer].into(), 0));
            }
            if market.demands()[buyer] != 1 {
                self = self.demand(name, market.demands()[buyer]);
            }
            if let Some(budget) = terms.budgets[buyer] {
                self = self.budget(name, market.amount(budget.wide()));
            }
        }
        for (item, name) in market.items().iter() {
            if terms.supplies[item] != default_supply {
                self = self.supply(name, terms.supplies[item]);
            }
            if terms.costs[item].is_positive() {
                self = self.cost(name, market.amount(terms.costs[item].wide()));
            }
        }
        self
    }

    /// Gives `supply` to every item so far that has none of its own.
    pub fn fill_supplies(&mut self, supply: Supply) {
        for item in Item::all(self.items.list.len()) {
            self.supplies.entry(item).or_insert(supply);
        }
    }

    /// In place of `add`, and far quicker: the low or the known value of every pair, from its row and column, and
    /// in a second call the high. The error has the row and the column.
    pub fn add_table(
        &mut self,
        amount: impl Fn(usize, usize) -> Result<Nanos, String>,
    ) -> Result<(), ([usize; 2], String)> {
        let (rows, columns) = (self.buyers.list.len(), self.items.list.len());
        let places = (0..columns).flat_map(|column| (0..rows).map(move |row| (row, column)));
        let amounts = places.map(|(row, column)| amount(row, column).map_err(|fault| ([row, column], fault)));
        self.entries.push_table(amounts, rows * columns)?;
        // Amounts with too many digits have overflowed, and `build` refuses them.
        match self.entries.first_crossing().zip(self.entries.decimals().ok()) {
            Some(((place, ends), decimals)) => {
                let [low, high] = ends.map(|end| Decimal::new(end.wide(), decimals));
                Err(([place % rows, place / rows], crossing(low, high)))
            }
            None => Ok(()),
        }
    }

    #[inline]
    pub fn add(&mut self, entry: Entry) -> Result<(), MarketError> {
        let [low, high] = entry.ends;
        if low > high {
            return Err(MarketError::new(crossing(low, high)));
        }
        if self.entries.count() >= 2 * limits::VALUATIONS {
            return Err(MarketError::new("the market repeats too many valuations; list each pair once"));
        }
        self.entries.push(entry);
        Ok(())
    }
}

fn crossing(low: impl Display, high: impl Display) -> String {
    format!("low {low} is above high {high}; swap or correct them")
}

/// A demand or a term may be repeated, as on every row of a list, but never differently.
fn set_once<K, V: Copy + PartialEq + Display>(
    slot: hash_map::Entry<K, V>,
    value: V,
    [owner, name, term]: [&str; 3],
) -> Result<(), MarketError> {
    match *slot.or_insert(value) {
        before if before == value => Ok(()),
        before => Err(MarketError::new(format!(
            "{owner} `{name}` has {term} {value} here and {before} earlier; give one {term} per {owner}"
        ))),
    }
}
