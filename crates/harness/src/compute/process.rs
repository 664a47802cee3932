//! Runs a user's command to its end, or to the time limit. No shell takes part.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use robust_pricing_library::Monitor;

/// How often the command, the clock and the monitor are looked at.
const POLL: Duration = Duration::from_millis(1);
/// How long its output may stay open after it has ended, held by something that it started.
const LINGER: Duration = Duration::from_secs(1);
/// The most of its answer, and of its complaints, that is kept.
const MOST_OUTPUT: usize = 256 << 20;
const MOST_ERRORS: usize = 4 << 10;

pub(super) enum Ending {
    Exited { status: ExitStatus, output: Vec<u8>, errors: Vec<u8>, seconds: f64 },
    TimedOut,
    Interrupted,
}

/// `words` are the program and its arguments. It runs in `folder`, from which a path to it is taken too.
pub(super) fn start(words: &[String], folder: &Path, variables: &[(&str, String)]) -> io::Result<Child> {
    let folder = std::path::absolute(folder.join("."))?;
    let program = Path::new(&words[0]);
    let mut command = Command::new(if program.components().count() > 1 {
        folder.join(program)
    } else {
        program.to_owned()
    });
    command.args(&words[1..]).current_dir(folder).envs(variables.iter().cloned());
    // A group of its own lets us end whatever it starts.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

/// Hands `input` to the child, and waits. Nothing that it started outlives this call.
pub(super) fn finish(
    mut child: Child,
    input: Vec<u8>,
    limit: Duration,
    monitor: &Monitor,
) -> io::Result<Ending> {
    let start = Instant::now();
    if let Some(mut stdin) = child.stdin.take() {
        // A command need not read all of its input.
        std::thread::spawn(move || stdin.write_all(&input));
    }
    let (output, errors) =
        (last_of(child.stdout.take(), MOST_OUTPUT), last_of(child.stderr.take(), MOST_ERRORS));
    let status = loop {
        match child.try_wait() {
            Ok(None) if start.elapsed() < limit && !monitor.is_interrupted() => std::thread::sleep(POLL),
            ended => break ended,
        }
    };
    let seconds = start.elapsed().as_secs_f64();
    end_group(&child);
    let _ = child.kill();
    child.wait()?;
    let collect = |bytes: Receiver<Vec<u8>>| bytes.recv_timeout(LINGER).unwrap_or_default();
    Ok(match status? {
        _ if monitor.is_interrupted() => Ending::Interrupted,
        Some(status) => Ending::Exited { status, output: collect(output), errors: collect(errors), seconds },
        None => Ending::TimedOut,
    })
}

/// Reads a pipe to its end on another thread, and keeps about its last `most` bytes.
fn last_of(pipe: Option<impl Read + Send + 'static>, most: usize) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    if let Some(mut pipe) = pipe {
        std::thread::spawn(move || {
            let (mut kept, mut chunk) = (Vec::new(), [0; 1 << 14]);
            while let Ok(count @ 1..) = pipe.read(&mut chunk) {
                kept.extend(&chunk[..count]);
                if kept.len() > most {
                    kept.drain(..kept.len() - most / 2);
                }
            }
            sender.send(kept)
        });
    }
    receiver
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn end_group(child: &Child) {
    // SAFETY: this only sends a signal, to the group that `start` made for the child.
    unsafe { libc::killpg(child.id() as libc::pid_t, libc::SIGKILL) };
}

#[cfg(not(unix))]
fn end_group(_: &Child) {}
