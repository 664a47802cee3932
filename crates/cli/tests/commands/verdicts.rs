//! The decision of `compare` on a sample, in each of its forms.

use calamine::{Reader, Xlsx, open_workbook};

use crate::sandbox::Sandbox;

const TALLIES: &str = "segment,count,tea\nkeen,60,8..12\nmild,90,5..7\ncool,50,1..3\n";

fn words(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn the_table_the_page_and_the_workbook_open_with_the_same_decision() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.csv", TALLIES)
        .write("wide.csv", "segment,count,tea\nall,500,20..60\n")
        .write("few.csv", "segment,count,tea\nkeen,7,8..12\nmild,5,4..7\ncool,3,1..3\n");
    for (market, price, rules, verdict, opening) in [
        ("m.csv", 2, "", "better", "list is better than your prices, by about"),
        ("m.csv", 5, " --between tea=..2", "worse", "Keep your prices: every list"),
        ("few.csv", 6, "", "too_close", "Too close to call: keep your prices for now. About "),
        ("wide.csv", 24, " --between tea=33", "too_close", "narrower ranges would"),
        ("m.csv", 2, " --work-limit 0", "too_close", "allow more time or work"),
    ] {
        sandbox.write("p.csv", format!("item,price\ntea,{price}\n"));
        let line = format!("compare {market} --supply unlimited --population 1234 --prices p.csv{rules}");
        let (table, answer) =
            (sandbox.ok(&format!("{line} --report p.html --out b.xlsx")), sandbox.json(&line));
        let (options, first) = (answer["options"].as_array().unwrap(), table.lines().next().unwrap());
        assert_eq!(
            (&options[2]["gain"]["verdict"], options.last().unwrap().get("gain")),
            (&verdict.into(), None),
            "{table}"
        );
        assert_eq!(options[2]["gain"]["holds_down_to"].is_number(), verdict == "better");
        let decision = words(&table.split("\n\n").next().unwrap().replace("\n  - ", " "));
        assert!(decision.contains(opening) && answer["decision"] == *decision, "{table}");
        assert_eq!(
            ["is better", "people would really pay"]
                .map(|part| table.contains(part) || decision.contains(part)),
            [verdict == "better"; 2]
        );

        let page = sandbox.read("p.html");
        assert!(page.split("</h1>\n<p class=\"verdict\">").nth(1).unwrap().starts_with(first));
        assert!(page.contains(" answers, standing for 1,234 buyers,") && !page.contains("beat"));
        let mut book: Xlsx<_> = open_workbook(sandbox.path("b.xlsx")).unwrap();
        assert_eq!(book.worksheet_range("Summary").unwrap()[(0, 0)], first);
        let rows = book.worksheet_range("Answer").unwrap();
        assert!(rows[(0, 7)] == "verdict" && rows[(3, 7)] == verdict);
    }
}

#[test]
fn the_manual_shows_what_its_undecided_example_prints() {
    let sandbox = Sandbox::new();
    let manual = sandbox.copy_folder("../../examples", "").copy("../../docs/choosing.md").read("choosing.md");
    let (before, after) = manual.split_once("   ```text\n").unwrap();
    let flags = words(&before.rsplit("robust-pricing ").next().unwrap().replace(['\\', '`'], ""));
    assert!(sandbox.ok(&flags).starts_with(after.lines().next().unwrap().trim()));
}

#[test]
fn counts_are_people_but_weights_and_shares_are_not() {
    let sandbox = Sandbox::new();
    sandbox.write("p.csv", "item,price\ntea,2\n");
    for (title, answers, verdict) in
        [("count", 200, "better"), ("weight", 3, "too_close"), ("share", 3, "too_close")]
    {
        sandbox.write("m.csv", TALLIES.replace("count", title));
        let line = "compare m.csv --supply unlimited --population 1000 --prices p.csv";
        let answer = sandbox.json(line);
        assert_eq!(
            (&answer["market"]["answers"], &answer["options"][0]["gain"]["verdict"]),
            (&answers.into(), &verdict.into())
        );
        assert_eq!(sandbox.expect(0, line).err.contains("at least 10 answers"), answers < 10);
    }
}

#[test]
fn a_survey_without_a_population_gets_no_verdict_and_says_whom_it_speaks_of() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "id,$2,$4\na,yes,no\nb,yes,yes\n").write("p.csv", "item,price\nitem,1\n");
    let answer = sandbox.json("compare m.csv --form yes-no --supply unlimited --prices p.csv");
    assert!(answer["decision"].as_str().unwrap().contains("only for those who answered"));
    assert!(answer["options"].as_array().unwrap().iter().all(|option| option.get("gain").is_none()));
}
