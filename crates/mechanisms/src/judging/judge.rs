//! What a given price list guarantees and typically earns, which `evaluate` and `compare` both show.

use std::time::Duration;

use robust_pricing_model::{Decimal, Item, Market, Money, PerItem, Score};
use robust_pricing_solvers::{SolveError, Stop};

use super::given::Given;
use super::margins;
use super::price_list::PriceList;
use super::typical::reported::{self, Typical};
use crate::choice::{Scenario, WITHHELD};
use crate::design::{MarginsOfError, Offer};

/// Each figure gets at least this long.
const TIME_FOR_A_FIGURE: Duration = Duration::from_millis(200);

pub(crate) struct Judgement {
    /// The least profit and the fewest copies: in any scenario and order, or in the scenarios of a set.
    pub profit: Decimal,
    pub sold: usize,
    /// Whether that profit is attained, and not only a bound.
    pub is_exact: bool,
    pub typical: Typical,
    /// The items on sale, in the order of the market.
    pub offers: Vec<Offer>,
    pub margins_of_error: Option<MarginsOfError>,
}

pub(crate) fn judge(
    market: &Market,
    prices: &[(String, Decimal)],
    seed: u64,
    stop: &Stop,
) -> Result<Judgement, SolveError> {
    let list = PriceList::new(market, prices)?;
    let (market, prices) = (&*list.market, &list.prices);
    let part = |share: f64| stop.share(share).with_grace(TIME_FOR_A_FIGURE);
    let ([profit, attained], sold, copies, (typical, typical_copies)) = if market.is_scenario_set() {
        let (profit, sold, copies) = in_scenarios(&list);
        (profit, sold, copies, reported::of(&list, market.amount(profit[0]), seed, &part(0.5)))
    } else {
        let merged = market.merged();
        let given = Given::new(&merged.market, prices);
        let profit = given.least_total(&list.margins(), None, &part(0.5));
        let [sold, _] = given.least_total(&PerItem::filled(prices.count(), Money::TICK), None, &part(0.3));
        let copies = given.copies(profit[0], &part(0.3));
        (profit, sold, copies, reported::of_given(&list, &given, market.amount(profit[0]), seed, &part(0.5)))
    };
    let offer = |(item, price): (Item, &Money)| Offer {
        item: market.items()[item].clone(),
        price: market.amount(price.wide()),
        buyer: None,
        copies: None,
        may_be_declined: false,
        sure_copies: Some(copies[item][0]),
        most_copies: Some(copies[item][1]),
        typical_copies: Some(typical_copies[item]),
    };
    Ok(Judgement {
        profit: market.amount(profit),
        sold: sold as usize,
        is_exact: profit == attained,
        typical,
        offers: prices.iter().filter(|(_, price)| **price != WITHHELD).map(offer).collect(),
        margins_of_error: margins::of(&list, &part(1.0)),
    })
}

/// The least profit, twice; the fewest copies; and the fewest and the most of each item.
fn in_scenarios(list: &PriceList) -> ([Score; 2], Score, PerItem<[u64; 2]>) {
    let (mut profit, mut sold, mut copies) =
        (Score::MAX, u64::MAX, PerItem::filled(list.prices.count(), [u64::MAX, 0]));
    for values in list.market.valuations().scenarios.iter() {
        let scenario = Scenario::new(values, &list.market);
        let (choices, mut taken) = (scenario.choose(&list.prices), PerItem::filled(copies.count(), 0));
        for pick in &choices.picks {
            taken[pick.item] += pick.copies;
        }
        (profit, sold) =
            (profit.min(scenario.profit(&choices, &list.prices)), sold.min(taken.values().iter().sum()));
        for ([fewest, most], &taken) in copies.values_mut().iter_mut().zip(taken.values()) {
            (*fewest, *most) = (taken.min(*fewest), taken.max(*most));
        }
    }
    ([profit; 2], sold.into(), copies)
}
