//! The plots of a grid. They are read from the files for LaTeX, which have the data as text.

use std::collections::{BTreeMap, BTreeSet};

use crate::sandbox::Sandbox;

const UNIFORM: &str = "[[grid]]\nmin = 10\nmax = 500\n";

#[derive(Debug)]
struct Line {
    name: String,
    /// The options of its `\addplot`, the pen first.
    options: Vec<String>,
    rows: Vec<Vec<f64>>,
}

/// The lines of each panel.
fn panels(sandbox: &Sandbox, plot: &str) -> Vec<Vec<Line>> {
    let line = |text: &str| {
        let mut rows = text.lines();
        let (name, command) = (rows.next().unwrap().to_owned(), rows.next().unwrap());
        let options =
            command["\\addplot[".len()..command.find(']').unwrap()].split(", ").map(String::from).collect();
        let numbers = |row: &str| row.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
        Line { name, options, rows: rows.skip(1).take_while(|row| *row != "};").map(numbers).collect() }
    };
    let text = sandbox.read(&format!("r/figures/{plot}.tex"));
    text.split("\\begin{axis}").skip(1).map(|panel| panel.split("\n% ").skip(1).map(line).collect()).collect()
}

/// Each panel as the names of its lines with their places.
fn shape(sandbox: &Sandbox, experiment: &str) -> Vec<String> {
    sandbox.write("g.toml", format!("repetitions = 2\n{experiment}")).ok("run g.toml --out r");
    let line = |line: &Line| {
        format!("{} at {:?}", line.name, Vec::from_iter(line.rows.iter().map(|row| row[0] as u32)))
    };
    panels(sandbox, "revenue").iter().map(|lines| Vec::from_iter(lines.iter().map(line)).join("; ")).collect()
}

#[test]
fn buyers_crossed_with_items_give_three_lines_and_three_tables() {
    let sandbox = Sandbox::new();
    assert_eq!(
        shape(&sandbox, &format!("{UNIFORM}delta = 9\nbuyers = [5, 10, 20]\nitems = [5, 10, 20]")),
        ["items 5 at [5, 10, 20]; items 10 at [5, 10, 20]; items 20 at [5, 10, 20]"]
    );
    assert_eq!(sandbox.read("r/table.md").matches("| buyers |").count(), 3);
}

#[test]
fn a_series_has_a_line_for_each_value_and_a_panel_for_each_method() {
    let sandbox = Sandbox::new();
    let grid = format!(
        "methods = ['revenue', 'reserved']\nseries = 'delta'\n{UNIFORM}k = [3, 4]\ndelta = ['5%', 20, 3]"
    );
    assert_eq!(shape(&sandbox, &grid), ["delta 3 at [3, 4]; delta 20 at [3, 4]; delta 5\\% at [3, 4]"; 2]);
    let grid = format!("series = 'k'\n{UNIFORM}k = [3, 4, 5]\ndelta = [1, 2]");
    assert_eq!(shape(&sandbox, &grid), ["K 3 at [1, 2]; K 4 at [1, 2]; K 5 at [1, 2]"]);
}

#[test]
fn families_share_a_panel_with_their_own_parameters_also_where_no_number_varies() {
    let grid = format!("{UNIFORM}family = ['uniform', 'normal']\nmean = 9\nsd = 2\ndelta = 1\nk = 3");
    assert_eq!(
        shape(&Sandbox::new(), &grid),
        ["uniform, min 10, max 500 at [3]; normal, mean 9, sd 2 at [3]"]
    );
}

#[test]
fn amounts_shares_and_words_never_stand_on_one_axis() {
    let sandbox = Sandbox::new();
    assert_eq!(
        shape(&sandbox, &format!("{UNIFORM}k = 3\ndelta = [1, 9, '2%', '4%']")),
        ["exact at [1, 9]", "exact at [2, 4]"]
    );
    assert!(sandbox.read("r/revenue.svg").contains("delta (%)"));
    let grid = format!(
        "methods = 'revenue'\naxis = 'supply'\n{UNIFORM}k = 3\ndelta = 1\nsupply = [1, 2, 'unlimited']"
    );
    assert_eq!(shape(&sandbox, &grid), ["revenue at [1, 2]", "revenue at [3]"]);
    assert!(sandbox.read("r/revenue.svg").contains("supply unlimited"));
}

#[test]
fn more_panels_than_can_be_shown_become_lines() {
    let grid = format!("{UNIFORM}k = [2, 3]\ndelta = {{ from = 1, to = 9 }}\ndemand = [1, 2, 3]");
    assert_eq!(
        shape(&Sandbox::new(), &grid),
        ["demand 1 at [2, 3]; demand 2 at [2, 3]; demand 3 at [2, 3]"; 9]
    );
}

