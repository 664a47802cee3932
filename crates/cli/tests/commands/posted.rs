//! Posted prices, from the sheet to the saved list and back.

use crate::sandbox::Sandbox;

/// Three drivers, two spaces by the door and any number at the back.
const SPACES: &str = "buyer,item,low,high,supply,cost\n\
    Ann,door,8,10,2,1\nAnn,back,4,5,unlimited,0\nBob,door,7,9,2,1\nBob,back,5,6,unlimited,0\n\
    Cy,door,9,12,2,1\nCy,back,3,4,unlimited,0\n";

#[test]
fn every_known_optimum_of_posted_prices_is_reproduced_and_proven() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder("tests/commands/data/terms", ".");
    let mut rows = sandbox.rows("expected.csv");
    rows.retain(|row| row["command"].starts_with("mechanism"));
    assert_eq!(rows.len(), 40);
    for row in rows {
        let answer = sandbox.json(&format!("{} {}", row["command"], row["file"]));
        assert_eq!(
            (answer[&row["field"]].to_string(), &answer["status"]),
            (row["value"].clone(), &"optimal".into()),
            "{row:?}"
        );
    }
}

#[test]
fn a_saved_list_verifies_and_a_greater_claim_does_not() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", SPACES);
    let mut answer = sandbox.json("mechanism m.csv");
    assert_eq!((&answer["family"], &answer["status"]), (&"posted".into(), &"optimal".into()));
    sandbox.write("p.json", answer.to_string()).ok("verify m.csv p.json");
    assert_eq!(sandbox.json("evaluate m.csv p.json")["guaranteed_profit"], answer["profit"]);

    answer["profit"] = (answer["profit"].as_i64().unwrap() + 1).into();
    answer["profit_upper_bound"] = answer["profit"].clone();
    let output = sandbox.write("p.json", answer.to_string()).expect(1, "verify m.csv p.json");
    assert!(format!("{}{}", output.out, output.err).contains("some scenario and order"), "{}", output.err);
}

#[test]
fn the_worst_case_is_a_market_in_which_the_list_earns_just_its_guarantee() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", SPACES);
    let answer = sandbox.json("mechanism m.csv --worst-case w.csv");
    let there = sandbox.write("p.json", answer.to_string()).json("evaluate w.csv p.json");
    assert_eq!(there["profit"]["least"], answer["profit"], "{there}");
    let table = sandbox.ok("mechanism m.csv");
    assert!(table.contains("Sure to sell") && table.contains("Worst case:"), "{table}");
}

#[test]
fn a_family_that_does_not_suit_the_market_names_one_that_does() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", SPACES).assert_refused("mechanism m.csv --family priority", "--family posted");
    sandbox.write("s.csv", sandbox.ok("generate --sample m.csv --scenarios 2"));
    sandbox.assert_refused("mechanism s.csv --family posted", "--family priority");
}
