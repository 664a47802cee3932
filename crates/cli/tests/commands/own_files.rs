//! Experiments on the user's own market files.

use crate::sandbox::Sandbox;

const MARKET: &str = "buyer,item,low,high\nA,y,6,6\nB,x,7,7\nB,y,6,9\n";

fn column(sandbox: &Sandbox, file: &str, name: &str) -> Vec<String> {
    sandbox.rows(file).iter().map(|row| row[name].clone()).collect()
}

#[test]
fn the_files_of_a_pattern_are_the_repetitions_of_one_cell() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m1.csv", MARKET)
        .write("m2.csv", "buyer,x\nA,5\n")
        .write("g.toml", "[[grid]]\nfile = \"m*.csv\"\n");
    sandbox.ok("run ./g.toml --out r");
    assert_eq!(column(&sandbox, "r/summary.csv", "revenue"), ["7.5"]);
    assert_eq!(sandbox.rows("r/runs.csv")[1]["market_file"], "m2.csv");
    assert!(sandbox.ok("generate --runs r/runs.csv --row 2").contains("A,x,5"));
    sandbox.write("m2.csv", "buyer,x\nA,6\n");
    assert!(sandbox.expect(0, "run ./g.toml --out r").err.contains("1 runs computed, 1 reused"));
    sandbox
        .write("g.toml", "[[grid]]\nfile = \"none*.csv\"\n")
        .assert_refused("run g.toml", "no file matches");
}

#[test]
fn a_pattern_reaches_into_folders_and_passes_over_hidden_files() {
    let sandbox = Sandbox::new();
    for folder in ["d/a/deep", "d/b", "d/.hidden"] {
        std::fs::create_dir_all(sandbox.path(folder)).unwrap();
        sandbox.write(&format!("{folder}/m.csv"), MARKET).write(&format!("{folder}/.m.csv"), MARKET);
    }
    for (pattern, expected) in
        [("./d/**/*.csv", &["d/a/deep/m.csv", "d/b/m.csv"][..]), ("d/../d/[ab]/m.csv", &["d/../d/b/m.csv"])]
    {
        sandbox.write("g.toml", format!("[[grid]]\nfile = '{pattern}'")).ok("run g.toml --out r");
        assert_eq!(column(&sandbox, "r/runs.csv", "market_file"), expected);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf8_are_no_obstacle() {
    use std::os::unix::ffi::OsStrExt;
    let (sandbox, name) = (Sandbox::new(), std::ffi::OsStr::from_bytes);
    let folder = sandbox.path("").join(name(b"donn\xe9es"));
    std::fs::create_dir(&folder).unwrap();
    let grid = "methods = ['m']\n[method.m]\ncommand = ['cat', 'answer']\n[[grid]]\nfile = '*.csv'";
    for (file, content) in [
        (&b"a.csv"[..], MARKET),
        (b"caf\xe9.csv", MARKET),
        (b"\xff.txt", ""),
        (b"g.toml", grid),
        (b"answer", r#"{"sales": []}"#),
    ] {
        std::fs::write(folder.join(name(file)), content).unwrap();
    }
    let mut run = assert_cmd::Command::new(crate::sandbox::BINARY);
    run.arg("run")
        .arg(folder.join("g.toml"))
        .args(["--allow-commands", "--out"])
        .arg(sandbox.path("r"))
        .assert()
        .success();
    assert_eq!(column(&sandbox, "r/runs.csv", "market_file"), ["a.csv", "caf\u{fffd}.csv"]);
}

/// Markets of 3 x 3, 8 x 5 and 4 x 12.
fn with_three_sizes() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, buyers, items) in [("a", 3, 3), ("b", 8, 5), ("c", 4, 12)] {
        sandbox.ok(&format!(
            "generate --buyers {buyers} --items {items} --min 10 --max 99 --delta 5 --out {name}.csv"
        ));
    }
    sandbox
}

/// The first cell of each row of the table.
fn labels(sandbox: &Sandbox) -> Vec<String> {
    let table = sandbox.read("r/table.md");
    table
        .lines()
        .filter_map(|line| line.split(' ').nth(1).filter(|_| line.starts_with('|')))
        .skip(2)
        .map(String::from)
        .collect()
}

#[test]
fn files_of_different_sizes_stand_against_their_size() {
    for (files, expected) in
        [("'*.csv'", &["3", "8", "12", "all"][..]), ("['a.csv', 'b.csv', 'c.csv']", &["3", "8", "12"])]
    {
        let sandbox = with_three_sizes();
        sandbox.write("g.toml", format!("[[grid]]\nfile = {files}")).ok("run g.toml --out r");
        std::fs::remove_file(sandbox.path("r/journal.log")).unwrap();
        for _ in ["as run", "as reported"] {
            let sizes = ["k", "buyers", "items"].map(|name| column(&sandbox, "r/runs.csv", name));
            assert_eq!(sizes, [["3", "8", "12"], ["3", "8", "4"], ["3", "5", "12"]]);
            assert_eq!(labels(&sandbox), expected);
            let (page, plot) = (sandbox.read("r/report.html"), sandbox.read("r/regret.svg"));
            assert!(page.contains("3 market files") && !page.contains("repetitions"));
            assert!(plot.contains(">\n12\n<") && !plot.contains(">\n-1\n<"), "{plot}");
            assert!(!sandbox.expect(0, "report r").err.contains("moved"));
        }
        assert_eq!(sandbox.ok("generate --runs r/runs.csv --row 2"), sandbox.read("b.csv"));
    }
}

#[test]
fn a_size_that_is_named_as_the_axis_divides_the_summary_too() {
    let sandbox = with_three_sizes();
    let notes = |text: &str| sandbox.write("g.toml", text).expect(0, "run g.toml --out r").err;
    assert!(
        notes("[[grid]]\nfile = '*.csv'")
            .contains("share a row of summary.csv; for a row for each size, set `axis`")
    );
    assert!(sandbox.rows("r/summary.csv").len() == 1 && sandbox.read("r/report.html").contains("set `axis`"));
    assert!(!notes("axis = 'buyers'\n[[grid]]\nfile = '*.csv'").contains("`axis`"));
    assert_eq!(column(&sandbox, "r/summary.csv", "buyers"), ["3", "4", "8"]);
    sandbox.write("g.toml", "[[grid]]\nfile = '*.csv'\nenvy = [0, 2]").ok("run g.toml --out r");
    assert_eq!(labels(&sandbox), ["0", "2"]);
}
