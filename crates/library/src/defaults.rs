//! What each entry does unless it is told otherwise. The commands, Python and experiments all start from here.
//!
//! [`Settings::default`] is the part that all entries share. It has no time limit, and its objective is the regret.
//! A work limit that is given by name, as in [`Settings::with`], lifts the time limit of these defaults.

use std::time::Duration;

use robust_pricing_input::ReadOptions;
use robust_pricing_mechanisms::{asks_for_posted, default_family};
use robust_pricing_model::{Market, Spelling, message, named};
use robust_pricing_solvers::{MechanismFamily, Objective, Result, Settings, unsuitable};

use crate::saved::SavedSolution;

/// The time limit of `solve`, `mechanism`, `evaluate` and `verify`.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);
/// The time limit of `compare`, for all its choices together.
pub const COMPARE_TIME_LIMIT: Duration = Duration::from_secs(10);
/// How many scenarios `evaluate` draws from intervals.
pub const DRAWS: usize = 1000;
/// The seed of generated markets and of draws.
pub const SEED: u64 = 1;
/// Which of a seed's markets is generated.
pub const REPETITION: u64 = 1;
/// The family of a generated market.
pub const FAMILY: &str = "uniform";

/// The least max regret. With copies, budgets or counts a price cannot follow its buyer's valuation, as problem (10)
/// has it, so the objective is then the greatest revenue at frozen prices.
pub fn solve(market: &Market) -> Settings {
    let mut settings = within(TIME_LIMIT);
    if market.terms().needs_frozen_prices() && !market.is_scenario_set() {
        settings.objective = Objective::Revenue;
    }
    settings
}

/// The family that suits the market and, for posted prices, the greatest guaranteed profit.
pub fn mechanism(market: &Market) -> Settings {
    let mut settings = within(TIME_LIMIT);
    (settings.family, settings.objective) = (Some(default_family(market)), Objective::Revenue);
    settings
}

/// Those with the `given` settings in their place, each a name and a text. A setting that only posted prices have makes
/// them the default.
///
/// # Errors
/// As for [`Settings::set`]; and if the family `any` is given the objective `revenue`.
pub fn mechanism_with(
    market: &Market,
    given: &[(impl AsRef<str>, impl AsRef<str>)],
    spelling: Spelling,
) -> Result<Settings> {
    let (mut settings, asked) = (mechanism(market), Settings::default().with(given)?);
    settings.spelling = spelling;
    if asks_for_posted(&asked) {
        settings.family = Some(MechanismFamily::Posted);
    }
    if asked.family == Some(MechanismFamily::Any) && asked.objective == Objective::Revenue {
        return Err(unsuitable(
            message!("the family `any` minimises the max regret; leave out {}", named("objective")),
            spelling,
        ));
    }
    settings.with(given)
}

/// As many of the draws as fit into [`TIME_LIMIT`].
pub fn evaluate() -> Settings {
    within(TIME_LIMIT)
}

/// All choices within [`COMPARE_TIME_LIMIT`].
pub fn compare() -> Settings {
    within(COMPARE_TIME_LIMIT)
}

/// The tolerance and the weight of welfare that the answer records.
pub fn verify(saved: &SavedSolution) -> Settings {
    let mut settings = within(TIME_LIMIT);
    (settings.envy, settings.welfare_weight) = (saved.envy, saved.welfare_weight);
    settings
}

/// Reads a market as it was read for the answer: with the spread, the scale, the supply and the population that the answer records.
pub fn reading_for(saved: &SavedSolution) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.spread, options.supply, options.population) = (saved.spread, saved.supply, saved.population);
    options.scale = saved.scale;
    options
}

fn within(time_limit: Duration) -> Settings {
    let mut settings = Settings::default();
    settings.time_limit = Some(time_limit);
    settings
}
