//! Priority prices of least max regret on a scenario set: a local search, a bound, and a MILP if it is small.

use robust_pricing_model::{Decimal, Id, Item, Market, Matrix, Money, PerItem, Score};

use super::choice::{Scenario, Takings, WITHHELD};
use super::{Design, anneal, bound};
use crate::claim::Claim;
use crate::matching::Matching;
use crate::stop::Stop;
use crate::{Engine, SolveError};

/// The local search runs this many times, from different seeds, and the best result is kept.
const CHAINS: u64 = 2;

pub(super) type Prices = PerItem<Money>;

/// The scenarios, each with its best matching, whose weight W is the benchmark.
pub(super) struct Problem<'a> {
    pub market: &'a Market,
    pub scenarios: Vec<(Scenario<'a>, Matching)>,
}

impl<'a> Problem<'a> {
    fn new(market: &'a Market, stop: &Stop) -> Self {
        let prepare = |values: &Matrix| {
            (Scenario::new(values, market.demands()), Matching::solve(values, market.demands(), stop))
        };
        Self {
            market,
            scenarios: stop
                .map(market.valuations().scenarios.iter().map(|values| &**values).collect(), prepare),
        }
    }

    pub fn regret(&self, prices: &Prices) -> Score {
        self.scenarios
            .iter()
            .map(|(scenario, best)| best.bound - scenario.choose(prices).revenue(prices))
            .fold(0, Score::max)
    }

    /// The highest envy-free prices of the mean market, and the best discount of whole percents on them.
    fn baselines(&self, stop: &Stop) -> [Prices; 2] {
        let valuations = self.market.valuations();
        let mut mean = Matrix::clone(&valuations.low);
        for pair in self.market.pairs() {
            let total: Score = valuations.scenarios.iter().map(|values| values[pair].wide()).sum();
            mean[pair] = Money((total / valuations.scenarios.len() as Score) as i64);
        }
        let matching = Matching::solve(&mean, self.market.demands(), stop);
        let discounted = |percent: Score| -> Prices {
            let price = |item: Item| {
                matching.allocation[item].map_or(WITHHELD, |_| {
                    Money((matching.prices[item].wide() * (100 - percent) / 100) as i64)
                })
            };
            Item::all(mean.items()).map(price).collect()
        };
        let tried = (0..100).take_while(|&percent| percent == 0 || !stop.is_due());
        [0, tried.min_by_key(|&percent| self.regret(&discounted(percent))).unwrap_or(0)].map(discounted)
    }
}

/// Two simple price lists to measure priority prices against: the highest envy-free prices of a
/// scenario set's mean market, and the uniform discount on them that has the least max regret.
#[doc(hidden)]
pub fn baseline_prices(market: &Market) -> [Vec<(String, Decimal)>; 2] {
    let stop = Stop::never();
    let named = |prices: Prices| {
        let offered = prices.iter().filter(|(_, price)| **price < WITHHELD);
        offered.map(|(item, price)| (market.items()[item].clone(), market.amount(price.wide()))).collect()
    };
    Problem::new(market, &stop).baselines(&stop).map(named)
}

pub(super) fn design(market: &Market, engine: Engine, stop: &Stop) -> Result<Design, SolveError> {
    let is_exact = wants_milp(market, engine)?;
    let problem = Problem::new(market, stop);
    let [_, start] = problem.baselines(&stop.share(0.3));
    let lower = bound::lower_bound(&problem, &stop.share(0.2));
    stop.report(market.amount(lower), market.amount(problem.regret(&start)));

    let early = stop.share(if is_exact { 0.3 } else { 1.0 });
    let mut candidates = early
        .map((0..CHAINS).collect(), |seed| anneal::improve(&problem, start.clone(), lower, seed, &early));
    let upper = candidates.iter().map(|prices| problem.regret(prices)).min().unwrap_or(0);
    stop.report(market.amount(lower), market.amount(upper));
    let (mut claim, mut is_cut_short) = (Claim::default(), false);
    if is_exact && lower < upper && !stop.is_due() {
        let exact = solve_exactly(&problem, stop)?;
        candidates.extend(exact.prices);
        (claim, is_cut_short) = (exact.claim, !exact.is_finished);
    }

    let prices = candidates.into_iter().min_by_key(|prices| problem.regret(prices)).unwrap_or(start);
    let takings = problem.scenarios.iter().map(|(scenario, _)| scenario.takings(&prices));
    // An item that never sells changes no choice, and is simpler withheld.
    let mut is_sold = PerItem::filled(prices.count(), false);
    problem.scenarios.iter().for_each(|(scenario, _)| {
        scenario.choose(&prices).allocation.pairs().for_each(|(_, item)| is_sold[item] = true)
    });
    let upper = problem.regret(&prices);
    Ok(Design {
        offers: prices
            .iter()
            .filter(|&(item, _)| is_sold[item])
            .map(|(item, &price)| (item, price, None))
            .collect(),
        lower: claim.unless_below(-upper).map_or(lower, |bound| lower.max(-bound)),
        upper,
        least: takings.reduce(Takings::least).unwrap_or(Takings { revenue: 0, welfare: 0, sold: 0 }),
        is_cut_short,
    })
}

/// What the MILP found.
pub(super) struct Exact {
    pub prices: Option<Prices>,
    /// On minus the max regret.
    pub claim: Claim,
    pub is_finished: bool,
}

#[cfg(feature = "highs")]
use super::milp::{solve_exactly, wants_milp};

#[cfg(not(feature = "highs"))]
fn wants_milp(_: &Market, engine: Engine) -> Result<bool, SolveError> {
    if matches!(engine, Engine::Auto | Engine::Search) { Ok(false) } else { Err(SolveError::NoHighs) }
}

#[cfg(not(feature = "highs"))]
fn solve_exactly(_: &Problem, _: &Stop) -> Result<Exact, SolveError> {
    Err(SolveError::NoHighs)
}
