//! Parsers for the values of flags.

use std::num::NonZeroUsize;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use robust_pricing::Settings;

/// Parses a name into the value beside it.
pub fn choice<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.iter().map(|choice| choice.0));
    names.try_map(move |name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name")
    })
}

/// A number of threads, within the limits of that setting.
pub fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let mut settings = Settings::default();
    settings.set("threads", text).map(|()| settings.threads.unwrap_or(NonZeroUsize::MIN))
}
