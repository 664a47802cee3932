//! Problem (10) on a scenario set. Known valuations are a set of one.
//!
//! Each scenario is solved once, and its optimum becomes a cut of the seller's problem.

use std::sync::Arc;

use robust_pricing_model::{Kernel, Matrix, Priced, Score};

use super::run::{Answer, Run, Worst};
use crate::envy_free::goal::{Cut, Goal};
use crate::error::SolveError;
use crate::settings::Method;

/// The scenarios may take this share of the time, and the seller's problem gets the rest.
const SCENARIOS_SHARE: f64 = 0.7;

/// What is known of one scenario's optimum.
struct Optimum {
    values: Arc<Matrix>,
    found: Priced,
    bound: Score,
}

pub(super) fn solve(run: &Run) -> Result<Answer, SolveError> {
    let valuations = run.market.valuations();
    if run.market.is_known() {
        let (found, bound) = run.solve_known(valuations.low.clone(), |solver| {
            run.report(0, solver.bound() - solver.best().score)
        })?;
        return Ok(answer(
            run,
            found.clone(),
            0,
            &[Optimum { values: valuations.low.clone(), found, bound }],
        ));
    }
    let early = run.stop.share(SCENARIOS_SHARE);
    let optima = early.map(valuations.scenarios.to_vec(), |values| {
        let (found, bound) = Run { stop: &early, ..*run }.solve_known(values.clone(), |_| {})?;
        Ok(Optimum { values, found, bound })
    });
    let optima = optima.into_iter().collect::<Result<Vec<_>, SolveError>>()?;
    let is_cut_short = early.is_due();

    let mut goal = Goal::new(run.market, Kernel::seller(run.market, run.welfare));
    goal.cuts.extend(
        optima.iter().map(|optimum| Cut::from_scenario(run.market, &optimum.values, optimum.found.value)),
    );
    let mut seller = run.solver_for(goal)?;
    let doubt = optima.iter().map(|optimum| optimum.bound - optimum.found.value).max().unwrap_or(0);
    seller.finish(run.stop, |seller| run.report((-seller.bound()).max(0), doubt - seller.best().score))?;
    Ok(Answer {
        is_cut_short,
        ..answer(run, seller.best().priced.clone(), (-seller.bound()).max(0), &optima)
    })
}

fn answer(run: &Run, priced: Priced, lower: Score, optima: &[Optimum]) -> Answer {
    let low_total = priced.allocation.total(&run.market.valuations().low);
    let own = |optimum: &Optimum| {
        priced.value + (priced.allocation.total(&optimum.values) - low_total) * run.welfare.per_revenue()
    };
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
    Answer {
        priced,
        lower,
        upper,
        claimed,
        worst,
        cuts: run.market.scenario_names().len(),
        is_cut_short: false,
    }
}
