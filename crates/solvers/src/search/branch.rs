//! Splits a node whose relaxation stays fractional.

use robust_pricing_model::{Money, PerItem};

use super::domain::{Decision, Domain};
use super::relaxation::{BySource, Relaxation, Sale};
use crate::goal::Goal;
use crate::tune::t;

/// Two decisions that cover the domain, the likelier first; none if one allocation is left.
pub(super) fn choose(goal: &Goal, domain: &Domain, relaxation: &Relaxation) -> Option<[Decision; 2]> {
    let mut support = relaxation.support();
    support.retain(|(sale, _)| {
        domain
            .offer(sale.buyer, sale.item)
            .is_some_and(|offer| (offer.floor..=offer.cap).contains(&sale.utility))
    });
    let fixed = domain.fixed();
    let mut best: Option<(f64, [Decision; 2])> = None;
    // `share` is how much of the relaxation's solution takes `yes`; `stake` how much the choice matters.
    let mut consider = |share: f64, stake: f64, yes: Decision, no: Decision| {
        let merit = stake * (share * (1.0 - share)).max(0.0);
        if best.is_none_or(|(most, _)| merit > most) {
            best = Some((merit, if share >= 0.5 { [yes, no] } else { [no, yes] }));
        }
    };
    let mut pressures = BySource::new(&goal.kernel);
    relaxation.envies.iter().for_each(|row| pressures.push(row.key.source, row.value.max(0.0)));
    let mut pressure = PerItem::filled(goal.kernel.items(), 0.0);
    let base = t("BB", 0.01);

    let mut sold = PerItem::filled(goal.kernel.items(), 0.0);
    for sales in support.chunk_by(|a, b| a.0.pair() == b.0.pair()) {
        let ((buyer, item), share) = (sales[0].0.pair(), sales.iter().map(|sale| sale.1).sum::<f64>());
        sold[item] += share;
        let stake: f64 = pressures.of((buyer, item)).sum();
        pressure[item] += stake * share;
        if fixed[item].is_none() {
            consider(share, base + stake, Decision::Fix(buyer, item), Decision::Forbid(buyer, item));
        }
    }
    for (item, &share) in sold.iter().filter(|&(item, &share)| share > 0.0 && !domain.must_sell[item]) {
        consider(
            share,
            t("BI", 3.0) * (base + pressure[item] / share),
            Decision::Sell(item),
            Decision::Withhold(item),
        );
    }
    for sales in support.chunk_by(|a, b| a.0.buyer == b.0.buyer).filter(|_| !goal.kernel.has_relief()) {
        let buyer = sales[0].0.buyer;
        let stake: f64 =
            relaxation.envies[relaxation.envies_of(buyer)].iter().map(|row| row.value.max(0.0)).sum();
        let least = domain.offers[buyer]
            .iter()
            .map(|offer| offer.floor)
            .min()
            .filter(|_| domain.must_fill[buyer])
            .unwrap_or(Money::ZERO);
        for &(Sale { utility, .. }, _) in sales.iter().filter(|(sale, _)| sale.utility > least) {
            let share =
                sales.iter().filter(|(sale, _)| sale.utility >= utility).map(|sale| sale.1).sum::<f64>();
            consider(
                share / goal.kernel.demands[buyer] as f64,
                t("BL", 0.0) * (base + stake),
                Decision::AtLeast(buyer, utility),
                Decision::Below(buyer, utility),
            );
        }
    }
    best.map(|(_, decisions)| decisions).or_else(|| {
        let mut pairs = domain
            .offers
            .iter()
            .flat_map(|(buyer, offers)| offers.iter().map(move |offer| (buyer, offer.item)));
        pairs
            .find(|&(_, item)| fixed[item].is_none())
            .map(|(buyer, item)| [Decision::Forbid(buyer, item), Decision::Fix(buyer, item)])
    })
}
