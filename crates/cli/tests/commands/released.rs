//! What each release wrote still opens, and what scripts use of it is still there.

use serde_json::Value;

use crate::sandbox::Sandbox;

fn with_release(number: u8) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&format!("tests/commands/data/released-{number}"), "");
    sandbox
}

#[test]
fn the_firsts_solutions_verify_and_its_mechanisms_evaluate() {
    let sandbox = with_release(1);
    sandbox.ok("verify stalls.csv solve.json");
    sandbox.ok("verify scenarios.csv solve-scenarios.json");
    let priority: Value = serde_json::from_str(&sandbox.read("priority.json")).unwrap();
    assert_eq!(
        sandbox.json("evaluate scenarios.csv priority.json")["regret"]["greatest"],
        priority["regret"]
    );
    assert!(
        sandbox
            .expect(0, "evaluate stalls.csv reserved.json")
            .err
            .contains("buyers in the price list were ignored")
    );
}

#[test]
fn the_firsts_folders_and_shards_report_whole_with_or_without_their_journals() {
    for has_journals in [true, false] {
        let sandbox = with_release(1);
        for folder in ["run", "shard-1", "shard-2"].into_iter().filter(|_| !has_journals) {
            std::fs::remove_file(sandbox.path(folder).join("journal.log")).unwrap();
        }
        let tables = ["runs.csv", "summary.csv"].map(|name| (name, sandbox.rows(&format!("run/{name}"))));
        for (line, folder) in [("report shard-1 shard-2 --out joined", "joined"), ("report run", "run")] {
            assert!(!sandbox.expect(0, line).err.contains("moved"));
            for (name, released) in &tables {
                assert_has_rows(&sandbox.rows(&format!("{folder}/{name}")), released, &[]);
            }
        }
    }
}

type Row = std::collections::BTreeMap<String, String>;

/// The same rows, in every released column but those that may `differ`.
fn assert_has_rows(rows: &[Row], released: &[Row], differ: &[&str]) {
    assert_eq!(rows.len(), released.len());
    for (row, released) in rows.iter().zip(released) {
        for (column, value) in released {
            assert!(row[column] == *value || differ.contains(&column.as_str()), "{column}: {row:?}");
        }
    }
}

#[test]
fn the_firsts_seeds_give_the_same_markets() {
    let sandbox = with_release(1);
    assert_eq!(sandbox.ok("generate --runs run/runs.csv --row 7"), sandbox.read("row-7.csv"));
    assert_eq!(sandbox.ok("generate --sample stalls.csv --scenarios 3"), sandbox.read("scenarios.csv"));
    sandbox.ok("run grid.toml --out again");
    // Among several optimal allocations the search may come to pick another.
    let settled = |folder: &str| {
        Vec::from_iter(
            sandbox.rows(&format!("{folder}/runs.csv")).into_iter().filter(|row| row["method"] != "paper"),
        )
    };
    assert_has_rows(&settled("again"), &settled("run"), &["revenue", "welfare", "sold", "cuts"]);
}

#[test]
fn the_flags_of_all_remain() {
    let sandbox = Sandbox::new();
    for line in [1, 2, 3].map(|number| with_release(number).read("flags.txt")).concat().lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = sandbox.ok(&format!("{command} --help"));
        for flag in flags.split(' ') {
            assert!(
                help.split(|letter: char| !letter.is_alphanumeric() && letter != '-')
                    .any(|word| word == flag),
                "{command} {flag}"
            );
        }
    }
}

fn assert_has_fields(now: &Value, released: &Value, path: &str) {
    match released {
        Value::Object(fields) => {
            for (name, field) in fields {
                assert_has_fields(
                    now.get(name).unwrap_or_else(|| panic!("{path}.{name} is gone")),
                    field,
                    &format!("{path}.{name}"),
                );
            }
        }
        Value::Array(entries) => {
            entries.iter().take(1).for_each(|entry| assert_has_fields(&now[0], entry, path))
        }
        _ => assert_eq!(std::mem::discriminant(now), std::mem::discriminant(released), "{path}"),
    }
}

#[test]
fn the_firsts_json_fields_and_csv_columns_remain() {
    let sandbox = with_release(1);
    for (line, file, columns) in [
        ("solve stalls.csv", "solve.json", "buyer,item,price"),
        ("solve scenarios.csv", "solve-scenarios.json", "scenario,buyer,item,price"),
        ("mechanism stalls.csv", "reserved.json", "buyer,item,price"),
        ("mechanism scenarios.csv --engine search", "priority.json", "item,price"),
        ("evaluate stalls.csv stall-prices.csv", "evaluate.json", "draw,revenue,regret,welfare,sold"),
    ] {
        let (now, released): (Value, Value) =
            (sandbox.json(line), serde_json::from_str(&sandbox.read(file)).unwrap());
        assert_has_fields(&now, &released, file);
        assert_eq!((&now["revenue"], &now["regret"]), (&released["revenue"], &released["regret"]), "{line}");
        assert!(sandbox.ok(&format!("{line} --format csv")).starts_with(columns), "{line}");
    }
    sandbox.ok("run grid.toml --out again");
    assert_has_columns(&sandbox, &["runs.csv", "summary.csv"]);
}

