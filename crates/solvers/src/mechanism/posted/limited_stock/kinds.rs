//! Buyers who are alike under given prices, taken together.

use std::cmp::Reverse;
use std::collections::HashMap;

use robust_pricing_model::{Buyer, Item, Money};

use crate::mechanism::choice::Liking;
use crate::mechanism::posted::boxes::PriceBox;
use crate::mechanism::posted::shop::{Shop, Shopper};

/// An item that a buyer is sure to accept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bar {
    pub item: Item,
    /// While it is on the shelf, he holds only his first so many options.
    pub cleared_by: usize,
    /// And he holds at least this many copies.
    pub copies: u64,
}

/// All that matters of a buyer.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Taste {
    /// The items that he may hold, the one that he may like most first.
    pub options: Vec<Item>,
    /// The highest first.
    pub bars: Vec<Bar>,
    pub demand: u64,
}

pub(super) struct Kind {
    pub taste: Taste,
    pub buyers: Vec<Buyer>,
}

/// The kinds, and whether a tight budget was loosened to fit one.
///
/// Over a box, a buyer's own item is at its upper price and the shelf at its lower ones, so that an
/// outcome is one for every list in the box.
pub(super) fn kinds(shop: &Shop, prices: &PriceBox) -> (Vec<Kind>, bool) {
    let (mut kinds, mut positions, mut is_loosened) =
        (Vec::<Kind>::new(), HashMap::<Taste, usize>::new(), false);
    let (mut options, mut bars) = (Vec::new(), Vec::new());
    for (buyer, shopper) in shop.shoppers() {
        options.clear();
        bars.clear();
        for wish in shopper.wishes {
            options.extend(shopper.possible_liking(wish, prices.upper[wish.item]));
            bars.extend(shopper.sure_liking(wish, prices.lower[wish.item]));
        }
        options.sort_unstable_by_key(|&liking| Reverse(liking));
        bars.sort_unstable_by_key(|&liking| Reverse(liking));
        // No buyer ever goes below an item that cannot run out, though he may hold that item itself.
        let plentiful = bars.iter().enumerate().filter(|(_, bar)| !shop.is_scarce[bar.item()]).nth(1);
        let is_tight = shopper.is_tight(options.iter().map(|liking| liking.price));
        if let Some((position, _)) = plentiful.filter(|_| !is_tight) {
            bars.truncate(position + 1);
        }
        is_loosened |= is_tight;
        let taste =
            if is_tight { loosened(shopper, &options, &mut bars) } else { taste(shopper, &options, &bars) };
        match positions.get(&taste) {
            Some(&position) => kinds[position].buyers.push(buyer),
            None if taste.options.is_empty() && taste.bars.is_empty() => {}
            None => {
                positions.insert(taste.clone(), kinds.len());
                kinds.push(Kind { taste, buyers: vec![buyer] });
            }
        }
    }
    (kinds, is_loosened)
}

impl Kind {
    pub fn count(&self) -> u64 {
        self.buyers.len() as u64
    }
}

fn taste(shopper: Shopper, options: &[Liking], bars: &[Liking]) -> Taste {
    let bar = |bar: &Liking| Bar {
        item: bar.item(),
        cleared_by: options.partition_point(|option| option >= bar),
        copies: shopper.demand,
    };
    Taste {
        options: options.iter().map(|liking| liking.item()).collect(),
        bars: bars.iter().map(bar).collect(),
        demand: shopper.demand,
    }
}

/// Under a tight budget a swap may be beyond his means, so he may hold anything. But he does not stop
/// buying while he can afford a sure item. That allows more than the outcomes, and so errs on the safe side.
fn loosened(shopper: Shopper, options: &[Liking], bars: &mut [Liking]) -> Taste {
    let dearest = options.iter().map(|liking| liking.price).fold(Money::TICK, Money::max);
    bars.sort_by_key(|bar| bar.price);
    let bar = |bar: &Liking| {
        let copies = ((shopper.budget - bar.price).0 / dearest.0) as u64 + 1;
        Bar { item: bar.item(), cleared_by: options.len(), copies: copies.min(shopper.demand) }
    };
    Taste { bars: bars.iter().map(bar).collect(), ..taste(shopper, options, &[]) }
}

impl Taste {
    /// The two highest bars among the items that are on the shelf.
    pub fn highest_bars(&self, is_on_shelf: impl Fn(Item) -> bool) -> [Option<Bar>; 2] {
        let mut bars = self.bars.iter().copied().filter(|bar| is_on_shelf(bar.item));
        [bars.next(), bars.next()]
    }

    /// What he may hold under those bars. An item is no bar to itself.
    pub fn allowed(&self, [first, second]: [Option<Bar>; 2]) -> impl Iterator<Item = Item> {
        let cleared_by = |bar: Option<Bar>| bar.map_or(self.options.len(), |bar| bar.cleared_by);
        let (above, own) = (cleared_by(first), first.map(|bar| bar.item));
        let beside =
            self.options[above..cleared_by(second).max(above)].iter().find(|&&item| Some(item) == own);
        self.options[..above].iter().chain(beside).copied()
    }
}
