//! What `verify` checks beyond envy-free sales.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const MARKET: &str = "buyer,budget,loft,barn\nAnn,45,50..54,30..31\nBob,,40..42,35..38\nCy,,20..22,33..34\nsupply,,1,2\ncost,,5,2\n";

/// Why the answer is not valid once the value at `pointer` is changed.
fn violation(sandbox: &Sandbox, answer: &Value, pointer: &str, value: Value, flags: &str) -> String {
    let mut changed = answer.clone();
    *changed.pointer_mut(pointer).unwrap() = value;
    sandbox
        .write("changed.json", changed.to_string())
        .expect(1, &format!("verify m.csv changed.json{flags}"))
        .out
}

#[test]
fn reserved_offers_are_checked_with_their_buyers() {
    let sandbox = Sandbox::new();
    let answer = sandbox.write("m.csv", MARKET).json("mechanism m.csv --family reserved");
    let checked = sandbox.write("a.json", answer.to_string()).json("verify m.csv a.json");
    assert_eq!([&checked["profit"], &checked["regret"]], [&json!(104), &json!(4)]);
    for (pointer, value, cause) in [
        ("/sales/0/price", json!(46), "budget"),
        ("/sales/1/price", json!(36), "may value it at only 35"),
        ("/sales/1/price", json!(1), "below its cost"),
        ("/sales/1/buyer", json!("Ann"), "demand"),
        ("/sales/1/buyer", json!(null), "names no buyer"),
        ("/sales/1/item", json!("loft"), "sold twice"),
        ("/profit", json!(105), "`profit`"),
    ] {
        let found = violation(&sandbox, &answer, pointer, value, "");
        assert!(found.contains(cause), "{pointer}: {found}");
    }
    let mut boast = answer.clone();
    boast["regret_lower_bound"] = json!(3);
    assert!(violation(&sandbox, &boast, "/regret", json!(3), "").contains("makes it 4"));
}

#[test]
fn a_bound_that_the_answer_itself_beats_is_a_violation() {
    let sandbox = Sandbox::new();
    let mut answer = sandbox.write("m.csv", "buyer,x,y\nA,0,6\nB,7,6..9\n").json("solve m.csv");
    answer["regret"] = json!(null);
    assert!(
        violation(&sandbox, &answer, "/regret_lower_bound", json!(4), " --regret").contains("has only 3")
    );

    let answer = sandbox.json("solve m.csv --objective revenue --welfare-weight 0.5");
    sandbox.write("a.json", answer.to_string()).ok("verify m.csv a.json");
    assert!(violation(&sandbox, &answer, "/revenue_upper_bound", json!(11), "").contains("guarantees 11.5"));

    let mut answer = sandbox.json("mechanism m.csv --family posted");
    answer["profit"] = json!(null);
    assert!(violation(&sandbox, &answer, "/profit_upper_bound", json!(1), "").contains("guarantees"));
}

#[test]
fn its_own_workbook_and_table_are_sent_to_the_json() {
    let sandbox = Sandbox::new();
    for name in ["a.xlsx", "a.csv", "a.txt"] {
        sandbox.write("m.csv", MARKET).ok(&format!("solve m.csv --out {name}"));
        sandbox.assert_refused(&format!("verify m.csv {name}"), "a name that ends in .json");
    }
}
