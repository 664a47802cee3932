//! Judges the runs of commands by what the other runs on the same market have proved.

use std::collections::HashMap;

use robust_pricing_library::{Status, WelfareWeight};

use crate::compute::methods::has_matching_benchmark;
use crate::compute::result::{Amount, RunResult};
use crate::plan::{Plan, Run};
use crate::storage::journal::Results;

/// The results of commands that this changes, by their keys. All runs on a market are in one shard.
pub(super) fn settled(plan: &Plan, runs: &[Run], results: &Results) -> Vec<(u128, RunResult)> {
    let mut changed = Vec::new();
    if plan.commands.is_empty() {
        return changed;
    }
    // A mechanism solves another problem, so its bounds say nothing about envy-free prices.
    let mut by_market: HashMap<(usize, u64), Vec<&RunResult>> = HashMap::new();
    for run in runs.iter().filter(|run| !has_matching_benchmark(&plan.methods[run.method])) {
        by_market.entry((run.cell, run.repetition)).or_default().extend(results.get(&run.key));
    }
    for run in runs.iter().filter(|run| plan.commands.contains_key(&plan.methods[run.method])) {
        let Some(own) = results.get(&run.key).filter(|own| !own.has_failed()) else { continue };
        let all = &by_market[&(run.cell, run.repetition)];
        let weight = plan.cells[run.cell].parameters.get("welfare_weight").parse().unwrap_or_default();
        let judged = if own.regret.is_some() { by_regret(own, all) } else { by_revenue(own, all, weight) };
        changed.extend((judged != *own).then_some((run.key, judged)));
    }
    changed
}

fn by_regret(own: &RunResult, all: &[&RunResult]) -> RunResult {
    let bounds = all.iter().filter_map(|other| other.regret_lower_bound);
    let bound = bounds.filter(|&bound| Some(bound) <= own.regret).max();
    let best = all.iter().filter_map(|other| other.regret).min();
    let status = status(own, bound == own.regret);
    let claim_refuted = own.claimed_bound.map(|claim| Some(claim) > best);
    RunResult { status, regret_lower_bound: bound, claim_refuted, ..own.clone() }
}

fn by_revenue(own: &RunResult, all: &[&RunResult], weight: WelfareWeight) -> RunResult {
    let value = |result: &RunResult| weight.objective(result.profit?.0, result.welfare?.0).map(Amount);
    // Our bounds are for prices in the market's own decimals. Under budgets, finer ones can earn more.
    let bounds = all.iter().filter_map(|other| other.revenue_upper_bound);
    let bound = bounds.filter(|&bound| Some(bound) >= value(own)).min();
    // Prices that follow the scenario, as those of least regret may, are no match for frozen ones.
    let best = all.iter().filter(|other| other.regret.is_none()).filter_map(|other| value(other)).max();
    RunResult {
        status: status(own, bound.is_some() && bound == value(own)),
        revenue_upper_bound: bound,
        claim_refuted: own.claimed_bound.map(|claim| Some(claim) < best),
        ..own.clone()
    }
}

fn status(own: &RunResult, meets_bound: bool) -> String {
    if meets_bound { Status::Optimal.to_string() } else { own.status.clone() }
}
