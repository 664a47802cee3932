//! `--trace` and `--verbose`.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use robust_pricing_library::{Monitor, Settings, TraceRow};
use robust_pricing_output::{trace_line, write_atomically, write_trace};

use crate::output::{Content, Output};
use crate::terminal;

#[derive(Args)]
pub struct Watching {
    /// Write a row for each better bound to this CSV file: work,seconds,step,lower,upper
    #[arg(long = "trace", value_name = "FILE")]
    trace_file: Option<PathBuf>,
    /// Print each better bound to standard error, with the step that found it
    #[arg(long)]
    verbose: bool,
}

impl Watching {
    pub fn file(&self) -> Option<&Path> {
        self.trace_file.as_deref()
    }

    /// Refuses, before the work, a file that could not be written after it.
    pub fn check(&self, inputs: &[&Path]) -> anyhow::Result<()> {
        Output::check_if_given(self.file(), Content::TRACE, inputs).map(drop)
    }

    /// Runs a `search` for `quantity` under `settings`, which learn what is to be watched.
    pub fn run<R>(
        &self,
        quantity: &'static str,
        mut settings: Settings,
        search: impl FnOnce(&Settings) -> R,
    ) -> R {
        settings.trace = self.trace_file.is_some();
        if !self.verbose {
            return terminal::watch(quantity, &settings.monitor, || search(&settings));
        }
        settings.monitor = Monitor::with_listener(|row| terminal::print_aside(&trace_line(row)));
        terminal::pass_signals_to(&settings.monitor);
        terminal::print_aside(&format!("Bounds on the optimal {quantity}:"));
        search(&settings)
    }

    pub fn write(&self, rows: &[TraceRow]) -> io::Result<()> {
        self.file().map_or(Ok(()), |path| write_atomically(path, |out| write_trace(rows, out)))
    }
}
