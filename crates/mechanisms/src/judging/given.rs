//! The figures of a list that is given, and only judged.

use robust_pricing_model::{Market, Money, PerItem, Score};
use robust_pricing_solvers::Stop;

use super::criterion::Criterion;
use super::guarantee;
use super::independent::regret::MinusRegret;
use super::limited_stock::adversary::Effort;
use super::problem::Problem;
use super::typical::crowd::{Crowd, Draws, Purpose};
use super::typical::estimate::{Estimate, estimate};
use crate::benchmark::benchmark;
use crate::choice::Prices;

/// The work on the worst outcome of one list: several seconds, or a millisecond where many are judged.
const WORK_ON_A_GIVEN_LIST: usize = 2_000_000_000;
const WORK_ON_A_RESAMPLE: usize = 500_000;
const WORK_ON_A_POINT: usize = 5_000_000;
const PEOPLE_IN_A_RESAMPLE: usize = 5_000;
const PEOPLE_FOR_A_CURVE: usize = 50_000;

/// A list with the problem that judges it, which is set up once for all of its figures.
pub(crate) struct Given<'a> {
    problem: Problem<'a>,
    /// Within the problem's allowed lists.
    prices: Prices,
}

impl<'a> Given<'a> {
    /// `market` should have its alike rows merged.
    pub fn new(market: &'a Market, prices: &Prices) -> Self {
        let problem = Problem::for_prices(market, prices);
        Self { prices: problem.allowed.fitted(prices), problem }
    }

    /// Bounds on the least sum of `worth` over the copies that sell, in any scenario and order. They meet unless the market
    /// is large. The search may end once they are on one side of `claim`.
    pub fn least_total(&self, worth: &PerItem<Money>, claim: Option<Score>, stop: &Stop) -> [Score; 2] {
        let mut effort = Effort::exact(WORK_ON_A_GIVEN_LIST);
        if let Some(claim) = claim {
            (effort.low_enough, effort.high_enough) = (claim - 1, claim);
        }
        let least = guarantee::worst_total(&self.problem, &self.prices, worth, effort, stop);
        [least.bound, least.attained]
    }

    /// For each item, the copies sure to sell and the most that may, given the guaranteed `profit`.
    pub fn copies(&self, profit: Score, stop: &Stop) -> PerItem<[u64; 2]> {
        guarantee::totals(&self.problem, &self.prices, profit, stop).1
    }

    pub fn typical(&self, tick: Money, seed: u64, stop: &Stop) -> Estimate {
        estimate(&self.problem, &self.prices, tick, seed, stop)
    }
}

/// The revenue, the profit and the copies that `prices` guarantee, their max regret or a bound on it, and their
/// typical profit, for little work.
pub(crate) fn rough_figures(market: &Market, prices: &Prices, tick: Money, stop: &Stop) -> [Score; 5] {
    let Given { problem, prices } = Given::new(market, prices);
    let [revenue, profit, sold] =
        [prices.clone(), problem.margins(&prices), PerItem::filled(prices.count(), Money::TICK)].map(
            |worth| {
                guarantee::worst_total(&problem, &prices, &worth, Effort::exact(WORK_ON_A_RESAMPLE), stop)
                    .bound
            },
        );
    let regret = match problem.has_independent_buyers() {
        true => -MinusRegret(&problem).value(&prices, Score::MIN),
        false => benchmark(market, &market.valuations().high, stop).bound - profit,
    };
    let draws = Draws {
        people: PEOPLE_IN_A_RESAMPLE,
        tick,
        lowest: &prices,
        purpose: Purpose::Report,
        seed: 0,
        stream: 0,
    };
    [revenue, profit, sold, regret, Crowd::draw(&problem, draws).profit(&prices) as Score]
}

/// The guarantee and the typical profit of each of `lists`, for as many as there is time. All meet the same people.
pub(crate) fn figures_of_many(
    market: &Market,
    lists: Vec<Prices>,
    tick: Money,
    stop: &Stop,
) -> Vec<Option<(Score, f64)>> {
    let merged = market.merged();
    let problem = &Problem::for_prices(&merged.market, &market.terms().costs);
    let (people, lowest) = (PEOPLE_FOR_A_CURVE, &problem.allowed.lowest);
    let crowd =
        Crowd::draw(problem, Draws { people, tick, lowest, purpose: Purpose::Report, seed: 0, stream: 0 });
    stop.map(lists, |prices| {
        let prices = &(!stop.is_due()).then(|| problem.allowed.fitted(&prices))?;
        let least = guarantee::worst_total(
            problem,
            prices,
            &problem.margins(prices),
            Effort::exact(WORK_ON_A_POINT),
            stop,
        );
        Some((least.bound, crowd.profit(prices))).filter(|_| !stop.is_due())
    })
}
