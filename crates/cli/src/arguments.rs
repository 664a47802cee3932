//! The arguments that several commands share.

use std::num::NonZeroUsize;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use anyhow::ensure;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use robust_pricing::{Engine, Market, Settings, write_market};
use robust_pricing_formats::{Format, Render, write_atomically};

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

fn seconds(text: &str) -> Result<Duration, &'static str> {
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

#[derive(Args)]
pub struct FormatArgument {
    /// How to print the answer
    #[arg(long, default_value = "table", value_parser = choice(&[("table", Format::Table), ("json", Format::Json), ("csv", Format::Csv)]))]
    format: Format,
}

impl FormatArgument {
    pub fn print(&self, answer: &impl Render) -> std::io::Result<()> {
        terminal::print(|out| answer.render(self.format, out))
    }
}

/// A market file to write, checked before the work that leads to it.
pub struct Output<'a>(&'a Path);

impl<'a> Output<'a> {
    pub fn check(path: &'a Path, inputs: &[&Path]) -> anyhow::Result<Self> {
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        ensure!(
            folder.is_dir() && !path.is_dir(),
            "cannot write {}; name a file in a folder that exists",
            path.display()
        );
        let is_input = path.canonicalize().is_ok_and(|path| {
            inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path))
        });
        ensure!(!is_input, "{} is an input and would be overwritten; name another file", path.display());
        Ok(Self(path))
    }

    pub fn write_or_print(output: Option<Self>, market: &Market) -> std::io::Result<()> {
        match output {
            Some(output) => output.write(market),
            None => terminal::print(|out| write_market(market, out)),
        }
    }

    pub fn write(&self, market: &Market) -> std::io::Result<()> {
        write_atomically(self.0, |out| write_market(market, out))
    }
}
