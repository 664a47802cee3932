//! Fits lists to several markets side by side, quickly and without bounds. The markets are resamples, and the lists only
//! show how much a fit owes to luck.

use robust_pricing_model::{Market, Money, NamedPrice};
use robust_pricing_solvers::{Objective, Settings, Stop};

use super::local::anneal::{Annealing, Schedule};
use super::local::goal::{Estimator, Goal};
use super::optimise::Search;
use super::shared::Shared;
use super::ties::{FEW_PEOPLE, crowd};
use crate::choice::Prices;
use crate::costs;
use crate::judging::problem::Problem;
use crate::rules::allowed::Allowed;
use crate::rules::stated::in_ticks_of_rules;

/// The best list so far for one market and one caution.
#[derive(Clone)]
pub(crate) struct Fit {
    prices: Prices,
    pub list: Vec<NamedPrice>,
    /// Whether its search has had all its steps, so that more work is not needed.
    pub is_settled: bool,
}

/// For each of the `markets`, a fit for each of the `cautions`, in one row. It goes on from the `earlier` ones, if any, and
/// gives each chain of annealing so many `looks`. None if the run is cut off.
pub(crate) fn refit(
    markets: &[Market],
    cautions: &[f64],
    rules: &Settings,
    earlier: &[Fit],
    looks: usize,
    stop: &Stop,
) -> Option<Vec<Fit>> {
    let fine: Vec<_> =
        markets.iter().map(|market| in_ticks_of_rules(market, rules).ok()).collect::<Option<_>>()?;
    let tick = Money(10i64.pow(fine.first()?.decimals() - markets[0].decimals()));
    let allowed = Allowed::by_rules(&fine[0], rules).ok()?;
    let problems = each(fine.iter().collect(), stop, |market| {
        stop.spend(market.buyers().count() * market.items().count(), costs::SET_UP);
        Problem::for_design(market, &allowed)
    })?;
    let crowds = each(problems.iter().collect(), stop, |problem| {
        (!problem.has_independent_buyers()).then(|| crowd(problem, FEW_PEOPLE, tick, 0, stop))
    })?;
    let mut goals = Vec::new();
    for (problem, crowd) in problems.iter().zip(&crowds) {
        let typical = crowd.as_ref().map_or(Estimator::Integral(tick), Estimator::Crowd);
        goals.extend(cautions.iter().map(|&caution| Goal {
            typical: (caution < 1.0).then_some(typical),
            caution,
            is_hasty: true,
            ..Goal::sure(problem, Objective::Revenue)
        }));
    }
    let mut fits = earlier.to_vec();
    if fits.is_empty() {
        let first_look =
            |problem| Search::first_look(problem, &Shared::default(), &|_, _, _| {}, stop).record.best();
        for start in each(problems.iter().collect(), stop, first_look)? {
            fits.extend(vec![
                Fit { prices: start.prices, list: Vec::new(), is_settled: false };
                cautions.len()
            ]);
        }
    }
    let mut open = Vec::from_iter(goals.into_iter().zip(&mut fits).filter(|(_, fit)| !fit.is_settled));
    let is_explored = anneal(&mut open, |problem| Schedule::hot(problem, looks).brief().once(), stop)?;
    anneal(&mut open, |problem| Schedule::cold(problem, looks / 2).once(), stop)?;
    for ((goal, fit), is_settled) in open.into_iter().zip(is_explored) {
        let (problem, market) = (goal.problem, goal.problem.market);
        let offered = problem.items().filter(|&item| problem.is_offered(&fit.prices, item));
        fit.list = offered
            .map(|item| (market.items()[item].clone(), market.amount(fit.prices[item].wide())))
            .collect();
        fit.is_settled = is_settled;
    }
    Some(fits)
}

/// Anneals every fit, all of them a slice at a time. Returns for each whether it had all its steps.
fn anneal(
    fits: &mut [(Goal, &mut Fit)],
    schedule: impl Fn(&Problem) -> Schedule + Sync,
    stop: &Stop,
) -> Option<Vec<bool>> {
    let starts = fits.iter().map(|(goal, fit)| (*goal, &fit.prices)).collect();
    let mut annealings =
        each(starts, stop, |(goal, prices)| Annealing::new(goal, prices, schedule(goal.problem), stop))?;
    while each(annealings.iter_mut().collect(), stop, |annealing| annealing.next().is_some())?.contains(&true)
    {
    }
    for ((_, fit), annealing) in fits.iter_mut().zip(&annealings) {
        fit.prices = annealing.best().prices;
    }
    Some(annealings.iter().map(Annealing::had_enough).collect())
}

/// Runs the `tasks` side by side, up to a checkpoint. None if the run ends before that.
fn each<T: Send, R: Send>(tasks: Vec<T>, stop: &Stop, run: impl Fn(T) -> R + Send + Sync) -> Option<Vec<R>> {
    let results = stop.map(tasks, |task| (!stop.is_due()).then(|| run(task)));
    stop.goes_on().then(|| results.into_iter().flatten().collect())
}
