//! The linear relaxation of a node: a matching of sales at given utilities, under envy rows.
//!
//! A column is a sale (i, k, u): buyer i gets item k and is left utility u. Besides one row per
//! buyer, item and cut, there are envy rows. Each has a buyer j, a level t > 0 and a source, which
//! is an item or a buyer of one item, so that a solution makes at most one of its sales:
//!
//! ```text
//! D_j x (sales of the source that j envies by t or more)  <=  sales to j that leave him t or more
//! ```
//!
//! Every solution obeys every such row, since envy of t needs j's whole demand at utility t. Where
//! the source is an item, its sale to j counts on neither side. There are far too many rows and
//! columns to list, so both are added as they are needed.

use std::ops::Range;

use robust_pricing_model::{Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem, Score};

use super::domain::Domain;
use crate::goal::Goal;
use crate::simplex::{Simplex, Solved, Variable, Warm};
use crate::stop::Stop;
use crate::tune::t;

/// Values of the relaxation below this count as zero.
pub(super) const NEGLIGIBLE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sale {
    pub buyer: Buyer,
    pub item: Item,
    pub utility: Money,
}

impl Sale {
    pub fn pair(self) -> (Buyer, Item) {
        (self.buyer, self.item)
    }

    /// How much `envier` envies this sale.
    pub fn envy(self, kernel: &Kernel, envier: Buyer) -> Money {
        self.utility + kernel.envy(self.pair(), envier)
    }

    /// How much envy of `source` this sale makes up for; none if it is a sale of the source itself.
    #[inline]
    pub fn comfort(self, kernel: &Kernel, source: Source) -> Option<Money> {
        match source {
            Source::Item(item) => {
                (item != self.item).then(|| self.utility + kernel.relief(self.pair(), item))
            }
            Source::Buyer(_) => Some(self.utility),
        }
    }
}

/// A set of sales of which a solution makes at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Item(Item),
    /// Only for a demand of one, and without relief, which depends on the item.
    Buyer(Buyer),
}

/// A list for each source.
pub(super) struct BySource<T> {
    items: PerItem<Vec<T>>,
    buyers: PerBuyer<Vec<T>>,
}

impl<T: Clone> BySource<T> {
    pub fn new(kernel: &Kernel) -> Self {
        Self {
            items: PerItem::filled(kernel.items(), Vec::new()),
            buyers: PerBuyer::filled(kernel.buyers(), Vec::new()),
        }
    }

    pub fn push(&mut self, source: Source, entry: T) {
        match source {
            Source::Item(item) => self.items[item].push(entry),
            Source::Buyer(buyer) => self.buyers[buyer].push(entry),
        }
    }

    /// The entries of the two sources that a pair's sales belong to.
    #[inline]
    pub fn of(&self, (buyer, item): (Buyer, Item)) -> impl Iterator<Item = &T> {
        self.items[item].iter().chain(&self.buyers[buyer])
    }
}

/// Names an envy row. Rows are kept in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Envy {
    pub buyer: Buyer,
    pub level: Money,
    pub source: Source,
}

/// A row or a column, with its state after the last solve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<K> {
    pub key: K,
    /// The dual of a row, in units of the goal's greatest valuation; the value of a column.
    pub value: f64,
    /// For how many solves it has had no effect.
    idle: u8,
    warm: Warm,
}

impl<K> Line<K> {
    fn row(key: K) -> Self {
        Self { key, value: 0.0, idle: 0, warm: Warm::BASIC }
    }

    fn column(key: K) -> Self {
        Self { warm: Warm::AT_ZERO, ..Self::row(key) }
    }

    fn record(&mut self, warm: Warm, value: f64, is_idle: bool) {
        (self.warm, self.value) = (warm, value);
        self.idle = if is_idle { self.idle.saturating_add(1) } else { 0 };
    }
}

#[derive(Clone, Debug)]
pub(super) struct Relaxation {
    pub sales: Vec<Line<Sale>>,
    pub buyers: PerBuyer<Line<()>>,
    pub items: PerItem<Line<()>>,
    pub envies: Vec<Line<Envy>>,
    /// Rows for some of the goal's cuts, by position.
    pub cuts: Vec<Line<usize>>,
    /// The column for the least margin over the cuts.
    margin: Line<()>,
}

