//! The arguments that several commands share.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use robust_pricing::{Engine, Settings};

use crate::terminal;

/// Parses one of `names`, which `--help` and the completions then list.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// Parses a name into the value beside it.
pub fn choice<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.iter().map(|choice| choice.0));
    names.try_map(move |name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name")
    })
}

#[derive(Args)]
pub struct SearchArguments {
    /// What does the solving
    #[arg(long, default_value = "auto", value_parser = one_of::<Engine>(Engine::NAMES))]
    engine: Engine,
    /// Stop after this long with the best answer so far; `inf` never stops
    #[arg(long, value_name = "SECONDS", default_value = "60", allow_hyphen_values = true, value_parser = seconds)]
    time_limit: Duration,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = threads)]
    jobs: Option<NonZeroUsize>,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse::<f64>()
        .ok()
        .filter(|&seconds| seconds >= 0.0)
        .ok_or("give a number of seconds, 0 or more, or `inf`")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse()
        .ok()
        .filter(|count: &NonZeroUsize| count.get() <= 4096)
        .ok_or("give a whole number from 1 to 4096")
}

impl SearchArguments {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.engine, settings.time_limit, settings.threads) =
            (self.engine, Some(self.time_limit), self.jobs);
        settings.monitor = terminal::interruptible();
        settings
    }
}
