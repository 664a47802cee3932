//! The traces of an experiment's runs.

use crate::sandbox::Sandbox;

const GRID: &str = "repetitions = 3\n[[grid]]\nk = [4, 20]\nmin = 10\nmax = 500\ndelta = 30\n";

#[test]
fn each_trace_is_that_of_solve_and_the_plot_ends_at_the_mean_regret() {
    let sandbox = Sandbox::new();
    sandbox.write("g.toml", format!("trace = true\n{GRID}")).ok("run g.toml --out r");
    sandbox.ok("generate --runs r/runs.csv --row 6 --out m.csv");
    sandbox.ok("solve m.csv --trace t.csv");
    let mut traces = sandbox.rows("r/traces.csv");
    traces.retain(|row| row["k"] == "20" && row["repetition"] == "3");
    traces
        .iter_mut()
        .for_each(|row| row.retain(|column, _| ["work", "step", "lower", "upper"].contains(&&column[..])));
    assert!(traces.len() > 1 && traces == sandbox.rows("t.csv"));

    let (plot, mean) =
        (sandbox.read("r/figures/convergence.tex"), &sandbox.rows("r/summary.csv")[1]["regret"]);
    assert!(plot.contains("K 20") && plot.matches(&format!(" {mean}\n}};")).count() == 2, "{plot}");
}

#[test]
fn asking_for_traces_runs_again_what_lacks_one_and_they_outlive_the_journal() {
    let sandbox = Sandbox::new();
    sandbox.write("g.toml", GRID).ok("run g.toml --out r");
    let runs = sandbox.rows("r/runs.csv");
    assert!(!sandbox.path("r/convergence.svg").exists());
    sandbox.write("g.toml", format!("trace = true\n{GRID}"));
    for expected in ["6 runs computed", "0 runs computed"] {
        let notes = sandbox.expect(0, "run g.toml --out r").err;
        assert!(
            notes.contains(expected) && !notes.contains("moved") && sandbox.rows("r/runs.csv") == runs,
            "{notes}"
        );
    }
    let files = || ["r/traces.csv", "r/convergence.svg"].map(|name| sandbox.read(name));
    let before = files();
    std::fs::remove_file(sandbox.path("r/journal.log")).unwrap();
    sandbox.ok("report r");
    assert_eq!(files(), before);
}
