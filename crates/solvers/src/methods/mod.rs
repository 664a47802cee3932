//! The methods: how the engines' problems combine into an answer.

mod exact;
mod paper;
mod revenue;
mod rival;
mod scenarios;

use std::sync::Arc;
use std::time::Instant;

use robust_pricing_model::{Decimal, Item, Kernel, Market, Matrix, Priced, Score, Valuations, WelfareWeight};

use crate::engine::Solver;
use crate::goal::Goal;
use crate::matching::Matching;
use crate::stop::Stop;
use crate::withholding::Withholding;
use crate::{Engine, Method, Objective, Sale, Settings, Solution, SolveError, WorstCase};

/// Finds envy-free prices for `market`: by default those of least maximum regret, with a proof.
///
/// # Errors
/// If the market has a term that cannot be honoured, or a MILP engine is missing from the build
/// or is too small for the market.
pub fn solve(market: &Market, settings: &Settings) -> Result<Solution, SolveError> {
    settings.run(|stop| solve_until(market, settings, stop))
}

pub(crate) fn solve_until(market: &Market, settings: &Settings, stop: &Stop) -> Result<Solution, SolveError> {
    market.terms().refuse_all_but(&[], "`solve`")?;
    let start = Instant::now();
    // `search` is the faster engine on every family that the benchmark covers.
    let engine = if settings.engine == Engine::Auto { Engine::Search } else { settings.engine };
    let run = Run { market, method: settings.method, engine, welfare: settings.welfare_weight, stop };
    let answer = match settings.objective {
        Objective::Revenue => revenue::solve(&run)?,
        Objective::Regret if market.is_scenario_set() || market.is_known() => scenarios::solve(&run)?,
        Objective::Regret if settings.method == Method::Exact => exact::solve(&run)?,
        Objective::Regret => paper::solve(&run)?,
    };
    let mut solution = run.describe(answer, settings.objective);
    solution.seconds = start.elapsed().as_secs_f64();
    Ok(solution)
}

/// What all parts of one run share.
#[derive(Clone, Copy)]
struct Run<'a> {
    market: &'a Market,
    method: Method,
    engine: Engine,
    welfare: WelfareWeight,
    stop: &'a Stop,
}

/// A method's result, in ticks.
struct Answer {
    priced: Priced,
    /// Bounds on the optimum, regret or revenue. The solution attains the worse one.
    lower: Score,
    upper: Score,
    claimed: Option<Score>,
    worst: Option<Worst>,
    cuts: usize,
    /// A part of the run used up its share of the time, though the whole may not have.
    is_cut_short: bool,
}

/// A scenario, and what the rival and the seller get in it.
struct Worst {
    values: Matrix,
    name: Option<String>,
    rival: Score,
    own: Score,
}

impl Run<'_> {
    fn solver(&self, kernel: Kernel) -> Result<Solver, SolveError> {
        Solver::new(Goal::new(self.market, kernel), self.engine)
    }

    fn amount(&self, score: Score) -> Decimal {
        self.market.weighted_amount(score, self.welfare)
    }

    fn report(&self, lower: Score, upper: Score) {
        self.stop.report(self.amount(lower), self.amount(upper));
    }

    /// Problem (8)-(9) at `values`, by the run's method: a solution, and a bound on the optimum.
    fn solve_known(
        &self,
        values: Arc<Matrix>,
        watch: impl FnMut(&Solver),
    ) -> Result<(Priced, Score), SolveError> {
        let kernel = Kernel::known(self.market, values, self.welfare);
        if self.method != Method::Heuristic {
            let mut solver = self.solver(kernel)?;
            solver.finish(self.stop, watch)?;
            return Ok((solver.best().priced.clone(), solver.bound()));
        }
        let matching = Matching::solve(&*kernel.weight, &kernel.demands, self.stop);
        let priced = if matching.is_complete {
            let mut withholding = Withholding::new(&kernel, &matching);
            withholding.improve(usize::MAX, self.stop);
            withholding.best()
        } else {
            crate::engine::repair(&kernel, matching.allocation, self.stop)
        };
        Ok((priced, matching.bound * self.welfare.per_revenue()))
    }

    fn describe(&self, mut answer: Answer, objective: Objective) -> Solution {
        // Bounds that cross are no proof: the solution refutes the lower one.
        if answer.lower > answer.upper {
            answer.lower = 0;
        }
        let (market, priced) = (self.market, &answer.priced);
        let valuations = market.valuations();
        let is_regret = objective == Objective::Regret;
        let least_total = valuations.scenarios.iter().map(|values| priced.allocation.total(values)).min();
        let low_total = priced.allocation.total(&valuations.low);
        // What the buyers value above the lows goes to the seller if prices follow the scenario, and otherwise to them.
        let surplus = least_total.map_or(0, |total| total - low_total);
        let (seller_surplus, buyer_surplus) = if is_regret { (surplus, 0) } else { (0, surplus) };

        let mut pairs: Vec<_> = priced.allocation.pairs().collect();
        pairs.sort_unstable();
        let sales = pairs.into_iter().map(|pair @ (buyer, item)| {
            let price = |values: &Arc<Matrix>| market.amount((values[pair] - priced.utilities[item]).wide());
            Sale {
                buyer: market.buyers()[buyer].clone(),
                item: market.items()[item].clone(),
                price: price(&valuations.low),
                scenario_prices: valuations.scenarios.iter().filter(|_| is_regret).map(price).collect(),
            }
        });
        let is_withheld = |(item, _): &(Item, &String)| priced.allocation[*item].is_none();
        Solution {
            status: self.stop.status(answer.lower >= answer.upper, answer.is_cut_short),
            objective,
            method: self.method,
            engine: self.engine,
            welfare_weight: self.welfare,
            regret: is_regret.then(|| self.amount(answer.upper)),
            regret_lower_bound: is_regret.then(|| self.amount(answer.lower)),
            claimed_regret: answer.claimed.map(|claimed| self.amount(claimed)),
            revenue: market.amount(low_total - priced.welfare() + seller_surplus),
            welfare: market.amount(priced.welfare() + buyer_surplus),
            revenue_upper_bound: (!is_regret).then(|| self.amount(answer.upper)),
            sales: sales.collect(),
            withheld: market.items().iter().filter(is_withheld).map(|(_, name)| name.clone()).collect(),
            worst_case: answer.worst.map(|worst| WorstCase {
                market: market.with_valuations(Valuations::intervals(worst.values.clone(), worst.values)),
                scenario: worst.name,
                rival_value: self.amount(worst.rival),
                own_value: self.amount(worst.own),
            }),
            cuts: answer.cuts,
            seconds: 0.0,
        }
    }
}