impl Relaxation {
    /// Starts from the duals of a matching, with no columns yet.
    pub fn new(goal: &Goal, utilities: &PerBuyer<Money>, prices: &PerItem<Money>, cut: usize) -> Self {
        let row = |dual: &Money| Line { value: dual.0 as f64 / goal.top.0 as f64, ..Line::row(()) };
        Self {
            sales: Vec::new(),
            buyers: utilities.values().iter().map(row).collect(),
            items: prices.values().iter().map(row).collect(),
            envies: Vec::new(),
            cuts: vec![Line::row(cut)],
            margin: Line::column(()),
        }
    }

    pub fn rows(&self) -> usize {
        self.buyers.count() + self.items.count() + self.envies.len() + self.cuts.len()
    }

    /// The sales with a positive value, in order.
    pub fn support(&self) -> Vec<(Sale, f64)> {
        self.sales.iter().filter(|sale| sale.value > NEGLIGIBLE).map(|sale| (sale.key, sale.value)).collect()
    }

    /// Adds the columns that are new, and keeps the others from being dropped as idle.
    pub fn add_sales(&mut self, sales: impl Iterator<Item = Sale>) {
        let known = self.sales.len();
        for sale in sales {
            match self.sales[..known].binary_search_by_key(&sale, |line| line.key) {
                Ok(position) => self.sales[position].idle = 0,
                Err(_) => self.sales.push(Line::column(sale)),
            }
        }
        self.sales.sort_by_key(|line| line.key);
        self.sales.dedup_by_key(|line| line.key);
    }

    pub fn has_sale(&self, sale: Sale) -> bool {
        self.sales.binary_search_by_key(&sale, |line| line.key).is_ok()
    }

    /// Adds rows, and returns how many were new.
    pub fn add_rows(&mut self, envies: Vec<Envy>, cuts: Vec<usize>) -> usize {
        fn add<K: Ord + Copy>(lines: &mut Vec<Line<K>>, keys: Vec<K>) {
            lines.extend(keys.into_iter().map(Line::row));
            lines.sort_by_key(|line| line.key);
            lines.dedup_by_key(|line| line.key);
        }
        let before = self.rows();
        add(&mut self.envies, envies);
        add(&mut self.cuts, cuts);
        self.rows() - before
    }

    /// The positions of `buyer`'s envy rows.
    pub fn envies_of(&self, buyer: Buyer) -> Range<usize> {
        self.envies.partition_point(|row| row.key.buyer < buyer)
            ..self.envies.partition_point(|row| row.key.buyer <= buyer)
    }

    /// Solves the program as it stands. No solution is worth `gap` more than the best one known.
    pub fn solve(
        &mut self,
        goal: &Goal,
        domain: &Domain,
        gap: Score,
        simplex: &mut Simplex,
        stop: &Stop,
    ) -> Solved {
        let is_allowed = |sale: Sale| {
            domain
                .offer(sale.buyer, sale.item)
                .is_some_and(|offer| (offer.floor..=offer.cap).contains(&sale.utility))
        };
        // A forbidden column stays while it is basic, with no room: the simplex method pivots it out.
        let (ci, ri) = (t("CI", 2.0) as u8, t("RI", 2.0) as u8);
        self.sales.retain(|sale| sale.warm.is_basic || (sale.idle <= ci && is_allowed(sale.key)));
        self.envies.retain(|row| row.idle <= ri);
        if self.cuts.iter().any(|row| row.idle == 0) {
            self.cuts.retain(|row| row.idle <= ri);
        }

        let unit = (goal.top.wide() * goal.kernel.welfare.per_revenue()) as f64;
        simplex.clear();
        self.load_columns(goal, unit, is_allowed, simplex);
        self.load_rows(goal, domain, unit, gap, simplex);
        let solved = simplex.solve(t("MP", 1000.0) as usize + self.rows(), stop);
        self.read(simplex);
        solved
    }

