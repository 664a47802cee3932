//! What a given price list guarantees and typically earns, which `evaluate` and `compare` both show.

use std::time::Duration;

use robust_pricing_model::{Decimal, Item, Market, Money, NamedPrice, PerItem, Score};
use robust_pricing_solvers::{Result, Stop};

use super::guarantee::{totals, worst_total};
use super::limited_stock::adversary::Effort;
use super::margins;
use super::price_list::PriceList;
use super::problem::Problem;
use super::typical::estimate::{Estimate, SEED, Typical, estimate};
use crate::choice::{Scenario, WITHHELD};
use crate::design::{MarginsOfError, Offer};

/// Each figure gets at least this long.
const TIME_FOR_A_FIGURE: Duration = Duration::from_millis(200);
/// The work on the worst outcome of one list: several seconds.
pub(crate) const WORK_ON_A_GIVEN_LIST: usize = 2_000_000_000;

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
    let part = |share: f64| stop.share(share).with_grace(TIME_FOR_A_FIGURE);
    let Figures { profit: [profit, attained], sold, copies, typical } = match market.is_scenario_set() {
        true => in_scenarios(&list),
        false => on_intervals(&list, seed, part),
    };
    let (typical, typical_copies) = typical.reported(market.decimals(), market.amount(profit));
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

/// Only the typical profit of a list, for a caller who has its guarantee.
pub(crate) fn typical(list: &PriceList, guarantee: Decimal, stop: &Stop) -> (Typical, PerItem<Decimal>) {
    let found = if list.market.is_scenario_set() {
        in_scenarios(list).typical
    } else {
        let merged = list.market.merged();
        let (problem, prices) = Problem::with_prices(&merged.market, &list.prices);
        estimate(&problem, &prices, list.tick, SEED, stop)
    };
    found.reported(list.market.decimals(), guarantee)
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

fn on_intervals(list: &PriceList, seed: u64, part: impl Fn(f64) -> Stop) -> Figures {
    let merged = list.market.merged();
    let (problem, prices) = &Problem::with_prices(&merged.market, &list.prices);
    let least = |worth: &PerItem<Money>, stop: Stop| {
        worst_total(problem, prices, worth, Effort::exact(WORK_ON_A_GIVEN_LIST), &stop)
    };
    let profit = least(&list.margins(), part(0.5));
    Figures {
        profit: [profit.bound, profit.attained],
        sold: least(&PerItem::filled(prices.count(), Money::TICK), part(0.3)).bound,
        copies: totals(problem, prices, profit.bound, &part(0.3)).1,
        typical: estimate(problem, prices, list.tick, seed, &part(0.5)),
    }
}

/// Buyers come in the order listed, and the typical figures are the means.
fn in_scenarios(list: &PriceList) -> Figures {
    let (scenarios, items) = (&list.market.valuations().scenarios, list.prices.count());
    let (mut profit, mut sold, mut copies) = (Score::MAX, u64::MAX, PerItem::filled(items, [u64::MAX, 0]));
    let mut typical = Estimate { profit: 0.0, error: 0.0, copies: PerItem::filled(items, 0.0) };
    for values in scenarios.iter() {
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
