//! `solve --proof`, `verify --proof` and `export`.

use crate::sandbox::Sandbox;

const MARKET: &str = "buyer,loft,barn\nAnn Lee,2..3,8\n#Zoë 5%,1..5,3..5\n";
const VERIFY: &str = "verify m.csv a.json --proof a.proof";

fn solved(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", MARKET).ok(&format!("solve m.csv --out a.json --proof a.proof{flags}"));
    sandbox
}

#[test]
fn a_proof_shows_its_answer_optimal_under_any_settings_and_in_any_order_of_rows() {
    for flags in ["", " --objective revenue", " --envy 0.5 --welfare-weight 0.25"] {
        let sandbox = solved(flags);
        assert!(sandbox.ok(VERIFY).contains("The proof holds"));
        assert_eq!(sandbox.json("verify m.csv a.json")["proven_optimal"], false);
        sandbox.write("m.csv", "buyer,barn,loft\n#Zoë 5%,3..5,1..5\nAnn Lee,8,2..3\n");
        assert_eq!(sandbox.json(VERIFY)["proven_optimal"], true);
    }
    let sandbox = solved(" --envy 1000");
    sandbox.write("a.proof", sandbox.read("a.proof").replace("tolerance 8", "tolerance 1000")).ok(VERIFY);
    sandbox
        .write("m.csv", "buyer,x,y\nA,50,30\nB,40,45\n")
        .ok("solve m.csv --spread 5% --out a.json --proof a.proof");
    sandbox.ok(VERIFY);
}

#[test]
fn a_true_proof_of_something_else_is_rejected() {
    let sandbox = solved("");
    for (market, flags, cause) in [
        (MARKET.replace("1..5", "1..6"), "", "other values"),
        (MARKET.replace("Ann", "Amy"), "", "other buyers"),
        (MARKET.replace("barn", "shed"), "", "other items"),
        (format!("{MARKET}cost,1,0\n"), "", "other items or costs"),
        (MARKET.to_owned(), " --envy 1", "another tolerated envy"),
        (MARKET.to_owned(), " --welfare-weight 0.5", "another welfare weight"),
        (MARKET.to_owned(), " --objective revenue", "another objective"),
    ] {
        sandbox.write("other.csv", market).ok(&format!("solve other.csv --proof a.proof{flags}"));
        assert!(sandbox.expect(1, VERIFY).out.contains(cause), "{cause}");
    }
    let sandbox = solved("");
    let answer = sandbox.read("a.json");
    sandbox.write("a.json", r#"{"sales": [{"buyer": "Ann Lee", "item": "barn", "price": 8}]}"#);
    assert!(sandbox.expect(1, VERIFY).out.contains("another solution"));
    for (claim, cause) in [(1, "makes it 2"), (3, "has only 2")] {
        let mut changed: serde_json::Value = serde_json::from_str(&answer).unwrap();
        (changed["regret"], changed["regret_lower_bound"]) = (claim.into(), claim.into());
        assert!(sandbox.write("a.json", changed.to_string()).expect(1, VERIFY).out.contains(cause));
    }
}

#[test]
fn a_damaged_proof_fails_the_check_and_a_missing_one_is_bad_input() {
    let sandbox = solved("");
    let proof = sandbox.read("a.proof");
    sandbox.write("a.proof", proof.replace("claim regret 2", "claim regret 1"));
    assert!(sandbox.expect(1, VERIFY).out.contains("rejected at line"));
    sandbox.assert_refused("verify m.csv a.json --proof none.proof", "none.proof");
    sandbox.ok("mechanism m.csv --out a.json");
    sandbox.assert_refused(VERIFY, "leave out --proof");
    sandbox.ok("verify m.csv a.json");
}

#[test]
fn a_tampered_second_choice_fails_the_check() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,loft,barn,shed\nAnn,2..3,8,\nBob,1..5,3..5,1..4\n");
    sandbox.ok("solve m.csv --out a.json --proof a.proof");
    assert!(sandbox.ok(VERIFY).contains("The proof holds"));
    sandbox.write("a.proof", sandbox.read("a.proof").replace("\nsecond 2 1 3\n", "\nsecond 2 1 2\n"));
    assert!(sandbox.expect(1, VERIFY).out.contains("a second choice is sold"));
}

#[test]
fn nothing_is_overwritten_and_an_unproven_run_writes_no_proof() {
    let sandbox = solved("");
    sandbox.assert_refused("solve m.csv --proof m.csv", "would be overwritten");
    sandbox.assert_refused("solve m.csv --proof ./b.txt --out b.txt", "two results");
    sandbox.ok("generate --family correlated --k 40 --spread 2% --out hard.csv");
    let output = sandbox.expect(0, "solve hard.csv --time-limit 0 --proof hard.proof");
    assert!(output.err.contains("no proof was written") && !sandbox.path("hard.proof").exists());
}

#[test]
fn export_writes_the_files_that_the_problem_has() {
    let sandbox = solved("");
    let said = sandbox.ok("export m.csv --out new/models");
    assert!(said.contains("seller.lp: its optimum is 2.") && said.contains("rival.lp: its optimum is 13."));
    let seller = sandbox.read("new/models/seller.lp");
    assert!(seller.contains("\\ buyer 2: #Zoë 5%\n") && seller.contains("\nMinimize\n"));

    sandbox.ok("export m.csv --out frozen --objective revenue --format mps");
    assert!(
        sandbox.read("frozen/seller.mps").contains("OBJSENSE\n    MAX")
            && !sandbox.path("frozen/rival.mps").exists()
    );
    assert!(
        sandbox
            .expect(0, "export m.csv --out new/models --objective revenue")
            .err
            .contains("left from another")
    );
    sandbox.assert_refused("export m.csv --out a.json", "name a folder");
}
