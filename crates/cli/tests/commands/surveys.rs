//! Surveys, counts and samples, through the binary.

use crate::sandbox::Sandbox;

fn with_surveys() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder("tests/commands/data/surveys", "");
    sandbox
}

#[test]
fn each_survey_gives_its_profit_and_without_its_options_the_same_or_their_name() {
    let sandbox = with_surveys();
    let cases = sandbox.rows("expected.csv");
    assert_eq!(cases.len(), 21);
    for case in cases {
        let line = format!("mechanism {} --family posted --supply unlimited", case["file"]);
        let answer = sandbox.json(format!("{line} {}", case["options"]).trim());
        let figures = [&answer["market"]["items"], &answer["profit"]].map(ToString::to_string);
        assert_eq!(
            (figures, &answer["status"]),
            ([case["items"].clone(), case["profit"].clone()], &"optimal".into()),
            "{line}"
        );
        assert!(sandbox.pipe(&line, "").err.contains(&case["without_options_names"]), "{line}");
    }
}

#[test]
fn answers_for_counts_list_copies_and_verify() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "segment,count,demand,budget,x,y\nA,3,2,9,5,4\nB,2,1,,6,3..4\nsupply,,,,4,3\n");
    for line in ["solve m.csv", "mechanism m.csv", "mechanism m.csv --family reserved --ignore budget"] {
        let mut answer = sandbox.json(line);
        assert_eq!((&answer["market"]["buyers"], &answer["market"]["population"]), (&2.into(), &5.into()));
        let check =
            format!("verify m.csv s.json{}", if line.contains("--ignore") { " --ignore budget" } else { "" });
        sandbox.write("s.json", answer.to_string()).ok(&check);
        if answer["family"] != "posted" {
            let copies: u64 =
                answer["sales"].as_array().unwrap().iter().map(|sale| sale["copies"].as_u64().unwrap()).sum();
            assert_eq!(answer["sold"], copies);
            assert!(sandbox.ok(&format!("{line} --format csv")).starts_with("buyer,item,price,copies\n"));
            answer["sales"][0]["copies"] = 60.into();
            sandbox.write("s.json", answer.to_string()).expect(1, &check);
        }
    }
    sandbox.assert_refused("solve m.csv --objective regret", "count");
    sandbox.assert_refused("generate --sample m.csv --scenarios 2", "count");
    assert_eq!(
        sandbox.write("plain.csv", sandbox.ok("read m.csv")).ok("read plain.csv"),
        sandbox.read("plain.csv")
    );
}

#[test]
fn a_sample_says_so_with_margins_and_only_public_lists() {
    let sandbox = Sandbox::new();
    sandbox.copy("../../examples/survey.csv");
    let market = "survey.csv --form yes-no --supply unlimited";
    let table = sandbox.ok(&format!("mechanism {market} --population 2000 --out p.json"));
    assert!(table.contains("sample of 80 answers, scaled to 2,000") && table.contains(" ± "), "{table}");
    assert!(sandbox.ok("verify survey.csv p.json --form yes-no").contains("scaled to 2000"));
    assert!(sandbox.json(&format!("evaluate {market} p.json --population 2000 --draws 3"))["margins_of_error"]["profit"].as_f64() > Some(0.0));
    let compared = sandbox.json(&format!("compare {market} --population 2000"));
    let names = |list: &str| {
        Vec::from_iter(compared[list].as_array().unwrap().iter().map(|entry| entry["name"].as_str().unwrap()))
    };
    assert!(names("options").iter().all(|name| name.starts_with("posted")));
    assert_eq!(names("left_out"), ["reserved_offers", "envy_free", "tolerant"]);
}

#[test]
fn answers_for_fractions_of_buyers_verify_and_their_market_reads_back() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "id,count,x,y\nA,3,5..8,4\nB,2,6..9,3..4\nC,2,2,7..12\n");
    let flags = "--supply 2 --population 5";
    for line in ["solve", "mechanism", "mechanism --family reserved", "mechanism --family any"] {
        let mut answer = sandbox.json(&format!("{line} m.csv {flags}"));
        assert_eq!([&answer["market"]["parts"], &answer["market"]["answers"]], [7, 7]);
        assert!(answer["sold"].as_u64() <= Some(4), "{answer}");
        sandbox.write("s.json", answer.to_string()).ok("verify m.csv s.json");
        answer["profit"] = (answer["profit"].as_u64().unwrap() + 1).into();
        sandbox.write("s.json", answer.to_string()).expect(1, "verify m.csv s.json");
    }
    assert!(sandbox.ok(&format!("solve m.csv {flags} --format csv")).contains("C,y,7,1.42\n"));
    sandbox.write("plain.csv", sandbox.ok(&format!("read m.csv {flags}")));
    let [direct, read_back] = ["m", "plain"].map(|name| sandbox.ok(&format!("mechanism {name}.csv {flags}")));
    assert_eq!(direct, read_back);
}