/// The tables in `again` have every column of those in `run`.
fn assert_has_columns(sandbox: &Sandbox, tables: &[&str]) {
    for name in tables {
        let [now, released] = ["again", "run"].map(|folder| sandbox.read(&format!("{folder}/{name}")));
        let columns: Vec<&str> = now.lines().next().unwrap().split(',').collect();
        assert!(
            released.lines().next().unwrap().split(',').all(|column| columns.contains(&column)),
            "{name}"
        );
    }
}

#[test]
fn the_seconds_answers_verify_and_come_out_the_same() {
    let sandbox = with_release(2);
    sandbox.ok("verify terms.csv solve-terms.json");
    sandbox.ok("verify terms.csv posted.json");
    sandbox.ok("evaluate terms.csv posted.json");
    assert_same_answers(
        &sandbox,
        &[
            ("solve stalls.csv --envy 2", "solve.json"),
            ("solve terms.csv --envy 2", "solve-terms.json"),
            ("mechanism terms.csv", "posted.json"),
            ("evaluate terms.csv posted.json", "evaluate.json"),
            ("verify stalls.csv solve.json --regret", "verify.json"),
            ("compare stalls.csv --prices stall-prices.csv", "compare.json"),
        ],
    );
}

/// Each command has the fields and the figures of the file that it once wrote.
fn assert_same_answers(sandbox: &Sandbox, answers: &[(&str, &str)]) {
    for &(line, file) in answers {
        let (now, released): (Value, Value) =
            (sandbox.json(line), serde_json::from_str(&sandbox.read(file)).unwrap());
        assert_has_fields(&now, &released, file);
        for field in ["status", "valid", "revenue", "profit", "regret", "guaranteed_profit"] {
            assert!(released[field].is_null() || now[field] == released[field], "{line}: {field}");
        }
        for option in released["options"].as_array().into_iter().flatten() {
            let is_same = |now: &Value| ["name", "envy", "profit"].iter().all(|&key| now[key] == option[key]);
            assert!(now["options"].as_array().unwrap().iter().any(is_same), "{option}");
        }
    }
}

const TABLES: [&str; 4] = ["runs.csv", "summary.csv", "pairs.csv", "widths.csv"];

#[test]
fn the_later_folders_report_whole_from_their_table_or_their_journal() {
    for (release, names) in [(2, &TABLES[..]), (3, &TABLES[..3])] {
        for lost in ["journal.log", "runs.csv"] {
            let sandbox = with_release(release);
            let tables = Vec::from_iter(names.iter().map(|name| sandbox.rows(&format!("run/{name}"))));
            std::fs::remove_file(sandbox.path("run").join(lost)).unwrap();
            assert!(!sandbox.expect(0, "report run").err.contains("moved"));
            for (name, released) in names.iter().zip(&tables) {
                assert_has_rows(&sandbox.rows(&format!("run/{name}")), released, &[]);
            }
        }
    }
}

/// Its own method needs Python, and so runs among the tests of that package.
#[test]
fn the_seconds_experiment_runs_on_the_same_markets() {
    let sandbox = with_release(2);
    sandbox.write("grid.toml", sandbox.read("grid.toml").replace("\"greedy\"]", "\"paper\"]"));
    sandbox.ok("run grid.toml --out again");
    assert_has_columns(&sandbox, &TABLES);
    let [now, released] = ["again", "run"].map(|folder| {
        let rows = sandbox.rows(&format!("{folder}/runs.csv"));
        Vec::from_iter(rows.into_iter().filter(|row| row["method"] == "exact"))
    });
    assert_has_rows(&now, &released, &["revenue", "profit", "welfare", "sold", "cuts"]);
}

#[test]
fn the_thirds_answers_and_proofs_verify_and_come_out_the_same() {
    let sandbox = with_release(3);
    assert_eq!(sandbox.json("verify stalls.csv solve.json --proof solve.proof")["proven_optimal"], true);
    sandbox.ok("verify stalls.csv any.json");
    sandbox.ok("verify survey.csv sample.json --form yes-no");
    let survey = "survey.csv --form yes-no --supply unlimited --population 2000";
    let rules = "--step 5 --ascending class,workshop";
    assert_same_answers(
        &sandbox,
        &[
            ("solve stalls.csv", "solve.json"),
            ("solve market.csv --envy 1 --welfare-weight 0.25", "market.json"),
            ("verify market.csv market.json --proof market.proof", "verify.json"),
            ("mechanism stalls.csv --family any", "any.json"),
            (&format!("evaluate {survey} survey-prices.csv"), "evaluate.json"),
            (&format!("compare {survey} --prices survey-prices.csv {rules}"), "compare.json"),
        ],
    );
}

#[test]
fn the_thirds_experiment_runs_on_the_same_markets() {
    let sandbox = with_release(3);
    sandbox.ok("run grid.toml --out again");
    assert_has_columns(&sandbox, &TABLES[..3]);
    let [now, released] = ["again", "run"].map(|folder| {
        let rows = sandbox.rows(&format!("{folder}/runs.csv"));
        Vec::from_iter(rows.into_iter().filter(|row| row["method"] != "posted"))
    });
    assert_has_rows(&now, &released, &["revenue", "profit", "welfare", "sold", "cuts", "seconds"]);
}
