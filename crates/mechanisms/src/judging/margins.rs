//! How far a price list's figures on a sample may be from those on its population, by the bootstrap (Efron, 1979).

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Buyer, Decimal, Id, Market, Merged, Money, PerBuyer, PerItem, Score, apportion};
use robust_pricing_numerics::{NINETY_PERCENT, standard_deviation};
use robust_pricing_solvers::Stop;

use super::guarantee::{max_regret, worst_total};
use super::limited_stock::adversary::Effort;
use super::price_list::PriceList;
use super::problem::Problem;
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

/// None unless the market is a sample of several rows, with ranges or known values; or if a limit leaves too few resamples.
pub(crate) fn of(list: &PriceList, stop: &Stop) -> Option<MarginsOfError> {
    let market = &*list.market;
    if !market.is_sample() || market.is_scenario_set() || market.buyers().count() < 2 {
        return None;
    }
    let merged = market.merged();
    let pairs = merged.rows.count() * market.items().count();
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
                &resampled(market, &merged, seed as u64)?,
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
        let deviation = standard_deviation(figures.iter().map(|figures| figures[figure] as f64));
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

/// As many rows as there are, drawn with replacement. Each keeps its weight, and together they are the same population.
fn resampled(market: &Market, merged: &Merged, seed: u64) -> Option<Market> {
    let (rows, mut rng) = (market.buyers().count(), ChaCha8Rng::seed_from_u64(seed));
    let mut drawn = PerBuyer::filled(rows, 0u128);
    for _ in 0..rows {
        let row = Buyer::at(rng.random_range(0..rows as u32) as usize);
        drawn[row] += u128::from(market.terms().counts[row]);
    }
    let weights: Vec<u128> =
        merged.rows.values().iter().map(|alike| alike.iter().map(|&row| drawn[row]).sum()).collect();
    Market::clone(&merged.market).with_counts(apportion(&weights, market.population()).into()).ok()
}

/// The revenue, the profit and the copies that `prices` guarantee, their max regret or a bound on it, and their
/// typical profit, for little work.
fn rough_figures(market: &Market, prices: &Prices, tick: Money, stop: &Stop) -> [Score; 5] {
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
}
