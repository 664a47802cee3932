//! What the binary says of itself.

use crate::sandbox::Sandbox;

const COMMANDS: [&str; 11] = [
    "",
    "compare",
    "solve",
    "verify",
    "export",
    "mechanism",
    "evaluate",
    "read",
    "generate",
    "run",
    "report",
];

#[test]
fn the_short_help_is_a_screenful_and_the_long_one_has_all_of_it() {
    let sandbox = Sandbox::new();
    for command in COMMANDS {
        let [short, long] = ["-h", "--help"].map(|flag| sandbox.ok(format!("{command} {flag}").trim()));
        assert!(short.lines().count() <= 24 && short.lines().all(|line| line.len() <= 100), "{short}");
        assert!(short.contains("--help") && long.contains("Example"), "{command}");
        for flag in short.split([' ', ',', '\'', '\n']).filter(|word| word.starts_with("--")) {
            assert!(long.contains(flag), "{command} {flag}");
        }
    }
    assert!(
        !sandbox.ok("solve -h").contains("--encoding") && sandbox.ok("solve --help").contains("--encoding")
    );
}

#[test]
fn the_binary_and_its_pages_show_the_version() {
    let (sandbox, version) = (Sandbox::new(), concat!("robust-pricing ", env!("CARGO_PKG_VERSION")));
    assert_eq!(sandbox.ok("--version").trim(), version);
    sandbox
        .write("g.toml", "repetitions = 1\n[[grid]]\nk = 2\nmin = 1\nmax = 9\ndelta = 1\n")
        .ok("run g.toml --out out");
    sandbox.write("m.csv", "buyer,x\nA,3..5\n").ok("compare m.csv --report page.html");
    assert!(sandbox.read("out/report.html").contains(version) && sandbox.read("page.html").contains(version));
}
