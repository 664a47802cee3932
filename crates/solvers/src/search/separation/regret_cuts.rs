//! Separation of the cuts of step 2: those that are known and violated, or a new one from a quick reply of the rival's.

use robust_pricing_model::{Matrix, Money, Score};

use crate::blocks::matching::Matching;
use crate::cut::{Cut, CutSale};
use crate::goal::Goal;
use crate::interface::stop::Stop;
use crate::search::formulation::Column;
use crate::search::relaxation::master::Relaxation;
use crate::second_choices::cut_against;

/// A cut with a lower dual than this has no effect.
const NEGLIGIBLE: f64 = 1e-6;
/// How many known cuts enter at a time.
const CUTS_PER_ROUND: usize = 4;
/// No cuts are derived beyond this many, so that memory does not grow with time.
const MOST_CUTS: usize = 2000;
/// A known cut counts as violated by more than this share of a grain; less is rounding noise.
const LEAST_VIOLATION: f64 = 0.01;
/// A new cut must lower the margin by one part in this many of its bonuses, or there would be no end of them.
const LEAST_GAIN: Score = 200;

/// The goal's cuts that leave the relaxation's solution a lower margin than any of its own do.
pub(crate) fn known(goal: &Goal, relaxation: &Relaxation, support: &[(Column, f64)]) -> Vec<usize> {
    if goal.cuts.len() == relaxation.cuts.len() {
        return Vec::new();
    }
    let least = least_margin(goal, relaxation, support) - LEAST_VIOLATION * goal.grain as f64;
    let mut violated: Vec<(f64, usize)> =
        goal.cuts.iter().map(|cut| margin(goal, cut, support)).zip(0..).filter(|cut| cut.0 < least).collect();
    violated.sort_by(|a, b| a.0.total_cmp(&b.0));
    violated.iter().take(CUTS_PER_ROUND).map(|cut| cut.1).collect()
}

/// Lets the rival answer the relaxation's solution, which can dodge all known cuts by selling a
/// little of everything. Any solution of the rival's gives a valid cut.
pub(crate) fn derive(
    goal: &Goal,
    relaxation: &Relaxation,
    support: &[(Column, f64)],
    stop: &Stop,
) -> Option<Cut> {
    let is_dodging = relaxation.cuts.iter().filter(|row| row.value > NEGLIGIBLE).count() > 1;
    let rival = goal.rival.as_ref().filter(|_| is_dodging && goal.cuts.len() < MOST_CUTS)?;
    let mut weights = Matrix::clone(&rival.high);
    for &(column, value) in support {
        let (pair, width) = (column.pair(), rival.high[column.pair()] - rival.low[column.pair()]);
        weights[pair] =
            (weights[pair] - Money((width.0 as f64 * value.min(1.0)).round() as i64)).max(rival.low[pair]);
    }
    let reply = rival.price(Matching::solve(&weights, &rival.demands, stop).allocation).ok()?;
    let shares = Vec::from_iter(support.iter().map(|&(column, share)| (column.pair(), share)));
    let cut = cut_against(rival, CutSale::all(&reply), &shares, stop);
    let least_gain = (goal.grain + cut.most_bonus()? * goal.rate / LEAST_GAIN) as f64;
    (margin(goal, &cut, support) < least_margin(goal, relaxation, support) - least_gain).then_some(cut)
}

fn least_margin(goal: &Goal, relaxation: &Relaxation, support: &[(Column, f64)]) -> f64 {
    relaxation.cuts.iter().map(|row| margin(goal, &goal.cuts[row.key], support)).fold(f64::INFINITY, f64::min)
}

fn margin(goal: &Goal, cut: &Cut, support: &[(Column, f64)]) -> f64 {
    support.iter().map(|(column, value)| cut.bonus(column.pair()).0 as f64 * value).sum::<f64>()
        * goal.rate as f64
        - cut.ceiling as f64
}
