//! `mechanism --family any`.

use serde_json::json;

use crate::sandbox::Sandbox;

const WIDE: &str = "buyer,item,low,high\nAnn,loft,0,100\nBob,barn,80,90\n";

#[test]
fn an_offer_above_the_low_is_marked_in_every_format() {
    let sandbox = Sandbox::new();
    let answer = sandbox.write("m.csv", WIDE).json("mechanism m.csv --family any");
    assert_eq!(
        ["family", "bound_covers", "status", "regret", "regret_lower_bound", "revenue"]
            .map(|field| &answer[field]),
        [
            json!("reserved_offers"),
            json!("all_mechanisms"),
            json!("optimal"),
            json!(60),
            json!(60),
            json!(80)
        ]
        .each_ref()
    );
    assert_eq!(
        answer["sales"][0],
        json!({"buyer": "Ann", "item": "loft", "price": 50, "may_be_declined": true})
    );
    assert_eq!(
        sandbox.ok("mechanism m.csv --family any --format csv"),
        "buyer,item,price,may_be_declined\nAnn,loft,50,true\nBob,barn,80,false\n"
    );
    let table = sandbox.ok("mechanism m.csv --family any --objective regret");
    assert!(
        table.contains("declined: loft to Ann") && table.contains("among all mechanisms, proven optimal")
    );
    assert_eq!(sandbox.json("mechanism m.csv")["bound_covers"], "family");
}

#[test]
fn verify_finds_the_regret_of_offers_that_may_be_declined() {
    let sandbox = Sandbox::new();
    let answer = sandbox.write("m.csv", WIDE).json("mechanism m.csv --family any");
    assert_eq!(sandbox.write("a.json", answer.to_string()).json("verify m.csv a.json")["regret"], 60);
    for (pointer, value, cause) in [
        ("/sales/0/price", json!(70), "makes it 79"),
        ("/sales/0/price", json!(101), "at only 100"),
        ("/sales/0/may_be_declined", json!(false), "at only 0"),
        ("/sales/0/buyer", json!("Bob"), "demand"),
        ("/revenue", json!(130), "make it 80"),
    ] {
        let mut changed = answer.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        let found = sandbox.write("a.json", changed.to_string()).expect(1, "verify m.csv a.json").out;
        assert!(found.contains(cause), "{pointer}: {found}");
    }
}

#[test]
fn reserved_offers_may_be_the_best_on_a_scenario_set() {
    let sandbox = Sandbox::new();
    let market = "scenario,buyer,item,value\ns,A,x,50\ns,A,y,90\ns,B,y,60\ns,B,x,0\nt,A,x,50\nt,A,y,40\nt,B,y,61\nt,B,x,0\n";
    let answer = sandbox.write("m.csv", market).json("mechanism m.csv --family any");
    assert_eq!(
        [&answer["family"], &answer["status"], &answer["regret"]],
        [&json!("reserved_offers"), &json!("optimal"), &json!(1)]
    );
    assert_eq!(sandbox.write("a.json", answer.to_string()).json("verify m.csv a.json")["regret"], 1);
}

#[test]
fn an_experiment_sets_it_beside_envy_free_prices() {
    let sandbox = Sandbox::new();
    let grid = "[[grid]]\nfamily = \"uniform\"\nk = 5\nmin = 100\nmax = 500\ndelta = 30\n";
    sandbox
        .write("e.toml", format!("repetitions = 3\nmethods = [\"exact\", \"any\"]\n{grid}"))
        .ok("run e.toml --out r");
    let summary = sandbox.rows("r/summary.csv");
    assert_eq!([&summary[1]["method"], &summary[1]["proven"]], ["any", "3"]);
    assert_eq!(sandbox.rows("r/pairs.csv")[0]["regret"], "");
}
