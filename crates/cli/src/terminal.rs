//! Standard output and error, progress, and signals.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use robust_pricing::Monitor;
use robust_pricing_model::text::printable;
use robust_pricing_model::{Message, Spelling};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The status with which a shell reports death by Ctrl-C.
const INTERRUPTED: i32 = 130;
/// A solve that ends sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(300);
const BAR_WIDTH: usize = 20;

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn print_aside(line: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

pub fn say(label: &str, text: &str) {
    print_aside(&format!("{label}: {text}"));
}

pub fn note(text: impl AsRef<str>) {
    say("note", text.as_ref());
}

/// Writes to standard output. A reader that has left, such as `head`, is no fault, and must not hide one from the exit status.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(io::Error::new(cause.kind(), format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn print_lines(lines: &[String]) -> io::Result<()> {
    print(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))))
}

/// Lets Ctrl-C interrupt `monitor`, and so the SIGTERM of a scheduler. A second Ctrl-C ends the process;
/// a second SIGTERM does not, since one often arrives both directly and through the process group.
pub fn pass_signals_to(monitor: &Monitor) {
    let installed = flag::register_conditional_shutdown(SIGINT, INTERRUPTED, monitor.interrupt_flag())
        .and_then(|_| flag::register(SIGINT, monitor.interrupt_flag()))
        .and_then(|_| flag::register(SIGTERM, monitor.interrupt_flag()));
    if let Err(cause) = installed {
        note(format!("Ctrl-C will end the program at once: {cause}"));
    }
}

/// Runs `work`, which Ctrl-C interrupts. If standard error is a terminal, it shows the elapsed time, and the bounds on
/// `quantity` or a bar for the draws.
pub fn watch<R>(quantity: &'static str, monitor: &Monitor, work: impl FnOnce() -> R) -> R {
    pass_signals_to(monitor);
    let monitor = monitor.clone();
    let line = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let seconds = state.elapsed().as_secs_f64();
        let bounds = monitor.bounds().map(|(lower, upper)| format!(", {quantity} from {lower} to {upper}"));
        let _ = match monitor.progress() {
            _ if state.elapsed() <= QUIET_TIME => Ok(()),
            Some((done, all)) => {
                let bar = format!("[{:BAR_WIDTH$}]", "=".repeat(BAR_WIDTH * done / all));
                write!(out, "{bar} {done} of {all} draws, {seconds:.1} s (Ctrl-C gives those so far)")
            }
            None => {
                write!(out, "{seconds:.1} s{} (Ctrl-C gives the best so far)", bounds.unwrap_or_default())
            }
        };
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

pub fn refusal(fault: Message) -> anyhow::Error {
    anyhow::Error::msg(fault.spelt(Spelling::Flags))
}
