//! Anneals the best list of a search for the guarantee or the regret.

use robust_pricing_solvers::{Objective, Stop};

use super::anneal::{Annealing, Schedule};
use super::goal::Goal;
use crate::allotments::POSTED;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;
use crate::posted::boxes;
use crate::posted::unlimited::ascend::Ascent;
use crate::record::Record;

/// With the schedules that suit the market.
pub(crate) fn improve(problem: &Problem, objective: Objective, record: &Record, stop: &Stop) {
    let hot = Schedule::hot(
        problem,
        if boxes::suit(problem) { POSTED.short_annealing } else { POSTED.long_annealing },
    );
    if problem.has_independent_buyers() {
        return anneal_record(problem, objective, hot.doubling(), record, stop);
    }
    // Prices that sell out are often a few ticks from a better list, which a hot search would leave at once.
    anneal_record(problem, objective, Schedule::cold(problem, POSTED.short_annealing), record, stop);
    anneal_record(problem, objective, hot.brief().doubling(), record, stop);
}

/// With one schedule. In unlimited supply a coordinate ascent polishes each cooling that has raised the guarantee.
pub(crate) fn anneal_record(
    problem: &Problem,
    objective: Objective,
    schedule: Schedule,
    record: &Record,
    stop: &Stop,
) {
    if !record.is_open() || stop.is_due() {
        return;
    }
    let Candidate { prices, value: mut polished } = record.best();
    let can_polish = objective == Objective::Revenue && problem.has_independent_buyers();
    let (mut annealing, mut coolings) =
        (Annealing::new(Goal::sure(problem, objective), &prices, schedule, stop), 0);
    while let Some(found) = annealing.next() {
        let found = Candidate { prices: found.prices, value: found.figures.sure };
        if !record.keep("annealing", Some(&found), None, stop) {
            return;
        }
        let has_cooled = std::mem::replace(&mut coolings, annealing.coolings()) < coolings;
        if can_polish && has_cooled && found.value > polished {
            polished = found.value;
            record.follow("ascent", Ascent::new(problem, found, stop), stop);
        }
    }
}
