//! Splits a node whose relaxation stays fractional: on an item's sale, or on one pair.

use robust_pricing_model::PerItem;

use super::domain::{Decision, Domain};
use super::relaxation::Relaxation;
use super::rows::BySource;
use crate::envy_free::goal::Goal;

/// What is at stake in a pair that causes no envy, so that its share still counts.
const LEAST_STAKE: f64 = 0.01;
/// How much more an item, or a cut's bonus, counts than a pair's envy.
const EMPHASIS: f64 = 3.0;
/// A seller who may cause some envy sells nearly every item, and the question is to whom.
const TOLERANT_EMPHASIS: f64 = 0.1;

/// Two decisions that cover the domain, the likelier first; none if one allocation is left.
pub(super) fn choose(goal: &Goal, domain: &Domain, relaxation: &Relaxation) -> Option<[Decision; 2]> {
    let mut support = relaxation.support();
    support.retain(|&(deal, _)| domain.allows(deal));
    let fixed = domain.fixed();
    let mut best: Option<(f64, [Decision; 2])> = None;
    // `share` is how much of the relaxation's solution takes `yes`, and `stake` how much the choice matters.
    let mut consider = |share: f64, stake: f64, yes: Decision, no: Decision| {
        let merit = (LEAST_STAKE + stake) * (share * (1.0 - share)).max(0.0);
        if best.is_none_or(|(most, _)| merit > most) {
            best = Some((merit, if share >= 0.5 { [yes, no] } else { [no, yes] }));
        }
    };
    let mut multipliers = BySource::new(&goal.kernel);
    for row in relaxation.envies.iter() {
        multipliers.push(row.key.source, row.value.max(0.0));
    }

    // For each item, how much of it is sold, and how much envy that causes.
    let mut items = PerItem::filled(goal.kernel.items(), (0.0, 0.0));
    for deals in support.chunk_by(|a, b| a.0.pair() == b.0.pair()) {
        let pair @ (buyer, item) = deals[0].0.pair();
        let (share, envy): (f64, f64) = (deals.iter().map(|deal| deal.1).sum(), multipliers.of(pair).sum());
        items[item] = (items[item].0 + share, items[item].1 + envy * share);
        if fixed[item].is_none() {
            let bonus: f64 =
                relaxation.cuts.iter().map(|row| row.value * goal.cuts[row.key].bonus(pair).0 as f64).sum();
            consider(
                share,
                envy + EMPHASIS * bonus / goal.top.0 as f64,
                Decision::Fix(buyer, item),
                Decision::Forbid(buyer, item),
            );
        }
    }
    let is_tolerant_seller = goal.kernel.has_tolerance() && !goal.kernel.is_optimistic();
    let emphasis = if is_tolerant_seller { TOLERANT_EMPHASIS } else { EMPHASIS };
    for (item, &(share, envy)) in items.iter().filter(|&(item, sold)| sold.0 > 0.0 && !domain.must_sell[item])
    {
        consider(
            share,
            emphasis * (LEAST_STAKE + envy / share),
            Decision::Sell(item),
            Decision::Withhold(item),
        );
    }
    let any_open = || domain.pairs().find(|&(_, item)| fixed[item].is_none());
    best.map(|(_, decisions)| decisions).or_else(|| {
        any_open().map(|(buyer, item)| [Decision::Forbid(buyer, item), Decision::Fix(buyer, item)])
    })
}