    fn load_columns(&self, goal: &Goal, unit: f64, is_allowed: impl Fn(Sale) -> bool, simplex: &mut Simplex) {
        let (kernel, welfare) = (&goal.kernel, goal.kernel.welfare);
        let first_envy = kernel.buyers() + kernel.items();
        let first_cut = first_envy + self.envies.len();
        let mut enviers = BySource::new(kernel);
        self.envies
            .iter()
            .zip(first_envy..)
            .for_each(|(row, index)| enviers.push(row.key.source, (index as u32, row.key)));
        // Ties would stall the simplex method, so costs are jittered by far less than a tick in all.
        let jitter = (0.1 * goal.grain as f64 / unit / kernel.items() as f64).clamp(1e-11, 1e-6);

        for sales in self.sales.chunk_by(|a, b| a.key.buyer == b.key.buyer) {
            let own_rows = self.envies_of(sales[0].key.buyer);
            for &Line { key: sale, warm, .. } in sales {
                let worth = kernel.weight[sale.pair()].0 as f64 * welfare.per_revenue() as f64
                    - sale.utility.0 as f64 * welfare.per_utility() as f64;
                let matching =
                    [sale.buyer.index(), kernel.buyers() + sale.item.index()].map(|row| (row as u32, 1.0));
                let soothed = own_rows.clone().filter(|&row| {
                    let Envy { source, level, .. } = self.envies[row].key;
                    sale.comfort(kernel, source) >= Some(level)
                });
                let roused = enviers
                    .of(sale.pair())
                    .filter(|(_, row)| row.buyer != sale.buyer && sale.envy(kernel, row.buyer) >= row.level);
                let bonuses = self.cuts.iter().zip(first_cut..).filter_map(|(row, index)| {
                    let bonus = goal.cuts[row.key].bonus(sale.pair());
                    bonus.is_positive().then(|| (index as u32, -(bonus.0 as f64) * goal.rate as f64 / unit))
                });
                let entries = matching
                    .into_iter()
                    .chain(soothed.map(|row| ((first_envy + row) as u32, -1.0)))
                    .chain(roused.map(|(index, row)| (*index, kernel.demands[row.buyer] as f64)))
                    .chain(bonuses);
                let cost = worth / unit + jitter * scramble(sale);
                simplex.add_column(
                    Variable { cost, upper: f64::from(is_allowed(sale)) * t("UB", 1.0), warm },
                    entries,
                );
            }
        }
        let margin = Variable { cost: 1.0, upper: 4.0 * kernel.items() as f64, warm: self.margin.warm };
        simplex.add_column(margin, (first_cut..self.rows()).map(|row| (row as u32, 1.0)));
    }

    fn load_rows(&self, goal: &Goal, domain: &Domain, unit: f64, gap: Score, simplex: &mut Simplex) {
        let kernel = &goal.kernel;
        // What must be sold or filled is only fined, so the program always has a solution.
        let fine = 2.0 + 2.0 * gap as f64 / unit;
        let mut add = |warm: Warm, limit: f64, most: f64, is_fined: bool| {
            simplex.add_row(
                Variable { cost: if is_fined { -fine } else { 0.0 }, upper: 2.0 * most, warm },
                limit,
            );
        };
        for (buyer, row) in self.buyers.iter() {
            let demand = kernel.demands[buyer] as f64;
            add(row.warm, demand, demand, domain.must_fill[buyer]);
        }
        self.items.iter().for_each(|(item, row)| add(row.warm, 1.0, 1.0, domain.must_sell[item]));
        self.envies.iter().for_each(|row| add(row.warm, 0.0, kernel.demands[row.key.buyer] as f64, false));
        // The margin is counted from its least possible value, so that it is never negative.
        let highest = self.cuts.iter().map(|row| goal.cuts[row.key].ceiling).max().unwrap_or(0);
        for row in &self.cuts {
            let limit = (highest - goal.cuts[row.key].ceiling) as f64 / unit;
            add(row.warm, limit + 1.0, limit + 4.0 * kernel.items() as f64, false);
        }
    }

    fn read(&mut self, simplex: &Simplex) {
        let mut variables = simplex.warm().zip(simplex.values());
        for (sale, (warm, value)) in self.sales.iter_mut().zip(&mut variables) {
            sale.record(warm, value, warm.is_unused());
        }
        variables.next().inspect(|&(warm, value)| self.margin.record(warm, value, false));
        let mut rows = variables.map(|(warm, _)| warm).zip(simplex.duals().iter().copied());
        fn record<K>(lines: &mut [Line<K>], rows: &mut impl Iterator<Item = (Warm, f64)>) {
            lines
                .iter_mut()
                .zip(rows)
                .for_each(|(line, (warm, dual))| line.record(warm, dual, warm.is_basic));
        }
        record(self.buyers.values_mut(), &mut rows);
        record(self.items.values_mut(), &mut rows);
        record(&mut self.envies, &mut rows);
        record(&mut self.cuts, &mut rows);
    }
}

/// A number from 0 to 1 that looks random and depends only on the sale.
fn scramble(sale: Sale) -> f64 {
    let mix = |state: u64, next: u64| (state.rotate_left(29) ^ next).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let state = [sale.buyer.index() as u64 + 1, sale.item.index() as u64, sale.utility.0 as u64, 0]
        .into_iter()
        .fold(0, mix);
    (state >> 40) as f64 / f64::from(1 << 24)
}
