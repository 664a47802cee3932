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
use crate::judging::problem::{Consumer, Problem, Wish};

/// What a buyer likes best of the items that he is sure to accept. He takes nothing that he must like less.
#[inline(always)]
pub(crate) fn threshold(consumer: Consumer, prices: &Prices) -> Option<Liking> {
    let mut best = None;
    for wish in consumer.wishes {
        best = best.max(consumer.sure_liking(wish, prices[wish.item]));
    }
    best
}

/// The items that a buyer chooses in some scenario: those that clear the `threshold` at their highs.
#[inline]
pub(crate) fn possible<'a>(
    consumer: Consumer<'a>,
    prices: &'a Prices,
    threshold: Option<Liking>,
) -> impl Iterator<Item = Item> + 'a {
    let clears = move |wish: &&Wish| {
        consumer.possible_liking(wish, prices[wish.item]).is_some_and(|liking| Some(liking) >= threshold)
    };
    consumer.wishes.iter().filter(clears).map(|wish| wish.item)
}

/// The item of least `worth` that a buyer may choose; none if he may buy nothing.
#[inline]
pub(crate) fn worst_choice(consumer: Consumer, prices: &Prices, worth: &PerItem<Money>) -> Option<Item> {
    possible(consumer, prices, Some(threshold(consumer, prices)?)).min_by_key(|&item| worth[item])
}

/// The least that the buyers of one row pay above the costs.
#[inline]
pub(crate) fn guarantee_of(problem: &Problem, consumer: Consumer, prices: &Prices) -> Score {
    let Some(threshold) = threshold(consumer, prices) else { return 0 };
    let margins = possible(consumer, prices, Some(threshold)).map(|item| prices[item] - problem.costs[item]);
    margins.min().unwrap_or_default().wide() * Score::from(consumer.total_demand())
}

pub(crate) fn guarantee(problem: &Problem, prices: &Prices) -> Score {
    problem.consumers().map(|(_, consumer)| guarantee_of(problem, consumer, prices)).sum()
}

/// A buyer's threshold, and what it would be without any one item.
pub(crate) type Thresholds = TopTwo<Item, Option<Liking>>;

#[inline]
pub(crate) fn thresholds(consumer: Consumer, prices: &Prices) -> Thresholds {
    TopTwo::of(
        None,
        consumer.wishes.iter().map(|wish| (wish.item, consumer.sure_liking(wish, prices[wish.item]))),
    )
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
pub(crate) fn payment(
    problem: &Problem,
    consumer: Consumer,
    PriceBox { lower, upper }: &PriceBox,
) -> Payment {
    let highest_threshold = thresholds(consumer, lower);
    if highest_threshold.first().is_none() {
        return Payment::Nothing;
    }
    let lowest_threshold = thresholds(consumer, upper);
    // He pays no more than for any item that he may choose throughout the box.
    let mut always: Option<(Money, Item)> = None;
    for wish in consumer.wishes {
        let liking = consumer.possible_liking(wish, upper[wish.item]);
        let margin = upper[wish.item] - problem.costs[wish.item];
        if liking > highest_threshold.beside(wish.item) && always.is_none_or(|(least, _)| margin < least) {
            always = Some((margin, wish.item));
        }
    }
    let is_undercut = |least: Money, cheapest: Item| {
        let may_undercut = |wish: &Wish| {
            wish.item != cheapest
                && lower[wish.item] - problem.costs[wish.item] < least
                && consumer.possible_liking(wish, lower[wish.item]) > lowest_threshold.beside(wish.item)
        };
        consumer.wishes.iter().any(may_undercut)
    };
    match always {
        Some((least, item)) if lowest_threshold.first().is_some() && !is_undercut(least, item) => {
            Payment::Settled(item)
        }
        _ => {
            let most = most_at_lows(problem, consumer, (lower, upper), lowest_threshold);
            Payment::AtMost(always.map_or(most, |(least, _)| least.min(most)))
        }
    }
}

/// The most that he pays in the scenario of his lows: an item must then beat the others at their highest prices.
#[inline(always)]
pub(crate) fn most_at_lows(
    problem: &Problem,
    consumer: Consumer,
    (lower, upper): (&Prices, &Prices),
    lowest_threshold: Thresholds,
) -> Money {
    let mut most = Money::ZERO;
    for wish in consumer.wishes {
        let to_win = lowest_threshold
            .beside(wish.item)
            .map_or(wish.low, |other| other.price_to_beat(wish.item, wish.low));
        let price = to_win.min(upper[wish.item]).min(consumer.budget);
        if price >= lower[wish.item] {
            most = most.max(price - problem.costs[wish.item]);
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

    fn bound(&self, prices: &PriceBox, before: &Unsettled, _: Score) -> (Score, Unsettled) {
        let problem = self.0;
        let mut inherited =
            Unsettled { buyers: Vec::with_capacity(before.buyers.len()), copies: before.copies.clone() };
        let mut bound = 0;
        for &buyer in &before.buyers {
            let consumer = problem.consumer(buyer);
            match payment(problem, consumer, prices) {
                Payment::Settled(item) => inherited.copies[item] += consumer.total_demand(),
                Payment::AtMost(most) if most.is_positive() => {
                    bound += most.wide() * Score::from(consumer.total_demand());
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
