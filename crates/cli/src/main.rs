//! The `robust-pricing` command: arguments in, one library call, output.

mod arguments;
mod commands;
mod market;
mod terminal;

use std::io;
use std::process::ExitCode;

use clap::Parser;
use robust_pricing::SolveError;
use robust_pricing_harness::HarnessError;

/// The exit status of a failed check or a failed run.
const FAILED: u8 = 1;
/// The exit status for bad input or usage.
const REFUSED: u8 = 2;

fn main() -> ExitCode {
    let error = match commands::Cli::parse().command.execute() {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => return FAILED.into(),
        Err(error) => error,
    };
    // The reader of a pipe, such as `head`, has seen enough.
    if error.downcast_ref::<io::Error>().is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    terminal::say("error", &error.to_string());
    let has_failed = matches!(error.downcast_ref(), Some(SolveError::Highs(_)))
        || matches!(error.downcast_ref(), Some(HarnessError::Io(_)));
    if has_failed { FAILED } else { REFUSED }.into()
}
