//! The threads that HiGHS runs on, which may outlive the solve that started them.
//!
//! An orderly exit frees the global strings of HiGHS, and a thread that still uses them can then abort the
//! process. So the exit first interrupts every such thread, and waits for it.

use std::cell::{Cell, RefCell};
use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread::{JoinHandle, ThreadId};
use std::time::Duration;

use crate::stop_rule::StopRule;

/// How often the stopping rule is asked.
pub(super) const POLL: Duration = Duration::from_millis(10);
/// HiGHS recurses into sub-problems, and expects the stack of a main thread.
const STACK_BYTES: usize = 16 << 20;

static IS_EXITING: AtomicBool = AtomicBool::new(false);
/// Each thread with its process, since a fork copies this list but not the threads.
static THREADS: Mutex<Vec<(u32, JoinHandle<()>)>> = Mutex::new(Vec::new());

thread_local! {
    /// The runs of HiGHS that this thread has stopped waiting for.
    static LEFT_BEHIND: RefCell<Vec<ThreadId>> = RefCell::default();
    /// On a thread of HiGHS, its id. It needs no destructor, so unlike `thread::current()` it can still be read at exit.
    static OWN_ID: Cell<Option<ThreadId>> = const { Cell::new(None) };
}

fn threads() -> MutexGuard<'static, Vec<(u32, JoinHandle<()>)>> {
    let mut threads = THREADS.lock().unwrap_or_else(PoisonError::into_inner);
    threads.extract_if(.., |thread| thread.0 != std::process::id()).for_each(std::mem::forget);
    threads
}

pub(super) fn is_exiting() -> bool {
    IS_EXITING.load(Ordering::SeqCst)
}

/// None if the system has no thread to give, or the process is ending.
pub(super) fn start(work: impl FnOnce() + Send + 'static) -> Option<ThreadId> {
    static FIRST: Once = Once::new();
    FIRST.call_once(wait_at_exit);
    let mut threads = threads();
    if is_exiting() {
        return None;
    }
    threads.retain(|thread| !thread.1.is_finished());
    let work = || {
        OWN_ID.set(Some(std::thread::current().id()));
        work();
    };
    let handle =
        std::thread::Builder::new().name("highs".to_owned()).stack_size(STACK_BYTES).spawn(work).ok()?;
    let id = handle.thread().id();
    threads.push((std::process::id(), handle));
    Some(id)
}

pub(super) fn leave_behind(thread: ThreadId) {
    // The exit undoes the latest first, and HiGHS makes some of its globals only when it needs them.
    wait_at_exit();
    LEFT_BEHIND.with_borrow_mut(|threads| threads.push(thread));
}

/// Waits until those that this thread has left behind have ended, or `stop` is due.
pub fn wait_for_stragglers(stop: &dyn StopRule) {
    let own = LEFT_BEHIND.take();
    let is_running =
        |(_, handle): &(u32, JoinHandle<()>)| own.contains(&handle.thread().id()) && !handle.is_finished();
    while !own.is_empty() && !stop.is_due() && threads().iter().any(is_running) {
        std::thread::sleep(POLL);
    }
}

#[allow(unsafe_code)]
fn wait_at_exit() {
    extern "C" fn end_all() {
        IS_EXITING.store(true, Ordering::SeqCst);
        let threads = std::mem::take(&mut *threads());
        // HiGHS itself may be what has called `exit`.
        for (_, handle) in threads.into_iter().filter(|thread| Some(thread.1.thread().id()) != OWN_ID.get()) {
            let _ = handle.join();
        }
    }
    // SAFETY: this is the signature of C's `atexit`, which only notes the function.
    unsafe extern "C" {
        safe fn atexit(function: extern "C" fn()) -> c_int;
    }
    atexit(end_all);
}
