//! A user's command as a method: the market goes in, and what comes out is checked and judged.

mod answer;
mod metrics;
mod process;

use std::path::Path;
use std::time::Duration;

use robust_pricing_library::{
    Decimal, Market, Objective, SavedSolution, Settings, Status, Verification, verify, write_market,
};
use robust_pricing_model::Term;

use self::answer::{Answer, excerpt};
use self::process::Ending;
use super::methods::{Conditions, TIME_LIMIT, cut_off};
use super::result::{Amount, RunResult, to_microseconds};

/// A solver that is given the whole limit still has to start, to build its model and to print.
fn grace(limit: Duration) -> Duration {
    Duration::from_secs(2) + limit / 20
}

/// Without an `objective` it is judged as `solve` would be: by its regret, or with copies, budgets or counts by its revenue.
/// The error is the reason for a failed row.
pub(crate) fn run(
    words: &[String],
    objective: Option<&str>,
    folder: &Path,
    market: &Market,
    conditions: &Conditions,
) -> Result<RunResult, String> {
    let mut settings = conditions.to_verify(&SavedSolution::default()).map_err(|fault| fault.to_string())?;
    let is_frozen = market.terms().needs_frozen_prices() || objective == Some(Objective::Revenue.name());
    settings.objective = if is_frozen { Objective::Revenue } else { Objective::Regret };
    settings.verify_regret = !is_frozen;
    let settings = &settings;
    let limit = settings.time_limit.unwrap_or(Duration::from_secs_f64(TIME_LIMIT));
    let variables = [
        ("ROBUST_PRICING_TIME_LIMIT", limit.as_secs_f64().to_string()),
        ("ROBUST_PRICING_OBJECTIVE", settings.objective.to_string()),
        ("ROBUST_PRICING_ENVY", settings.envy.to_string()),
        ("ROBUST_PRICING_WELFARE_WEIGHT", settings.welfare_weight.to_string()),
    ];
    let input = input_for(&market.clone().enlarged()).map_err(|cause| cause.to_string())?;
    let ending = process::start(words, folder, &variables)
        .and_then(|child| {
            process::finish(child, input, limit.saturating_add(grace(limit)), &settings.monitor)
        })
        .map_err(|cause| format!("cannot run `{}`: {cause}", words[0]))?;
    match ending {
        Ending::Interrupted => {
            Ok(RunResult { status: Status::Interrupted.to_string(), ..RunResult::default() })
        }
        Ending::TimedOut => Err(format!(
            "the command was ended {:.1} s after the time limit of {} s",
            grace(limit).as_secs_f64(),
            limit.as_secs_f64()
        )),
        Ending::Exited { status, errors, .. } if !status.success() => {
            let errors = String::from_utf8_lossy(&errors);
            let last = errors.trim_end().lines().last().unwrap_or_default();
            Err(format!("the command ended with {status}: {}", excerpt(last))
                .trim_end_matches([':', ' '])
                .to_owned())
        }
        Ending::Exited { output, seconds, .. } => {
            Ok(RunResult { seconds: to_microseconds(seconds), ..appraise(&output, market, settings)? })
        }
    }
}

/// Every pair as `buyer,item,low,high`, with the demands and terms that the market has. A scenario set is as `generate` writes it.
fn input_for(market: &Market) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if market.is_scenario_set() {
        return write_market(market, &mut bytes).map(|()| bytes);
    }
    let has_demands = market.demands().values().iter().any(|&demand| demand > 1);
    let terms = market.terms();
    let [has_costs, has_supplies, has_budgets, has_counts] =
        [Term::Cost, Term::Supply, Term::Budget, Term::Count].map(|term| terms.has(term));
    let is_shown = [true, true, true, true, has_demands, has_costs, has_supplies, has_budgets, has_counts];
    let mut writer = csv::Writer::from_writer(bytes);
    let mut write = |row: [&str; 9]| {
        writer.write_record(row.into_iter().zip(is_shown).filter(|cell| cell.1).map(|cell| cell.0))
    };
    write(["buyer", "item", "low", "high", "demand", "cost", "supply", "budget", "count"])?;
    for pair @ (buyer, item) in market.pairs() {
        let amounts = [market.valuations().low[pair], market.valuations().high[pair], terms.costs[item]];
        let [low, high, cost] = amounts.map(|amount| market.amount(amount.wide()).to_string());
        write([
            &market.buyers()[buyer],
            &market.items()[item],
            &low,
            &high,
            &market.demands()[buyer].to_string(),
            &cost,
            &terms.supplies[item].to_string(),
            &terms.budgets[buyer].map_or(String::new(), |budget| market.amount(budget.wide()).to_string()),
            &terms.counts[buyer].to_string(),
        ])?;
    }
    writer.into_inner().map_err(|cause| cause.into_error())
}

/// Every figure is our own, but for the bound that the answer claims and its `metrics`.
fn appraise(output: &[u8], market: &Market, settings: &Settings) -> Result<RunResult, String> {
    let answer = Answer::find(output)?;
    if settings.objective == Objective::Revenue && answer.has_prices_by_scenario() {
        return Err(
            "guaranteed revenue is that of one price for all scenarios; leave out `prices`".to_owned()
        );
    }
    let decimals = market.decimals().max(settings.envy.decimals());
    let (saved, checked) = first_feasible(answer.readings(decimals), market, settings)?;
    let status = match checked.regret {
        _ if settings.monitor.is_interrupted() => Status::Interrupted,
        Some(Decimal::ZERO) => Status::Optimal,
        regret if regret > checked.attained_regret => cut_off(&checked, settings),
        _ => Status::Unproven,
    };
    let (metrics, remark) = answer.metrics.as_deref().map(metrics::read).unwrap_or_default();
    Ok(RunResult {
        metrics,
        remark,
        status: status.to_string(),
        regret: checked.regret.map(Amount),
        regret_lower_bound: checked.regret.map(|_| Amount(Decimal::ZERO)),
        claimed_bound: answer.bound(settings.objective, decimals).map(|bound| Amount(market.total_of(bound))),
        revenue: checked.revenue.map(Amount),
        profit: checked.profit.map(Amount),
        welfare: checked.welfare.map(Amount),
        sold: Some(saved.stated.copies(market)),
        ..RunResult::default()
    })
}

/// The error is the fault of the first reading.
fn first_feasible(
    readings: [SavedSolution; 3],
    market: &Market,
    settings: &Settings,
) -> Result<(SavedSolution, Verification), String> {
    let mut faults = Vec::new();
    for saved in readings {
        match verify(market, &saved, settings) {
            Ok(Verification { violation: Some(rule), .. }) => {
                faults.push(format!("the answer is infeasible: {rule}"))
            }
            Ok(checked) => return Ok((saved, checked)),
            Err(fault) => faults.push(fault.to_string()),
        }
    }
    Err(faults.swap_remove(0))
}
