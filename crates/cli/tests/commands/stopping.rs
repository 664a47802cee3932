//! Work limits, gaps and traces.

use serde_json::Value;

use crate::sandbox::Sandbox;

/// `m.csv` takes minutes to prove, and so does `s.csv` under posted prices.
fn with_hard_markets() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("generate --family correlated --k 70 --spread 2% --out m.csv");
    sandbox.ok("generate --family survey --buyers 200 --items 12 --set bracket=50 --out s.csv");
    sandbox.write("p.csv", "item,price\ni1,300\ni2,400\n");
    sandbox
}

/// Without the time, and without what ended the run.
fn settled(mut answer: Value) -> String {
    answer.as_object_mut().unwrap().remove("seconds");
    answer.to_string().replace("time_limit", "work_limit").replace("gap_limit", "work_limit")
}

#[test]
fn the_work_of_any_answer_gives_it_again_on_other_threads() {
    let sandbox = with_hard_markets();
    sandbox.ok("solve m.csv --work-limit 0 --out a.json");
    for command in [
        "solve m.csv",
        "mechanism s.csv --supply 10",
        "mechanism s.csv --supply unlimited --population 2000",
        "compare s.csv --supply 10 --prices p.csv",
        "evaluate s.csv p.csv --supply 10 --draws 1000000",
        "verify m.csv a.json --regret",
    ] {
        let threads = |count: u32| {
            if command.starts_with("verify") { String::new() } else { format!(" --jobs {count}") }
        };
        let timed = sandbox.json(&format!("{command} --time-limit 0.3{}", threads(2)));
        let again = sandbox.json(&format!("{command} --work-limit {}{}", timed["work"], threads(1)));
        if timed.get("status").is_some() {
            assert_eq!(
                (&timed["status"], &again["status"]),
                (&"time_limit".into(), &"work_limit".into()),
                "{command}"
            );
        }
        assert_eq!(settled(timed), settled(again), "{command}");
    }
}

#[test]
fn a_limit_of_zero_gives_an_answer_that_verifies() {
    let sandbox = with_hard_markets();
    for (market, command) in
        [("m.csv", "solve"), ("s.csv", "solve --supply 10"), ("s.csv", "mechanism --supply 10")]
    {
        for (flag, status) in [("--work-limit", "work_limit"), ("--time-limit", "time_limit")] {
            let answer = sandbox.json(&format!("{command} {market} {flag} 0"));
            assert_eq!(answer["status"], status);
            sandbox.write("a.json", answer.to_string()).ok(&format!("verify {market} a.json"));
        }
    }
}

#[test]
fn a_gap_is_of_the_regret_or_of_the_profit_or_an_amount() {
    let sandbox = with_hard_markets();
    sandbox.ok("generate --family correlated --k 70 --spread 0% --out k.csv");
    for (command, [lower, upper, objective], share, amount) in [
        ("solve m.csv --gap 40%", ["regret_lower_bound", "regret", "regret"], 0.4, 0.0),
        ("solve m.csv --gap 5000", ["regret_lower_bound", "regret", "regret"], 0.0, 5000.0),
        ("solve k.csv --gap 10%", ["regret_lower_bound", "regret", "profit"], 0.1, 0.0),
        (
            "mechanism s.csv --supply unlimited --gap 20%",
            ["profit", "profit_upper_bound", "profit"],
            0.2,
            0.0,
        ),
    ] {
        let answer = sandbox.json(&format!("{command} --trace t.csv --work-limit 30"));
        let [lower, upper, objective] =
            [lower, upper, objective].map(|field| answer[field].as_f64().unwrap());
        assert!(
            answer["status"] == "gap_limit" && upper - lower <= share * objective + amount,
            "{command}: {answer}"
        );
    }
    assert!(sandbox.ok("solve m.csv --gap 40%").contains("within the gap"));
    sandbox.write("e.csv", "buyer,x,y\nA,50..52,30\nB,40,45\n");
    assert_eq!(sandbox.json("solve e.csv --gap 0")["status"], "optimal");
}

