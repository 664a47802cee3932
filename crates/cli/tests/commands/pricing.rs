use serde_json::json;

use crate::sandbox::Sandbox;

fn with_markets() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["printed-worst-case", "multi-11", "k50-100-1000-50", "set-05"] {
        sandbox.copy(&format!("tests/commands/data/{name}.csv"));
    }
    sandbox.copy("../../examples/stalls.csv").copy("../../examples/stall-prices.csv");
    sandbox
}

#[test]
fn markets_with_known_answers_are_solved_and_verified() {
    let sandbox = with_markets();
    for (name, regret, revenue) in [
        ("printed-worst-case", 3, 10),
        ("multi-11", 675, 1089),
        ("k50-100-1000-50", 40974, 8800),
        ("set-05", 18, 9),
    ] {
        for (objective, value) in [("regret", regret), ("revenue", revenue)] {
            let solution = sandbox.json(&format!("solve {name}.csv --objective {objective}"));
            assert_eq!(
                (&solution["status"], &solution[objective]),
                (&json!("optimal"), &json!(value)),
                "{name}"
            );
            assert_eq!(solution["regret"].is_null(), objective == "revenue");
            assert!(
                sandbox
                    .write("solution.json", solution.to_string())
                    .ok(&format!("verify {name}.csv solution.json"))
                    .contains("Not checked")
            );
        }
    }
    assert_eq!(sandbox.json("solve printed-worst-case.csv --welfare-weight 0.5")["regret"], 1.5);
    assert_eq!(sandbox.json("solve printed-worst-case.csv --method paper")["claimed_regret"], 0);
    assert_eq!(sandbox.json("mechanism set-05.csv")["regret"], 6);
}

#[test]
fn the_readme_shows_what_the_commands_print_and_the_example_that_is_tested() {
    let sandbox = with_markets();
    let readme = sandbox.copy("../../README.md").read("README.md");
    sandbox.copy("../../examples/survey.csv").copy("../../examples/survey-prices.csv");
    let example = readme.split("robust-pricing compare ").nth(1).unwrap();
    let (flags, rest) = example.split_once("\n```").unwrap();
    let printed = sandbox.ok(&format!("compare {}", flags.replace("\\\n    ", "")));
    let shown = rest.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(shown.split("\n\n").all(|block| printed.contains(block)), "{printed}");
    let library = sandbox.copy("src/lib.rs").read("lib.rs");
    let example =
        library.split("//! ```\n").nth(1).unwrap().lines().filter(|line| !line.starts_with("//! #"));
    assert!(readme.contains(
        &example.map(|line| format!("{}\n", line.get(4..).unwrap_or_default())).collect::<String>()
    ));
}

#[test]
fn amounts_keep_every_decimal_and_names_stay_text() {
    let sandbox = Sandbox::new();
    let market = "buyer,item,value\n=cmd(),@x\u{1b}[2J,999999999.999999\n";
    assert!(
        sandbox
            .pipe("solve - --spread 2.5% --format json", market)
            .out
            .contains("\"revenue\": 974999999.999999025,")
    );
    assert_eq!(
        sandbox.pipe("solve - --format csv", market).out,
        "buyer,item,price\n'=cmd(),'@x\u{1b}[2J,999999999.999999\n"
    );
    assert!(!sandbox.pipe("solve -", market).out.contains('\u{1b}'));
}

#[test]
fn the_worst_case_is_a_market_in_which_the_rival_earns_what_is_said() {
    let sandbox = with_markets();
    let solution = sandbox.json("solve stalls.csv --worst-case worst.csv");
    assert_eq!(sandbox.json("solve worst.csv")["revenue"], solution["worst_case"]["rival_value"]);
    sandbox.assert_refused("solve stalls.csv --worst-case ./stalls.csv", "would be overwritten");
    sandbox.assert_refused("solve stalls.csv --worst-case nowhere/worst.csv", "cannot write");
}

#[cfg(target_os = "linux")]
#[test]
fn writing_to_a_redirected_stream_does_not_replace_its_file() {
    let sandbox = with_markets();
    let script = format!("'{}' solve stalls.csv --worst-case /dev/stdout > both.txt", crate::sandbox::BINARY);
    assert!(
        std::process::Command::new("sh")
            .current_dir(sandbox.path(""))
            .args(["-c", &script])
            .status()
            .unwrap()
            .success()
    );
    assert!(
        sandbox.read("both.txt").contains("Max regret")
            && sandbox.read("both.txt").contains("buyer,item,value")
    );
}

