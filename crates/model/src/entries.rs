//! The valuations of a market under construction, in the coarsest tick that holds them all.

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use crate::error::MarketError;
use crate::index::{Buyer, Item};
use crate::limits::{self, check_ticks};
use crate::market::Valuations;
use crate::matrix::Matrix;
use crate::money::Money;
use crate::nanos::Nanos;

/// One valuation, by position.
#[derive(Clone, Copy, Debug)]
pub struct Entry<Amount = Nanos> {
    /// The position of its scenario; 0 where there are none.
    pub scenario: u32,
    /// Whose valuation it is, and of what.
    pub pair: (Buyer, Item),
    /// The low and the high end.
    pub ends: [Amount; 2],
    /// Where it came from, such as a line number, for [`MarketError::origins`].
    pub origin: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Entries {
    list: Vec<Entry<Money>>,
    /// In place of the list: the lows of all pairs, item by item, and then any highs.
    tables: Vec<Vec<Money>>,
    /// The size of a tick, in nanos.
    tick: u64,
    greatest: Nanos,
}

impl Default for Entries {
    fn default() -> Self {
        let tick = 10u64.pow(limits::DECIMALS);
        Self { list: Vec::new(), tables: Vec::new(), tick, greatest: Nanos::default() }
    }
}

impl Entries {
    pub fn count(&self) -> usize {
        self.list.len() + self.tables.first().map_or(0, Vec::len)
    }

    #[inline]
    pub fn push(&mut self, Entry { scenario, pair, ends, origin }: Entry) {
        ends.into_iter().for_each(|end| self.admit(end));
        self.list.push(Entry { scenario, pair, ends: ends.map(|end| self.in_ticks(end)), origin });
    }

    /// Adds the lows of all pairs, item by item, or after those their highs.
    pub fn push_table<E>(
        &mut self,
        amounts: impl Iterator<Item = Result<Nanos, E>>,
        count: usize,
    ) -> Result<(), E> {
        let table = self.tables.len();
        self.tables.push(Vec::with_capacity(count));
        for amount in amounts {
            let amount = amount?;
            self.admit(amount);
            let ticks = self.in_ticks(amount);
            self.tables[table].push(ticks);
        }
        Ok(())
    }

    /// The first place in the tables at which the low is above the high, with the two.
    pub fn first_crossing(&self) -> Option<(usize, [Money; 2])> {
        let ends = self.tables.first()?.iter().zip(self.tables.get(1)?).map(|(&low, &high)| [low, high]);
        ends.enumerate().find(|(_, [low, high])| low > high)
    }

    /// The matrices of the tables, if there are any.
    pub fn take_tables(&mut self, buyers: usize, items: usize) -> Option<Valuations> {
        let mut matrices =
            std::mem::take(&mut self.tables).into_iter().map(|cells| Matrix::of_cells(buyers, items, cells));
        let (low, high) = (matrices.next()?, matrices.next());
        let valued = || high.as_ref().unwrap_or(&low).positive_pairs();
        let listed = Matrix::zeros_for(buyers, items, valued());
        if listed.is_sparse() {
            let [low, high] = [&low, high.as_ref().unwrap_or(&low)].map(|full| {
                let mut matrix = listed.clone();
                valued().for_each(|pair| matrix[pair] = full[pair]);
                matrix
            });
            return Some(Valuations::intervals(low, high));
        }
        Some(match high {
            Some(high) => Valuations::intervals(low, high),
            None => Valuations::known(low),
        })
    }

    /// Makes the tick fine enough for `amount`. What overflows on the way is refused by [`Self::decimals`].
    #[inline]
    pub fn admit(&mut self, amount: Nanos) {
        self.greatest = self.greatest.max(amount);
        while amount.divided_by(self.tick).1 != 0 {
            self.tick /= 10;
            for entry in &mut self.list {
                entry.ends = entry.ends.map(|end| Money(end.0.saturating_mul(10)));
            }
            for amount in self.tables.iter_mut().flatten() {
                *amount = Money(amount.0.saturating_mul(10));
            }
        }
    }

    #[inline]
    pub fn in_ticks(&self, amount: Nanos) -> Money {
        Money(amount.divided_by(self.tick).0 as i64)
    }

    /// The fewest decimals that hold every amount, unless the greatest is then too long.
    pub fn decimals(&self) -> Result<u32, MarketError> {
        let decimals = limits::DECIMALS - self.tick.ilog10();
        check_ticks(self.greatest.divided_by(self.tick).0, decimals).map(|()| decimals)
    }

    /// The matrices, or else the first entry that differs from an earlier one for its pair, after that earlier one.
    pub fn valuations(
        &self,
        buyers: usize,
        items: usize,
        scenarios: usize,
    ) -> Result<Valuations, [Entry<Money>; 2]> {
        let is_valued = |entry: &&Entry<Money>| entry.ends[1].is_positive();
        // The pairs of a set's later scenarios mostly repeat those of the first.
        let mut seen = HashSet::new();
        let pairs = self
            .list
            .iter()
            .filter(is_valued)
            .map(|entry| entry.pair)
            .filter(|&pair| scenarios == 0 || seen.insert(pair));
        let mut matrices =
            vec![Matrix::zeros_for(buyers, items, pairs); if scenarios == 0 { 2 } else { scenarios }];
        // The matrices that hold an entry's low and its high.
        let places =
            |entry: &Entry<Money>| if scenarios == 0 { [0, 1] } else { [entry.scenario as usize; 2] };
        // Pairs worth nothing come last. A pair that is given twice then always meets a positive high.
        let mut has_repeats = false;
        for entry in self.list.iter().filter(is_valued) {
            let [low, high] = places(entry);
            has_repeats |= std::mem::replace(&mut matrices[high][entry.pair], entry.ends[1]).is_positive();
            matrices[low][entry.pair] = entry.ends[0];
        }
        for entry in self.list.iter().filter(|entry| !is_valued(entry)) {
            has_repeats |= matrices[places(entry)[1]][entry.pair].is_positive();
        }
        if has_repeats {
            self.refuse_differing_repeats()?;
        }
        if scenarios > 0 {
            return Ok(Valuations::scenario_set(matrices));
        }
        let high = matrices.remove(1);
        Ok(Valuations::intervals(matrices.remove(0), high))
    }

    fn refuse_differing_repeats(&self) -> Result<(), [Entry<Money>; 2]> {
        let mut firsts = HashMap::new();
        for entry in &self.list {
            let first = *firsts.entry((entry.scenario, entry.pair)).or_insert(entry);
            if first.ends != entry.ends {
                return Err([*first, *entry]);
            }
        }
        Ok(())
    }
}
