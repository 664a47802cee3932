//! The guarantee of a price list, and a bound on it over a box of prices, buyer by buyer.

use robust_pricing_model::{Buyer, Id, Item, Money, PerItem, Score};

use crate::mechanism::choice::{Liking, Prices};
use crate::mechanism::posted::boxes::{Merit, PriceBox};
use crate::mechanism::posted::shop::{Shop, Shopper, Wish};

/// What a buyer likes best of the items that he is sure to accept. He takes nothing that he must like less.
#[inline]
pub(in crate::mechanism::posted) fn bar(shopper: Shopper, prices: &Prices) -> Option<Liking> {
    shopper.wishes.iter().filter_map(|wish| shopper.sure_liking(wish, prices[wish.item])).max()
}

/// The items that a buyer chooses in some scenario: those that clear the `bar` at their highs.
#[inline]
pub(in crate::mechanism::posted) fn possible<'a>(
    shopper: Shopper<'a>,
    prices: &'a Prices,
    bar: Option<Liking>,
) -> impl Iterator<Item = Item> + 'a {
    let clears = move |wish: &&Wish| {
        shopper.possible_liking(wish, prices[wish.item]).is_some_and(|liking| Some(liking) >= bar)
    };
    shopper.wishes.iter().filter(clears).map(|wish| wish.item)
}

/// The item of least `worth` that a buyer may choose; none if he may buy nothing.
#[inline]
pub(in crate::mechanism::posted) fn worst_choice(
    shopper: Shopper,
    prices: &Prices,
    worth: &PerItem<Money>,
) -> Option<Item> {
    possible(shopper, prices, Some(bar(shopper, prices)?)).min_by_key(|&item| worth[item])
}

pub(in crate::mechanism::posted) fn guarantee(shop: &Shop, prices: &Prices) -> Score {
    let margins = shop.margins(prices);
    let paid = |shopper: Shopper| {
        Some(margins[worst_choice(shopper, prices, &margins)?].wide() * Score::from(shopper.demand))
    };
    shop.shoppers().filter_map(|(_, shopper)| paid(shopper)).sum()
}

/// The two greatest likings of a buyer, so that the best beside any one item is known.
#[derive(Clone, Copy, Default)]
pub(super) struct TopTwo([Option<Liking>; 2]);

impl TopTwo {
    /// Among the items that he is sure to accept at `prices`.
    #[inline]
    pub fn sure(shopper: Shopper, prices: &Prices) -> Self {
        let mut top = [None; 2];
        for wish in shopper.wishes {
            let liking = shopper.sure_liking(wish, prices[wish.item]);
            if liking > top[1] {
                top = if liking > top[0] { [liking, top[0]] } else { [top[0], liking] };
            }
        }
        Self(top)
    }

    pub fn best(self) -> Option<Liking> {
        self.0[0]
    }

    #[inline]
    pub fn beside(self, item: Item) -> Option<Liking> {
        self.0[usize::from(self.0[0].is_some_and(|best| best.item() == item))]
    }
}

/// What can be said of one buyer's payment throughout a box.
pub(super) enum Payment {
    /// He may always buy nothing.
    Nothing,
    /// It is always the margin of this item.
    Settled(Item),
    AtMost(Money),
}

/// His bar is highest at the lower prices of a box, and lowest at the upper ones.
#[inline]
pub(super) fn payment(shop: &Shop, shopper: Shopper, PriceBox { lower, upper }: &PriceBox) -> Payment {
    let highest_bar = TopTwo::sure(shopper, lower);
    if highest_bar.best().is_none() {
        return Payment::Nothing;
    }
    let lowest_bar = TopTwo::sure(shopper, upper);
    // He pays no more than for any item that he may choose throughout the box.
    let mut always: Option<(Money, Item)> = None;
    for wish in shopper.wishes {
        let liking = shopper.possible_liking(wish, upper[wish.item]);
        let margin = upper[wish.item] - shop.costs[wish.item];
        if liking > highest_bar.beside(wish.item) && always.is_none_or(|(least, _)| margin < least) {
            always = Some((margin, wish.item));
        }
    }
    let is_undercut = |least: Money, cheapest: Item| {
        let may_undercut = |wish: &Wish| {
            wish.item != cheapest
                && lower[wish.item] - shop.costs[wish.item] < least
                && shopper.possible_liking(wish, lower[wish.item]) > lowest_bar.beside(wish.item)
        };
        shopper.wishes.iter().any(may_undercut)
    };
    match always {
        Some((least, item)) if lowest_bar.best().is_some() && !is_undercut(least, item) => {
            Payment::Settled(item)
        }
        _ => {
            let most = most_at_lows(shop, shopper, (lower, upper), lowest_bar);
            Payment::AtMost(always.map_or(most, |(least, _)| least.min(most)))
        }
    }
}

/// The most that he pays in the scenario of his lows: an item must then beat the others at their highest prices.
#[inline]
pub(super) fn most_at_lows(
    shop: &Shop,
    shopper: Shopper,
    (lower, upper): (&Prices, &Prices),
    lowest_bar: TopTwo,
) -> Money {
    let mut most = Money::ZERO;
    for wish in shopper.wishes {
        let to_win =
            lowest_bar.beside(wish.item).map_or(wish.low, |other| other.price_to_beat(wish.item, wish.low));
        let price = to_win.min(upper[wish.item]).min(shopper.budget);
        if price >= lower[wish.item] {
            most = most.max(price - shop.costs[wish.item]);
        }
    }
    most
}

pub(in crate::mechanism::posted) struct Guarantee<'a>(pub &'a Shop<'a>);

/// The buyers whom a box has not settled, and how many copies of each item the others pay for.
pub(in crate::mechanism::posted) struct Unsettled {
    buyers: Vec<Buyer>,
    copies: PerItem<u64>,
}

impl Merit for Guarantee<'_> {
    type Notes = Unsettled;

    fn first_notes(&self) -> Unsettled {
        Unsettled {
            buyers: Buyer::all(self.0.buyers()).collect(),
            copies: PerItem::filled(self.0.lowest.count(), 0),
        }
    }

    fn bound(&self, prices: &PriceBox, before: &Unsettled, _: Score) -> (Score, Unsettled) {
        let shop = self.0;
        let mut notes =
            Unsettled { buyers: Vec::with_capacity(before.buyers.len()), copies: before.copies.clone() };
        let mut bound = 0;
        for &buyer in &before.buyers {
            let shopper = shop.shopper(buyer);
            match payment(shop, shopper, prices) {
                Payment::Settled(item) => notes.copies[item] += shopper.demand,
                Payment::AtMost(most) if most.is_positive() => {
                    bound += most.wide() * Score::from(shopper.demand);
                    notes.buyers.push(buyer);
                }
                _ => {}
            }
        }
        for (item, &copies) in notes.copies.iter() {
            bound += (prices.upper[item] - shop.costs[item]).wide() * Score::from(copies);
        }
        (bound, notes)
    }

    fn value(&self, prices: &Prices, _: Score) -> Score {
        guarantee(self.0, prices)
    }
}
