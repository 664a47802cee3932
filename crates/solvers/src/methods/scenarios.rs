//! Problem (10) on a scenario set. Known valuations are a set of one.
//!
//! The best solution of each scenario is a cut of the seller's problem. After a first look at all of them, only
//! the scenario that may be the worst for the seller's best solution is worked on.

use std::cell::Cell;

use robust_pricing_model::{Decimal, Kernel, Matrix, Priced, Score};

use super::optima::{Optimum, first_looks, second_looks};
use super::run::{Answer, Run, Worst};
use crate::cut::Cut;
use crate::goal::Goal;
use crate::interface::error::Result;
use crate::interface::settings::Method;
use crate::solver::Solver;

pub(super) fn solve(run: &Run) -> Result<Answer> {
    if run.market.is_known() {
        return of_known_values(run);
    }
    let mut optima = first_looks(run, &run.market.valuations().scenarios)?;
    let mut goal = Goal::new(run.market, Kernel::seller(run.market, run.welfare));
    goal.cuts.extend(optima.iter().map(|optimum| cut(run, optimum)));
    let mut seller = run.solver_for(goal)?;
    seller.advance(&run.stop.regardless())?;
    let mut kept = Kept::new(run, &seller, &optima, None);
    while kept.lower < kept.upper && !run.stop.is_due() {
        let looked_at = second_looks(run, &mut optima)?;
        for &(position, _) in looked_at.iter().filter(|(_, is_better)| *is_better) {
            seller.add_cut(cut(run, &optima[position]));
        }
        if looked_at.is_empty() && !advance_both(run, &mut seller, &mut optima)? {
            break;
        }
        run.stop.checkpoint(|| kept = Kept::new(run, &seller, &optima, Some(&kept.priced)));
    }
    let mut goal = seller.goal().clone();
    goal.cuts.truncate(kept.cuts);
    Ok(Answer { goal: Some(goal), ..kept.into_answer(run, &optima) })
}

/// The least regret is 0, and that of a solution is at most its distance from the bound.
fn of_known_values(run: &Run) -> Result<Answer> {
    let values = run.market.valuations().low.clone();
    let before = Cell::new(None);
    let reached = run.solve_known(values.clone(), |[finder, prover], value, bound| {
        let step = if before.replace(Some(bound)) == Some(bound) { finder } else { prover };
        run.stop.report([step; 2], [Decimal::ZERO, run.amount(bound - value)], run.amount(value));
    })?;
    let only = [Optimum::of(values, reached)];
    let (priced, found) = (only[0].found.clone(), vec![only[0].found.value]);
    Ok(Kept { lower: 0, upper: regret(run, &priced, &only), priced, found, cuts: 0 }.into_answer(run, &only))
}

/// A slice of work for the seller and one for his worst scenario, whose new solution is a new cut. False if both are done.
fn advance_both(run: &Run, seller: &mut Solver, optima: &mut [Optimum]) -> Result<bool> {
    let priced = &seller.best().priced;
    let worst = optima
        .iter_mut()
        .max_by_key(|optimum| (optimum.bound - earned(run, priced, optimum), optimum.is_open));
    let Some(worst) = worst.filter(|worst| worst.is_open || !seller.is_done()) else { return Ok(false) };
    let mut sides = vec![Side::Scenario(worst)];
    sides.extend((!seller.is_done()).then_some(Side::Seller(seller)));
    let cuts = run.stop.map(sides, |side| match side {
        Side::Seller(seller) => seller.advance(run.stop).map(|()| None),
        Side::Scenario(worst) => Ok(worst.advance(run)?.then(|| cut(run, worst))),
    });
    for cut in cuts {
        cut?.into_iter().for_each(|cut| seller.add_cut(cut));
    }
    Ok(true)
}

enum Side<'a> {
    Seller(&'a mut Solver),
    Scenario(&'a mut Optimum),
}

fn cut(run: &Run, optimum: &Optimum) -> Cut {
    Cut::from_scenario(run.market, &optimum.values, optimum.found.value)
}

/// What the seller's solution is worth in one scenario.
fn earned(run: &Run, priced: &Priced, optimum: &Optimum) -> Score {
    let above_lows =
        priced.allocation.total(&optimum.values) - priced.allocation.total(&run.market.valuations().low);
    priced.value + above_lows * run.welfare.per_revenue()
}

/// A bound on its max regret.
fn regret(run: &Run, priced: &Priced, optima: &[Optimum]) -> Score {
    optima.iter().map(|optimum| optimum.bound - earned(run, priced, optimum)).fold(0, Score::max)
}

/// What the search had at a checkpoint.
struct Kept {
    /// The solution with the least bound on its regret so far.
    priced: Priced,
    lower: Score,
    upper: Score,
    /// The value of the best solution of each scenario, and how many cuts the goal had.
    found: Vec<Score>,
    cuts: usize,
}

impl Kept {
    fn new(run: &Run, seller: &Solver, optima: &[Optimum], earlier: Option<&Priced>) -> Self {
        let judged = |priced: &Priced| (regret(run, priced, optima), priced.clone());
        let own = judged(&seller.best().priced);
        let (upper, priced) = earlier.map(judged).filter(|earlier| earlier.0 < own.0).unwrap_or(own);
        let (lower, found) =
            ((-seller.bound()).max(0), optima.iter().map(|optimum| optimum.found.value).collect());
        run.report_regret(["seller", "rival"], lower, upper);
        Self { priced, lower, upper, found, cuts: seller.goal().cuts.len() }
    }

    fn into_answer(self, run: &Run, optima: &[Optimum]) -> Answer {
        let Self { priced, lower, upper, found, .. } = self;
        let own = |position: usize| earned(run, &priced, &optima[position]);
        let worst =
            (0..optima.len()).rev().max_by_key(|&position| found[position] - own(position)).map(|position| {
                Worst {
                    values: Matrix::clone(&optima[position].values),
                    name: run.market.scenario_names().get(position).cloned(),
                    rival: found[position].max(own(position)),
                    own: own(position),
                }
            });
        let claimed =
            worst.as_ref().filter(|_| run.method != Method::Exact).map(|worst| worst.rival - worst.own);
        Answer { priced, lower, upper, claimed, worst, cuts: run.market.scenario_names().len(), goal: None }
    }
}
