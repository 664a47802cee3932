//! Many items with few admirers each: a mixed-integer program with a price variable for each wanted pair.
//!
//! It is the maximum-utility pricing problem at the lows, with ties left to the seller. No guarantee
//! exceeds its optimum, and for known values without costs or budgets the two are equal.

use good_lp::{Expression, Variable, variable};
use robust_pricing_model::{Item, Market, Money, PerItem};

use super::guarantee::bar;
use crate::mechanism::choice::Prices;
use crate::mechanism::posted::shop::{Shop, Shopper, Wish};
use crate::numerics::claim::Claim;
use crate::numerics::program::{Grid, Program};
use crate::stop::Stop;

/// HiGHS's prices, a little too high where its grid is coarse; its claim; and whether it ended by itself.
pub(in crate::mechanism::posted) fn solve(
    shop: &Shop,
    start: &Prices,
    stop: &Stop,
) -> (Option<Prices>, Claim, bool) {
    let top = shop.highest.values().iter().copied().max().unwrap_or_default();
    let terms = shop.market.demands().values().iter().sum();
    let grid = Grid::new(top, 1, terms);
    let (market, start) = (shop.market.clone(), start.clone());
    let optimum = Program::maximise(grid, 1, stop, move || build(&market, &start, grid));
    let prices = optimum.values.map(|values| prices_for_choices(shop, &values));
    (prices, optimum.claim, optimum.is_finished)
}

/// The wishes that a buyer would pay a margin for at his lows.
fn sure_wishes<'a>(shop: &'a Shop, shopper: Shopper<'a>) -> impl Iterator<Item = &'a Wish> {
    shopper.wishes.iter().filter(move |wish| wish.low.min(shopper.budget) >= shop.lowest[wish.item])
}

/// The variables are the prices, and then for each sure wish whether it is chosen and what is paid for it.
fn build(market: &Market, start: &Prices, grid: Grid) -> (Program, Expression) {
    let (shop, mut program, mut profit) =
        (Shop::for_design(market), Program::default(), Expression::default());
    let ceiling = |item: Item| grid.up(shop.highest[item]);
    let prices: PerItem<Variable> = shop
        .items()
        .map(|item| program.add(variable().clamp(0, ceiling(item)).initial(grid.share(start[item]))))
        .collect();
    for (_, shopper) in shop.shoppers() {
        let chosen = bar(shopper, start).map(|liking| liking.item());
        let (mut count, mut utility) = (Expression::default(), Expression::default());
        for wish in sure_wishes(&shop, shopper) {
            let is_chosen = f64::from(chosen == Some(wish.item));
            let takes = program.add(variable().binary().initial(is_chosen));
            let paid = program.add(variable().min(0).initial(is_chosen * grid.share(start[wish.item])));
            program.require((grid.up(wish.low.min(shopper.budget)) * takes).geq(paid));
            program.require((prices[wish.item] - paid).geq(0));
            program.require((prices[wish.item] - paid + ceiling(wish.item) * takes).leq(ceiling(wish.item)));
            count += takes;
            utility += grid.up(wish.low) * takes - paid;
            profit += shopper.demand as f64 * (paid - grid.down(shop.costs[wish.item]) * takes);
        }
        program.require(count.leq(1));
        // He is left at least what any item would give him. One that his budget may rule out is not counted.
        for wish in sure_wishes(&shop, shopper).filter(|wish| wish.low <= shopper.budget) {
            program.require((utility.clone() + prices[wish.item]).geq(grid.down(wish.low)));
        }
    }
    (program, profit)
}

/// The highest whole prices at which the buyers, at their lows, make the choices in `values`.
fn prices_for_choices(shop: &Shop, values: &[f64]) -> Prices {
    let mut prices = shop.highest.clone();
    let mut pairs = values[prices.count()..].chunks(2);
    let mut choices = Vec::new();
    for (_, shopper) in shop.shoppers() {
        for wish in sure_wishes(shop, shopper) {
            if pairs.next().is_some_and(|pair| pair[0] > 0.5) {
                prices[wish.item] = prices[wish.item].min(wish.low).min(shopper.budget);
                choices.push((shopper, wish));
            }
        }
    }
    // On a coarse grid the choices may be at odds by a few ticks, so this is not run to the end.
    for _ in shop.items() {
        for (shopper, own) in &choices {
            let lead = |other: &Wish| prices[other.item] + own.low - other.low;
            let most: Money = sure_wishes(shop, *shopper).map(lead).fold(prices[own.item], Money::min);
            prices[own.item] = shop.clamp(own.item, most);
        }
    }
    prices
}
