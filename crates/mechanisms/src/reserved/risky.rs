//! Risky offers: those above the low, which their buyer may decline.
//!
//! On a pair that has one, the adversary can leave the value just below the price, or raise it to the high and let the seller
//! have the price. So in his matching the pair weighs the greater of price - 1 and high - price, and the max regret is
//! that matching less the sure offers. The best price is half of the high, and it can pay only where that is above the low.
//!
//! What is left is to choose the pairs, a kind of min-max regret assignment. A few best responses give a start, and branch
//! and bound goes on from there for a fixed amount of work.

use std::collections::BTreeSet;

use robust_pricing_model::{Buyer, Item, Money, PerBuyer, PerItem, Score};
use robust_pricing_solvers::{Stop, Transport};

use super::ranges::{Ends, Range, Ranges};
use crate::allotments::ANY;

/// At a node, each buyer and each item costs as much as so many looks.
const LOOKS_OF_A_SIDE: usize = 10;
/// The start gives up the offers that the adversary avoids, at most this often.
const MOST_THINNINGS: usize = 8;

type Pairs = BTreeSet<(Buyer, Item)>;

/// Risky offers on some pairs, and sure offers along the best matching of what they leave.
#[derive(Clone)]
pub(crate) struct Offers {
    pub risky: Pairs,
    pub sure: Transport,
    /// The adversary's best matching against them.
    pub reply: Transport,
}

impl Offers {
    fn new(ranges: &Ranges, risky: Pairs, stop: &Stop) -> Self {
        let (demands, copies) = left_by(ranges, &risky);
        let sure = ranges.best_within(&demands, &copies, |_, range| range.low, stop).best;
        let weight = |item: Item, range: Range| match risky.contains(&(range.buyer, item)) {
            true => range.high - half(range),
            false => range.high,
        };
        Self { sure, reply: ranges.best(weight, stop).best, risky }
    }

    /// Only sure offers.
    pub fn sure(ends: &Ends) -> Self {
        Self { risky: Pairs::new(), sure: ends.at_lows.best.clone(), reply: ends.at_highs.best.clone() }
    }

    pub fn regret(&self) -> Score {
        self.reply.bound - self.sure.weight
    }
}

/// What a risky offer at the best price takes off the weight of its pair.
fn half(range: Range) -> Money {
    Money((range.high.0 + 1) / 2)
}

/// A risky offer is of all the copies that its pair can have. With fewer, the adversary would match the others.
pub(crate) fn copies_offered(ranges: &Ranges, buyer: Buyer, item: Item) -> u64 {
    ranges.demands[buyer].min(ranges.copies[item])
}

/// How many of those copies each of the row's buyers is offered; none if they do not reach all of them.
pub(crate) fn copies_each(ranges: &Ranges, buyer: Buyer, item: Item) -> Option<u64> {
    let (copies, count) = (copies_offered(ranges, buyer, item), ranges.market.terms().counts[buyer]);
    (count == 1 || copies == ranges.demands[buyer]).then_some(copies / count)
}

/// The margin to ask. Of two that are equally good, a buyer of several copies gets the higher: he would pay for all of them
/// where the adversary matches only some, so at the lower the weight of the pair might not be attained.
pub(crate) fn best_margin(ranges: &Ranges, item: Item, range: Range) -> Money {
    match copies_each(ranges, range.buyer, item) {
        Some(1) => half(range),
        _ => range.high - half(range) + Money::TICK,
    }
}

/// The demands and the copies that the `risky` offers leave.
fn left_by(ranges: &Ranges, risky: &Pairs) -> (PerBuyer<u64>, PerItem<u64>) {
    let (mut demands, mut copies) = (ranges.demands.clone(), ranges.copies.clone());
    for &(buyer, item) in risky {
        demands[buyer] -= copies_offered(ranges, buyer, item);
        copies[item] -= copies_offered(ranges, buyer, item);
    }
    (demands, copies)
}

