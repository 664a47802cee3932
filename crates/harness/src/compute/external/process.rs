//! Runs a user's command to its end, or to a time limit. No shell reads its words.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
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

/// Hands `input` to the child, and waits. Nothing in its process group outlives this call.
pub(super) fn finish(
    mut child: Child,
    input: Vec<u8>,
    limit: Duration,
    monitor: &Monitor,
) -> io::Result<Ending> {
    let start = Instant::now();
    let watchdog = watchdog_for(&child);
    if let Some(mut stdin) = child.stdin.take() {
        // A command need not read all of its input.
        std::thread::spawn(move || stdin.write_all(&input));
    }
    let (output, errors) =
        (Tail::of(child.stdout.take(), MOST_OUTPUT), Tail::of(child.stderr.take(), MOST_ERRORS));
    let status = loop {
        match child.try_wait() {
            Ok(None) if start.elapsed() < limit && !monitor.is_interrupted() => std::thread::sleep(POLL),
            ended => break ended,
        }
    };
    let seconds = start.elapsed().as_secs_f64();
    end_group(&child);
    for mut process in watchdog.into_iter().chain([child]) {
        let _ = process.kill();
        process.wait()?;
    }
    let deadline = Instant::now() + LINGER;
    Ok(match status? {
        _ if monitor.is_interrupted() => Ending::Interrupted,
        Some(status) => {
            Ending::Exited { status, output: output.take(deadline), errors: errors.take(deadline), seconds }
        }
        None => Ending::TimedOut,
    })
}

/// About the last `most` bytes of a pipe, which another thread reads.
struct Tail {
    kept: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Tail {
    fn of(pipe: Option<impl Read + Send + 'static>, most: usize) -> Self {
        let kept = Arc::new(Mutex::new(Vec::new()));
        let shared = kept.clone();
        let reader = std::thread::spawn(move || {
            let (Some(mut pipe), mut chunk) = (pipe, [0; 1 << 14]) else { return };
            while let Ok(count @ 1..) = pipe.read(&mut chunk) {
                let mut kept = shared.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend(&chunk[..count]);
                let length = kept.len();
                if length > most {
                    kept.drain(..length - most / 2);
                }
            }
        });
        Self { kept, reader }
    }

    /// What has come by the pipe's end or by `deadline`, since a detached process may keep it open for ever.
    fn take(self, deadline: Instant) -> Vec<u8> {
        while !self.reader.is_finished() && Instant::now() < deadline {
            std::thread::sleep(POLL);
        }
        std::mem::take(&mut self.kept.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A process in the child's group that ends the group when its input closes. The system closes that when we
/// end, however we end: no signal handler could cover SIGKILL, and one for SIGHUP would defeat `nohup`.
#[cfg(unix)]
fn watchdog_for(child: &Child) -> Option<Child> {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", "trap '' HUP INT QUIT TERM; read line; kill -s KILL 0"]);
    std::os::unix::process::CommandExt::process_group(&mut command, child.id() as libc::pid_t);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
}

#[cfg(not(unix))]
fn watchdog_for(_: &Child) -> Option<Child> {
    None
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn end_group(child: &Child) {
    // SAFETY: this only sends a signal, to the group that `start` made for the child.
    unsafe { libc::killpg(child.id() as libc::pid_t, libc::SIGKILL) };
}

#[cfg(not(unix))]
fn end_group(_: &Child) {}
