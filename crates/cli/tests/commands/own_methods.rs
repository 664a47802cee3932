//! Commands as methods, which behave as real solvers do.

use std::collections::BTreeMap;

use crate::sandbox::{Sandbox, send, wait_until};

/// The least max regret is 3, and `BEST` has it.
const MARKET: &str = "buyer,item,low,high\nA,y,6,6\nB,x,7,7\nB,y,6,9\n";
const BEST: &str =
    r#""sales": [{"buyer": "A", "item": "y", "price": 6}, {"buyer": "B", "item": "x", "price": 4}]"#;
const GRID: &str =
    "methods = ['exact', 'mine']\n[method.mine]\ncommand = ['sh', 'mine.sh']\n[[grid]]\nfile = 'm*.csv'\n";
const RUN: &str = "run g.toml --out r --allow-commands";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m1.csv", MARKET).write("g.toml", GRID).write("answer", format!("{{{BEST}}}"));
    sandbox
}

/// The last row of a run of `script`.
fn row(sandbox: &Sandbox, status: i32, script: &str) -> BTreeMap<String, String> {
    sandbox.write("mine.sh", script).expect(status, &format!("{RUN} --fresh"));
    sandbox.rows("r/runs.csv").pop().unwrap()
}

#[test]
fn a_command_is_checked_judged_and_run_again_when_its_script_changes() {
    let sandbox = Sandbox::new();
    let grid = "methods = [\"mine\"]\n[method.mine]\ncommand = [\"sh\", \"my $x;.sh\"]\n[[grid]]\nfile = \"m.csv\"\n";
    sandbox.write("m.csv", MARKET).write("g.toml", grid);
    let sale = |price: u32| {
        format!(
            r#"cat > seen; echo '{{"regret": 0, "sales": [{{"buyer": "B", "item": "x", "price": {price}}}]}}'"#
        )
    };
    sandbox.write("my $x;.sh", sale(7)).assert_refused("run g.toml --out r", "--allow-commands");
    assert!(!sandbox.path("seen").exists());

    sandbox.ok("run g.toml --out r --allow-commands");
    assert_eq!(sandbox.rows("r/runs.csv")[0]["regret"], "6");
    assert!(sandbox.read("seen").starts_with("buyer,item,low,high\nA,y,6,6\n"));
    assert!(sandbox.expect(0, "run g.toml --out r --allow-commands").err.contains("0 runs computed"));
    for (script, reason) in [
        (sale(8), "infeasible: buyer `B` pays 8"),
        ("echo broken >&2; exit 3".to_owned(), "3: broken"),
        ("echo hello".to_owned(), "not JSON"),
    ] {
        sandbox.write("my $x;.sh", script).expect(1, "run g.toml --out r --allow-commands");
        let row = &sandbox.rows("r/runs.csv")[0];
        assert!(row["status"] == "failed" && row["error"].contains(reason), "{row:?}");
    }
}

