//! How the profit of a list moves with the price of one item.

use std::cmp::Reverse;

use robust_pricing_model::{Decimal, Item, Market, Money, NamedPrice};
use robust_pricing_solvers::{Result, Settings, Stop, UNIT};

use super::guarantee::worst_total;
use super::judge::typical;
use super::limited_stock::adversary::Effort;
use super::price_list::PriceList;
use super::problem::Problem;
use super::typical::crowd::{Crowd, Draws};
use super::typical::estimate::estimated_total;
use crate::allotments::JUDGING;
use crate::choice::WITHHELD;
use crate::costs;

const MOST_ITEMS: usize = 12;
/// A curve has a point at the item's own price, and at up to so many others.
const POINTS: i64 = 60;
const PEOPLE_FOR_A_CURVE: usize = 50_000;
const POINTS_AT_ONCE: usize = 12;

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

/// A curve for each item, or for the dozen that typically earn most. A scenario set has none. They read no clock, and
/// get a share of the `work` that found the prices.
///
/// # Errors
/// If `prices` is no price list for the market.
pub fn price_curves(
    market: &Market,
    prices: &[NamedPrice],
    work: Decimal,
    settings: &Settings,
) -> Result<Vec<PriceCurve>> {
    let list = &PriceList::new(market, prices)?;
    let (market, mut settings) = (&*list.market, settings.clone());
    if market.is_scenario_set() {
        return Ok(Vec::new());
    }
    let [least, most] = JUDGING.charts.map(|work| work as f64 / UNIT as f64);
    let work = (JUDGING.share_of_charts * work.to_f64()).clamp(least, most);
    (settings.time_limit, settings.work_limit) = (None, Some(Decimal::new((work * 1e3) as i128, 3)));
    let stop = &Stop::start(&settings);
    // A rough figure will do to pick the items.
    let (copies, margins) =
        (typical(list, Decimal::ZERO, usize::MAX, &stop.regardless().within(0)).1, list.margins());
    let mut items: Vec<Item> = market.items().iter().map(|(item, _)| item).collect();
    items.sort_by_cached_key(|&item| Reverse((copies[item].to_f64() * margins[item].0 as f64) as i128));
    items.truncate(MOST_ITEMS);
    items.sort();
    let mut places = Vec::new();
    for &item in &items {
        places.extend(
            prices_to_try(list, item).into_iter().zip(0usize..).map(|(price, rank)| (rank, item, price)),
        );
    }
    // Coarse points of all curves come first, so that lack of work leaves no curve half drawn.
    places.sort_by_key(|place| Reverse(place.0.trailing_zeros()));
    let mut points = points(list, places.into_iter().map(|(_, item, price)| (item, price)).collect(), stop);
    points.sort_by_key(|(item, point)| (*item, point.price));
    let curve = |own: &[(Item, Point)]| {
        let (item, price) = (own[0].0, list.prices[own[0].0]);
        let price = (price != WITHHELD).then(|| market.amount(price.wide()));
        let points = own.iter().map(|own| own.1).collect();
        PriceCurve { item: market.items()[item].clone(), price, points }
    };
    Ok(points.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() > 1).map(curve).collect())
}

/// The figures of the list with one price changed, for as many `places` as the work allows. All meet the same people.
fn points(list: &PriceList, places: Vec<(Item, Money)>, stop: &Stop) -> Vec<(Item, Point)> {
    let (market, merged) = (&*list.market, list.market.merged());
    let problem = &Problem::for_prices(&merged.market, &market.terms().costs);
    let crowd =
        Crowd::draw(problem, Draws::to_report(PEOPLE_FOR_A_CURVE, list.tick, &problem.allowed.lowest));
    let point = |(item, price): (Item, Money)| {
        stop.spend(crowd.size(), costs::VALUATION);
        let mut prices = list.prices.clone();
        prices[item] = price;
        let prices = &problem.allowed.fitted(&prices);
        let least = worst_total(
            problem,
            prices,
            &problem.margins(prices),
            Effort::exact(JUDGING.arcs_on_a_point),
            stop,
        );
        let guarantee = market.total(least.bound);
        let typical = estimated_total(market, crowd.profit(prices)).max(guarantee);
        (item, Point { price: market.amount(price.wide()), guarantee, typical })
    };
    let mut points = Vec::new();
    for places in places.chunks(POINTS_AT_ONCE) {
        let found = stop.map(places.to_vec(), point);
        if !stop.checkpoint(|| points.extend(found)) {
            break;
        }
    }
    points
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
    let step = power * [1, 2, 5].into_iter().find(|factor| factor * power >= least_step).unwrap_or(10);
    let round = ((cost.0 + step - 1) / step..=top.0 / step).map(|multiple| Money(multiple * step));
    [own].into_iter().filter(|&own| own != WITHHELD).chain(round.filter(|&price| price != own)).collect()
}
