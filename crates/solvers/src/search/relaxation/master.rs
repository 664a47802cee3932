//! The restricted master problem of a node: the part of `formulation` that has been generated so far.
//!
//! It has a row for each buyer and item, and some of the cuts and envy rows. There are far too
//! many rows and columns to list, so both are added as they are needed and dropped when idle.

use robust_pricing_model::{Buyer, Id, Item, Money, PerBuyer, PerItem, Score};
use robust_pricing_numerics::Warm;

use super::lp_method::LpMethod;
use crate::blocks::matching::Matching;
use crate::goal::Goal;
use crate::search::domain::Domain;
use crate::search::formulation::{Column, EnvyRow};

/// A column or a cut is dropped after having no effect for more solves than this.
const MOST_IDLE: u8 = 2;
/// PDHG leaves a little on everything, so a column is idle below this value.
pub(super) const IDLE_VALUE: f64 = 0.001;
/// A row is seldom worth more than this many times the greatest valuation.
const PLAUSIBLE_DUAL: f64 = 2.0;

/// A row or a column, with its state after the last solve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<K> {
    pub key: K,
    /// The dual of a row, in units of the goal's greatest valuation; the value of a column.
    pub value: f64,
    /// For how many solves it has had no effect.
    idle: u8,
    pub warm: Warm,
}

impl<K> Line<K> {
    fn basic(key: K) -> Self {
        Self { key, value: 0.0, idle: 0, warm: Warm::BASIC }
    }

    fn at_zero(key: K) -> Self {
        Self { warm: Warm::AT_ZERO, ..Self::basic(key) }
    }

    pub fn record(&mut self, warm: Warm, value: f64, is_idle: bool) {
        (self.warm, self.value) = (warm, value);
        self.idle = if is_idle { self.idle.saturating_add(1) } else { 0 };
    }
}

/// A sale that the relaxation should have.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub column: Column,
    /// Whether it would raise the relaxation's value now, rather than perhaps later.
    pub would_pay: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Relaxation {
    pub columns: Vec<Line<Column>>,
    pub buyers: PerBuyer<Line<()>>,
    pub items: PerItem<Line<()>>,
    pub envy_rows: Vec<Line<EnvyRow>>,
    /// Rows for some of the goal's cuts, by position.
    pub cuts: Vec<Line<usize>>,
    /// The column for the least margin over the cuts.
    pub margin: Line<()>,
    pub lp_method: LpMethod,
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
            columns: basic
                .into_iter()
                .map(|(buyer, item)| Line::basic(Column { buyer, item, utility: Money::ZERO }))
                .collect(),
            buyers: utilities.values().iter().map(|&utility| row(utility, !utility.is_positive())).collect(),
            items: prices.iter().map(|(item, &price)| row(price, holders[item].is_none())).collect(),
            envy_rows: Vec::new(),
            cuts: vec![Line::at_zero(position)],
            margin: Line::basic(()),
            lp_method: LpMethod::Simplex,
        }
    }

    pub fn rows(&self) -> usize {
        self.buyers.count() + self.items.count() + self.envy_rows.len() + self.cuts.len()
    }

    /// The sales with a positive value, in order.
    pub fn support(&self) -> Vec<(Column, f64)> {
        let sold = self.columns.iter().filter(|column| column.value > self.lp_method.tuning().least_share);
        sold.map(|column| (column.key, column.value)).collect()
    }

    /// Adds the `candidates` that are new, and keeps the others from being dropped as idle. They are in order.
    /// Returns whether a new one would pay.
    pub fn add_columns(&mut self, candidates: &[Candidate]) -> bool {
        let mut merged = Vec::with_capacity(self.columns.len() + candidates.len());
        let (mut known, mut was_lacking) = (self.columns.iter().copied().peekable(), false);
        for &Candidate { column, would_pay } in candidates {
            while let Some(line) = known.next_if(|line| line.key < column) {
                merged.push(line);
            }
            let line = known.next_if(|line| line.key == column);
            was_lacking |= would_pay && line.is_none();
            merged.push(Line { idle: 0, ..line.unwrap_or(Line::at_zero(column)) });
        }
        merged.extend(known);
        self.columns = merged;
        was_lacking
    }

    /// Adds rows, and returns how many were new.
    pub fn add_rows(&mut self, envy_rows: Vec<EnvyRow>, cuts: Vec<usize>) -> usize {
        fn add<K: Ord + Copy>(lines: &mut Vec<Line<K>>, keys: Vec<K>) {
            lines.extend(keys.into_iter().map(Line::basic));
            lines.sort_by_key(|line| line.key);
            lines.dedup_by_key(|line| line.key);
        }
        let before = self.rows();
        add(&mut self.envy_rows, envy_rows);
        add(&mut self.cuts, cuts);
        self.rows() - before
    }

    /// Drops the rows and columns that have long had no effect, and the columns that may not stay.
    pub fn drop_idle(&mut self, may_stay: impl Fn(&Line<Column>) -> bool) {
        self.columns.retain(|column| column.idle <= MOST_IDLE && may_stay(column));
        self.envy_rows.retain(|row| row.idle <= self.lp_method.tuning().most_idle_rows);
        if self.cuts.iter().any(|row| row.idle == 0) {
            self.cuts.retain(|row| row.idle <= MOST_IDLE);
        }
    }

    /// For a node that is to wait, since the fewer bytes each holds, the longer the search can go best first. Its next round
    /// finds again what it needs. The simplex method cannot do this, as it would lose its basis.
    pub fn keep_only_what_is_used(&mut self) {
        self.columns.retain(|column| column.value > IDLE_VALUE);
        self.envy_rows.retain(|row| row.idle == 0);
    }

    /// A simplex solve that was cut short can leave values of any size, and PDHG would take hundreds of rounds to come back from them.
    pub fn make_plausible(&mut self) {
        fn clamp<K>(lines: &mut [Line<K>], least: f64, most: f64) {
            lines.iter_mut().for_each(|line| line.value = line.value.clamp(least, most));
        }
        clamp(&mut self.columns, 0.0, 1.0);
        clamp(&mut self.cuts, 0.0, 1.0);
        clamp(&mut self.envy_rows, 0.0, PLAUSIBLE_DUAL);
        clamp(self.buyers.values_mut(), -PLAUSIBLE_DUAL, PLAUSIBLE_DUAL);
        clamp(self.items.values_mut(), -PLAUSIBLE_DUAL, PLAUSIBLE_DUAL);
    }

    pub fn highest_ceiling(&self, goal: &Goal) -> Score {
        self.cuts.iter().map(|row| goal.cuts[row.key].ceiling).max().unwrap_or(0)
    }
}

/// The rows of what must be sold or filled are elastic, so that the program always has a solution: their slack is
/// allowed, at this cost in the goal's unit. It is more than the `gap` between the node's bound and its target.
pub(crate) fn slack_penalty(goal: &Goal, gap: Score) -> f64 {
    2.0 + 2.0 * gap as f64 / goal.unit() as f64
}
