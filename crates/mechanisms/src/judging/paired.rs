//! Several lists on one market and one crowd, so that what sets them apart is not the luck of the draws.

use std::ops::Sub;

use robust_pricing_model::{Market, Money, NamedPrice};
use robust_pricing_solvers::Stop;

use super::guarantee::worst_total;
use super::limited_stock::adversary::Effort;
use super::price_list::PriceList;
use super::problem::Problem;
use super::typical::crowd::{Crowd, Draws};
use crate::allotments::JUDGING;
use crate::costs;

/// What a list brings the population, in the unit of the input; or the difference between two such.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Profits {
    pub typical: f64,
    /// A lower bound, if it is hard to settle. None unless it was asked for.
    pub guarantee: Option<f64>,
}

impl Sub for Profits {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let guarantee = self.guarantee.zip(other.guarantee).map(|(own, other)| own - other);
        Self { typical: self.typical - other.typical, guarantee }
    }
}

/// How closely to look.
#[derive(Clone, Copy)]
pub(crate) struct Look {
    /// The size of the crowd. One market and one size always give the same crowd.
    pub people: usize,
    pub has_guarantee: bool,
    pub leans_low: bool,
}

/// For each of the `lists`. None if their prices are too fine for the market.
pub(crate) fn profits(
    market: &Market,
    lists: &[Vec<NamedPrice>],
    look: Look,
    stop: &Stop,
) -> Option<Vec<Profits>> {
    let decimals =
        lists.iter().flatten().map(|(_, price)| price.decimals()).fold(market.decimals(), u32::max);
    let fine = &*market.with_decimals(decimals).ok()?;
    let problem = &Problem::for_prices(fine, &fine.terms().costs);
    let tick = Money(10i64.pow(decimals - market.decimals()));
    let draws = Draws::to_report(look.people, tick, &problem.allowed.lowest);
    let crowd = Crowd::draw(problem, Draws { leans_low: look.leans_low, ..draws });
    stop.spend(fine.buyers().count() * fine.items().count(), 2 * costs::SET_UP);
    stop.spend(crowd.size(), costs::DRAW + lists.len() as u64 * costs::VALUATION);
    let ticks_in_one = fine.terms().parts() as f64 / fine.amount(1).to_f64();
    let of_list = |list: &Vec<NamedPrice>| {
        let prices = &problem.allowed.fitted(&PriceList::new(fine, list).ok()?.prices);
        let effort = Effort::exact(JUDGING.arcs_on_a_resample);
        let least = || worst_total(problem, prices, &problem.margins(prices), effort, stop).bound;
        Some(Profits {
            typical: crowd.profit(prices) / ticks_in_one,
            guarantee: look.has_guarantee.then(|| least() as f64 / ticks_in_one),
        })
    };
    lists.iter().map(of_list).collect()
}
