use crate::sandbox::Sandbox;

const GRID: &str = "[[grid]]\nk = 4\nmin = 10\nmax = 500\ndelta = 30\n";
const NORMAL: &str = "[[grid]]\nfamily = 'normal'\nk = 4\nmean = 250\ndelta = '10%'\n";

#[test]
fn the_built_in_table1_is_the_shipped_one_and_every_experiment_is_valid() {
    let sandbox = Sandbox::new();
    let built_in = sandbox.copy("../harness/data/table1.toml").read("table1.toml");
    let shipped =
        ["table1", "peak", "mechanisms", "welfare", "caution", "distributions", "table1-milp", "hard"];
    for name in &shipped[..if cfg!(feature = "highs") { 8 } else { 6 }] {
        sandbox.copy(&format!("../../experiments/{name}.toml")).ok(&format!("run {name}.toml --dry-run"));
    }
    assert_eq!(built_in, sandbox.read("table1.toml"));
    assert!(sandbox.ok("run table1 --dry-run").contains("480 runs, 480 to do"));
    assert!(!sandbox.path("results").exists());
}

#[test]
fn a_faulty_experiment_is_refused_at_its_line_before_any_work() {
    let sandbox = Sandbox::new();
    let cases = [
        (
            format!("repititions = 3\n{GRID}"),
            "line 1, column 1: unknown key `repititions`; did you mean `repetitions`?",
        ),
        (GRID.replace("delta", "delat"), "line 5, column 1: unknown key `delat`; did you mean `delta`?"),
        (
            format!("methods = [\"exact\", \"papre\"]\n{GRID}"),
            "line 1, column 21: unknown method `papre`; did you mean `paper`?",
        ),
        (
            format!("{GRID}family = \"unifrom\""),
            "line 6, column 10: unknown family `unifrom`; did you mean `uniform`?",
        ),
        (format!("{GRID}family = 'gauss'\nmu = 3"), "line 6, column 10: unknown family `gauss`; choose from"),
        (format!("{NORMAL}sd = [5, -1]"), "line 6, column 10: sd is -1"),
        (format!("{NORMAL}sd = 1e12"), "line 6, column 6: valuations must stay within"),
        (
            format!("{}sigma = 80", NORMAL.replace("mean", "median").replace("'n", "'logn")),
            "line 6, column 9: valu",
        ),
        (format!("{GRID}decimals = 10"), "line 6, column 12: decimals is 10"),
        (
            GRID.replace("30", "0.25"),
            "line 5, column 9: `delta` is 0.25, but amounts are drawn with 0 decimals",
        ),
        (GRID.replace("30", "'-3%'"), "line 5, column 9: `delta` is -3%; give a share"),
        (format!("series = 'delta'\n{GRID}"), "line 1, column 10: the grid does not vary `delta`"),
        (
            format!("series = 'detla'\n{GRID}"),
            "line 1, column 10: unknown series `detla`; did you mean `delta`?",
        ),
        (
            format!("axis = 'k'\nseries = 'items'\n{}", GRID.replace('4', "[4, 5]")),
            "line 2, column 10: `items` varies along",
        ),
        (format!("title = 5\n{GRID}"), "line 1, column 9: `title` is some text"),
        (format!("trace = 'yes'\n{GRID}"), "line 1, column 9: `trace` is true or false"),
        (format!("{GRID}seed = 2"), "line 6, column 1: `seed` is for the whole experiment"),
        (GRID.replace("min = 10", "min = [10, 600]"), "line 3, column 12: min 600 is above max 500"),
        (GRID.replace("k = 4", "k = []"), "line 2, column 5: this list is empty"),
        (GRID.replace("k = 4", "k = 0"), "line 2, column 5: buyers is 0"),
        (GRID.replace("k = 4", "k = 2.5"), "line 2, column 5: `k` is 2.5"),
        (GRID.replace("k = 4", "k = 90000"), "line 2, column 5: the market is too large"),
        (GRID.replace("k = 4", "k = { from = 9, to = 5 }"), "line 2, column 5: this range is empty"),
        (GRID.replace("k = 4", "k = { from = 1, to = 1e15 }"), "line 2, column 5: this range has more than"),
        (
            GRID.replace("k = 4", "k = { from = 1, to = 999 }\ndemand = { from = 1, to = 999 }"),
            "line 1, column 1: the grids have more than",
        ),
        (
            format!("repetitions = 2000000\n{}", GRID.replace('4', "[4, 5]")),
            "line 1, column 15: this makes 4000000 runs",
        ),
        (format!("time_limit = -1\n{GRID}"), "line 1, column 14: `time_limit` is -1"),
        (format!("version = 2\n{GRID}"), "line 1, column 11: `version` is 2"),
        (format!("methods = \"priority\"\n{GRID}"), "line 1, column 11: `priority` is for scenario sets"),
        (format!("{GRID}spread = \"5%\""), "line 6, column 10: the family `uniform` has no use for `spread`"),
        (format!("{GRID}buyers = 3"), "line 6, column 10: `k` sets `buyers` already"),
        ("[[grid]]\nfile = \"none.csv\"".to_owned(), "line 2, column 8: none.csv: cannot be read"),
        ("seed = 1\n".to_owned(), "line 1, column 1: there is no grid"),
        ("seed = 1\nk = = 2\n".to_owned(), "line 2"),
    ];
    for (text, part) in cases {
        sandbox.write("e.toml", text).assert_refused("run e.toml", &format!("e.toml, {part}"));
    }
    assert!(!sandbox.path("results").exists());
}