/// Looks for offers with less regret than the sure ones at its `root`. In a small market it finds the best there are. After each slice of work
/// it hands the best so far to `keep`, which says whether to go on.
pub(crate) fn search(ranges: &Ranges, root: Offers, keep: impl Fn(&Offers) -> bool, stop: &Stop) {
    let is_wide = |(buyer, item, _)| ranges.get(buyer, item).is_some_and(|range| half(range) > range.low);
    // Only an offer on one of the adversary's pairs can lower his matching.
    if !root.reply.pairs().any(is_wide) {
        return;
    }
    let mut best = thinned(ranges, &root, stop);
    // A node is some offers, to which more may be added; but none on the pairs beside them.
    let mut open = vec![(root, Pairs::new())];
    let sides = ranges.demands.count() + ranges.copies.count();
    for _ in 0..ANY.looks_for_offers / (ranges.size() + LOOKS_OF_A_SIDE * sides) {
        let Some((offers, barred)) = open.pop().filter(|_| keep(&best)) else { break };
        let (bound, additions) = best_additions(ranges, &offers, &barred, stop);
        let Some(&pair) = additions.first().filter(|_| bound < best.regret()) else { continue };
        let with = Offers::new(ranges, &offers.risky | &Pairs::from([pair]), stop);
        if with.regret() < best.regret() {
            best = with.clone();
        }
        // The better child goes first, so the first dive is the greedy method.
        let is_better = with.regret() < offers.regret();
        let mut children = [(with, barred.clone()), (offers, &barred | &Pairs::from([pair]))];
        if is_better {
            children.reverse();
        }
        open.extend(children);
    }
    keep(&best);
}

/// The best of: no risky offers; all that pay against the adversary's first matching; and those less the ones that he then avoids.
fn thinned(ranges: &Ranges, root: &Offers, stop: &Stop) -> Offers {
    let mut risky = Pairs::from_iter(best_additions(ranges, root, &Pairs::new(), stop).1);
    let mut best = root.clone();
    for _ in 0..MOST_THINNINGS {
        if risky.is_empty() || stop.is_due() {
            break;
        }
        let offers = Offers::new(ranges, risky.clone(), stop);
        risky.retain(|&(buyer, item)| offers.reply.copies(buyer, item) > 0);
        if risky == offers.risky {
            risky.clear();
        }
        if offers.regret() < best.regret() {
            best = offers;
        }
    }
    best
}

/// If the adversary kept his matching, the best further offers would be an assignment problem. He can only do better, so that
/// bounds the regret of any additions. Returns the bound, and the risky offers of that assignment, the most promising first.
fn best_additions(
    ranges: &Ranges,
    offers: &Offers,
    barred: &Pairs,
    stop: &Stop,
) -> (Score, Vec<(Buyer, Item)>) {
    let (demands, copies) = left_by(ranges, &offers.risky);
    let is_risky = |item: Item, range @ Range { buyer, .. }: Range| {
        half(range) > range.low
            && offers.reply.copies(buyer, item) > 0
            && copies_each(ranges, buyer, item).is_some()
            && copies_offered(ranges, buyer, item) <= demands[buyer].min(copies[item])
            && !barred.contains(&(buyer, item))
    };
    let gain = |item: Item, range: Range| if is_risky(item, range) { half(range) } else { range.low };
    let found = ranges.best_within(&demands, &copies, gain, stop).best;
    let mut additions = Vec::new();
    for (buyer, item, _) in found.pairs() {
        let range = ranges.get(buyer, item).filter(|&range| is_risky(item, range));
        additions.extend(range.map(|range| (range.low - half(range), buyer, item)));
    }
    additions.sort_unstable();
    // The assignment may have split the copies of an offer, so not all fit together.
    let (mut demands, mut copies) = (demands.clone(), copies.clone());
    let fits = |&(buyer, item): &(Buyer, Item)| {
        let needed = copies_offered(ranges, buyer, item);
        let fits = needed <= demands[buyer].min(copies[item]);
        if fits {
            demands[buyer] -= needed;
            copies[item] -= needed;
        }
        fits
    };
    let additions = additions.into_iter().map(|(_, buyer, item)| (buyer, item)).filter(fits).collect();
    (offers.reply.weight - found.bound, additions)
}
