//! What the first release wrote still opens, and what scripts use of it is still there.

use serde_json::Value;

use crate::sandbox::Sandbox;

fn with_release() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder("tests/commands/data/released-1", "");
    sandbox
}

#[test]
fn its_solutions_verify_and_its_mechanisms_evaluate() {
    let sandbox = with_release();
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
fn its_folders_and_shards_report_whole_with_or_without_their_journals() {
    for has_journals in [true, false] {
        let sandbox = with_release();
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
fn its_seeds_give_the_same_markets() {
    let sandbox = with_release();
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
fn its_flags_remain() {
    let sandbox = with_release();
    for line in sandbox.read("flags.txt").lines() {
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
fn its_json_fields_and_csv_columns_remain() {
    let sandbox = with_release();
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
    for name in ["runs.csv", "summary.csv"] {
        let [now, released] = ["again", "run"].map(|folder| sandbox.read(&format!("{folder}/{name}")));
        let columns: Vec<&str> = now.lines().next().unwrap().split(',').collect();
        assert!(
            released.lines().next().unwrap().split(',').all(|column| columns.contains(&column)),
            "{name}"
        );
    }
}