#[test]
fn a_method_keeps_its_pen_in_every_plot_and_lines_that_coincide_are_moved_apart() {
    let (sandbox, mut pens) = (Sandbox::new(), BTreeMap::<String, BTreeSet<String>>::new());
    for methods in ["['reserved', 'exact', 'any']", "['revenue', 'any', 'reserved']"] {
        shape(&sandbox, &format!("methods = {methods}\n{UNIFORM}k = [3, 6]\ndelta = 9"));
        for line in ["regret", "revenue", "pairs-revenue", "seconds"]
            .into_iter()
            .flat_map(|plot| panels(&sandbox, plot))
            .flatten()
        {
            pens.entry(line.name.split(' ').next().unwrap().to_owned())
                .or_default()
                .insert(line.options[0].clone());
        }
    }
    assert!(pens.values().all(|pens| pens.len() == 1), "{pens:?}");
    assert_eq!(BTreeSet::from_iter(pens.values()).len(), 4);

    // Reserved offers are the best of all mechanisms here.
    let [any, reserved] = &panels(&sandbox, "regret")[0][..] else { panic!() };
    assert!(
        any.rows == reserved.rows
            && any.options[1] == "xshift=-2.2pt"
            && reserved.options[1] == "xshift=2.2pt"
    );
    let svg = sandbox.read("r/regret.svg");
    let dashes =
        BTreeSet::from_iter(svg.split("stroke-dasharray=\"").skip(1).map(|rest| rest.split('"').next()));
    assert_eq!(dashes.len(), 2);
}

#[test]
fn the_relative_regret_and_the_cuts_are_those_of_the_runs() {
    let sandbox = Sandbox::new();
    shape(&sandbox, &format!("methods = ['exact', 'revenue']\n{UNIFORM}k = 9\ndelta = 40"));
    let runs = sandbox.rows("r/runs.csv");
    let of = |row: usize, column: &str| runs[row][column].parse::<f64>().unwrap();
    let shares = [0, 1].map(|row| of(row, "regret") / (of(row, "regret") + of(row, "profit")));
    assert!(
        shares[0] > 0.0
            && (of(0, "relative_regret") - shares[0]).abs() < 1e-9
            && runs[2]["relative_regret"].is_empty()
    );
    for (plot, both) in [("relative-regret", shares), ("cuts", [of(0, "cuts"), of(1, "cuts")])] {
        let [line] = &panels(&sandbox, plot)[0][..] else { panic!() };
        assert!(
            (line.rows[0][1] - (both[0] + both[1]) / 2.0).abs() < 1e-6
                && sandbox.path(&format!("r/{plot}.svg")).exists()
        );
    }
    shape(&sandbox, "[[grid]]\nk = 2\nmin = 0\nmax = 0\ndelta = 0");
    assert_eq!(sandbox.rows("r/summary.csv")[0]["relative_regret"], "0");
}

#[test]
fn a_title_stays_text_in_the_page_and_in_the_captions() {
    let sandbox = Sandbox::new();
    shape(
        &sandbox,
        &format!("title = '</h1> 5% \\a -- }}'\nmethods = ['exact', 'paper']\n{UNIFORM}k = 3\ndelta = 9"),
    );
    assert!(sandbox.read("r/report.html").contains("<h1>&lt;/h1&gt; 5% \\a -- }</h1>"));
    for file in ["r/figures/regret.tex", "r/comparison.tex"] {
        let text = sandbox.read(file);
        let caption = text.lines().find(|line| line.contains("\\caption{")).unwrap();
        assert!(caption.contains(r"$<$/h1$>$ 5\% \textbackslash{}a -{}- \}"), "{caption}");
    }
}

#[test]
fn a_report_says_where_it_came_from_also_after_shards_and_a_resume() {
    let sandbox = Sandbox::new();
    sandbox.write("g.toml", format!("# <mine>\nrepetitions = 4\n{UNIFORM}k = 3\ndelta = 9"));
    for line in [
        "run g.toml --shard 1/2 --jobs 1 --out a",
        "run g.toml --shard 2/2 --jobs 2 --out b",
        "report a b --out r",
    ] {
        sandbox.ok(line);
    }
    let page = sandbox.read("r/report.html");
    let plan: serde_json::Value = serde_json::from_str(&sandbox.read("r/plan.json")).unwrap();
    let version = format!("version {}}}", env!("CARGO_PKG_VERSION"));
    for part in [
        "# &lt;mine&gt;\nrepetitions = 4",
        "1 thread,",
        "2 threads,",
        std::env::consts::ARCH,
        "Drwal, Maciej",
        &version,
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(page.contains(plan["code"].as_str().unwrap()));
    sandbox.ok("run g.toml --jobs 3 --out r");
    assert_eq!(sandbox.read("r/report.html"), page);
}
