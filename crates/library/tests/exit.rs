//! A program may end while HiGHS is still at work.
#![cfg(all(feature = "highs", target_os = "linux"))]
#![allow(unsafe_code)]

use std::process::Command;

use robust_pricing_library::{Settings, generate, solve};

unsafe extern "C" {
    safe fn atexit(function: extern "C" fn()) -> std::ffi::c_int;
}

/// The threads of HiGHS that have worked for a tenth of a second.
fn busy_threads() -> usize {
    let tasks = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let states = tasks.filter_map(|task| std::fs::read_to_string(task.path().join("stat")).ok());
    let ticks = |state: &String| state.split(' ').nth(13).unwrap().parse::<u64>().unwrap();
    states.filter(|state| state.contains("(highs)") && ticks(state) >= 10).count()
}

/// It runs just before the globals of HiGHS are freed.
extern "C" fn look() {
    // A thread that has been joined stays listed for a moment.
    std::thread::sleep(std::time::Duration::from_millis(100));
    eprintln!("busy threads: {}", busy_threads());
}

#[test]
fn no_thread_uses_the_globals_of_highs_once_the_exit_frees_them() {
    if std::env::var_os("IS_THE_PROGRAM").is_none() {
        let mut program = Command::new(std::env::current_exe().unwrap());
        let output = program.arg("--nocapture").env("IS_THE_PROGRAM", "").output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && errors.contains("busy threads: 0"), "{errors}");
        return;
    }
    atexit(look);
    let market = generate(&[("k", "30"), ("min", "10"), ("max", "500"), ("delta", "30")], 1, 1).unwrap();
    let settings = Settings::default().with(&[("engine", "milp")]).unwrap();
    let solving = std::thread::spawn(move || solve(&market, &settings));
    while busy_threads() == 0 {
        assert!(!solving.is_finished());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    std::process::exit(0);
}