#[test]
fn a_trace_ends_with_the_bounds_of_the_answer_and_changes_nothing() {
    let sandbox = with_hard_markets();
    for (command, bounds, step) in [
        ("solve m.csv", ["regret_lower_bound", "regret"], "rival"),
        ("mechanism s.csv --supply 10", ["profit", "profit_upper_bound"], "sell_out"),
    ] {
        let command = format!("{command} --work-limit 0.3");
        let output = sandbox.expect(0, &format!("{command} --trace t.csv --verbose --format json"));
        let (answer, rows): (Value, _) = (serde_json::from_str(&output.out).unwrap(), sandbox.rows("t.csv"));
        assert!(
            sandbox.read("t.csv").starts_with("work,seconds,step,lower,upper\n")
                && rows.iter().any(|row| row["step"] == step)
        );
        let last = rows.last().unwrap();
        assert_eq!(
            [last["lower"].clone(), last["upper"].clone()],
            bounds.map(|field| answer[field].to_string())
        );
        assert_eq!(output.err.lines().filter(|line| line.starts_with("work ")).count(), rows.len());
        assert_eq!(settled(answer), settled(sandbox.json(&command)));
    }
    sandbox.assert_refused("solve m.csv --trace m.csv", "is an input");
    sandbox.assert_refused("solve m.csv --trace t.csv --out t.csv", "two results");
    sandbox.assert_refused("mechanism m.csv --trace nowhere/t.csv", "cannot write");
}

#[test]
fn a_bad_limit_or_gap_is_refused_by_name() {
    let sandbox = with_hard_markets();
    for flag in ["--time-limit", "--work-limit", "--gap"] {
        for value in ["-1", "soon", "nan", "-1%"] {
            sandbox.assert_refused(&format!("solve m.csv {flag} {value}"), flag);
        }
    }
    for command in ["solve m.csv", "mechanism s.csv --supply unlimited", "export m.csv --out models"] {
        sandbox
            .assert_refused(&format!("{command} --work-limit 1 --engine milp"), "cannot keep --work-limit");
    }
    for (keys, part) in [
        ("work_limit = -1", "`work_limit`"),
        ("work_limit = nan", "`work_limit`"),
        ("gap = \"-1%\"", "`gap`"),
        ("gap = \"soon\"", "`gap`"),
        ("work_limit = 1\nengines = [\"milp\"]", "cannot keep a `work_limit`"),
    ] {
        sandbox.write("g.toml", format!("{keys}\n[[grid]]\nk = 3\nmin = 1\nmax = 9\ndelta = 1\n"));
        sandbox.assert_refused("run g.toml", part);
    }
}

#[test]
fn an_experiment_under_a_work_limit_or_a_gap_repeats_exactly() {
    let sandbox = Sandbox::new();
    let grid = "repetitions = 2\n[[grid]]\nfamily = \"correlated\"\nk = 70\nspread = \"2%\"\n";
    for (keys, status) in [("work_limit = 0.1", "work_limit"), ("gap = \"40%\"", "gap_limit")] {
        sandbox.write("g.toml", format!("{keys}\n{grid}"));
        let [first, second] = [1, 2].map(|jobs| {
            sandbox.ok(&format!("run g.toml --out {status}{jobs} --jobs {jobs}"));
            let mut rows = sandbox.rows(&format!("{status}{jobs}/runs.csv"));
            rows.iter_mut().for_each(|row| drop(row.remove("seconds")));
            rows
        });
        assert!(
            first == second && first.iter().all(|row| row["status"] == status && !row["work"].is_empty())
        );
        sandbox.ok(&format!("report {status}1"));
    }
    // The limits are part of a run's key, and a work limit alone lifts the time limit.
    sandbox.write("g.toml", format!("work_limit = 0.2\n{grid}"));
    assert!(
        sandbox
            .ok("run g.toml --out work_limit1 --dry-run")
            .contains("2 to do, each limited to 0.2 units of work, into")
    );
}
