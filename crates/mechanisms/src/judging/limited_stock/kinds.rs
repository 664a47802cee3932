//! Buyers who are alike under given prices, taken together.

use std::cmp::Reverse;
use std::collections::HashMap;

use robust_pricing_model::{Buyer, Item, Money};
use robust_pricing_solvers::PriceBox;

use crate::choice::Liking;
use crate::judging::problem::{Problem, Segment};

/// An item that a buyer is sure to accept. While it is on the shelf, he holds nothing that he must like less.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Threshold {
    pub item: Item,
    /// While it is on the shelf, he holds only his first so many options.
    pub cleared_by: usize,
    /// And he holds at least this many copies.
    pub copies: u64,
}

/// All that matters of a buyer.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Taste {
    /// The items that he may hold, the one that he may like most first.
    pub options: Vec<Item>,
    /// The highest first.
    pub thresholds: Vec<Threshold>,
    pub demand: u64,
}

pub(crate) struct Kind {
    pub taste: Taste,
    /// Its rows, and the sum of their counts.
    pub buyers: Vec<Buyer>,
    pub count: u64,
}

/// The kinds, and whether a tight budget was loosened to fit one.
///
/// Over a box, a buyer's own item is at its upper price and the shelf at its lower ones, so that an
/// outcome is one for every list in the box.
pub(crate) fn kinds(problem: &Problem, prices: &PriceBox) -> (Vec<Kind>, bool) {
    let (mut kinds, mut positions, mut is_loosened) =
        (Vec::<Kind>::new(), HashMap::<Taste, usize>::new(), false);
    let (mut options, mut thresholds) = (Vec::new(), Vec::new());
    for (buyer, segment) in problem.segments() {
        options.clear();
        thresholds.clear();
        for bid in segment.bids {
            options.extend(segment.possible_liking(bid, prices.upper[bid.item]));
            thresholds.extend(segment.sure_liking(bid, prices.lower[bid.item]));
        }
        options.sort_unstable_by_key(|&liking| Reverse(liking));
        thresholds.sort_unstable_by_key(|&liking| Reverse(liking));
        // No buyer ever goes below an item that cannot run out, though he may hold that item itself.
        let plentiful = thresholds
            .iter()
            .enumerate()
            .filter(|(_, threshold)| !problem.is_scarce[threshold.item()])
            .nth(1);
        let is_tight = segment.is_tight(options.iter().map(|liking| liking.price));
        if let Some((position, _)) = plentiful.filter(|_| !is_tight) {
            thresholds.truncate(position + 1);
        }
        is_loosened |= is_tight;
        let taste = if is_tight {
            loosened(segment, &options, &mut thresholds)
        } else {
            taste(segment, &options, &thresholds)
        };
        match positions.get(&taste) {
            Some(&position) => {
                kinds[position].buyers.push(buyer);
                kinds[position].count += segment.count;
            }
            None if taste.options.is_empty() && taste.thresholds.is_empty() => {}
            None => {
                positions.insert(taste.clone(), kinds.len());
                kinds.push(Kind { taste, buyers: vec![buyer], count: segment.count });
            }
        }
    }
    (kinds, is_loosened)
}

fn taste(segment: Segment, options: &[Liking], thresholds: &[Liking]) -> Taste {
    let threshold = |threshold: &Liking| Threshold {
        item: threshold.item(),
        cleared_by: options.partition_point(|option| option >= threshold),
        copies: segment.demand,
    };
    let options = options.iter().map(|liking| liking.item()).collect();
    let thresholds = thresholds.iter().map(threshold).collect();
    Taste { options, thresholds, demand: segment.demand }
}

/// Under a tight budget a swap may be beyond his means, so he may hold anything. But he does not stop
/// buying while he can afford a sure item. That allows more than the outcomes, and so errs on the safe side.
fn loosened(segment: Segment, options: &[Liking], thresholds: &mut [Liking]) -> Taste {
    let dearest = options.iter().map(|liking| liking.price).fold(Money::TICK, Money::max);
    thresholds.sort_by_key(|threshold| threshold.price);
    let threshold = |threshold: &Liking| {
        let copies = ((segment.budget - threshold.price).0 / dearest.0) as u64 + 1;
        Threshold { item: threshold.item(), cleared_by: options.len(), copies: copies.min(segment.demand) }
    };
    Taste { thresholds: thresholds.iter().map(threshold).collect(), ..taste(segment, options, &[]) }
}

impl Taste {
    /// The two highest thresholds among the items that are on the shelf.
    pub fn highest_thresholds(&self, is_on_shelf: impl Fn(Item) -> bool) -> [Option<Threshold>; 2] {
        let mut thresholds = self.thresholds.iter().copied().filter(|threshold| is_on_shelf(threshold.item));
        [thresholds.next(), thresholds.next()]
    }

    /// What he may hold under those thresholds. An item is no threshold to itself.
    pub fn allowed(&self, [first, second]: [Option<Threshold>; 2]) -> impl Iterator<Item = Item> {
        let cleared_by = |threshold: Option<Threshold>| {
            threshold.map_or(self.options.len(), |threshold| threshold.cleared_by)
        };
        let (above, own) = (cleared_by(first), first.map(|threshold| threshold.item));
        let beside =
            self.options[above..cleared_by(second).max(above)].iter().find(|&&item| Some(item) == own);
        self.options[..above].iter().chain(beside).copied()
    }
}
