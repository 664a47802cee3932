//! The linear relaxation of a node: a matching of sales at given utilities.
//!
//! It has a row for each buyer and item, and some of the cuts and envy rows. There are far too
//! many rows and columns to list, so both are added as they are needed and dropped when idle.

use std::ops::Range;

use robust_pricing_model::{Buyer, Id, Item, Money, PerBuyer, PerItem, Score};

use super::domain::Domain;
use super::rows::{BySource, Envy, Sale};
use crate::goal::Goal;
use crate::matching::Matching;
use crate::simplex::{Limits, Simplex, Solved, Variable, Warm};
use crate::stop::Stop;

/// Values of the relaxation below this count as zero.
pub(super) const NEGLIGIBLE: f64 = 1e-6;

/// A row or a column is dropped after having no effect for more solves than this.
const MOST_IDLE: u8 = 2;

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
    fn basic(key: K) -> Self {
        Self { key, value: 0.0, idle: 0, warm: Warm::BASIC }
    }

    fn at_zero(key: K) -> Self {
        Self { warm: Warm::AT_ZERO, ..Self::basic(key) }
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
    /// Starts at the optimum without envy, which is `matching` under the goal's cut at `position`.
    pub fn new(goal: &Goal, domain: &Domain, matching: &Matching, position: usize) -> Self {
        let (utilities, prices, holders) = (&matching.utilities, &matching.prices, &matching.allocation);
        let mut tight = PerItem::filled(prices.count(), Vec::new());
        for pair @ (buyer, item) in domain.pairs() {
            tight[item].extend(
                (goal.kernel.weight[pair] + goal.cuts[position].bonus(pair)
                    == utilities[buyer] + prices[item])
                    .then_some(buyer),
            );
        }
        // The basis is the matching, and for each positive utility the pair that holds it up.
        let mut basic: Vec<(Buyer, Item)> = holders.pairs().collect();
        let mut is_reached: PerBuyer<bool> =
            utilities.values().iter().map(|utility| !utility.is_positive()).collect();
        let mut held = PerBuyer::filled(utilities.count(), Vec::new());
        holders.pairs().for_each(|(buyer, item)| held[buyer].push(item));
        let mut queue: Vec<Item> = Item::all(prices.count())
            .filter(|&item| holders[item].is_none_or(|holder| is_reached[holder]))
            .collect();
        while let Some(item) = queue.pop() {
            for &buyer in
                tight[item].iter().filter(|&&buyer| !std::mem::replace(&mut is_reached[buyer], true))
            {
                basic.push((buyer, item));
                queue.extend(&held[buyer]);
            }
        }
        basic.sort_unstable();

        let row = |dual: Money, is_slack: bool| Line {
            value: dual.0 as f64 / goal.top.0 as f64,
            ..if is_slack { Line::basic(()) } else { Line::at_zero(()) }
        };
        Self {
            sales: basic
                .into_iter()
                .map(|(buyer, item)| Line::basic(Sale { buyer, item, utility: Money::ZERO }))
                .collect(),
            buyers: utilities.values().iter().map(|&utility| row(utility, !utility.is_positive())).collect(),
            items: prices.iter().map(|(item, &price)| row(price, holders[item].is_none())).collect(),
            envies: Vec::new(),
            cuts: vec![Line::at_zero(position)],
            margin: Line::basic(()),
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
                Err(_) => self.sales.push(Line::at_zero(sale)),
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
            lines.extend(keys.into_iter().map(Line::basic));
            lines.sort_by_key(|line| line.key);
            lines.dedup_by_key(|line| line.key);
        }
        let before = self.rows();
        add(&mut self.envies, envies);
        add(&mut self.cuts, cuts);
        self.rows() - before
    }

    /// The positions of `buyer`'s envy rows.
    fn envies_of(&self, buyer: Buyer) -> Range<usize> {
        self.envies.partition_point(|row| row.key.buyer < buyer)
            ..self.envies.partition_point(|row| row.key.buyer <= buyer)
    }

    /// Solves the program as it stands, or until its value is clearly below `target`. No solution is worth `gap` more than that.
    pub fn solve(
        &mut self,
        goal: &Goal,
        domain: &Domain,
        target: Score,
        gap: Score,
        simplex: &mut Simplex,
        stop: &Stop,
    ) -> Solved {
        // A forbidden column stays while it is basic, with no room: the simplex method pivots it out.
        self.sales.retain(|sale| sale.warm.is_basic || (sale.idle <= MOST_IDLE && domain.allows(sale.key)));
        self.envies.retain(|row| row.idle <= MOST_IDLE);
        if self.cuts.iter().any(|row| row.idle == 0) {
            self.cuts.retain(|row| row.idle <= MOST_IDLE);
        }

        let unit = (goal.top.wide() * goal.kernel.welfare.per_revenue()) as f64;
        simplex.clear();
        self.load_columns(goal, domain, unit, simplex);
        self.load_rows(goal, domain, unit, gap, simplex);
        let cutoff =
            ((target + self.margin_offset(goal)) as f64 - 0.1 * gap as f64 - 0.2 * goal.grain as f64) / unit;
        let solved = simplex.solve(Limits { pivots: 1000 + self.rows(), cutoff }, stop);
        self.read(simplex);
        solved
    }

    /// What is added to the margin so that it is always positive.
    fn margin_offset(&self, goal: &Goal) -> Score {
        self.cuts.iter().map(|row| goal.cuts[row.key].ceiling).max().unwrap_or(0)
            + goal.top.wide() * goal.kernel.welfare.per_revenue()
    }

    fn load_columns(&self, goal: &Goal, domain: &Domain, unit: f64, simplex: &mut Simplex) {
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
                simplex.add_column(Variable { cost, upper: domain.allows(sale).into(), warm }, entries);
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
        let offset = self.margin_offset(goal);
        for row in &self.cuts {
            let limit = (offset - goal.cuts[row.key].ceiling) as f64 / unit;
            add(row.warm, limit, limit + 4.0 * kernel.items() as f64, false);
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
