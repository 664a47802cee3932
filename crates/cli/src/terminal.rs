//! Standard output and error, progress, and Ctrl-C.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use robust_pricing::Monitor;
use robust_pricing_formats::printable;

/// The status with which a shell reports death by Ctrl-C.
const INTERRUPTED: i32 = 130;
/// A solve that ends sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(300);

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn say(label: &str, text: &str) {
    let _ = writeln!(io::stderr(), "{label}: {}", printable(text));
}

pub fn notes(notes: &[String]) {
    notes.iter().for_each(|note| say("note", note));
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out)?;
    out.flush()
}

pub fn print_lines(lines: &[String]) -> io::Result<()> {
    print(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))))
}

/// A monitor that the first Ctrl-C interrupts. The second ends the process.
pub fn interruptible() -> Monitor {
    let monitor = Monitor::default();
    let watched = monitor.clone();
    let installed = ctrlc::set_handler(move || {
        if watched.is_interrupted() { std::process::exit(INTERRUPTED) } else { watched.interrupt() }
    });
    if let Err(cause) = installed {
        say("note", &format!("Ctrl-C will end the program at once: {cause}"));
    }
    monitor
}

/// Runs `work`, showing the elapsed time and the bounds on `quantity` if standard error is a terminal.
pub fn with_progress<R>(quantity: &'static str, monitor: &Monitor, work: impl FnOnce() -> R) -> R {
    let monitor = monitor.clone();
    let line = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        if state.elapsed() > QUIET_TIME {
            let bounds = monitor
                .bounds()
                .map(|(lower, upper)| format!(", {quantity} from {lower} to {upper}"))
                .unwrap_or_default();
            let _ =
                write!(out, "{:.1} s{bounds} (Ctrl-C gives the best so far)", state.elapsed().as_secs_f64());
        }
    };
    let bar = ProgressBar::new_spinner();
    if let (Ok(style), false) = (ProgressStyle::with_template("{line}"), bar.is_hidden()) {
        bar.set_style(style.with_key("line", line));
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    let result = work();
    bar.finish_and_clear();
    result
}
