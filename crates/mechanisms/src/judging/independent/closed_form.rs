//! The guarantee of a price list where no item can run out, and a bound on it over a box of prices.
//!
//! A buyer is sure to accept an item whose price is at most his low and his budget. His *threshold* is how much he likes
//! the best of those, at his lows. He has at least that in every scenario, so he can choose only an item that clears the
//! threshold at its high. And he does choose any such item when it is at its high and all others are at their lows.
//! So his least payment is the least margin among those items, or nothing if he is sure to accept none. Each buyer's
//! values vary on their own, so all these worst cases can happen at once, and the guarantee is their sum.

use robust_pricing_model::{Buyer, Id, Item, Money, PerItem, Score};
use robust_pricing_numerics::TopTwo;
use robust_pricing_solvers::PriceBox;

use crate::choice::{Liking, Prices};
use crate::judging::criterion::{Bounded, Criterion};
use crate::judging::problem::{Bid, Problem, Segment};

/// What a buyer likes best of the items that he is sure to accept. He takes nothing that he must like less.
#[inline(always)]
pub(crate) fn threshold(segment: Segment, prices: &Prices) -> Option<Liking> {
    let mut best = None;
    for bid in segment.bids {
        best = best.max(segment.sure_liking(bid, prices[bid.item]));
    }
    best
}

/// The items that a buyer chooses in some scenario: those that clear the `threshold` at their highs.
#[inline]
pub(crate) fn possible<'a>(
    segment: Segment<'a>,
    prices: &'a Prices,
    threshold: Option<Liking>,
) -> impl Iterator<Item = Item> + 'a {
    let clears = move |bid: &&Bid| {
        segment.possible_liking(bid, prices[bid.item]).is_some_and(|liking| Some(liking) >= threshold)
    };
    segment.bids.iter().filter(clears).map(|bid| bid.item)
}

/// The item of least `worth` that a buyer may choose; none if he may buy nothing.
#[inline]
pub(crate) fn worst_choice(segment: Segment, prices: &Prices, worth: &PerItem<Money>) -> Option<Item> {
    possible(segment, prices, Some(threshold(segment, prices)?)).min_by_key(|&item| worth[item])
}

/// The least that the buyers of one row pay above the costs.
#[inline]
pub(crate) fn guarantee_of(problem: &Problem, segment: Segment, prices: &Prices) -> Score {
    let Some(threshold) = threshold(segment, prices) else { return 0 };
    let margins = possible(segment, prices, Some(threshold)).map(|item| prices[item] - problem.costs[item]);
    margins.min().unwrap_or_default().wide() * Score::from(segment.total_demand())
}

pub(crate) fn guarantee(problem: &Problem, prices: &Prices) -> Score {
    problem.segments().map(|(_, segment)| guarantee_of(problem, segment, prices)).sum()
}

/// A buyer's threshold, and what it would be without any one item.
pub(crate) type Thresholds = TopTwo<Item, Option<Liking>>;

#[inline]
pub(crate) fn thresholds(segment: Segment, prices: &Prices) -> Thresholds {
    TopTwo::of(None, segment.bids.iter().map(|bid| (bid.item, segment.sure_liking(bid, prices[bid.item]))))
}

/// What can be said of one buyer's payment throughout a box.
pub(crate) enum Payment {
    /// He may always buy nothing.
    Nothing,
    /// It is always the margin of this item.
    Settled(Item),
    AtMost(Money),
}

/// His threshold is highest at the lower prices of a box, and lowest at the upper ones.
#[inline]
pub(crate) fn payment(problem: &Problem, segment: Segment, PriceBox { lower, upper }: &PriceBox) -> Payment {
    let highest_threshold = thresholds(segment, lower);
    if highest_threshold.first().is_none() {
        return Payment::Nothing;
    }
    let lowest_threshold = thresholds(segment, upper);
    // He pays no more than for any item that he may choose throughout the box.
    let mut always: Option<(Money, Item)> = None;
    for bid in segment.bids {
        let liking = segment.possible_liking(bid, upper[bid.item]);
        let margin = upper[bid.item] - problem.costs[bid.item];
        if liking > highest_threshold.beside(bid.item) && always.is_none_or(|(least, _)| margin < least) {
            always = Some((margin, bid.item));
        }
    }
    let is_undercut = |least: Money, cheapest: Item| {
        let may_undercut = |bid: &Bid| {
            bid.item != cheapest
                && lower[bid.item] - problem.costs[bid.item] < least
                && segment.possible_liking(bid, lower[bid.item]) > lowest_threshold.beside(bid.item)
        };
        segment.bids.iter().any(may_undercut)
    };
    match always {
        Some((least, item)) if lowest_threshold.first().is_some() && !is_undercut(least, item) => {
            Payment::Settled(item)
        }
        _ => {
            let most = most_at_lows(problem, segment, (lower, upper), lowest_threshold);
            Payment::AtMost(always.map_or(most, |(least, _)| least.min(most)))
        }
    }
}

/// The most that he pays in the scenario of his lows: an item must then beat the others at their highest prices.
#[inline(always)]
pub(crate) fn most_at_lows(
    problem: &Problem,
    segment: Segment,
    (lower, upper): (&Prices, &Prices),
    lowest_threshold: Thresholds,
) -> Money {
    let mut most = Money::ZERO;
    for bid in segment.bids {
        let to_win =
            lowest_threshold.beside(bid.item).map_or(bid.low, |other| other.price_to_beat(bid.item, bid.low));
        let price = to_win.min(upper[bid.item]).min(segment.budget);
        if price >= lower[bid.item] {
            most = most.max(price - problem.costs[bid.item]);
        }
    }
    most
}

pub(crate) struct Guarantee<'a>(pub &'a Problem<'a>);

/// The buyers whom a box has not settled, and how many copies of each item the others pay for.
pub(crate) struct Unsettled {
    buyers: Vec<Buyer>,
    copies: PerItem<u64>,
}

impl Bounded for Guarantee<'_> {
    type Inherited = Unsettled;

    fn for_whole_box(&self) -> Unsettled {
        Unsettled {
            buyers: Buyer::all(self.0.buyers()).collect(),
            copies: PerItem::filled(self.0.costs.count(), 0),
        }
    }

    fn pairs(&self, inherited: &Unsettled) -> usize {
        inherited.buyers.len() * self.0.size() / self.0.buyers().max(1)
    }

    fn bound(&self, prices: &PriceBox, before: &Unsettled, _: Score) -> (Score, Unsettled) {
        let problem = self.0;
        let mut inherited =
            Unsettled { buyers: Vec::with_capacity(before.buyers.len()), copies: before.copies.clone() };
        let mut bound = 0;
        for &buyer in &before.buyers {
            let segment = problem.segment(buyer);
            match payment(problem, segment, prices) {
                Payment::Settled(item) => inherited.copies[item] += segment.total_demand(),
                Payment::AtMost(most) if most.is_positive() => {
                    bound += most.wide() * Score::from(segment.total_demand());
                    inherited.buyers.push(buyer);
                }
                _ => {}
            }
        }
        for (item, &copies) in inherited.copies.iter() {
            bound += (prices.upper[item] - problem.costs[item]).wide() * Score::from(copies);
        }
        (bound, inherited)
    }
}

impl Criterion for Guarantee<'_> {
    fn value(&self, prices: &Prices, _: Score) -> Score {
        guarantee(self.0, prices)
    }
}
