//! `solve` and `verify` under supply, costs, budgets and tolerated envy.

use crate::sandbox::Sandbox;

#[test]
fn every_known_optimum_is_reproduced_proven_and_verified_on_each_engine() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder("tests/commands/data/terms", ".");
    let mut rows = sandbox.rows("expected.csv");
    rows.retain(|row| row["command"].starts_with("solve"));
    assert_eq!(rows.len(), 50);
    let engines: &[&str] =
        if cfg!(feature = "highs") { &["search", "milp", "milp-tight"] } else { &["search"] };
    for (row, engine) in rows.iter().flat_map(|row| engines.iter().map(move |engine| (row, engine))) {
        let answer = sandbox.json(&format!("{} {} --engine {engine}", row["command"], row["file"]));
        let found = (answer[&row["field"]].to_string(), &answer["status"]);
        assert_eq!(found, (row["value"].clone(), &"optimal".into()), "{row:?} on {engine}");
        sandbox.write("s.json", answer.to_string()).ok(&format!("verify {} s.json", row["file"]));
    }
}

#[test]
fn verify_names_the_term_that_is_broken() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.csv",
        "buyer,item,value,supply,cost,budget\nA,x,9,2,3,8\nB,x,7,2,3,\nC,x,6,2,3,\nD,x,20,2,3,4\n",
    );
    let verdict = |sales: &[(&str, u32)], flags: &str| {
        let sales: Vec<_> = sales
            .iter()
            .map(|(buyer, price)| serde_json::json!({"buyer": buyer, "item": "x", "price": price}))
            .collect();
        sandbox
            .write("s.json", serde_json::json!({ "sales": sales }).to_string())
            .pipe(&format!("verify m.csv s.json{flags}"), "")
            .out
    };
    for (sales, flags, part) in [
        (&[("A", 7), ("B", 7)][..], "", "Valid"),
        (&[("A", 6), ("B", 6), ("C", 6)], "", "supply of 2"),
        (&[("A", 8), ("B", 7)], "", "at both 8 and 7"),
        (&[("A", 2)], "", "below its cost of 3"),
        (&[("A", 9)], "", "budget of 8"),
        (&[("A", 5), ("B", 5)], "", "`C` envies"),
        (&[("A", 5), ("B", 5)], " --envy 1", "Valid"),
        (&[("A", 4), ("B", 4)], " --envy 2", "`D` envies"),
    ] {
        assert!(verdict(sales, flags).contains(part), "{sales:?}: {}", verdict(sales, flags));
    }
}

#[test]
fn solve_says_that_it_froze_the_prices_and_which_term_withholds_an_item() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,item,value,cost,budget\nA,x,9,5,4\nB,y,3,6,\n");
    let output = sandbox.expect(0, "solve m.csv");
    assert!(output.err.contains("frozen"), "{}", output.err);
    assert!(
        output.out.contains("has 4 of the budget") && output.out.contains("its cost of 6"),
        "{}",
        output.out
    );
    sandbox.assert_refused("solve m.csv --envy -1", "0 or more");
}

#[test]
fn a_tolerance_finer_than_the_values_gives_finer_prices() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,x,y\nA,10,6\nB,0,4\n");
    assert_eq!(sandbox.json("solve m.csv --envy 0.25")["revenue"].to_string(), "12.25");
}

#[test]
fn an_experiment_takes_a_tolerance_and_a_budget_rule() {
    let sandbox = Sandbox::new();
    let grid = "family = \"uniform\"\nk = 6\nmin = 10\nmax = 500\ndelta = 30\nenvy = [0, 1000]\nbudget = [0.5, 10]\n";
    sandbox.write(
        "g.toml",
        format!("version = 1\nrepetitions = 1\nmethods = [\"revenue\", \"reserved\"]\n[[grid]]\n{grid}"),
    );
    sandbox.ok("run g.toml --out out");
    let rows = sandbox.rows("out/runs.csv");
    let revenue = |method: &str, envy: &str, budget: &str| -> u32 {
        let row =
            rows.iter().find(|row| [&row["method"], &row["envy"], &row["budget"]] == [method, envy, budget]);
        row.unwrap()["revenue"].parse().unwrap()
    };
    assert!(revenue("revenue", "0", "10") < revenue("revenue", "1000", "10"));
    assert!(revenue("reserved", "0", "0.5") < revenue("reserved", "0", "10"));
    assert_eq!(revenue("revenue", "1000", "0.5"), revenue("reserved", "0", "0.5"));
}

#[test]
fn huge_demands_get_an_answer_and_are_kept_from_the_milp() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.csv", "buyer,item,value,supply,demand\nA,x,5,unlimited,100000\nB,x,7,unlimited,100000\n");
    assert_eq!(sandbox.json("solve m.csv")["revenue"], 1_000_000);
    sandbox.assert_refused("solve m.csv --engine milp", "`search`");
}

#[test]
fn envy_is_not_blamed_where_the_cost_is_why_nothing_sells() {
    let sandbox = Sandbox::new();
    let table = sandbox.write("m.csv", "buyer,item,low,high,cost\nA,x,5,9,20\n").ok("solve m.csv");
    assert!(table.contains("its cost of 20") && !table.contains("--envy"), "{table}");
}
