//! How far a price list's figures on a sample may be from those on its population.

use robust_pricing_model::{Decimal, Market, Money, PerItem, Score};
use robust_pricing_numerics::{NINETY_PERCENT, standard_deviation};
use robust_pricing_solvers::Stop;

use super::guarantee::{max_regret, worst_total};
use super::limited_stock::adversary::Effort;
use super::price_list::PriceList;
use super::problem::Problem;
use super::resamples::Resamples;
use super::typical::crowd::{Crowd, Draws};
use crate::allotments::JUDGING;
use crate::benchmark::benchmark;
use crate::choice::Prices;
use crate::costs;
use crate::design::MarginsOfError;

/// The rows are resampled this often, or less in a large market; but at least so often that a margin is good to a sixth.
const MOST_RESAMPLES: usize = 200;
const FEWEST_RESAMPLES: usize = 20;
const MOST_PAIRS_IN_ALL: usize = 2_000_000;
const PEOPLE_IN_A_RESAMPLE: usize = 5_000;
const RESAMPLES_AT_ONCE: usize = 10;

/// None unless the market is a sample of several answers, with ranges or known values; or if a limit leaves too few resamples.
pub(crate) fn of(list: &PriceList, stop: &Stop) -> Option<MarginsOfError> {
    let (market, resamples) = (&*list.market, Resamples::of(&list.market)?);
    let pairs = resamples.pairs();
    let wanted = (MOST_PAIRS_IN_ALL / pairs).clamp(FEWEST_RESAMPLES, MOST_RESAMPLES);
    // They get their grace whatever the limits, and more while the run goes on.
    let (free, mut figures) = (&stop.regardless(), Vec::new());
    for first in (0..wanted).step_by(RESAMPLES_AT_ONCE) {
        if free.spent() > stop.grace(JUDGING.grace_for_margins) && !stop.goes_on() {
            break;
        }
        let figures_of = |seed: usize| {
            free.spend(market.buyers().count() + pairs, costs::SET_UP);
            Some(rough_figures(
                &resamples.draw(seed)?,
                &list.prices,
                list.tick,
                &free.within(JUDGING.most_on_a_resample),
            ))
        };
        figures.extend(
            free.map((first..wanted).take(RESAMPLES_AT_ONCE).collect(), figures_of).into_iter().flatten(),
        );
    }
    let margin = |figure: usize| {
        let deviation = standard_deviation(figures.iter().map(|figures| figures[figure]));
        (NINETY_PERCENT * deviation).ceil() as i128
    };
    (figures.len() >= FEWEST_RESAMPLES / 2).then(|| MarginsOfError {
        revenue: market.amount(margin(0)),
        profit: market.amount(margin(1)),
        sold: Decimal::new(margin(2), 0),
        regret: market.amount(margin(3)),
        typical_profit: market.amount(margin(4)),
    })
}

/// The revenue, the profit and the copies that `prices` guarantee, their max regret or a bound on it, and their
/// typical profit, for little work. They are the population's.
fn rough_figures(market: &Market, prices: &Prices, tick: Money, stop: &Stop) -> [f64; 5] {
    let (problem, prices) = &Problem::with_prices(market, prices);
    let least =
        |worth| worst_total(problem, prices, &worth, Effort::exact(JUDGING.arcs_on_a_resample), stop).bound;
    let [revenue, profit, sold] =
        [prices.clone(), problem.margins(prices), PerItem::filled(prices.count(), Money::TICK)].map(least);
    let regret = match problem.has_independent_buyers() {
        true => max_regret(problem, prices, profit, stop).0,
        false => benchmark(market, &market.valuations().high, stop).bound - profit,
    };
    let crowd = Crowd::draw(problem, Draws::to_report(PEOPLE_IN_A_RESAMPLE, tick, prices));
    stop.spend(crowd.size(), 2 * costs::DRAW);
    [revenue, profit, sold, regret, crowd.profit(prices) as Score]
        .map(|sum| sum as f64 / market.terms().parts() as f64)
}
