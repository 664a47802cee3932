//! Finds the rows that the relaxation's solution breaks.

use robust_pricing_model::{Buyer, Id, Kernel, Money, PerBuyer};

use super::relaxation::{Envy, Relaxation, Sale, Source};
use crate::goal::Goal;
use crate::tune::t;

/// A row broken by less than this is not worth adding.
const LEAST_VIOLATION: f64 = 1e-4;
/// How many cuts enter at a time.
const CUTS_PER_ROUND: usize = 4;

/// Each buyer's worst envy row of each kind of source, judged by the utility that he lacks.
pub(super) fn broken_envies(kernel: &Kernel, support: &[(Sale, f64)]) -> Vec<Envy> {
    let mut held: PerBuyer<&[(Sale, f64)]> = PerBuyer::filled(kernel.buyers(), &[]);
    support.chunk_by(|a, b| a.0.buyer == b.0.buyer).for_each(|sales| held[sales[0].0.buyer] = sales);
    let mut by_item = support.to_vec();
    by_item.sort_by_key(|(sale, _)| sale.item);
    let items =
        by_item.chunk_by(|a, b| a.0.item == b.0.item).map(|sales| (Source::Item(sales[0].0.item), sales));
    // A buyer with one item in the solution is covered by that item's rows.
    let is_source = |&(buyer, sales): &(Buyer, &&[(Sale, f64)])| {
        kernel.demands[buyer] == 1
            && !kernel.has_relief()
            && sales.iter().any(|sale| sale.0.item != sales[0].0.item)
            && t("BR", 1.0) > 0.0
    };
    let buyers = held.iter().filter(is_source).map(|(buyer, &sales)| (Source::Buyer(buyer), sales));

    let mut worst: PerBuyer<Vec<(f64, Envy)>> = PerBuyer::filled(kernel.buyers(), Vec::new());
    let mut envies: Vec<(Money, f64)> = Vec::new();
    let (pw, per, lv) = (t("PW", 1.0), t("PER", 1.0) as usize, t("LV", 1e-4));
    for (source, sales) in items.chain(buyers) {
        for buyer in Buyer::all(kernel.buyers()) {
            envies.clear();
            let others = sales.iter().filter(|(sale, _)| sale.buyer != buyer);
            envies.extend(
                others
                    .map(|&(sale, value)| (sale.envy(kernel, buyer), value))
                    .filter(|envy| envy.0.is_positive()),
            );
            envies.sort_unstable_by_key(|envy| -envy.0);
            let (mut envied, mut best) = (0.0, None);
            for &(level, value) in &envies {
                envied += value;
                let (mut soothed, mut nearest) = (0.0, Money::ZERO);
                for &(sale, value) in held[buyer] {
                    match sale.comfort(kernel, source) {
                        Some(comfort) if comfort >= level => soothed += value,
                        comfort => nearest = nearest.max(comfort.unwrap_or_default()),
                    }
                }
                let violation = envied - soothed / kernel.demands[buyer] as f64;
                let lack = violation * ((level - nearest).0 as f64).powf(pw);
                if violation > lv && best.is_none_or(|(most, _)| lack > most) {
                    best = Some((lack, Envy { buyer, level, source }));
                }
            }
            worst[buyer].extend(best);
        }
    }
    worst.values_mut().iter_mut().for_each(|rows| rows.sort_by(|a, b| b.0.total_cmp(&a.0)));
    worst.values().iter().flat_map(|rows| rows.iter().take(per).map(|row| row.1)).collect()
}

/// The cuts that leave the relaxation's solution a lower margin than any of its own do.
pub(super) fn broken_cuts(goal: &Goal, relaxation: &Relaxation, support: &[(Sale, f64)]) -> Vec<usize> {
    if goal.cuts.len() == relaxation.cuts.len() {
        return Vec::new();
    }
    let bonus = |cut: usize| {
        support.iter().map(|(sale, value)| goal.cuts[cut].bonus(sale.pair()).0 as f64 * value).sum::<f64>()
    };
    let margins: Vec<f64> = (0..goal.cuts.len())
        .map(|cut| bonus(cut) * goal.rate as f64 - goal.cuts[cut].ceiling as f64)
        .collect();
    let least = relaxation.cuts.iter().map(|row| margins[row.key]).fold(f64::INFINITY, f64::min);
    let mut broken: Vec<usize> =
        (0..margins.len()).filter(|&cut| margins[cut] < least - 0.01 * goal.grain as f64).collect();
    broken.sort_by(|&a, &b| margins[a].total_cmp(&margins[b]));
    broken.truncate(CUTS_PER_ROUND);
    broken
}