/// Rounding gave the one buyer to the first row, who is sure to pay 9. Exact shares give each row half of that buyer.
#[test]
fn an_answer_without_parts_is_verified_for_whole_buyers() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,x\nA,9\nB,1\n");
    let answer = |parts: &str| {
        format!(
            r#"{{"family": "posted", "sample": true, "market": {{"population": 1{parts}}}, "profit": 9, "sales": [{{"item": "x", "price": 9}}]}}"#
        )
    };
    sandbox.write("s.json", answer("")).ok("verify m.csv s.json");
    sandbox.write("s.json", answer(r#", "parts": 2"#)).expect(1, "verify m.csv s.json");
}

#[test]
fn whoever_refused_a_price_never_buys_at_it_and_a_cap_is_no_refusal() {
    let sandbox = Sandbox::new();
    sandbox.write("ladder.csv", "id,$2,$3\na,yes,no\nb,yes,yes\n");
    sandbox.write("four.csv", "id,too cheap,bargain,expensive,too expensive\na,1,2,2,3\nb,1,3,4,5\n");
    let ladder = "ladder.csv --form yes-no --cap 4";
    for (market, price, sold) in
        [(ladder, 3, 1.0), (ladder, 4, 0.5), ("four.csv --form van-westendorp", 3, 1.0)]
    {
        sandbox.write("p.csv", format!("item,price\nitem,{price}\n"));
        for supply in ["unlimited", "1"] {
            let answer = sandbox.json(&format!("evaluate {market} p.csv --supply {supply}"));
            for figure in [&answer["typical_profit"], &answer["profit"]["mean"]] {
                assert!(
                    (figure.as_f64().unwrap() / f64::from(price) - sold).abs() < 0.05,
                    "{market}: {answer}"
                );
            }
        }
    }
    // The search knows it too: 3 would be best if the first buyer paid it half of the time.
    let boldest = sandbox.json(&format!("mechanism {ladder} --supply unlimited --caution 0"));
    assert_eq!(boldest["sales"][0]["price"], 2);
}

#[test]
fn a_scale_multiplies_the_values_exactly_and_is_recorded() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.csv", "buyer,item,low,high,cost,budget\nA,x,15,25,2,30\n")
        .write("k.csv", "buyer,item,value\nA,x,10\n");
    sandbox.write("s.csv", "scenario,buyer,item,value\ns,A,x,10\nt,A,x,15\nu,A,x,20\n");
    for (line, end) in [
        ("m.csv --scale 0.8", "A,x,12,20,2,30\n"),
        ("m.csv --scale 0.75..1", "A,x,11.25,25,2,30\n"),
        ("k.csv --scale 0.7..1", "A,x,7,10\n"),
        ("k.csv --scale 0.5 --spread 1", "A,x,4.5,5.5\n"),
        ("s.csv --scale 0.5", "t,A,x,7.5\nu,A,x,10\n"),
    ] {
        assert!(sandbox.ok(&format!("read {line}")).ends_with(end), "{line}");
    }
    assert_eq!(sandbox.json("mechanism m.csv --scale 0.8 --out a.json")["scale"], "0.8");
    sandbox.ok("verify m.csv a.json");
    sandbox.expect(1, "verify m.csv a.json --scale 0.7");
    for scale in ["0", "1..0.7", "80%", "0,8", "0...8"] {
        sandbox.assert_refused(&format!("read m.csv --scale {scale}"), "is no scale");
    }
    sandbox.assert_refused("read s.csv --scale 0.7..1", "give one factor");
}

#[test]
fn tables_sum_copies_up_by_item_and_one_good_in_quantities_is_proven() {
    let sandbox = with_surveys();
    let answer = sandbox.json("solve one-good-quantities.csv --supply unlimited");
    assert_eq!((&answer["status"], &answer["profit"]), (&"optimal".into(), &236.into()));
    assert_eq!(answer["sales"].as_array().unwrap().len(), 118);
    let rows = String::from_iter((0..500).map(|row| format!("b{row},{},10\n", 100 + row)));
    sandbox.write("m.csv", format!("buyer,x,demand\n{rows}"));
    for line in ["solve m.csv --supply unlimited", "mechanism m.csv --supply unlimited --family reserved"] {
        let table = sandbox.ok(line);
        assert!(table.lines().count() < 20 && table.contains("Copies"), "{table}");
    }
}

#[test]
fn a_price_list_may_still_name_an_empty_column() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,x,y\nA,5,\n").write("p.csv", "item,price\nx,4\ny,2\n");
    assert_eq!(sandbox.json("evaluate m.csv p.csv")["guaranteed_profit"], 4);
}

#[test]
fn experiments_take_counts_and_a_population() {
    let sandbox = with_surveys();
    let grids = "[[grid]]\nk = 2\nmin = 1\nmax = 9\ndelta = 1\nsupply = 'unlimited'\ncount = [1, 1000]\n\
        [[grid]]\nfamily = 'file'\nfile = 'segment-share.csv'\nsupply = 'unlimited'\npopulation = 100\n";
    sandbox
        .write("g.toml", format!("repetitions = 1\nmethods = ['posted', 'revenue']\n{grids}"))
        .ok("run g.toml --out r");
    let rows = sandbox.rows("r/runs.csv");
    let profits: Vec<u64> = rows
        .iter()
        .filter(|row| row["method"] == "posted")
        .map(|row| row["profit"].parse().unwrap())
        .collect();
    assert_eq!((profits[1], profits[2]), (1000 * profits[0], 3750));
    assert!(sandbox.ok("generate --runs r/runs.csv --row 3").contains(",1000\n"));
    sandbox
        .write("e.toml", "[[grid]]\nk = 2\nmin = 1\nmax = 9\ndelta = 1\ncount = 2\n")
        .assert_refused("run e.toml", "count");
}
