//! The linear relaxation of a node: a matching of sales at given utilities.
//!
//! It has a row for each buyer and item, and some of the cuts and envy rows. There are far too
//! many rows and columns to list, so both are added as they are needed and dropped when idle.

use std::ops::Range;

use robust_pricing_model::{Buyer, Id, Item, Money, PerBuyer, PerItem, Score};

use super::domain::Domain;
use super::rows::{BySource, Deal, Envy};
use crate::envy_free::goal::Goal;
use crate::numerics::matching::Matching;
use crate::numerics::simplex::dual::{Limits, Simplex, Solved, Variable, Warm};
use crate::stop::Stop;

/// Values of the relaxation below this count as zero.
pub(super) const NEGLIGIBLE: f64 = 1e-6;

/// A row or a column is dropped after having no effect for more solves than this.
const MOST_IDLE: u8 = 2;
/// A solve takes at most this many pivots and one more for each row. It then goes on in the next round.
const BASE_PIVOTS: usize = 1000;
/// A solve ends early only this far below the target, as shares of the gap and of the grain, since
/// the bound in integers is a little weaker than the program's value.
const CUTOFF_GAP: f64 = 0.1;
const CUTOFF_GRAIN: f64 = 0.2;
/// Ties would stall the simplex method, so costs are jittered by this share of a grain in all,
/// but above its tolerance and far below a cost.
const JITTER_GRAIN: f64 = 0.1;
const JITTER_RANGE: (f64, f64) = (1e-11, 1e-6);
/// The simplex method needs a bound on every variable. No margin reaches this many units for each item.
const MARGIN_PER_ITEM: f64 = 4.0;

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
    pub deals: Vec<Line<Deal>>,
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
            if goal.kernel.weight[pair] + goal.cuts[position].bonus(pair) == utilities[buyer] + prices[item] {
                tight[item].push(buyer);
            }
        }
        // The basis is the matching, and for each positive utility the pair that holds it up.
        let mut basic: Vec<(Buyer, Item)> = holders.pairs().collect();
        let mut is_reached: PerBuyer<bool> =
            utilities.values().iter().map(|utility| !utility.is_positive()).collect();
        let mut held = PerBuyer::filled(utilities.count(), Vec::new());
        for (buyer, item) in holders.pairs() {
            held[buyer].push(item);
        }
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
            deals: basic
                .into_iter()
                .map(|(buyer, item)| Line::basic(Deal { buyer, item, utility: Money::ZERO }))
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
    pub fn support(&self) -> Vec<(Deal, f64)> {
        self.deals.iter().filter(|deal| deal.value > NEGLIGIBLE).map(|deal| (deal.key, deal.value)).collect()
    }

    /// Adds the columns that are new, and keeps the others from being dropped as idle.
    pub fn add_deals(&mut self, deals: Vec<Deal>) {
        let known = self.deals.len();
        for deal in deals {
            match self.deals[..known].binary_search_by_key(&deal, |line| line.key) {
                Ok(position) => self.deals[position].idle = 0,
                Err(_) => self.deals.push(Line::at_zero(deal)),
            }
        }
        self.deals.sort_by_key(|line| line.key);
        self.deals.dedup_by_key(|line| line.key);
    }

    pub fn has_deal(&self, deal: Deal) -> bool {
        self.deals.binary_search_by_key(&deal, |line| line.key).is_ok()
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
        self.deals.retain(|deal| deal.warm.is_basic || (deal.idle <= MOST_IDLE && domain.allows(deal.key)));
        self.envies.retain(|row| row.idle <= MOST_IDLE);
        if self.cuts.iter().any(|row| row.idle == 0) {
            self.cuts.retain(|row| row.idle <= MOST_IDLE);
        }

        let unit = (goal.top.wide() * goal.kernel.welfare.per_revenue()) as f64;
        simplex.clear();
        self.load_columns(goal, domain, unit, simplex);
        self.load_rows(goal, domain, unit, gap, simplex);
        let cutoff = ((target + self.margin_offset(goal)) as f64
            - CUTOFF_GAP * gap as f64
            - CUTOFF_GRAIN * goal.grain as f64)
            / unit;
        let solved = simplex.solve(Limits { pivots: BASE_PIVOTS + self.rows(), cutoff }, stop);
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
        for (row, index) in self.envies.iter().zip(first_envy..) {
            enviers.push(row.key.source, (index as u32, row.key));
        }
        let jitter = (JITTER_GRAIN * goal.grain as f64 / unit / kernel.items() as f64)
            .clamp(JITTER_RANGE.0, JITTER_RANGE.1);

        for deals in self.deals.chunk_by(|a, b| a.key.buyer == b.key.buyer) {
            let own_rows = self.envies_of(deals[0].key.buyer);
            for &Line { key: deal, warm, .. } in deals {
                let worth = kernel.weight[deal.pair()].0 as f64 * welfare.per_revenue() as f64
                    - deal.utility.0 as f64 * welfare.per_utility() as f64;
                let matching =
                    [deal.buyer.index(), kernel.buyers() + deal.item.index()].map(|row| (row as u32, 1.0));
                let soothed = own_rows.clone().filter(|&row| {
                    let Envy { source, level, .. } = self.envies[row].key;
                    deal.comfort(kernel, source) >= Some(level)
                });
                let roused = enviers.of(deal.pair()).filter(|(_, row)| {
                    row.buyer != deal.buyer && deal.utility >= deal.envied_from(kernel, row.buyer, row.level)
                });
                let bonuses = self.cuts.iter().zip(first_cut..).filter_map(|(row, index)| {
                    let bonus = goal.cuts[row.key].bonus(deal.pair());
                    bonus.is_positive().then(|| (index as u32, -(bonus.0 as f64) * goal.rate as f64 / unit))
                });
                let entries = matching
                    .into_iter()
                    .chain(soothed.map(|row| ((first_envy + row) as u32, -1.0)))
                    .chain(roused.map(|(index, row)| (*index, kernel.demands[row.buyer] as f64)))
                    .chain(bonuses);
                let cost = worth / unit + jitter * scramble(deal);
                simplex.add_column(Variable { cost, upper: domain.allows(deal).into(), warm }, entries);
            }
        }
        let margin =
            Variable { cost: 1.0, upper: MARGIN_PER_ITEM * kernel.items() as f64, warm: self.margin.warm };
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
        for (item, row) in self.items.iter() {
            add(row.warm, 1.0, 1.0, domain.must_sell[item]);
        }
        for row in self.envies.iter() {
            add(row.warm, 0.0, kernel.demands[row.key.buyer] as f64, false);
        }
        let offset = self.margin_offset(goal);
        for row in &self.cuts {
            let limit = (offset - goal.cuts[row.key].ceiling) as f64 / unit;
            add(row.warm, limit, limit + MARGIN_PER_ITEM * kernel.items() as f64, false);
        }
    }

    fn read(&mut self, simplex: &Simplex) {
        let mut variables = simplex.warm().zip(simplex.values());
        for (deal, (warm, value)) in self.deals.iter_mut().zip(&mut variables) {
            deal.record(warm, value, warm.is_unused());
        }
        if let Some((warm, value)) = variables.next() {
            self.margin.record(warm, value, false);
        }
        let mut rows = variables.map(|(warm, _)| warm).zip(simplex.duals().iter().copied());
        fn record<K>(lines: &mut [Line<K>], rows: &mut impl Iterator<Item = (Warm, f64)>) {
            for (line, (warm, dual)) in lines.iter_mut().zip(rows) {
                line.record(warm, dual, warm.is_basic);
            }
        }
        record(self.buyers.values_mut(), &mut rows);
        record(self.items.values_mut(), &mut rows);
        record(&mut self.envies, &mut rows);
        record(&mut self.cuts, &mut rows);
    }
}

/// A number from 0 to 1 that looks random and depends only on the sale.
fn scramble(deal: Deal) -> f64 {
    let mix = |state: u64, next: u64| (state.rotate_left(29) ^ next).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let state = [deal.buyer.index() as u64 + 1, deal.item.index() as u64, deal.utility.0 as u64, 0]
        .into_iter()
        .fold(0, mix);
    (state >> 40) as f64 / f64::from(1 << 24)
}
