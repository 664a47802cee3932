//! Finds the rows that the relaxation's solution breaks.

use robust_pricing_model::{Buyer, Kernel, Matrix, Money, PerBuyer, Score};

use super::relaxation::{NEGLIGIBLE, Relaxation};
use super::rows::{Deal, Envy, Source};
use crate::envy_free::goal::{Cut, Goal};
use crate::numerics::matching::Matching;
use crate::stop::Stop;

/// A row broken by less than this slows the simplex method more than it helps; branching does better.
const LEAST_VIOLATION: f64 = 0.15;
/// How many known cuts enter at a time.
const CUTS_PER_ROUND: usize = 4;
/// No cuts are derived beyond this many, so that memory does not grow with time.
const MOST_CUTS: usize = 2000;
/// A known cut counts as broken by more than this share of a grain; less is rounding noise.
const LEAST_BREACH: f64 = 0.01;
/// A new cut must lower the margin by one part in this many of its bonuses, or there would be no end of them.
const LEAST_GAIN: Score = 200;

/// Each buyer's worst envy row, judged by the utility that he lacks.
pub(super) fn broken_envies(kernel: &Kernel, support: &[(Deal, f64)]) -> Vec<Envy> {
    let mut held: PerBuyer<&[(Deal, f64)]> = PerBuyer::filled(kernel.buyers(), &[]);
    for deals in support.chunk_by(|a, b| a.0.buyer == b.0.buyer) {
        held[deals[0].0.buyer] = deals;
    }
    let mut by_item = support.to_vec();
    by_item.sort_by_key(|(deal, _)| deal.item);
    let items =
        by_item.chunk_by(|a, b| a.0.item == b.0.item).map(|deals| (Source::Item(deals[0].0.item), deals));
    // A buyer with a single item in the solution is covered by that item's rows.
    let is_source = |&(buyer, deals): &(Buyer, &&[(Deal, f64)])| {
        kernel.demands[buyer] == 1
            && !kernel.has_relief()
            && deals.iter().any(|deal| deal.0.item != deals[0].0.item)
    };
    let buyers = held.iter().filter(is_source).map(|(buyer, &deals)| (Source::Buyer(buyer), deals));

    let mut worst: PerBuyer<(f64, Option<Envy>)> = PerBuyer::filled(kernel.buyers(), (0.0, None));
    let mut envies: Vec<(Buyer, Money, f64)> = Vec::new();
    for (source, deals) in items.chain(buyers) {
        envies.clear();
        for &(deal, value) in deals {
            envies
                .extend(kernel.enviers(deal.pair(), deal.utility).map(|(buyer, envy)| (buyer, envy, value)));
        }
        envies.sort_unstable_by_key(|envy| (envy.0, -envy.1));
        for envies in envies.chunk_by(|a, b| a.0 == b.0) {
            let mut envied = 0.0;
            for &(buyer, level, value) in envies {
                envied += value;
                let (mut soothed, mut nearest) = (0.0, Money::ZERO);
                for &(deal, value) in held[buyer] {
                    match deal.comfort(kernel, source) {
                        Some(comfort) if comfort >= level => soothed += value,
                        comfort => nearest = nearest.max(comfort.unwrap_or_default()),
                    }
                }
                let violation = envied - soothed / kernel.demands[buyer] as f64;
                let lack = violation * (level - nearest).0 as f64;
                if violation > LEAST_VIOLATION && lack > worst[buyer].0 {
                    worst[buyer] = (lack, Some(Envy { buyer, level, source }));
                }
            }
        }
    }
    worst.values().iter().filter_map(|row| row.1).collect()
}

/// The goal's cuts that leave the relaxation's solution a lower margin than any of its own do.
pub(super) fn broken_cuts(goal: &Goal, relaxation: &Relaxation, support: &[(Deal, f64)]) -> Vec<usize> {
    if goal.cuts.len() == relaxation.cuts.len() {
        return Vec::new();
    }
    let least = least_margin(goal, relaxation, support) - LEAST_BREACH * goal.grain as f64;
    let mut broken: Vec<(f64, usize)> =
        goal.cuts.iter().map(|cut| margin(goal, cut, support)).zip(0..).filter(|cut| cut.0 < least).collect();
    broken.sort_by(|a, b| a.0.total_cmp(&b.0));
    broken.iter().take(CUTS_PER_ROUND).map(|cut| cut.1).collect()
}

/// Lets the rival answer the relaxation's solution, which can dodge all known cuts by selling a
/// little of everything. Any solution of the rival's gives a valid cut.
pub(super) fn new_cut(
    goal: &Goal,
    relaxation: &Relaxation,
    support: &[(Deal, f64)],
    stop: &Stop,
) -> Option<Cut> {
    let is_dodging = relaxation.cuts.iter().filter(|row| row.value > NEGLIGIBLE).count() > 1;
    let rival = goal.rival.as_ref().filter(|_| is_dodging && goal.cuts.len() < MOST_CUTS)?;
    let mut weights = Matrix::clone(&rival.high);
    for &(deal, value) in support {
        let (pair, width) = (deal.pair(), rival.high[deal.pair()] - rival.low[deal.pair()]);
        weights[pair] =
            (weights[pair] - Money((width.0 as f64 * value.min(1.0)).round() as i64)).max(rival.low[pair]);
    }
    let cut = Cut::from_rival(
        rival,
        &rival.price(Matching::solve(&weights, &rival.demands, stop).allocation).ok()?,
    );
    let least_gain = (goal.grain + cut.most_bonus()? * goal.rate / LEAST_GAIN) as f64;
    (margin(goal, &cut, support) < least_margin(goal, relaxation, support) - least_gain).then_some(cut)
}

fn least_margin(goal: &Goal, relaxation: &Relaxation, support: &[(Deal, f64)]) -> f64 {
    relaxation.cuts.iter().map(|row| margin(goal, &goal.cuts[row.key], support)).fold(f64::INFINITY, f64::min)
}

fn margin(goal: &Goal, cut: &Cut, support: &[(Deal, f64)]) -> f64 {
    support.iter().map(|(deal, value)| cut.bonus(deal.pair()).0 as f64 * value).sum::<f64>()
        * goal.rate as f64
        - cut.ceiling as f64
}
