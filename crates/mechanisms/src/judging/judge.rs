//! What a given price list guarantees and typically earns, which `evaluate` and `compare` both show.

use robust_pricing_model::{Decimal, Item, Market, Money, NamedPrice, PerItem, Score};
use robust_pricing_solvers::{Result, Stop};

use super::guarantee::{settled_total, totals};
use super::limited_stock::adversary::Effort;
use super::margins;
use super::price_list::PriceList;
use super::problem::Problem;
use super::typical::estimate::{Estimate, SEED, Typical, estimate};
use crate::allotments::JUDGING;
use crate::choice::{Scenario, WITHHELD};
use crate::costs;
use crate::design::{MarginsOfError, Offer};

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

pub(crate) fn judge(market: &Market, prices: &[NamedPrice], seed: u64, stop: &Stop) -> Result<Judgement> {
    let list = PriceList::new(market, prices)?;
    let (market, prices) = (&*list.market, &list.prices);
    let Figures { profit: [profit, attained], sold, copies, typical } = match market.is_scenario_set() {
        true => in_scenarios(&list, stop),
        false => on_intervals(&list, seed, stop),
    };
    let (typical, typical_copies) = typical.reported(market, market.total(profit));
    let parts = market.terms().parts();
    let offer = |(item, price): (Item, &Money)| Offer {
        item: market.items()[item].clone(),
        price: market.amount(price.wide()),
        buyer: None,
        copies: None,
        parts: None,
        may_be_declined: false,
        sure_copies: Some(copies[item][0] / parts),
        most_copies: Some(copies[item][1].div_ceil(parts)),
        typical_copies: Some(typical_copies[item]),
    };
    Ok(Judgement {
        profit: market.total(profit),
        sold: (sold as u64 / parts) as usize,
        is_exact: profit == attained,
        typical,
        offers: prices.iter().filter(|(_, price)| **price != WITHHELD).map(offer).collect(),
        margins_of_error: margins::of(&list, stop),
    })
}

/// Only the typical profit of a list, for a caller who has its guarantee. It is one of so many `lists` in the run.
pub(crate) fn typical(
    list: &PriceList,
    guarantee: Decimal,
    lists: usize,
    stop: &Stop,
) -> (Typical, PerItem<Decimal>) {
    let found = if list.market.is_scenario_set() {
        in_scenarios(list, stop).typical
    } else {
        let merged = list.market.merged();
        let (problem, prices) = Problem::with_prices(&merged.market, &list.prices);
        estimate(&problem, &prices, list.tick, SEED, lists, stop)
    };
    found.reported(&list.market, guarantee)
}

/// In ticks.
struct Figures {
    /// A bound on the least profit, and a profit that is attained.
    profit: [Score; 2],
    sold: Score,
    /// Of each item, the fewest and the most.
    copies: PerItem<[u64; 2]>,
    typical: Estimate,
}

fn on_intervals(list: &PriceList, seed: u64, stop: &Stop) -> Figures {
    let merged = list.market.merged();
    let (problem, prices) = &Problem::with_prices(&merged.market, &list.prices);
    stop.spend(problem.size(), costs::SET_UP);
    let least = |worth: &PerItem<Money>| {
        settled_total(problem, prices, worth, Effort::exact(JUDGING.arcs_on_a_given_list), stop)
    };
    let typical = estimate(problem, prices, list.tick, seed, 1, stop);
    let profit = least(&list.margins());
    Figures {
        profit: [profit.bound, profit.attained],
        copies: stop.finish(JUDGING.grace, |stop| totals(problem, prices, profit.bound, stop)).1,
        sold: least(&PerItem::filled(prices.count(), Money::TICK)).bound,
        typical,
    }
}

/// Buyers come in the order listed, and the typical figures are the means.
fn in_scenarios(list: &PriceList, stop: &Stop) -> Figures {
    let (scenarios, items) = (&list.market.valuations().scenarios, list.prices.count());
    let (mut profit, mut sold, mut copies) = (Score::MAX, u64::MAX, PerItem::filled(items, [u64::MAX, 0]));
    let mut typical = Estimate { profit: 0.0, error: 0.0, copies: PerItem::filled(items, 0.0) };
    for values in scenarios.iter() {
        stop.spend(values.buyers() * items, costs::LOOK);
        let scenario = Scenario::new(values, &list.market);
        let (choices, mut taken) = (scenario.choose(&list.prices), PerItem::filled(items, 0));
        for pick in &choices.picks {
            taken[pick.item] += pick.copies;
            typical.copies[pick.item] += pick.copies as f64 / scenarios.len() as f64;
        }
        let own = scenario.profit(&choices, &list.prices);
        typical.profit += own as f64 / scenarios.len() as f64;
        (profit, sold) = (profit.min(own), sold.min(taken.values().iter().sum()));
        for ([fewest, most], &taken) in copies.values_mut().iter_mut().zip(taken.values()) {
            (*fewest, *most) = (taken.min(*fewest), taken.max(*most));
        }
    }
    Figures { profit: [profit; 2], sold: sold.into(), copies, typical }
}
