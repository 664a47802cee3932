//! The max regret of a price list, and a bound on it over a box of prices, buyer by buyer.

use robust_pricing_model::{Money, Score};

use super::guarantee::{TopTwo, most_at_lows};
use crate::mechanism::choice::{Liking, Prices};
use crate::mechanism::posted::boxes::{Merit, PriceBox};
use crate::mechanism::posted::shop::{Shop, Shopper, Wish};

/// Minus the max regret.
pub(in crate::mechanism::posted) struct LessRegret<'a>(pub &'a Shop<'a>);

/// The regret on one copy that every list in the box has in some scenario. For a single list it is the max regret.
fn least_regret(shop: &Shop, shopper: Shopper, PriceBox { lower, upper }: &PriceBox) -> Money {
    // The benchmark's best margin, where each value is as high as it can be while he makes the given `choice`.
    let benchmark = |choice: Option<Liking>| {
        let margin = |wish: &Wish| {
            let price = lower[wish.item];
            let most = match choice {
                _ if price > shopper.budget => wish.high,
                Some(choice) if choice.item() == wish.item => wish.high,
                Some(choice) => choice.value_to_lose(wish.item, price),
                None => price - Money::TICK,
            };
            most.min(wish.high).min(shopper.budget) - shop.costs[wish.item]
        };
        shopper.wishes.iter().map(margin).fold(Money::ZERO, Money::max)
    };
    let at_lows = shopper
        .wishes
        .iter()
        .map(|wish| wish.low.min(shopper.budget) - shop.costs[wish.item])
        .fold(Money::ZERO, Money::max);
    let mut regret = at_lows - most_at_lows(shop, shopper, (lower, upper), TopTwo::sure(shopper, upper));

    let highest_bar = TopTwo::sure(shopper, lower);
    if highest_bar.best().is_none() {
        regret = regret.max(benchmark(None));
    }
    for wish in shopper.wishes {
        let choice = shopper.possible_liking(wish, upper[wish.item]);
        if choice > highest_bar.beside(wish.item) {
            regret = regret.max(benchmark(choice) - (upper[wish.item] - shop.costs[wish.item]));
        }
    }
    regret
}

impl Merit for LessRegret<'_> {
    type Notes = ();

    fn first_notes(&self) {}

    fn bound(&self, prices: &PriceBox, (): &(), _: Score) -> (Score, ()) {
        let regret =
            |shopper: Shopper| least_regret(self.0, shopper, prices).wide() * Score::from(shopper.demand);
        (-self.0.shoppers().map(|(_, shopper)| regret(shopper)).sum::<Score>(), ())
    }

    fn value(&self, prices: &Prices, enough: Score) -> Score {
        self.bound(&PriceBox::point(prices), &(), enough).0
    }
}
