//! A Rust program writes each answer as the commands do, and reads back what they and their releases wrote.

use robust_pricing::{
    ReadOptions, SavedSolution, Status, compare, defaults, evaluate, json, mechanism, read_market, solve,
    verify,
};
use serde_json::Value;

use crate::sandbox::Sandbox;

const STALLS: &str = "buyer,item,low,high\nAnn,loft,6.25,9\nAnn,barn,2,3\nBob,loft,5,5.5\nBob,barn,4,7\n";

/// Reads the text as whichever answer it is, and writes it again.
fn rewritten(text: &str) -> String {
    let readings = [
        json::Solution::from_json(text).map(|read| read.to_json()),
        json::Mechanism::from_json(text).map(|read| read.to_json()),
        json::Evaluation::from_json(text).map(|read| read.to_json()),
        json::Comparison::from_json(text).map(|read| read.to_json()),
        json::Verification::from_json(text).map(|read| read.to_json()),
    ];
    let mut read = readings.iter().flatten();
    let only = read.next().unwrap_or_else(|| panic!("{readings:?}\n{text}")).clone();
    assert!(read.next().is_none(), "it reads as two kinds of answer: {text}");
    only
}

#[test]
fn every_answer_of_the_binary_is_read_and_written_again_to_the_byte() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", STALLS).write("prices.csv", "item,price\nloft,6.123456789\nbarn,4\n");
    sandbox.write("counts.csv", "buyer,count,demand,x,y\nA,3,2,5..6,4\nB,2,1,3,8..9\n");
    sandbox.ok("generate --sample m.csv --scenarios 12 --out set.csv");
    sandbox.ok("solve m.csv --out saved.json");
    for line in [
        "solve m.csv --envy 0.5 --welfare-weight 0.25",
        "solve set.csv",
        "solve counts.csv --supply 4",
        "mechanism m.csv --family reserved_offers",
        "mechanism m.csv --family any",
        "mechanism counts.csv --family reserved --supply 2",
        "mechanism m.csv --population 40 --supply unlimited",
        "mechanism set.csv",
        "evaluate m.csv prices.csv",
        "evaluate set.csv prices.csv",
        "compare m.csv --prices prices.csv",
        "compare m.csv --population 40 --supply 9",
        "verify m.csv saved.json --regret",
    ] {
        let text = sandbox.ok(&format!("{line} --format json"));
        assert_eq!(rewritten(&text), text, "{line}");
    }
}

#[test]
fn a_program_writes_what_the_binary_does() {
    let sandbox = Sandbox::new();
    sandbox.write("MARKET", STALLS).write("PRICES", "item,price\nloft,6\n");
    let market = &read_market(sandbox.path("MARKET"), &ReadOptions::default()).unwrap().value;
    let prices = &[("loft".to_owned(), 6.into())];

    let solution = json::Solution::new(market, &solve(market, &defaults::solve(market)).unwrap());
    assert_eq!(json::Solution::from_json(&solution.to_json()).as_ref(), Ok(&solution));
    assert_eq!(solution.status, Status::Optimal);
    sandbox.write("saved.json", solution.to_json());
    let saved = SavedSolution::parse(solution.to_json().as_bytes()).unwrap();
    let designed = mechanism(market, &defaults::mechanism(market)).unwrap();
    let evaluated = evaluate(market, prices, defaults::DRAWS, defaults::SEED).unwrap();
    let compared = compare(market, Some(prices), &defaults::compare()).unwrap();
    let verified = verify(market, &saved, &defaults::verify(&saved)).unwrap();
    let without_time =
        |text: &str| String::from_iter(text.lines().filter(|line| !line.contains("\"seconds\"")));
    for (line, text) in [
        ("solve MARKET", solution.to_json()),
        ("mechanism MARKET", json::Mechanism::new(market, &designed).to_json()),
        ("evaluate MARKET PRICES", json::Evaluation::new(market, &evaluated).to_json()),
        (
            "compare MARKET --prices PRICES",
            json::Comparison::new(market, &compared, &defaults::compare()).to_json(),
        ),
        ("verify MARKET saved.json", json::Verification::new(market, &verified).to_json()),
    ] {
        assert_eq!(
            without_time(&text),
            without_time(&sandbox.ok(&format!("{line} --format json"))),
            "{line}"
        );
    }
}

/// Whether `new` has all that `old` has.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(_), Value::Object(old)) => old.iter().all(|(key, old)| holds(&new[key], old)),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn the_answers_of_every_release_are_read_whole() {
    let mut count = 0;
    for release in 1..=3 {
        let folder = format!("{}/tests/commands/data/released-{release}", env!("CARGO_MANIFEST_DIR"));
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.extension().is_some_and(|ending| ending == "json")) {
            let text = std::fs::read_to_string(&path).unwrap();
            let [new, old] = [&rewritten(&text), &text].map(|text| serde_json::from_str(text).unwrap());
            assert!(holds(&new, &old), "{}", path.display());
            count += 1;
        }
    }
    assert!(count >= 15);
}

#[test]
fn a_later_or_damaged_answer_is_refused_with_the_cure() {
    let refusal = |text: &str| json::Solution::from_json(text).unwrap_err().to_string();
    assert!(refusal(r#"{"format_version": 2, "status": []}"#).contains("upgrade robust-pricing"));
    assert!(refusal("{\n\"format_version\": 1,").contains("line 2"));
    assert!(refusal(r#"{"format_version": 1}"#).contains("`status`"));
}
