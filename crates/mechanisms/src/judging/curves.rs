//! How the profit of a list moves with the price of one item.

use std::cmp::Reverse;
use std::time::Duration;

use robust_pricing_model::{Decimal, Item, Market, Money};
use robust_pricing_solvers::{Settings, SolveError, Stop};

use super::given::figures_of_many;
use super::price_list::PriceList;
use super::typical::reported::{self, estimated};
use crate::choice::{Prices, WITHHELD};

const MOST_ITEMS: usize = 12;
/// A curve has a point at the item's own price, and at up to so many others.
const POINTS: i64 = 60;
/// All curves together get this share of the time limit, within these bounds.
const SHARE_OF_THE_TIME: f64 = 0.3;
const TIMES: [Duration; 2] = [Duration::from_millis(200), Duration::from_secs(5)];

/// The figures of a list in which one item has this price.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The item's price.
    pub price: Decimal,
    /// The guaranteed profit of the whole list.
    pub guarantee: Decimal,
    /// Its typical profit.
    pub typical: Decimal,
}

/// The profit of a list against the price of one item.
#[derive(Clone, Debug)]
pub struct PriceCurve {
    /// The item's name.
    pub item: String,
    /// Its price in the list; none if it is withheld.
    pub price: Option<Decimal>,
    /// By rising price.
    pub points: Vec<Point>,
}

/// A curve for each item, or for the dozen that typically earn most. A scenario set has none.
///
/// # Errors
/// If `prices` is no price list for the market.
pub fn price_curves(
    market: &Market,
    prices: &[(String, Decimal)],
    settings: &Settings,
) -> Result<Vec<PriceCurve>, SolveError> {
    let list = &PriceList::new(market, prices)?;
    let (market, mut settings) = (&*list.market, settings.clone());
    if market.is_scenario_set() {
        return Ok(Vec::new());
    }
    settings.time_limit =
        settings.time_limit.map(|limit| limit.mul_f64(SHARE_OF_THE_TIME).clamp(TIMES[0], TIMES[1]));
    Ok(Stop::run(&settings, |stop| {
        let (copies, margins) =
            (reported::of(list, Decimal::ZERO, reported::SEED, &stop.share(0.1)).1, list.margins());
        let mut items: Vec<Item> = market.items().iter().map(|(item, _)| item).collect();
        items.sort_by_cached_key(|&item| Reverse((copies[item].to_f64() * margins[item].0 as f64) as i128));
        items.truncate(MOST_ITEMS);
        items.sort();
        // Coarse points of all curves come first, so that lack of time leaves no curve half drawn.
        let mut places: Vec<_> = items
            .iter()
            .flat_map(|&item| {
                prices_to_try(list, item)
                    .into_iter()
                    .enumerate()
                    .map(move |(rank, price)| (rank, item, price))
            })
            .collect();
        places.sort_by_key(|place| Reverse(place.0.trailing_zeros()));
        let list_at = |&(_, item, price): &(usize, Item, Money)| -> Prices {
            list.prices.iter().map(|(other, &own)| if other == item { price } else { own }).collect()
        };
        let figures = figures_of_many(market, places.iter().map(list_at).collect(), list.tick, stop);
        let curve = |&item: &Item| {
            let own = places.iter().zip(&figures).filter(|(place, _)| place.1 == item);
            let mut points = Vec::new();
            for (place, &(guarantee, typical)) in
                own.filter_map(|(place, figures)| Some((place, figures.as_ref()?)))
            {
                let (guarantee, typical) = (market.amount(guarantee), estimated(typical, market.decimals()));
                points.push(Point {
                    price: market.amount(place.2.wide()),
                    guarantee,
                    typical: typical.max(guarantee),
                });
            }
            points.sort_by_key(|point| point.price);
            let price = (list.prices[item] != WITHHELD).then(|| market.amount(list.prices[item].wide()));
            PriceCurve { item: market.items()[item].clone(), price, points }
        };
        items.iter().map(curve).filter(|curve| curve.points.len() > 1).collect()
    }))
}

/// The item's own price first. Then round prices from its cost to what the keenest buyer may pay, or to a little over twice its own.
fn prices_to_try(list: &PriceList, item: Item) -> Vec<Money> {
    let (own, cost) = (list.prices[item], list.market.terms().costs[item]);
    let keenest = list.market.valuations().high.greatest_of(item) + list.tick;
    let top = if own == WITHHELD {
        keenest
    } else {
        keenest.min(own + own + Money(list.tick.0 * POINTS / 4)).max(own)
    };
    let least_step = ((top - cost).0 / POINTS + 1).max(list.tick.0);
    let power = 10i64.pow(least_step.ilog10());
    let step = [1, 2, 5]
        .map(|factor| factor * power)
        .into_iter()
        .find(|&step| step >= least_step)
        .unwrap_or(10 * power);
    let round = ((cost.0 + step - 1) / step..=top.0 / step).map(|multiple| Money(multiple * step));
    [own].into_iter().filter(|&own| own != WITHHELD).chain(round.filter(|&price| price != own)).collect()
}