#[test]
fn selling_nothing_is_explained() {
    let text = Sandbox::new().pipe("solve -", "buyer,loft\nAnn,10-14\nBob,9-13\n").out;
    assert!(
        ["Nothing is sold", "Ann (10 to 14) and Bob (9 to 13) collide", "What to try"]
            .iter()
            .all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
fn verify_names_what_was_tampered_with_and_applies_the_recorded_spread() {
    let sandbox = Sandbox::new();
    let solution = sandbox.write("m.csv", "buyer,x,y\nA,0,60\nB,70,75\n").json("solve m.csv --spread 10%");
    let verdict = |status: i32, field: &str, value: serde_json::Value| {
        let mut changed = solution.clone();
        *changed.pointer_mut(field).unwrap() = value;
        sandbox.write("s.json", changed.to_string()).expect(status, "verify m.csv s.json").out
    };
    assert!(verdict(0, "/seconds", json!(1)).contains("spread 10%"));
    assert!(verdict(1, "/sales/1/price", json!(35)).contains("buyer `B` envies `A`"));
    assert!(verdict(1, "/sales/0/buyer", json!("Z")).contains("no buyer `Z`"));
    assert!(verdict(1, "/revenue", json!(1000)).contains("`revenue` is given as 1000"));
    assert!(verdict(1, "/regret", json!(0)).contains("contradict"));
    verdict(2, "/format_version", json!(99));
    verdict(2, "/sales", json!("none"));
}

#[test]
fn priority_prices_fitted_to_written_draws_evaluate_as_promised() {
    let sandbox = with_markets();
    let drawn = sandbox.json("evaluate stalls.csv stall-prices.csv --draws 20 --write-scenarios sample.csv");
    let listed = sandbox.json("evaluate sample.csv stall-prices.csv");
    assert_eq!(
        (&drawn["basis"], &listed["basis"], &drawn["regret"]),
        (&json!("draws"), &json!("scenarios"), &listed["regret"])
    );
    assert_eq!(sandbox.ok("generate --sample stalls.csv --scenarios 20"), sandbox.read("sample.csv"));

    let fitted = sandbox.json("mechanism sample.csv");
    sandbox
        .write("fitted.csv", sandbox.ok("mechanism sample.csv --format csv"))
        .write("fitted.json", fitted.to_string());
    for prices in ["fitted.csv", "fitted.json"] {
        assert_eq!(
            sandbox.json(&format!("evaluate sample.csv {prices}"))["regret"]["greatest"],
            fitted["regret"]
        );
    }
    assert_eq!(
        (&fitted["family"], &sandbox.json("mechanism stalls.csv")["family"]),
        (&json!("priority"), &json!("reserved_offers"))
    );
    sandbox.assert_refused("verify sample.csv fitted.json", "`evaluate` shows that");
}

#[test]
fn bad_usage_and_bad_files_exit_with_2() {
    let sandbox = with_markets();
    sandbox.write("bad.csv", "buyer,item,low,high\nA,x,3,2\n");
    let cases = [
        ("solve bad.csv", "bad.csv, line 2, column 3"),
        ("solve missing.csv", "missing.csv: cannot be read"),
        ("solve stalls.csv --spread 5%", "leave the spread out"),
        ("solve stalls.csv --spread -5%", "--spread"),
        ("solve stalls.csv --welfare-weight 1.5", "from 0 to 1"),
        ("solve stalls.csv --time-limit NaN", "--time-limit"),
        ("generate --k 5 --min 9 --max 1 --delta 0", "min 9 is above max 1"),
        ("generate --k 100000 --min 1 --max 9 --delta 0", "too large"),
        ("generate --k 5", "needs `min`"),
    ];
    cases.iter().for_each(|(line, part)| sandbox.assert_refused(line, part));
    assert!(sandbox.ok("completions bash").contains("--welfare-weight"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_time_limit_and_ctrl_c_both_give_the_best_so_far() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate --family correlated --k 150 --spread 1% --out hard.csv");
    let limited = sandbox.json("solve hard.csv --time-limit 0.05");
    let child = sandbox.spawn("solve hard.csv --format json --time-limit inf --jobs 2");
    // The solver's threads start after the handler is in place.
    crate::sandbox::wait_until(|| {
        std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() >= 3
    });
    crate::sandbox::send("INT", &child);
    let output = crate::sandbox::Output::from(child.wait_with_output().unwrap());
    let interrupted: serde_json::Value = serde_json::from_str(&output.out).unwrap();
    assert_eq!(
        (&limited["status"], &interrupted["status"], output.status),
        (&json!("time_limit"), &json!("interrupted"), 0)
    );
    sandbox.write("s.json", output.out).ok("verify hard.csv s.json");
}

#[test]
fn every_engine_has_true_bounds_on_near_ties() {
    let sandbox = Sandbox::new();
    let engines = if cfg!(feature = "highs") { &["search", "milp", "milp-tight"][..] } else { &["search"] };
    for case in sandbox.copy_folder("tests/commands/data/near-ties", "").rows("expected.csv") {
        for engine in engines {
            for (objective, optimum, lower, upper) in [
                ("regret", "regret", "regret_lower_bound", "regret"),
                ("revenue", "best_revenue", "revenue", "revenue_upper_bound"),
            ] {
                let line = format!("solve {} --engine {engine} --objective {objective}", case["file"]);
                let (answer, optimum) = (sandbox.json(&line), case[optimum].parse::<f64>().unwrap());
                let [lower, upper] = [lower, upper].map(|field| answer[field].as_f64().unwrap());
                assert!(lower <= optimum && optimum <= upper, "{line}");
                assert_eq!(answer["status"] == "optimal", lower == upper, "{line}");
            }
        }
    }
}

#[cfg(all(feature = "highs", target_os = "linux"))]
#[test]
fn sigterm_inside_highs_gives_the_best_so_far() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate --k 100 --min 10 --max 500 --delta 30 --out hard.csv");
    let child = sandbox.spawn("solve hard.csv --format json --time-limit inf --engine milp --jobs 1");
    // The second thread is that of HiGHS.
    crate::sandbox::wait_until(|| {
        std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() >= 2
    });
    crate::sandbox::send("TERM", &child);
    let output = crate::sandbox::Output::from(child.wait_with_output().unwrap());
    assert!(output.status == 0 && output.out.contains("\"interrupted\""), "{}", output.err);
    sandbox.write("s.json", output.out).ok("verify hard.csv s.json");
}

#[test]
fn a_guarantee_on_a_scenario_set_says_what_it_covers() {
    let sandbox = with_markets();
    for line in ["mechanism set-05.csv", "solve set-05.csv --objective revenue"] {
        assert!(
            sandbox
                .ok(line)
                .lines()
                .any(|line| line.starts_with("Guaranteed") && line.contains("only in the given scenarios"))
        );
    }
    assert_eq!(sandbox.json("mechanism set-05.csv")["guaranteed_in"], "given_scenarios");
}

#[test]
fn a_file_called_xlsx_is_a_workbook_whose_names_stay_text() {
    use calamine::{Data, Reader, Xlsx, open_workbook};
    let sandbox = with_markets();
    sandbox.write("m.csv", "buyer,=1+1,007\n'cost,999999999.9999999..1e9,1\n''@Bo,0,2.5\n");
    sandbox.ok("solve m.csv --worst-case w.csv");
    sandbox.ok("solve m.csv --worst-case w.xlsx --out answer.XLSX");
    assert_eq!(sandbox.ok("read w.xlsx"), sandbox.read("w.csv"));

    let mut workbook: Xlsx<_> = open_workbook(sandbox.path("answer.XLSX")).unwrap();
    let rows = workbook.worksheet_range("Answer").unwrap();
    assert_eq!(rows.rows().nth(2).unwrap(), [Data::from("'@Bo"), "007".into(), 2.5.into()]);
    assert_eq!(rows[(1, 1)], "=1+1");
    assert!(
        workbook.worksheet_formula("Answer").unwrap().is_empty()
            && workbook.worksheet_range("Summary").unwrap().height() > 5
    );
    open_workbook::<Xlsx<_>, _>(sandbox.path("w.xlsx")).unwrap();
    sandbox.ok("evaluate m.csv answer.XLSX --out tried.json");
    assert!(sandbox.read("tried.json").starts_with('{'));
    sandbox.assert_refused("solve m.csv --out new/", "name a file");
    sandbox.assert_refused("solve m.csv --worst-case w.ods", ".csv or .xlsx");
    sandbox.assert_refused(
        "evaluate stalls.csv stall-prices.csv --draws 60000 --write-scenarios s.xlsx",
        "more than a worksheet holds",
    );
}