#[test]
fn it_may_use_the_whole_time_limit_and_is_ended_after_a_grace() {
    let sandbox = sandbox();
    sandbox.write("g.toml", format!("time_limit = 0.3\n{GRID}"));
    assert_ne!(row(&sandbox, 0, "sleep $ROBUST_PRICING_TIME_LIMIT; cat answer")["regret"], "");
    assert!(row(&sandbox, 1, "sleep 600 & sleep 600")["error"].contains("after the time limit of 0.3 s"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_detached_process_that_keeps_the_pipe_open_costs_no_output() {
    let (sandbox, detach) = (sandbox(), "mkfifo up; setsid sh -c 'echo >up; sleep 5' & read line <up; rm up");
    assert_eq!(row(&sandbox, 0, &format!("{detach}; cat answer"))["regret"], "3");
    assert!(
        row(&sandbox, 1, &format!("{detach}; echo no licence >&2; exit 1"))["error"].contains("no licence")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_outlives_the_run_however_that_ends() {
    for signal in ["HUP", "QUIT", "KILL", "TERM"] {
        let sandbox = sandbox();
        let mut run =
            sandbox.write("mine.sh", "cat >input; sleep 600 & echo $! >new; mv new pid; wait").spawn(RUN);
        wait_until(|| sandbox.path("pid").exists());
        // A shell's background job ignores SIGQUIT, and so may the tests.
        let status = std::fs::read_to_string(format!("/proc/{}/status", run.id())).unwrap();
        let ignored = status
            .lines()
            .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        send(if ignored.unwrap() & 0b101 == 0 { signal } else { "KILL" }, &run);
        run.wait().unwrap();
        let state = format!("/proc/{}/stat", sandbox.read("pid").trim());
        wait_until(|| std::fs::read_to_string(&state).map_or(true, |state| state.contains(") Z ")));
    }
}

#[test]
fn the_answer_is_found_among_banners_and_logs() {
    let sandbox = sandbox();
    for script in [
        "echo 'Academic licence {for non-commercial use}'; cat answer",
        r#"printf 'Caf\351 1.0 \033[1m{\n{"log": 1}\n'; cat answer; echo; echo 'Freeing {"sales"}'"#,
        r#"echo '{"sales": []}'; printf 'final: '; cat answer; echo '{"seconds": 2}'"#,
        r#"echo '{"sales": []}'; sed 's/^{/{"gap": Infinity, "bounds": [-Infinity, NaN], "status": 2, /' answer"#,
        r#"sed 's/: 6/: "6"/' answer"#,
    ] {
        assert_eq!(row(&sandbox, 0, script)["regret"], "3", "{script}");
    }
    sandbox.write("m1.csv", MARKET.replace('A', "17"));
    assert_eq!(row(&sandbox, 0, r#"sed 's/"A"/17/' answer"#)["regret"], "3");
}

#[test]
fn the_noise_of_floats_is_dropped_from_prices_and_nothing_more() {
    let sandbox = sandbox();
    for (price, regret) in [
        ("3.99999999989933", "3"),
        ("4.0000004", "3"),
        ("3.5000000000000004", "3.5"),
        ("3.999", "3.001"),
        ("3.3333333333333335", "3.666667"),
    ] {
        assert_eq!(row(&sandbox, 0, &format!("sed 's/: 4/: {price}/' answer"))["regret"], regret, "{price}");
    }
    assert!(row(&sandbox, 1, "sed 's/: 4/: 4.001/' answer")["error"].contains("infeasible"));
    for zero in ["-1e-300", "-0.0", "-2.5e-11"] {
        let script = format!(r#"echo '{{"sales": [{{"buyer": "B", "item": "x", "price": {zero}}}]}}'"#);
        assert_eq!(row(&sandbox, 0, &script)["revenue"], "0");
    }
}

#[test]
fn output_that_cannot_be_read_is_shown() {
    let sandbox = sandbox();
    for (script, shown) in [
        ("echo 'Licence expired'", "Licence expired"),
        ("cat answer; sed 's/: 4/: NaN/' answer", "is no amount"),
        ("true", "printed nothing"),
        ("sed s/\\\"/\\'/g answer", "{'sales': [{'buyer'"),
        ("seq 1000; sed 's/: 4/: four/' answer", r#""price": four"#),
        ("echo '{a}'; sed 's/\"price\": 4/\"cost\": 4/' answer", "missing field `price`"),
        ("head -c 50 answer", r#""item": "y""#),
    ] {
        let error = &row(&sandbox, 1, script)["error"];
        assert!(error.contains(shown) && error.len() < 500, "{error}");
    }
}

#[test]
fn it_is_proven_by_the_bound_of_exact_and_its_own_bound_is_only_a_claim() {
    let sandbox = sandbox();
    let columns = ["status", "regret_lower_bound", "claimed_bound", "claim_refuted"];
    for (price, claim, expected) in [
        (4, "2.9999999999", ["optimal", "3", "3", "false"]),
        (3, "4", ["unproven", "3", "4", "true"]),
        (3, "1e100", ["unproven", "3", "", ""]),
    ] {
        let script = format!(r#"sed 's/: 4/: {price}/; s/^{{/{{"regret_lower_bound": {claim}, /' answer"#);
        let found = row(&sandbox, 0, &script);
        assert_eq!(columns.map(|column| &found[column]), expected);
        let table = sandbox.ok("report r");
        assert_eq!(sandbox.rows("r/runs.csv").pop().unwrap(), found);
        assert_eq!(table.matches("1/1").count(), if price == 4 { 2 } else { 1 }, "{table}");
        assert_eq!(
            [table.contains("own bound"), table.contains("1 refuted")],
            [claim != "1e100", claim == "4"]
        );
    }
    assert_eq!(sandbox.rows("r/summary.csv")[1]["gap"], "1");

    // Reserved offers have a regret of 3 here too, but against another benchmark.
    sandbox.write("g.toml", GRID.replace("exact", "reserved"));
    let found = row(&sandbox, 0, r#"sed 's/^{/{"regret_lower_bound": 3, /' answer"#);
    assert_eq!(columns.map(|column| &found[column]), ["unproven", "0", "3", "false"]);
}

#[test]
fn it_can_be_judged_by_its_guaranteed_revenue_also_with_supply_and_budgets() {
    let (sandbox, grid) = (sandbox(), GRID.replace("exact", "revenue"));
    sandbox.write("g.toml", grid.replace("[[grid]]", "objective = 'revenue'\n[[grid]]"));
    let found = row(&sandbox, 0, "echo $ROBUST_PRICING_OBJECTIVE >objective; cat answer");
    assert_eq!([&found["status"], &found["revenue"], &found["regret"]], ["optimal", "10", ""]);
    assert_eq!(sandbox.read("objective"), "revenue\n");

    sandbox.write("g.toml", &grid).write("m1.csv", "buyer,x,budget\nA,9,\nB,20,7\nsupply,2,\ncost,1,\n");
    let both_at = |price: u32| {
        let [first, second] =
            ["A", "B"].map(|buyer| format!(r#"{{"buyer": "{buyer}", "item": "x", "price": {price}}}"#));
        format!(r#"cat >input; echo '{{"revenue_upper_bound": 11, "sales": [{first}, {second}]}}'"#)
    };
    assert_eq!(row(&sandbox, 0, &both_at(7))["status"], "optimal");
    assert_eq!(
        sandbox.read("input"),
        "buyer,item,low,high,cost,supply,budget\nA,x,9,9,1,2,\nB,x,20,20,1,2,7\n"
    );
    let found = row(&sandbox, 0, &both_at(6));
    assert_eq!(
        [&found["status"], &found["revenue_upper_bound"], &found["claim_refuted"]],
        ["unproven", "12", "true"]
    );
    assert_eq!(sandbox.rows("r/summary.csv")[1]["gap"], "2");
    assert!(row(&sandbox, 1, &both_at(8))["error"].contains("budget"));

    sandbox.write("g.toml", grid.replace("[[grid]]", "objective = 'regret'\n[[grid]]"));
    sandbox.assert_refused(RUN, "`mine` cannot honour a supply");
    sandbox
        .write("g.toml", &grid)
        .write("m1.csv", "scenario,buyer,item,value,budget\ns,A,x,5,4\nt,A,x,6,4\n");
    sandbox.assert_refused(RUN, "`revenue` cannot honour a budget");
}

#[test]
fn a_mean_that_leaves_out_failed_runs_is_marked_wherever_it_stands() {
    let sandbox = sandbox();
    sandbox.write("m2.csv", MARKET.replace("A,", "Hard,"));
    for (status, script) in [(1, "grep -q Hard && exit 1; cat answer"), (0, r#"echo '{"sales": []}'"#)] {
        let table = sandbox.write("mine.sh", script).expect(status, RUN).out;
        assert_eq!(table.contains("3.00†"), status == 1, "{table}");
        assert!(!table.split("mine:").next().unwrap().contains('†'));
        for name in [
            "table.md",
            "table.tex",
            "comparison.tex",
            "report.html",
            "regret.svg",
            "seconds.svg",
            "pairs.svg",
            "summary.csv",
            "pairs.csv",
        ] {
            let text = sandbox.read(&format!("r/{name}"));
            assert_eq!(text.contains(" out failed runs"), status == 1, "{name}");
            let marks = text.matches('†').count() + text.matches("\\dag").count();
            assert!(name.ends_with(".csv") || (marks > 1) == (status == 1), "{name}");
        }
    }
}

#[test]
fn its_own_numbers_get_columns_means_and_intervals() {
    let sandbox = sandbox();
    let script = format!(
        r#"rows=$(wc -l); echo '{{{BEST}, "metrics": {{"rows": '$rows', "<b>_": 2e-9, "log": "long", "gap": NaN}}}}'"#
    );
    sandbox.write("m2.csv", format!("{MARKET}C,x,1,1\n")).write("mine.sh", script);
    let output = sandbox.expect(0, RUN);
    assert!(
        output.err.contains("in 2 runs, first of `mine`: the metric `gap` is left out"),
        "{}",
        output.err
    );
    std::fs::remove_file(sandbox.path("r/journal.log")).unwrap();
    for _ in ["as run", "as reported"] {
        let rows = Vec::from_iter(sandbox.rows("r/runs.csv").iter().map(|row| row["metric_rows"].clone()));
        let mine = sandbox.rows("r/summary.csv").pop().unwrap();
        assert_eq!(rows, ["", "", "5", "7"]);
        // Student's t for one degree of freedom is 12.706, and the standard error is 1.
        assert_eq!(
            [&mine["metric_rows"], &mine["metric_rows_ci95"], &mine["metric_<b>_"]],
            ["6", "12.706205", "0.000000002"]
        );
        assert!(!mine.contains_key("metric_log") && sandbox.read("r/table.tex").contains(r"own $<$b$>$\_"));
        assert!(sandbox.read("r/report.html").contains("own &lt;b&gt;_"));
        sandbox.ok("report r");
    }
    // Earlier releases passed over the key, whatever it held.
    assert_eq!(row(&sandbox, 0, &format!(r#"echo '{{{BEST}, "metrics": [1]}}'"#))["regret"], "3");
}

#[test]
fn a_count_may_be_written_as_a_float() {
    let sandbox = sandbox();
    let script = |copies: &str| {
        format!("echo '{{{}}}'", BEST.replace("\"price\": 6", &format!("\"price\": 6, \"copies\": {copies}")))
    };
    for copies in ["1.0", "0.9999999999", "1e0"] {
        assert_eq!(row(&sandbox, 0, &script(copies))["sold"], "2");
    }
    for copies in ["1.5", "-1"] {
        assert!(row(&sandbox, 1, &script(copies))["error"].contains("is no count"));
    }
}

/// Each of the two rows stands for half of the one buyer, and so the one copy has two parts.
#[test]
fn a_command_gets_a_sample_in_parts_and_is_judged_for_its_population() {
    let sandbox = sandbox();
    sandbox.write("m1.csv", "buyer,x\nA,8\nB,6\n");
    sandbox.write("g.toml", GRID.replace("'exact', ", "") + "population = 1\n");
    let sales =
        ["A", "B"].map(|buyer| format!(r#"{{"buyer": "{buyer}", "item": "x", "price": 6}}"#)).join(",");
    let row =
        row(&sandbox, 0, &format!(r#"cat > seen; echo '{{"sales": [{sales}], "revenue_upper_bound": 14}}'"#));
    assert_eq!(sandbox.read("seen"), "buyer,item,low,high,supply\nA,x,8,8,2\nB,x,6,6,2\n");
    assert_eq!([&row["revenue"], &row["sold"], &row["claimed_bound"]], ["6", "1", "7"]);
}
