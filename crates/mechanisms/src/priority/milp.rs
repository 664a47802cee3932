//! The priority mechanism as a mixed-integer program: whole prices, and every buyer's choice in every scenario.

use good_lp::{Expression, Variable, variable};
use robust_pricing_model::{Id, Item, Market, Money, PerBuyer, PerItem, Score};
use robust_pricing_numerics::{Claim, Grid, MOST_NONZEROS, MOST_STEPS, Program};
use robust_pricing_solvers::{Engine, Result, Settings, Stop, unsuitable};

use super::problem::Problem;
use crate::choice::{Prices, Scenario};

/// `auto` turns to HiGHS up to this many choices (buyers x items x scenarios), where it ends in seconds.
const MOST_CHOICES: usize = 150;

/// What the MILP found.
pub(super) struct Exact {
    pub prices: Option<Prices>,
    /// On minus the max regret.
    pub claim: Claim,
}

pub(super) fn is_milp_wanted(market: &Market, settings: &Settings) -> Result<bool> {
    let (buyers, items) = (market.buyers().count(), market.items().count());
    let choices = buyers * items * market.scenario_names().len();
    // A tie is broken by a single tick, which HiGHS must be able to tell from nothing.
    let is_possible =
        market.valuations().high.greatest().wide() <= MOST_STEPS && choices * items * buyers <= MOST_NONZEROS;
    let is_wanted = match settings.engine {
        Engine::Auto => Ok(market.terms().present().is_empty() && is_possible && choices <= MOST_CHOICES),
        Engine::Search => Ok(false),
        _ if is_possible => market.terms().refuse_all_but(&[], "the priority MILP").map(|()| true),
        _ => Err("the market is too large for the priority MILP, or its values have more than five digits; choose the engine `search`".into()),
    };
    is_wanted.map_err(|fault| unsuitable(fault, settings.spelling))
}

pub(super) fn solve(problem: &Problem, stop: &Stop) -> Exact {
    let (market, items) = (problem.market.clone(), problem.market.items().count());
    let benchmarks: Vec<Score> = problem.scenarios.iter().map(|(_, best)| best.bound).collect();
    // Each amount is a tick on this grid, so it is written as it is.
    let grid = Grid::new(market.valuations().high.greatest(), 1, items);
    let optimum = Program::maximise(grid, 1, stop, move || least_regret(&market, &benchmarks));
    let is_benchmark_exact = problem.scenarios.iter().all(|(_, best)| best.is_complete());
    Exact {
        prices: optimum
            .values
            .map(|values| values[..items].iter().map(|price| Money(price.round() as i64)).collect()),
        claim: if is_benchmark_exact { optimum.claim } else { Claim::default() },
    }
}

/// The program, whose first variables are the prices, and minus the max regret.
fn least_regret(market: &Market, benchmarks: &[Score]) -> (Program, Expression) {
    let (mut program, high) = (Program::default(), &market.valuations().high);
    // A price above every value withholds the item.
    let ceilings: PerItem<f64> =
        Item::all(high.items()).map(|item| high.greatest_of(item).0 as f64 + 1.0).collect();
    let prices: PerItem<Variable> = ceilings
        .values()
        .iter()
        .map(|&ceiling| program.add(variable().integer().clamp(0, ceiling)))
        .collect();
    let regret = program.add(variable().integer().min(0));
    for (values, &benchmark) in market.valuations().scenarios.iter().zip(benchmarks) {
        let scenario = Scenario::new(values, market);
        let revenue = add_scenario(&mut program, &scenario, market.demands(), &prices, &ceilings);
        program.require((revenue + regret).geq(benchmark as f64));
    }
    (program, -regret)
}

/// Makes the buyers of one scenario follow the priority rule, and returns the revenue.
fn add_scenario(
    program: &mut Program,
    scenario: &Scenario,
    demands: &PerBuyer<usize>,
    prices: &PerItem<Variable>,
    ceilings: &PerItem<f64>,
) -> Expression {
    let items = || Item::all(prices.count());
    let mut left: PerItem<Expression> = PerItem::filled(prices.count(), 1.into());
    let mut most_paid: PerItem<Expression> = PerItem::filled(prices.count(), 0.into());
    for (buyer, &demand) in demands.iter() {
        let value = |item: Item| scenario.value(buyer, item).0 as f64;
        let takes: PerItem<Variable> = items().map(|_| program.add(variable().binary())).collect();
        let taken: Expression = takes.values().iter().sum();
        let is_full = program.add(variable().binary());
        program.require(taken.clone().leq(demand as f64));
        program.require(taken.geq(demand as f64 * is_full));
        for k in items() {
            left[k] -= takes[k];
            most_paid[k] += value(k) * takes[k];
            // He takes only what he can afford, and with demand to spare leaves only what he cannot.
            program.require((prices[k] + (ceilings[k] - value(k)) * takes[k]).leq(ceilings[k]));
            program.require(((value(k) + 1.0) * (left[k].clone() - is_full)).leq(prices[k]));
            for m in items().filter(|&m| m != k) {
                // Taking m and leaving k needs m to be as good, and a tick better if k wins ties.
                let lead =
                    value(k) - value(m) + f64::from(value(k) > value(m) || (value(k) == value(m) && k < m));
                let slack = (lead + ceilings[m]).max(0.0);
                program
                    .require((prices[k] - prices[m] - lead).geq(slack * (left[k].clone() + takes[m] - 2.0)));
            }
        }
    }
    let payment = |item: Item| {
        let paid = program.add(variable().min(0));
        program.require(left[item].clone().geq(0));
        program.require(most_paid[item].clone().geq(paid));
        program.require((prices[item] - paid).geq(0));
        paid
    };
    items().map(payment).sum()
}
