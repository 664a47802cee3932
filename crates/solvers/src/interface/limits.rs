//! The check of a run's limits, before any work.

use robust_pricing_model::{Decimal, message, named, set};

use super::error::{Result, unsuitable};
use super::gap::Gap;
use super::settings::Settings;

/// Refuses a negative limit or gap, and a work limit that the engine could not keep.
pub fn check_limits(settings: &Settings) -> Result<()> {
    let gap = settings.gap.map(|(Gap::Percent(gap) | Gap::Amount(gap))| gap);
    let negative = [("work_limit", settings.work_limit), ("gap", gap)]
        .into_iter()
        .find(|limit| limit.1.is_some_and(|limit| limit < Decimal::ZERO));
    let fault = match negative {
        Some((name, _)) => message!("{} cannot be negative; give 0 or more", named(name)),
        None if settings.work_limit.is_some() && settings.engine.is_milp() => message!(
            "a MILP engine counts no work, so it cannot keep {}; give {} in its place, or {}",
            named("work_limit"),
            named("time_limit"),
            set("engine", "search")
        ),
        None => return Ok(()),
    };
    Err(unsuitable(fault, settings.spelling))
}
