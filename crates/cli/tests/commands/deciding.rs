//! From a market to a list that a seller can follow: caution, price rules, and the decision of `compare`.

use serde_json::Value;

use crate::sandbox::Sandbox;

/// Most guests accept 40 and may accept up to 79, and there are seats for half of them.
const HALL: &str = "segment,count,seat\nguests,100,40..79\nsupply,,50\n";
const PLANS: &str = "segment,count,basic,pro,rival\nsmall,50,8..14,10..18,9..12\nlarge,20,15..22,28..45,20..30\ncost,,2,6,12\nsupply,,unlimited,unlimited,unlimited\n";

fn prices(sales: &Value) -> Vec<f64> {
    sales.as_array().unwrap().iter().map(|sale| sale["price"].as_f64().unwrap()).collect()
}

fn words(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn less_caution_trades_guarantee_for_typical_profit_and_the_guarantee_still_verifies() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", HALL);
    let (safe, bold) =
        (sandbox.json("mechanism m.csv"), sandbox.json("mechanism m.csv --caution 0 --out bold.json"));
    assert!(safe["profit"] == 2000 && safe["typical_profit"] == 2000 && safe["status"] == "optimal");
    // At 60 half of the guests buy, so about 48 seats sell.
    assert!((58.0..=61.0).contains(&prices(&bold["sales"])[0]), "{bold}");
    assert!(
        bold["profit"] == 0 && bold["typical_profit"].as_f64() > Some(2850.0) && bold["status"] == "unproven"
    );
    sandbox.ok("verify m.csv bold.json");
    let tried = sandbox.json("evaluate m.csv bold.json");
    assert_eq!(
        (&tried["typical_profit"], &tried["sales"][0]["typical_copies"]),
        (&bold["typical_profit"], &bold["sales"][0]["typical_copies"])
    );
    assert!(words(&sandbox.ok("mechanism m.csv --caution 0")).contains("is an estimate, and no guarantee"));
    sandbox.write("bold.csv", sandbox.ok("mechanism m.csv --caution 0 --format csv"));
    assert_eq!(sandbox.json("evaluate m.csv bold.csv")["typical_profit"], bold["typical_profit"]);
}

#[test]
fn price_rules_are_kept_by_every_list_and_leave_out_the_other_choices_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", PLANS);
    let answer =
        sandbox.json("compare m.csv --step 1 --ending 0.99 --ascending basic,pro --between pro=..25");
    let left_out =
        Vec::from_iter(answer["left_out"].as_array().unwrap().iter().map(|choice| &choice["name"]));
    assert_eq!(left_out, ["reserved_offers", "envy_free", "tolerant"]);
    assert_eq!(answer["options"].as_array().unwrap().len(), 3);
    for option in answer["options"].as_array().unwrap() {
        let list = prices(&option["prices"]);
        assert!(
            list[0] < list[1]
                && list[1] < 25.0
                && list.iter().all(|price| (price.fract() - 0.99).abs() < 1e-9),
            "{list:?}"
        );
        let own = sandbox.json(
            option["command"]
                .as_str()
                .unwrap()
                .trim_start_matches("robust-pricing ")
                .replace('\'', "")
                .as_str(),
        );
        assert_eq!(prices(&own["sales"]), list);
    }
}

#[test]
fn the_decision_says_if_the_sellers_own_prices_break_a_rule() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,x,y\nA,10,20\n").write("p.csv", "item,price\nx,9.5\ny,19.5\n");
    for (rules, is_broken) in [
        ("--step 1 --ending 0.5 --ascending x,y --between x=9.5", false),
        ("--step 1", true),
        ("--ascending y,x", true),
        ("--between y=..19", true),
    ] {
        let answer = sandbox.json(&format!("compare m.csv --prices p.csv {rules}"));
        assert_eq!(
            answer["decision"].as_str().unwrap().contains("do not keep the price rules"),
            is_broken,
            "{rules}"
        );
    }
}

#[test]
fn a_competitor_is_an_item_whose_fixed_price_is_its_cost() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", PLANS);
    let (alone, beside) =
        (sandbox.json("mechanism m.csv --ignore rival"), sandbox.json("mechanism m.csv --between rival=12"));
    assert_eq!(prices(&beside["sales"]).last(), Some(&12.0));
    assert!(beside["status"] == "optimal" && beside["profit"].as_f64() < alone["profit"].as_f64());
}

