//! The frozen prices of a comparison: without envy, and with each tolerance.

use robust_pricing_model::{Decimal, Market};
use robust_pricing_solvers::{Engine, Result, Settings, Status, Stop, growing, solve_until};

use super::choices::{Approach, Choice};
use super::tolerances::tolerances;
use crate::allotments::COMPARE;

struct Tolerance {
    approach: Approach,
    settings: Settings,
    best: Option<Result<Choice>>,
    /// Whether more work may help.
    is_open: bool,
}

/// From the least envy to the most. One search runs at a time, and one that is unfinished starts again with more work.
pub(super) fn choices(market: &Market, rules: &Settings, stop: &Stop) -> Vec<(Approach, Result<Choice>)> {
    let tolerant = tolerances(market).into_iter().map(|envy| (Approach::Tolerant, envy));
    let mut all = Vec::from_iter([(Approach::EnvyFree, Decimal::ZERO)].into_iter().chain(tolerant).map(
        |(approach, envy)| {
            let mut settings = rules.clone();
            // HiGHS would never pass its turn on.
            (settings.envy, settings.engine) = (envy, Engine::Search);
            Tolerance { approach, settings, best: None, is_open: true }
        },
    ));
    for work in growing(COMPARE.first_frozen, COMPARE.frozen_growth) {
        for one in all.iter_mut().filter(|one| one.is_open && (one.best.is_none() || stop.goes_on())) {
            one.search(market, &stop.up_to(work));
        }
        if all.iter().all(|one| !one.is_open) || stop.is_due() {
            break;
        }
    }
    let finished = |Tolerance { approach, best, is_open, .. }: Tolerance| {
        let with_status = |choice: Choice| {
            if is_open { Choice { status: Some(stop.status(false)), ..choice } } else { choice }
        };
        Some((approach, best?.map(with_status)))
    };
    all.into_iter().filter_map(finished).collect()
}

impl Tolerance {
    fn search(&mut self, market: &Market, stop: &Stop) {
        let found = solve_until(market, &self.settings, stop);
        self.is_open = found.as_ref().is_ok_and(|found| found.status != Status::Optimal) && stop.is_due();
        let found = found.map(|found| Choice::of_solution(self.approach, self.settings.envy, found));
        let is_worse =
            matches!((&self.best, &found), (Some(Ok(best)), Ok(found)) if found.profit < best.profit);
        if !is_worse {
            self.best = Some(found);
        }
    }
}
