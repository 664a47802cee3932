//! The `robust-pricing` command: arguments in, one library call, output.

mod arguments;
mod commands;
mod help;
mod market;
mod output;
mod settings;
mod terminal;
mod watching;

use std::io::{self, Write};

use clap::{CommandFactory, FromArgMatches};
use robust_pricing_harness::HarnessError;
use robust_pricing_output::is_bad_place;

use self::commands::Cli;

/// The exit status of a failed check or run, and of a machine that failed, as with a full disk.
const FAILED: i32 = 1;
/// The exit status for bad input or usage.
const REFUSED: i32 = 2;

fn main() {
    let matches = help::shortened(Cli::command()).get_matches();
    let status = match Cli::from_arg_matches(&matches).unwrap_or_else(|fault| fault.exit()).command.execute()
    {
        Ok(true) => 0,
        Ok(false) => FAILED,
        Err(error) => report(&error),
    };
    let _ = io::stdout().flush();
    // HiGHS may have been left running, and an orderly exit would wait for it.
    signal_hook::low_level::exit(status);
}

fn report(error: &anyhow::Error) -> i32 {
    let status = match (error.downcast_ref::<io::Error>(), error.downcast_ref()) {
        // A file that was named may be a pipe, whose reader has seen enough.
        (Some(cause), _) if cause.kind() == io::ErrorKind::BrokenPipe => return 0,
        (Some(cause), _) if !is_bad_place(cause) => FAILED,
        (_, Some(HarnessError::Io(_))) => FAILED,
        _ => REFUSED,
    };
    let text = format!("error: {error}");
    // A refusal of a file has a line for each way to read it. In any other error a line end is the user's own.
    text.split(|letter| letter == '\n' && error.is::<robust_pricing::ReadError>())
        .for_each(terminal::print_aside);
    status
}
