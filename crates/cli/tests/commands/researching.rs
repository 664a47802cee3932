//! What a researcher needs beyond Table 1: a table to cite, paired differences, and judged solutions.

use crate::sandbox::Sandbox;

const GRID: &str = "[[grid]]\nfamily = \"uniform\"\nk = 6\nmin = 10\nmax = 500\ndelta = 30\n";
/// The first correction's market: these sales are claimed to have no regret, and have 3.
const MARKET: &str = "buyer,item,low,high\nA,y,6,6\nB,x,7,7\nB,y,6,9\n";

fn column(sandbox: &Sandbox, file: &str, method: &str, name: &str) -> Vec<f64> {
    sandbox
        .rows(file)
        .iter()
        .filter(|row| row["method"] == method)
        .map(|row| row[name].parse().unwrap())
        .collect()
}

#[test]
fn table_1_fits_a_terminal_leads_with_exact_and_marks_the_misprint() {
    let sandbox = Sandbox::new();
    let table = sandbox.ok("run table1 --out r");
    assert!(table.starts_with("exact:") && table.lines().all(|line| line.chars().count() <= 80), "{table}");
    assert!(table.contains("pub.") && table.contains(" 1452 ") && !table.contains(" 0/10"), "{table}");
    for text in
        [table, sandbox.read("r/table.md"), sandbox.read("r/table.tex"), sandbox.read("r/report.html")]
    {
        assert_eq!(text.matches("6151?").count(), 2);
        assert!(text.contains("16151"));
    }
    assert!(sandbox.read("r/revenue.svg").contains("probably 16151"));
}

#[test]
fn a_paired_difference_is_that_of_the_runs_and_the_heuristic_gets_its_true_regret() {
    let sandbox = Sandbox::new();
    sandbox.write("g.toml", format!("methods = [\"heuristic\", \"exact\"]\n{GRID}")).ok("run g.toml --out r");
    let [own, exact] = ["heuristic", "exact"].map(|method| column(&sandbox, "r/runs.csv", method, "regret"));
    let differences: Vec<f64> = own.iter().zip(&exact).map(|(own, exact)| own - exact).collect();
    let mean = differences.iter().sum::<f64>() / 10.0;
    let deviation =
        (differences.iter().map(|difference| (difference - mean).powi(2)).sum::<f64>() / 9.0).sqrt();
    let pair = |name: &str| column(&sandbox, "r/pairs.csv", "heuristic", name)[0];
    assert!(
        (pair("regret") - mean).abs() < 1e-5
            && (pair("regret_ci95") - 2.262157 * deviation / 10f64.sqrt()).abs() < 1e-3
    );
    assert_eq!(sandbox.rows("r/pairs.csv")[0]["against"], "exact");

    for (row, regret) in (1..).zip(own) {
        sandbox.ok(&format!("generate --runs r/runs.csv --row {row} --out m.csv"));
        sandbox.write("s.json", sandbox.ok("solve m.csv --method heuristic --format json"));
        assert_eq!(sandbox.json("verify m.csv s.json --regret")["regret"], regret);
    }
}

#[test]
fn verify_finds_the_true_regret_of_anyones_prices_and_refuses_a_lower_claim() {
    let sandbox = Sandbox::new();
    let sales = |price: &str| {
        format!(
            r#""sales": [{{"buyer": "A", "item": "y", "price": 6}}, {{"buyer": "B", "item": "x", "price": {price}}}]"#
        )
    };
    sandbox.write("m.csv", MARKET);
    for (price, regret) in [("4", 3.0), ("3.5", 3.5)] {
        sandbox.write("s.json", format!("{{{}}}", sales(price)));
        assert_eq!(sandbox.json("verify m.csv s.json --regret")["regret"], regret);
    }
    sandbox.write("s.json", format!(r#"{{"regret": 0, {}}}"#, sales("4"))).ok("verify m.csv s.json");
    assert!(sandbox.expect(1, "verify m.csv s.json --regret").out.contains("makes it 3"));
}

#[test]
fn common_draws_share_the_lows_across_widths_and_pair_them() {
    let sandbox = Sandbox::new();
    let lows = |switch: &str| {
        sandbox.write(
            "g.toml",
            format!("common_draws = {switch}\nrepetitions = 2\n{}", GRID.replace("30", "[5, 50]")),
        );
        sandbox.ok(&format!("run g.toml --out {switch}"));
        [1, 3].map(|row| {
            sandbox.ok(&format!("generate --runs {switch}/runs.csv --row {row} --out m.csv"));
            sandbox.rows("m.csv").iter().map(|row| row["low"].clone()).collect::<Vec<_>>()
        })
    };
    let ([narrow, wide], [one, other]) = (lows("true"), lows("false"));
    assert!(narrow == wide && one != other);
    assert_eq!(narrow[..3], ["34", "164", "220"], "a seed must keep giving the same market");
    let widths = sandbox.rows("true/widths.csv");
    assert_eq!([&widths[0]["delta"], &widths[0]["against"], &widths[0]["pairs"]], ["50", "5", "2"]);
}

#[test]
fn one_captioned_table_has_the_methods_side_by_side_with_their_differences() {
    let sandbox = Sandbox::new();
    sandbox.write("a_b.toml", format!("methods = ['heuristic', 'exact']\n{GRID}")).ok("run a_b.toml --out r");
    let table = sandbox.read("r/comparison.tex");
    assert!(table.contains("K & exact & heuristic & difference \\\\") && table.contains("a\\_b"), "{table}");
    let cell = |file: &str, method: &str| {
        let [mean, margin] = ["revenue", "revenue_ci95"].map(|name| column(&sandbox, file, method, name)[0]);
        format!("{mean:.0} $\\pm$ {margin:.0}").replace('-', "$-$")
    };
    let row = [
        cell("r/summary.csv", "exact"),
        cell("r/summary.csv", "heuristic"),
        cell("r/pairs.csv", "heuristic"),
    ];
    assert!(table.contains(&format!("\n6 & {} \\\\", row.join(" & "))), "{table}");

    // More methods than fit side by side, and more rows than fit a page.
    let methods = "['exact', 'paper', 'heuristic', 'revenue', 'reserved']";
    let grid = GRID.replace("k = 6", "k = { from = 2, to = 12, step = 1 }");
    sandbox
        .write("g.toml", format!("repetitions = 2\nmethods = {methods}\n{grid}"))
        .ok("run g.toml --out long");
    for table in [table, sandbox.read("long/comparison.tex")] {
        let widths: std::collections::HashSet<usize> =
            table.lines().map(|line| line.matches(" & ").count()).collect();
        assert!(table.matches("\\caption{").count() == 1 && widths.len() == 2 && table.is_ascii(), "{table}");
    }
    assert!(sandbox.read("long/comparison.tex").contains("reserved & difference"));
}
