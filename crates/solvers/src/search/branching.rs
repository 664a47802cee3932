//! Branching: splits a node whose relaxation stays fractional, on an item's sale, on one pair, or on a buyer's utility.
//!
//! The rule is most fractional branching, weighted by the duals of the rows that a decision would settle. Any choice
//! is valid, since the two decisions cover the domain.

use robust_pricing_model::{Allocation, Buyer, Money, PerItem};

use super::domain::{Decision, Domain};
use super::formulation::{ByClique, Column};
use super::relaxation::master::Relaxation;
use crate::goal::Goal;

/// What is at stake in a pair that causes no envy, so that its share still counts.
const LEAST_STAKE: f64 = 0.01;
/// How much more an item, or a cut's bonus, counts than a pair's envy.
const EMPHASIS: f64 = 3.0;
/// A seller who may cause some envy sells nearly every item, and the question is to whom.
const TOLERANT_EMPHASIS: f64 = 0.1;
/// How much the standard deviation of a buyer's utility counts, in units of the greatest valuation; and the least that does.
const UTILITY_EMPHASIS: f64 = 200.0;
const LEAST_SPREAD: f64 = 0.004;
/// The envy that is added to each buyer's, so that the deviation still counts where there is none.
const LEAST_ENVY: f64 = 0.002;
/// A level must leave at least this share of the buyer on either side.
const LEAST_SIDE: f64 = 0.02;

/// Two decisions that cover the domain, the likelier first; none if one allocation is left.
pub(super) fn choose(goal: &Goal, domain: &Domain, relaxation: &Relaxation) -> Option<[Decision; 2]> {
    let fixed = domain.fixed();
    let (buyer, item) = domain.pairs().find(|&(_, item)| fixed[item].is_none())?;
    let mut support = relaxation.support();
    support.retain(|&(column, _)| domain.allows(column));
    let mut duals = ByClique::new(&goal.kernel);
    for row in relaxation.envy_rows.iter() {
        duals.push(row.key.clique, (row.key.buyer, row.value.max(0.0)));
    }
    let mut choice = Choice { goal, domain, duals, best: None };
    choice.consider_sales(relaxation, &support, &fixed);
    // That pays only where envy runs in long chains. Elsewhere it multiplies the nodes.
    if relaxation.lp_method.is_inexact() && !is_tolerant_seller(goal) {
        for columns in support.chunk_by(|a, b| a.0.buyer == b.0.buyer) {
            choice.consider_utility(columns);
        }
    }
    Some(choice.best.map_or([Decision::Forbid(buyer, item), Decision::Fix(buyer, item)], |best| best.1))
}

fn is_tolerant_seller(goal: &Goal) -> bool {
    goal.kernel.has_tolerance() && !goal.kernel.is_optimistic()
}

struct Choice<'a> {
    goal: &'a Goal,
    domain: &'a Domain,
    /// Of the envy rows, each with its envier.
    duals: ByClique<(Buyer, f64)>,
    /// The split of the greatest score so far.
    best: Option<(f64, [Decision; 2])>,
}

impl Choice<'_> {
    /// `share` is how much of the relaxation's solution takes `yes`, and `stake` how much the choice matters.
    fn consider(&mut self, share: f64, stake: f64, yes: Decision, no: Decision) {
        let score = (LEAST_STAKE + stake) * (share * (1.0 - share)).max(0.0);
        if self.best.is_none_or(|(most, _)| score > most) {
            self.best = Some((score, if share >= 0.5 { [yes, no] } else { [no, yes] }));
        }
    }

    /// Each pair and each item, by the envy and the regret that hang on it.
    fn consider_sales(&mut self, relaxation: &Relaxation, support: &[(Column, f64)], fixed: &Allocation) {
        let (goal, domain) = (self.goal, self.domain);
        // For each item, how much of it is sold, and how much envy that causes.
        let mut items = PerItem::filled(goal.kernel.items(), (0.0, 0.0));
        for columns in support.chunk_by(|a, b| a.0.pair() == b.0.pair()) {
            let pair @ (buyer, item) = columns[0].0.pair();
            let (share, envy): (f64, f64) =
                (columns.iter().map(|column| column.1).sum(), self.duals.of(pair).map(|dual| dual.1).sum());
            items[item] = (items[item].0 + share, items[item].1 + envy * share);
            if fixed[item].is_none() {
                let bonus: f64 = relaxation
                    .cuts
                    .iter()
                    .map(|row| row.value * goal.cuts[row.key].bonus(pair).0 as f64)
                    .sum();
                let stake = envy + EMPHASIS * bonus / goal.top.0 as f64;
                self.consider(share, stake, Decision::Fix(buyer, item), Decision::Forbid(buyer, item));
            }
        }
        let emphasis = if is_tolerant_seller(goal) { TOLERANT_EMPHASIS } else { EMPHASIS };
        for (item, &(share, envy)) in
            items.iter().filter(|&(item, sold)| sold.0 > 0.0 && !domain.must_sell[item])
        {
            let stake = emphasis * (LEAST_STAKE + envy / share);
            self.consider(share, stake, Decision::Sell(item), Decision::Withhold(item));
        }
    }

    /// A buyer of one item, whose sales are `columns`, is left more than his mean utility or he is not. The relaxation
    /// gains from mixing the two: the high one bears envy, and the low one causes none.
    fn consider_utility(&mut self, columns: &[(Column, f64)]) {
        let buyer = columns[0].0.buyer;
        if self.goal.kernel.demands[buyer] > 1 {
            return;
        }
        let total = columns.iter().map(|column| column.1).sum::<f64>().max(1.0);
        let (mut mean, mut square) = (0.0, 0.0);
        for (column, share) in columns {
            let utility = column.utility.0 as f64;
            mean += utility * share / total;
            square += utility * utility * share / total;
        }
        let level = Money(mean as i64) + Money::TICK;
        let share: f64 =
            columns.iter().filter(|column| column.0.utility >= level).map(|column| column.1).sum();
        // Both sides must rule something out, or the search would not end.
        let is_certain = self.domain.must_fill[buyer]
            && self.domain.open_pairs[buyer].iter().all(|open_pair| open_pair.lower >= level);
        // With a weight on welfare a utility costs less, and may then be spread for no reason.
        let cost = self.goal.kernel.welfare.cost_of_utility();
        let spread = cost * cost * (square - mean * mean).max(0.0).sqrt() / self.goal.top.0 as f64;
        if spread > LEAST_SPREAD && (LEAST_SIDE..1.0 - LEAST_SIDE).contains(&share) && !is_certain {
            // At its full weight, the envy would have one buyer's utility split again and again, in ever finer steps.
            let stake = UTILITY_EMPHASIS * spread * (LEAST_ENVY + self.envy_caused(columns)).sqrt();
            self.consider(share, stake, Decision::AtLeast(buyer, level), Decision::Below(buyer, level));
        }
    }

    /// What the relaxation pays for the others' envy of one buyer's sales. The greater it is, the more of their utilities
    /// hang on this buyer's.
    fn envy_caused(&self, columns: &[(Column, f64)]) -> f64 {
        let mut envy = 0.0;
        for (column, share) in columns {
            for (_, dual) in self.duals.of(column.pair()).filter(|(envier, _)| *envier != column.buyer) {
                envy += share * dual;
            }
        }
        envy
    }
}