#[test]
fn rules_that_allow_no_list_are_refused_with_those_that_clash() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", PLANS).write("s.csv", "scenario,buyer,item,value\ns,A,x,5\nt,A,x,6\n");
    for (flags, part) in [
        (
            "--between basic=20.. --ascending basic,pro --between pro=..20",
            "`between basic=20..`; `ascending basic,pro`; `between pro=..20`",
        ),
        ("--step 10 --ending 9 --between pro=10..18", "`between pro=10..18`; `step 10`; `ending 9`"),
        ("--between pro=..5", "the cost of `pro`, 6; `between pro=..5`"),
        ("--between pro=30..20", "no price for `pro`"),
        ("--ascending basic,pro --ascending pro,basic", "dearer than itself"),
        ("--ascending basic,pro --apart 9 --between pro=..10", "`ascending basic,pro` with `apart 9`"),
        ("--apart 5", "give --ascending"),
        ("--ascending basic,max", "`max`, which is no item"),
        ("--ascending basic", "two or more items"),
        ("--between pro", "ITEM=MIN..MAX"),
        ("--step 0", "above 0"),
        ("--step 9000000000000000000", "out of range"),
    ] {
        sandbox.assert_refused(&format!("mechanism m.csv {flags}"), part);
        sandbox.assert_refused(&format!("compare m.csv {flags}"), part);
    }
    sandbox.assert_refused("mechanism m.csv --caution 1.5", "from 0");
    sandbox.assert_refused("compare s.csv --step 5", "scenario set");
}

#[test]
fn the_table_and_the_page_lead_with_the_decision() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", HALL);
    for (price, verdict, trade) in [
        (
            35,
            "The safest list beats your prices on both counts.",
            "The safest list guarantees 250 more, and typically earns 250 more.",
        ),
        (
            50,
            "The boldest list typically earns more than your prices, and guarantees as much.",
            "The safest list guarantees 2,000 more, but typically earns 500 less.",
        ),
        (
            40,
            "No list was found that beats your prices on both counts.",
            "The boldest list guarantees 2,000 less, but typically earns",
        ),
    ] {
        sandbox.write("p.csv", format!("item,price\nseat,{price}\n"));
        let table = words(&sandbox.ok("compare m.csv --prices p.csv --report p.html"));
        assert!(table.starts_with(verdict) && table.contains(trade), "{table}");
        let page = sandbox.read("p.html");
        assert!(
            [verdict, "<table", "<svg", "How to read this"].map(|part| page.find(part).unwrap()).is_sorted()
        );
        assert!(page.contains("If you change one price"));
    }
}

#[test]
fn rows_that_give_the_same_answer_are_folded_only_for_people() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,x,y\nA,10,0\nB,10,0\nsupply,unlimited,unlimited\n");
    let table = sandbox.ok("compare m.csv --out c.xlsx");
    assert_eq!(
        table.split("\n\n").find(|block| block.contains("for sure")).unwrap().lines().count(),
        2 + 3,
        "{table}"
    );
    assert!(table.contains("withholds y, since nobody would pay for it"), "{table}");
    assert_eq!(sandbox.ok("compare m.csv --format csv").lines().count(), 1 + 10);
    let cells = sandbox.ok("read c.xlsx --sheet Prices --buyer-column item --items posted,posted_typical");
    assert!(cells.contains("x,posted,10\nx,posted_typical,10"), "{cells}");
}

#[test]
fn evaluate_reports_the_draws_that_it_had_time_for() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", HALL).write("p.csv", "item,price\nseat,40\n");
    let answer = sandbox.json("evaluate m.csv p.csv --time-limit 0");
    assert!(
        answer["count"] == 1 && answer["draws_left_out"] == 999 && answer["guaranteed_profit"] == 2000,
        "{answer}"
    );
    let [one, two] = [1, 2]
        .map(|jobs| sandbox.ok(&format!("evaluate m.csv p.csv --draws 150 --jobs {jobs} --format csv")));
    assert!(one == two && one.lines().count() == 151);
}

#[test]
fn an_experiment_varies_the_caution_of_posted_prices_alone() {
    let sandbox = Sandbox::new();
    let grid = "[[grid]]\nfamily = \"survey\"\nbuyers = 20\nitems = 1\nbracket = 400\nsupply = \"unlimited\"\ncaution = [0, 1]\n";
    sandbox
        .write("e.toml", format!("repetitions = 1\nmethods = [\"posted\", \"reserved\"]\n{grid}"))
        .ok("run e.toml --out r");
    let runs = sandbox.rows("r/runs.csv");
    let figure = |row: usize, column: &str| runs[row][column].parse::<f64>().unwrap();
    assert!(
        figure(0, "typical_profit") > figure(2, "typical_profit")
            && figure(0, "profit") < figure(2, "profit")
    );
    assert!(runs[1]["profit"] == runs[3]["profit"] && runs[1]["typical_profit"].is_empty());
    let before = sandbox.read("r/summary.csv");
    sandbox.ok("report r");
    assert!(before.contains("typical_profit_ci95") && before == sandbox.read("r/summary.csv"));
}
