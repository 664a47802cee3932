//! Builds a market from named valuations, and refuses what cannot be one.

use std::collections::{HashMap, HashSet, hash_map};
use std::fmt::{self, Display};

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::index::{Buyer, Id, Item};
use crate::limits;
use crate::limits::{check_size, check_ticks};
use crate::market::{Market, Valuations};
use crate::matrix::Matrix;
use crate::money::Money;
use crate::terms::{Supply, Terms};

/// A valuation within the limits, in units of the finest decimal allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Nanos(i128);

impl Nanos {
    /// Checks `value` against the limits.
    pub fn new(value: Decimal) -> Result<Self, MarketError> {
        const MOST: i128 = limits::VALUE as i128 * 10i128.pow(limits::DECIMALS);
        let fault = match value.units_at(limits::DECIMALS) {
            Some(units @ 0..=MOST) => return Ok(Self(units)),
            _ if value < Decimal::ZERO => "is negative; amounts start at 0".to_owned(),
            _ if value.decimals() > limits::DECIMALS => {
                format!("has more than {} decimals; round it", limits::DECIMALS)
            }
            _ => format!("is above the limit of {}; use a larger unit", limits::VALUE),
        };
        Err(MarketError::new(format!("{value} {fault}")))
    }

    /// The valuation as a number.
    pub fn value(self) -> Decimal {
        Decimal::new(self.0, limits::DECIMALS)
    }

    fn in_ticks(self, tick: i128) -> Money {
        Money((self.0 / tick) as i64)
    }
}

impl Display for Nanos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}

/// One valuation, by position.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The position of its scenario; 0 where there are none.
    pub scenario: u32,
    /// Whose valuation it is, and of what.
    pub pair: (Buyer, Item),
    /// The low and the high end.
    pub ends: [Nanos; 2],
    /// Where it came from, such as a line number, for [`MarketError::origins`].
    pub origin: u32,
}

#[derive(Clone, Debug, Default)]
struct Names {
    list: Vec<String>,
    positions: HashMap<String, usize>,
}

impl Names {
    fn position(&mut self, name: &str) -> usize {
        if let Some(&position) = self.positions.get(name) {
            return position;
        }
        self.positions.insert(name.to_owned(), self.list.len());
        self.list.push(name.to_owned());
        self.list.len() - 1
    }
}

/// Collects valuations by name. A pair that is not given is worth 0, and a demand is 1.
///
/// Amounts are whole numbers or [`Decimal`]s. The first fault is reported by [`build`](Self::build).
#[derive(Clone, Debug, Default)]
pub struct MarketBuilder {
    buyers: Names,
    items: Names,
    scenarios: Names,
    demands: HashMap<Buyer, usize>,
    budgets: HashMap<Buyer, Nanos>,
    supplies: HashMap<Item, Supply>,
    costs: HashMap<Item, Nanos>,
    entries: Vec<Entry>,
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

    /// `buyer` wants at most `demand` items.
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
    /// If it is empty or past the [`limits`], a value is negative, a low is above its high, or a
    /// pair, a demand or a term was given twice differently.
    pub fn build(mut self) -> Result<Market, MarketError> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        if self.entries.is_empty() {
            return Err(MarketError::new(
                "the market is empty; give at least one buyer's value for one item",
            ));
        }
        if self.has_plain_entries && !self.scenarios.list.is_empty() {
            return Err(MarketError::new(
                "some values belong to a scenario and some do not; give every value a scenario, or none",
            ));
        }
        let (decimals, tick) = self.tick()?;
        let valuations = self.valuations(tick)?;
        Ok(Market {
            terms: self.terms(tick),
            demands: Buyer::all(self.buyers.list.len())
                .map(|buyer| self.demands.remove(&buyer).unwrap_or(1))
                .collect(),
            buyers: self.buyers.list.into(),
            items: self.items.list.into(),
            scenarios: self.scenarios.list,
            decimals,
            valuations,
        })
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

    /// The fewest decimals that hold every amount, and the size of that tick.
    fn tick(&self) -> Result<(u32, i128), MarketError> {
        let (mut decimals, mut tick, mut greatest) = (0, 10i128.pow(limits::DECIMALS), 0);
        let terms = self.costs.values().chain(self.budgets.values()).copied();
        for Nanos(units) in self.entries.iter().flat_map(|entry| entry.ends).chain(terms) {
            while units % tick != 0 {
                tick /= 10;
                decimals += 1;
            }
            greatest = greatest.max(units);
        }
        check_ticks(greatest / tick, decimals)?;
        Ok((decimals, tick))
    }

