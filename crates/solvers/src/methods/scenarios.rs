//! Problem (10) on a scenario set. Known valuations are a set of one.
//!
//! The best solution of each scenario is a cut of the seller's problem. After a first look at all of them, only
//! the scenario that may be the worst for the seller's best solution is worked on. Most are never solved to the end.

use std::sync::Arc;

use robust_pricing_model::{Kernel, Matrix, Priced, Score};

use super::run::{Answer, Run, Worst};
use crate::goal::{Cut, Goal};
use crate::interface::error::Result;
use crate::interface::settings::{Engine, Method};
use crate::solver::Solver;

/// The search's first look at the scenarios may take this share of the time, and its first step for the seller
/// that share of the rest.
const SEARCHS_SHARES: [f64; 2] = [0.5, 0.9];
/// A MILP or the heuristic cannot go on where it was stopped, and so has only one go at each.
const ONLY_SHARES: [f64; 2] = [0.7, 1.0];

/// What is known of one scenario's optimum.
struct Optimum {
    values: Arc<Matrix>,
    found: Priced,
    bound: Score,
    /// Whether more work may bring the two closer.
    is_open: bool,
    /// Its search, kept only once the scenario has mattered.
    solver: Option<Solver>,
}

pub(super) fn solve(run: &Run) -> Result<Answer> {
    let valuations = run.market.valuations();
    if run.market.is_known() {
        let values = valuations.low.clone();
        let (found, bound) =
            run.solve_known(values.clone(), |solver| run.report(0, solver.bound() - solver.best().score))?;
        let only = Optimum { values, found, bound, is_open: false, solver: None };
        return Ok(answer(run, only.found.clone(), 0, &[only]));
    }
    let [scenarios_share, sellers_share] = if can_go_on(run) { SEARCHS_SHARES } else { ONLY_SHARES };
    let early = run.stop.share(scenarios_share);
    let optima = early.map(valuations.scenarios.to_vec(), |values| {
        Optimum::first_look(&Run { stop: &early, ..*run }, values)
    });
    let mut optima = optima.into_iter().collect::<Result<Vec<_>>>()?;
    let is_cut_short = early.is_due();

    let mut goal = Goal::new(run.market, Kernel::seller(run.market, run.welfare));
    goal.cuts.extend(optima.iter().map(|optimum| optimum.cut(run)));
    let mut seller = run.solver_for(goal)?;
    seller.advance(&run.stop.share(sellers_share))?;
    loop {
        let (lower, priced) = ((-seller.bound()).max(0), &seller.best().priced);
        let regrets = optima.iter_mut().map(|optimum| (optimum.bound - optimum.earned(run, priced), optimum));
        let Some((upper, worst)) = regrets.max_by_key(|(regret, optimum)| (*regret, optimum.is_open)) else {
            break;
        };
        run.report(lower, upper.max(0));
        if lower >= upper || run.stop.is_due() || (seller.is_done() && !worst.is_open) {
            break;
        }
        advance_both(run, &mut seller, worst)?;
    }
    let goal = Some(seller.goal().clone());
    Ok(Answer {
        is_cut_short,
        goal,
        ..answer(run, seller.best().priced.clone(), (-seller.bound()).max(0), &optima)
    })
}

fn can_go_on(run: &Run) -> bool {
    run.engine == Engine::Search && run.method != Method::Heuristic
}

/// A slice of work for the seller and one for his `worst` scenario, whose new solution is a new cut.
fn advance_both(run: &Run, seller: &mut Solver, worst: &mut Optimum) -> Result<()> {
    if worst.is_open && worst.solver.is_none() {
        let mut solver = run.solver(Kernel::known(run.market, worst.values.clone(), run.welfare))?;
        solver.offer(worst.found.clone());
        worst.solver = Some(solver);
    }
    let unfinished =
        [Some(&mut *seller), worst.solver.as_mut()].into_iter().flatten().filter(|solver| !solver.is_done());
    run.stop
        .map(unfinished.collect(), |solver| solver.advance(run.stop))
        .into_iter()
        .collect::<Result<(), _>>()?;
    let Some(solver) = worst.solver.take() else { return Ok(()) };
    worst.bound = worst.bound.min(solver.bound());
    if solver.best().score > worst.found.value {
        worst.found = solver.best().priced.clone();
        seller.add_cut(worst.cut(run));
    }
    worst.is_open = !solver.is_done();
    worst.solver = Some(solver).filter(|_| worst.is_open);
    Ok(())
}

impl Optimum {
    fn first_look(run: &Run, values: Arc<Matrix>) -> Result<Self> {
        if !can_go_on(run) {
            let (found, bound) = run.solve_known(values.clone(), |_| {})?;
            return Ok(Self { values, found, bound, is_open: false, solver: None });
        }
        let mut solver = run.solver(Kernel::known(run.market, values.clone(), run.welfare))?;
        solver.advance(run.stop)?;
        let (found, bound, is_open) = (solver.best().priced.clone(), solver.bound(), !solver.is_done());
        Ok(Self { values, found, bound, is_open, solver: None })
    }

    fn cut(&self, run: &Run) -> Cut {
        Cut::from_scenario(run.market, &self.values, self.found.value)
    }

    /// What the seller's solution is worth in this scenario.
    fn earned(&self, run: &Run, priced: &Priced) -> Score {
        let above_lows =
            priced.allocation.total(&self.values) - priced.allocation.total(&run.market.valuations().low);
        priced.value + above_lows * run.welfare.per_revenue()
    }
}

fn answer(run: &Run, priced: Priced, lower: Score, optima: &[Optimum]) -> Answer {
    let own = |optimum: &Optimum| optimum.earned(run, &priced);
    let upper = optima.iter().map(|optimum| optimum.bound - own(optimum)).fold(0, Score::max);
    let worst =
        optima.iter().enumerate().rev().max_by_key(|(_, optimum)| optimum.found.value - own(optimum)).map(
            |(position, optimum)| Worst {
                values: Matrix::clone(&optimum.values),
                name: run.market.scenario_names().get(position).cloned(),
                rival: optimum.found.value.max(own(optimum)),
                own: own(optimum),
            },
        );
    let claimed = worst.as_ref().filter(|_| run.method != Method::Exact).map(|worst| worst.rival - worst.own);
    let cuts = run.market.scenario_names().len();
    Answer { priced, lower, upper, claimed, worst, cuts, goal: None, is_cut_short: false }
}
