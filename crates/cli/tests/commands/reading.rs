//! Sheets as people save them, through the binary.

use std::collections::BTreeMap;

use serde_json::json;

use crate::offers::offers;
use crate::sandbox::Sandbox;

fn with_saved() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder("tests/commands/data/saved", "");
    sandbox
}

#[test]
fn saved_sheets_give_their_market_or_the_refusal_that_is_allowed() {
    let sandbox = with_saved();
    let cases = sandbox.rows("expected.csv");
    assert_eq!(cases.len(), 38);
    for case in cases {
        let line = format!("solve {} --format json {}", case["file"], case["options"]);
        let output = sandbox.pipe(line.trim(), "");
        if output.status != 0 {
            let naming = &case["or_refusal_naming"];
            assert!(
                output.status == 2 && !naming.is_empty() && output.err.contains(naming),
                "{line}: {}",
                output.err
            );
            continue;
        }
        let answer: serde_json::Value = serde_json::from_str(&output.out).unwrap();
        let counts = ["buyers", "items"].map(|count| answer["market"][count].to_string());
        assert_eq!(counts, [&*case["buyers"], &case["items"]], "{line}");
        if case["revenue"].is_empty() {
            assert!(output.err.contains(&case["or_refusal_naming"]), "{line}: {}", output.err);
        } else {
            assert_eq!(answer["revenue"].to_string(), case["revenue"], "{line}");
        }
    }
}

/// The buyers, items, lows and highs of a plain list.
fn ranges(list: &str) -> Vec<[String; 4]> {
    let range = |row: BTreeMap<String, String>| {
        ["buyer", "item", "low", "high"].map(|title| row.get(title).unwrap_or_else(|| &row["value"]).clone())
    };
    csv::Reader::from_reader(list.as_bytes()).deserialize().map(|row| range(row.unwrap())).collect()
}

#[test]
fn files_that_invite_a_misreading_give_their_market_at_once_or_by_the_first_advice() {
    let sandbox = Sandbox::new();
    let cases = sandbox.copy_folder("tests/commands/data/reading", "").rows("expected.csv");
    assert_eq!(cases.len(), 21);
    let mut without_a_reading = Vec::new();
    for case in cases {
        let line = format!("read {} {}", case["file"], case["flags"]);
        let mut output = sandbox.pipe(line.trim(), "");
        if output.status != 0 {
            let is_named = case["words"]
                .split('|')
                .any(|words| output.err.to_lowercase().contains(&words.to_lowercase()));
            assert!(output.status == 2 && case["outcome"] != "market" && is_named, "{line}: {}", output.err);
            let Some((flags, _)) =
                offers(&output.err).into_iter().next().filter(|_| case["outcome"] != "refusal")
            else {
                without_a_reading.push(case["file"].split(['-', '.']).next().unwrap().to_owned());
                continue;
            };
            output = sandbox.run(&line.split_whitespace().map(String::from).chain(flags).collect::<Vec<_>>());
        }
        assert_eq!(ranges(&output.out), ranges(&sandbox.ok(&format!("read {}", case["clean"]))), "{line}");
    }
    assert_eq!(without_a_reading.join(" "), "purchase choice payment bid panel panel panel panel");
}

#[test]
fn every_command_says_first_what_it_read() {
    let sandbox = with_saved();
    sandbox
        .write("prices.csv", "Flat,Asking price\nloft,45\n")
        .write("s.json", sandbox.ok("solve web-form.csv --format json"));
    let said = "read: 3 buyers, from the column `Your name`; 3 items: loft, barn, shed; known values\n";
    for line in [
        "solve web-form.csv",
        "mechanism web-form.csv",
        "evaluate web-form.csv prices.csv --item-column Flat",
    ] {
        assert!(sandbox.expect(0, line).err.starts_with(said), "{line}");
        assert_eq!(
            sandbox.json(line)["market"],
            json!({"buyers": 3, "items": 3, "scenarios": 0, "population": 3})
        );
    }
    for line in
        ["verify web-form.csv s.json", "read web-form.csv", "generate --sample web-form.csv --scenarios 2"]
    {
        assert!(sandbox.expect(0, line).err.starts_with(said), "{line}");
    }
    assert!(sandbox.expect(0, "read supply-row.csv").err.contains("known values; terms: supply"));
    assert!(sandbox.ok("read times-of-day.xlsx").contains("Bob,14:20,80"));
    assert!(sandbox.pipe("solve - --spread 10", "buyer,x\nA,300000\n").err.contains("is an amount"));
}

#[test]
fn a_term_is_honoured_or_refused_by_name() {
    let sandbox = with_saved();
    sandbox.write("prices.csv", "item,price\nloft,45\n").write("s.json", r#"{"sales": []}"#);
    for (file, term) in
        [("budget-column.csv", "budget"), ("supply-row.csv", "supply"), ("cost-row.csv", "cost")]
    {
        for (command, more) in
            [("solve", ""), ("mechanism", ""), ("evaluate", " prices.csv"), ("verify", " s.json")]
        {
            sandbox.ok(&format!("{command} {file}{more}"));
        }
        assert!(
            sandbox
                .ok(&format!("generate --sample {file} --scenarios 2"))
                .starts_with(&format!("scenario,buyer,item,value,{term}\n"))
        );
        sandbox.write("grid.toml", format!("version = 1\n[[grid]]\nfamily = \"file\"\nfile = \"{file}\"\n"));
        if term != "cost" {
            sandbox.assert_refused("run grid.toml", term);
            sandbox.assert_refused(&format!("solve {file} --objective regret"), &format!("--ignore {term}"));
            sandbox.ok(&format!("solve {file} --objective regret --ignore {term}"));
        }
    }
    sandbox.assert_refused("solve web-form.csv --supply unlimited --objective regret", "supply");
    sandbox.assert_refused("generate --sample items-in-rows.csv --scenarios 2", "`robust-pricing read`");
}
