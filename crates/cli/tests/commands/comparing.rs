//! `compare`.

use crate::sandbox::Sandbox;

#[test]
fn each_choice_brings_what_its_command_prints() {
    let sandbox = Sandbox::new();
    sandbox.copy("../../examples/stalls.csv").copy("../../examples/stall-prices.csv");
    let answer = sandbox.json("compare stalls.csv --prices stall-prices.csv --ignore arcade --supply 2");
    let options = answer["options"].as_array().unwrap();
    let mut names: Vec<_> = options.iter().map(|option| option["name"].as_str().unwrap()).collect();
    assert_eq!(names.len(), 11);
    names.dedup();
    assert_eq!(
        names,
        [
            "envy_free",
            "tolerant",
            "posted",
            "posted_balanced",
            "posted_typical",
            "reserved_offers",
            "current"
        ]
    );
    for option in options {
        let own = sandbox.json(option["command"].as_str().unwrap().trim_start_matches("robust-pricing "));
        let field = if option["name"] == "current" { "guaranteed_profit" } else { "profit" };
        assert_eq!(own[field], option["profit"], "{option}");
        assert!(
            own["typical_profit"].is_null() || own["typical_profit"] == option["typical_profit"],
            "{option}"
        );
    }
}

#[test]
fn the_page_stands_alone_and_names_stay_text() {
    let sandbox = Sandbox::new();
    sandbox.write("a&b.csv", "buyer,<script>x</script>,y\n<b>A,1000-1200,500\nB,900-1100,700-800\n");
    let table = sandbox.ok("compare a&b.csv --report p.html");
    assert!(table.contains("1,700") && table.contains("solve 'a&b.csv' --objective revenue"), "{table}");
    let page = sandbox.read("p.html");
    assert!(page.contains("&lt;script&gt;x") && page.contains("<polyline") && page.contains("a&amp;b.csv"));
    assert!(["<script", "<b>", "http", "src="].iter().all(|part| !page.contains(part)));
    sandbox.assert_refused("compare a&b.csv --report a&b.csv", "overwritten");
}

#[test]
fn a_choice_that_does_not_suit_the_market_is_left_out_with_the_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,item,value,demand,budget\nA,x,9,2,12\nA,y,7,2,12\n");
    let answer = sandbox.json("compare m.csv --time-limit 0");
    assert_eq!(answer["left_out"][0]["name"], "reserved_offers");
    sandbox.write("s.csv", "scenario,buyer,item,value\ns1,A,x,9\ns2,A,x,7\n");
    assert!(sandbox.ok("compare s.csv --format csv").contains("\npriority,,7,1,"));
}