#[test]
fn an_experiment_may_have_a_byte_order_mark_and_any_line_ends() {
    let sandbox = Sandbox::new();
    let listed = sandbox.write("e.toml", GRID).ok("run e.toml --dry-run");
    let marked = |end: &str| format!("\u{feff}# A comment\n{GRID}").replace('\n', end);
    for bytes in [
        marked("\r\n").into_bytes(),
        marked("\r").into_bytes(),
        marked("\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        assert_eq!(sandbox.write("e.toml", bytes).ok("run e.toml --dry-run"), listed);
    }
}

#[test]
fn generate_gives_the_market_of_every_row() {
    let sandbox = Sandbox::new();
    let grids = "seed = 5\nrepetitions = 2\n[[grid]]\nfamily = [\"sparse\", \"correlated\", \"scenarios\"]\nbuyers = 3\nitems = 5\ndemand = 2\nmin = 10\nmax = 90\ndelta = 9\nwanted = 2\nscenarios = 3\nspread = \"4%\"\n\
                 [[grid]]\nfile = \"=m.csv\"\nspread = { from = \"1%\", to = \"2%\" }\nwelfare_weight = [0, 0.5]\n";
    sandbox
        .write("=m.csv", "buyer,x,y\nA,5,6\nB,7,9\n")
        .write("e.toml", format!("{grids}{GRID}"))
        .ok("run e.toml");
    let rows = sandbox.rows("results/e/runs.csv");
    assert_eq!((rows.len(), rows[6]["file"].as_str()), (12, "'=m.csv"));
    for (row, number) in rows.iter().zip(1..) {
        sandbox.ok(&format!("generate --runs results/e/runs.csv --row {number} --out row.csv"));
        assert_eq!(
            sandbox.json(&format!("solve row.csv --welfare-weight {}", row["welfare_weight"]))["regret"]
                .to_string(),
            row["regret"]
        );
    }
    assert_eq!(
        sandbox.ok("generate --k 4 --min 10 --max 500 --set delta=30 --seed 5 --repetition 2"),
        sandbox.read("row.csv")
    );
}

#[test]
fn generate_draws_the_markets_of_a_grid_with_distributions_shares_and_decimals() {
    let sandbox = Sandbox::new();
    let grid = "repetitions = 1\n[[grid]]\nfamily = ['normal', 'lognormal', 'uniform']\nk = 3\nmean = 2.5\nsd = 0.8\n\
                median = 2\nsigma = 0.5\nmin = 0.5\nmax = 4\ndelta = ['10%', '10.0%']\ndecimals = 2";
    sandbox.write("e.toml", grid).ok("run e.toml --out r");
    let families =
        ["normal --mean 2.50 --sd 0.8", "lognormal --median 2 --sigma 0.5", "uniform --min 0.5 --max 4"];
    assert_eq!(sandbox.rows("r/runs.csv").len(), families.len());
    for (family, row) in families.iter().zip(1..) {
        let market = sandbox.ok(&format!("generate --family {family} --k 3 --delta 10% --decimals 2"));
        assert!(
            market.contains('.') && market == sandbox.ok(&format!("generate --runs r/runs.csv --row {row}"))
        );
    }
}

#[test]
fn the_summary_has_the_mean_its_interval_and_the_unproven_runs() {
    let sandbox = Sandbox::new();
    let table = sandbox
        .write("e.toml", format!("methods = [\"paper\", \"reserved\"]\n{}", GRID.replace('4', "[5, 10]")))
        .ok("run e.toml");
    let (runs, summary) = (sandbox.rows("results/e/runs.csv"), sandbox.rows("results/e/summary.csv"));
    let column = |name: &str| runs[..10].iter().map(|row| row[name].parse().unwrap()).collect::<Vec<f64>>();
    let figure = |name: &str| summary[0][name].parse::<f64>().unwrap();
    let mean = column("revenue").iter().sum::<f64>() / 10.0;
    let deviation = (column("revenue").iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 9.0).sqrt();
    assert!(
        (figure("revenue") - mean).abs() < 1e-6
            && (figure("revenue_ci95") - 2.262_157 * deviation / 10f64.sqrt()).abs() < 1e-3
    );
    let gaps: Vec<f64> = column("regret")
        .iter()
        .zip(column("regret_lower_bound"))
        .map(|(upper, lower)| upper - lower)
        .filter(|&gap| gap > 0.0)
        .collect();
    assert_eq!((figure("unproven"), figure("proven")), (gaps.len() as f64, 10.0 - gaps.len() as f64));
    assert!((figure("gap") - gaps.iter().sum::<f64>() / gaps.len() as f64).abs() < 1e-6);
    assert_eq!(
        table.lines().filter(|line| line.trim_start().starts_with("10") && line.contains('*')).count(),
        2
    );

    let published = &sandbox.rows("results/e/published.csv")[1];
    let distance = (1452.45 - mean) / (deviation * 0.2f64.sqrt());
    assert!(
        published["metric"] == "revenue"
            && (published["distance"].parse::<f64>().unwrap() - distance).abs() < 1e-5
    );
}

#[cfg(unix)]
#[test]
fn names_are_escaped_in_every_report() {
    let sandbox = Sandbox::new();
    sandbox
        .write("<i>&_.csv", "buyer,x\nA,5-6\n")
        .write("<u>.toml", "[[grid]]\nfile = \"<i>&_.csv\"")
        .ok("run <u>.toml --out r");
    for (name, escaped) in [
        ("report.html", "&lt;i&gt;&amp;_"),
        ("revenue.svg", "&lt;i&gt;&amp;_"),
        ("table.md", r"\<i\>\&\_"),
        ("table.tex", r"$<$i$>$\&\_"),
        ("figures/revenue.tex", r"$<$i$>$\&\_"),
    ] {
        let text = sandbox.read(&format!("r/{name}"));
        assert!(text.contains(escaped) && !text.contains("<i>") && !text.contains("<u>"), "{name}");
    }
}

#[cfg(feature = "highs")]
#[test]
fn a_failed_run_is_a_marked_row_and_is_tried_again() {
    let sandbox = Sandbox::new();
    sandbox
        .write("e.toml", format!("repetitions = 1\nengines = \"milp\"\n{}", GRID.replace('4', "[400, 3]")));
    assert!(sandbox.expect(1, "run e.toml").out.contains("1 failed"));
    let rows = sandbox.rows("results/e/runs.csv");
    assert!(
        rows[0]["status"] == "failed"
            && rows[0]["error"].contains("too many")
            && rows[1]["status"] == "optimal"
    );
    assert!(sandbox.expect(1, "run e.toml").err.contains("1 runs computed, 1 reused"));
}