    fn terms(&self, tick: i128) -> Terms {
        let items = || Item::all(self.items.list.len());
        let ticks = |amount: &Nanos| amount.in_ticks(tick);
        Terms {
            tolerance: Money::ZERO,
            supplies: items().map(|item| self.supplies.get(&item).copied().unwrap_or(Supply::ONE)).collect(),
            costs: items().map(|item| self.costs.get(&item).map_or(Money::ZERO, ticks)).collect(),
            budgets: Buyer::all(self.buyers.list.len())
                .map(|buyer| self.budgets.get(&buyer).map(ticks))
                .collect(),
        }
    }

    fn valuations(&self, tick: i128) -> Result<Valuations, MarketError> {
        let (buyers, items, scenarios) =
            (self.buyers.list.len(), self.items.list.len(), self.scenarios.list.len());
        let valued = || self.entries.iter().filter(|entry| entry.ends[1] > Nanos::default());
        // The pairs of a set's later scenarios mostly repeat those of the first.
        let mut seen = HashSet::new();
        let pairs = valued().map(|entry| entry.pair).filter(|&pair| scenarios == 0 || seen.insert(pair));
        let mut matrices =
            vec![Matrix::zeros_for(buyers, items, pairs); if scenarios == 0 { 2 } else { scenarios }];
        // The matrices that hold an entry's low and its high.
        let places = |entry: &Entry| if scenarios == 0 { [0, 1] } else { [entry.scenario as usize; 2] };
        for entry in valued() {
            for (place, end) in places(entry).into_iter().zip(entry.ends) {
                matrices[place][entry.pair] = end.in_ticks(tick);
            }
        }
        // Of two entries that differ on one pair, at least one is not what the matrices now hold.
        let is_held = |entry: &Entry| {
            places(entry).map(|place| matrices[place][entry.pair].wide() * tick)
                == entry.ends.map(|end| end.0)
        };
        if !self.entries.iter().all(is_held) {
            self.refuse_repeats()?;
        }
        if scenarios > 0 {
            return Ok(Valuations::scenario_set(matrices));
        }
        let high = matrices.remove(1);
        Ok(Valuations::intervals(matrices.remove(0), high))
    }

    /// Names the first entry that differs from an earlier one for its pair.
    fn refuse_repeats(&self) -> Result<(), MarketError> {
        let mut firsts = HashMap::new();
        for entry in &self.entries {
            let first = *firsts.entry((entry.scenario, entry.pair)).or_insert(entry);
            if first.ends != entry.ends {
                let (buyer, item) = entry.pair;
                let (buyer, item) = (&self.buyers.list[buyer.index()], &self.items.list[item.index()]);
                let message =
                    format!("buyer `{buyer}` values item `{item}` twice, differently; keep one of the two");
                return Err(MarketError::new(message).between(first.origin, entry.origin));
            }
        }
        Ok(())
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
        if !(1..=limits::SIDE).contains(&demand) {
            return Err(MarketError::new(format!(
                "buyer `{name}` has demand {demand}; give a whole number from 1 to {}",
                limits::SIDE
            )));
        }
        set_once(self.demands.entry(buyer), demand, ["buyer", name, "demand"])
    }

    pub fn set_budget(&mut self, buyer: Buyer, budget: Nanos) -> Result<(), MarketError> {
        set_once(self.budgets.entry(buyer), budget, ["buyer", &self.buyers.list[buyer.index()], "budget"])
    }

    pub fn set_supply(&mut self, item: Item, supply: Supply) -> Result<(), MarketError> {
        set_once(self.supplies.entry(item), supply, ["item", &self.items.list[item.index()], "supply"])
    }

    pub fn set_cost(&mut self, item: Item, cost: Nanos) -> Result<(), MarketError> {
        set_once(self.costs.entry(item), cost, ["item", &self.items.list[item.index()], "cost"])
    }

    /// Gives `supply` to every item so far that has none of its own.
    pub fn fill_supplies(&mut self, supply: Supply) {
        for item in Item::all(self.items.list.len()) {
            self.supplies.entry(item).or_insert(supply);
        }
    }

    pub fn add(&mut self, entry: Entry) -> Result<(), MarketError> {
        let [low, high] = entry.ends;
        if low > high {
            return Err(MarketError::new(format!("low {low} is above high {high}; swap or correct them")));
        }
        if self.entries.len() >= 2 * limits::VALUATIONS {
            return Err(MarketError::new("the market repeats too many valuations; list each pair once"));
        }
        self.entries.push(entry);
        Ok(())
    }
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
