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

const LADDER: &str = "id,coffee $2,coffee $4,course $100,course $200\na,yes,yes,yes,yes\nb,yes,no,no,no\n";

#[test]
fn a_file_of_terms_gives_each_item_its_cost_supply_and_cap_in_any_layout() {
    let sandbox = Sandbox::new();
    sandbox
        .write("ladder.csv", LADDER)
        .write("open.csv", "id,coffee,course\na,4+,200 or more\nb,2..4,under 100\n");
    sandbox.write("halves.csv", "id,bound,coffee,course\na,low,4,200\na,high,,\nb,low,2,0\nb,high,4,100\n");
    let expected = "buyer,item,low,high,supply,cost\na,coffee,4,6,unlimited,0.5\na,course,200,450,12,0\n\
        b,coffee,2,4,unlimited,0.5\nb,course,0,100,12,0\n";
    for (terms, flags) in [
        ("item,cost,supply,cap\ncoffee,0.5,unlimited,6\ncourse,,12,450\n", ""),
        (
            "Unit cost;Product;Stock;Price cap;price\n0,50 €;coffee;;;3\n;course;12;450 €;99\n",
            "--cap 6 --supply unlimited",
        ),
        (",coffee,course\ncost,0.5,0\nsupply,unlimited,12\ncap,6,450\n", "--cap 5"),
    ] {
        sandbox.write("t.csv", terms);
        for market in ["ladder.csv --form yes-no", "open.csv", "halves.csv"] {
            assert_eq!(
                sandbox.ok(format!("read {market} --terms t.csv {flags}").trim()),
                expected,
                "{market} {terms}"
            );
        }
    }
    let without_costs = sandbox.ok("read open.csv --terms t.csv --ignore cost --items coffee --items course");
    assert!(without_costs.starts_with("buyer,item,low,high,supply\n"));
}

#[test]
fn a_file_of_terms_is_refused_by_name_and_never_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "id,coffee,course\na,4+,200\ncost,1,\nsupply,,1\n");
    for (terms, part) in [
        ("item,cap\ncoffee,9\ncake,5\n", "t.csv, line 3, column 1: the market has no item `cake`"),
        ("item,cap\ncoffee,9\nCourse,5\n", "write it as `course`"),
        ("item,cap,cost\ncoffee,9,2\n", "m.csv: `coffee` has the cost 2 in t.csv, and another here"),
        ("item,cap,supply\ncoffee,9,\ncourse,,2\n", "`course` has the supply 2 in t.csv"),
        ("item,cap\ncoffee,9\ncoffee,8\n", "`coffee` has other terms on line 2"),
        ("item,cap\ncoffee,3\n", "starts above the cap of 3"),
        ("item,cap\ncourse,300\n", "has no high"),
        ("item,price\ncoffee,3\n", "no column holds a term"),
        ("item,supply,stock\ncoffee,3,4\n", "both `supply` and `stock`"),
        ("item,supply\ncoffee,many\n", "t.csv, line 2, column 2"),
    ] {
        sandbox.write("t.csv", terms).assert_refused("read m.csv --terms t.csv", part);
    }
    sandbox.write("t.csv", "item,cap,cost\ncoffee,9,1\n").ok("read m.csv --terms t.csv");
    sandbox.assert_refused("read m.csv --terms none.csv", "none.csv: cannot be read");
    for command in ["read", "solve", "mechanism", "compare"] {
        sandbox.assert_refused(&format!("{command} m.csv --terms t.csv --out t.csv"), "overwritten");
    }
}
