//! No finished result is lost, and exit statuses are true.

use crate::sandbox::{Output, Sandbox, wait_until};

const SMALL: &str =
    "repetitions = 2\nmethods = \"paper\"\n[[grid]]\nk = [5, 10]\nmin = 10\nmax = 500\ndelta = 30\n";
/// Two quick runs, and two that never end.
#[cfg(unix)]
const ENDLESS: &str = "repetitions = 2\n[[grid]]\nfamily = \"correlated\"\nk = [3, 150]\nspread = \"1%\"";

impl Sandbox {
    /// The files that a folder holds for people and programs.
    fn tables(&self, folder: &str) -> std::collections::BTreeMap<String, String> {
        let names = std::fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let tables = names.filter(|name| name.contains('.') && name != "journal.log" && name != ".lock");
        tables.map(|name| (name.clone(), self.read(&format!("{folder}/{name}")))).collect()
    }

    #[cfg(unix)]
    fn shell(&self, line: &str) -> Output {
        let script = format!("rp() {{ '{}' \"$@\"; }}; {line}", crate::sandbox::BINARY);
        std::process::Command::new("sh")
            .current_dir(self.path(""))
            .args(["-c", &script])
            .output()
            .unwrap()
            .into()
    }
}

#[test]
fn tables_with_runs_that_the_new_ones_lack_are_set_aside() {
    let sandbox = Sandbox::new();
    sandbox.write("e.toml", SMALL).ok("run e.toml --out r");
    let others = [
        format!("seed = 2\n{SMALL}"),
        format!("seed = 2\ntime_limit = 9\n{SMALL}"),
        format!("seed = 2\ntime_limit = 9\n{}", SMALL.replace(", 10", "")),
    ];
    for (other, number) in others.iter().zip(1..) {
        let before = sandbox.tables("r");
        assert!(
            sandbox
                .write("e.toml", other)
                .expect(0, "run e.toml --out r")
                .err
                .contains(&format!("moved to r/earlier-{number}"))
        );
        assert_eq!(sandbox.tables(&format!("r/earlier-{number}")), before);
    }
    sandbox.ok("report r/earlier-1");
    // Neither the same runs again nor more of them lose anything.
    sandbox.ok("run e.toml --out r --fresh");
    sandbox.write("e.toml", &others[1]).ok("run e.toml --out r");
    assert!(!sandbox.path("r/earlier-4").exists());
}

#[cfg(unix)]
#[test]
fn an_unfinished_run_leaves_complete_tables_alone_and_says_that_its_own_are_partial() {
    for signal in ["INT", "TERM", "KILL"] {
        let sandbox = Sandbox::new();
        sandbox.write("e.toml", SMALL).ok("run e.toml --out r");
        let before = sandbox.tables("r");
        let mut child = sandbox.write("e.toml", ENDLESS).spawn("run e.toml --out r --jobs 1");
        wait_until(|| sandbox.journalled("r") == 6);
        // As when Ctrl-C has also ended a `tee`.
        drop(child.stdout.take());
        crate::sandbox::send(signal, &child);
        let output = Output::from(child.wait_with_output().unwrap());
        assert_eq!(sandbox.tables("r"), before);
        if signal != "KILL" {
            assert!(output.status == 1 && output.err.contains("results are in r/partial"), "{}", output.err);
            for (name, content) in sandbox.tables("r/partial") {
                assert!(name == "plan.json" || content.contains("partial"), "{name}");
            }
        }
        sandbox.ok("report r");
        assert_eq!(sandbox.tables("r"), before);
    }
}

#[test]
fn a_partial_report_goes_beside_a_complete_one_until_it_is_superseded() {
    let sandbox = Sandbox::new();
    for line in ["run e.toml --out r", "run e.toml --shard 1/2 --out s1", "run e.toml --shard 2/2 --out s2"] {
        sandbox.write("e.toml", SMALL).ok(line);
    }
    let before = sandbox.tables("r");
    assert!(before.values().all(|content| !content.contains("partial")));
    assert!(sandbox.ok("report s1 --partial --out r").contains("partial: 2 of 4 runs are missing"));
    assert_eq!(sandbox.tables("r"), before);
    assert_eq!(sandbox.rows("r/partial/published.csv")[0]["partial"], "2 of 4 runs are missing");
    sandbox.ok("report s1 s2 --out r");
    assert!(!sandbox.path("r/partial").exists());
}

#[test]
fn a_file_of_anyone_elses_is_never_overwritten_or_deleted() {
    for name in [
        "runs.csv",
        "summary.csv",
        "plan.json",
        "journal.log",
        "report.html",
        "table.md",
        "table.tex",
        "revenue.svg",
        "frontier.svg",
        ".lock",
    ] {
        let sandbox = Sandbox::new();
        let output =
            sandbox.write("e.toml", SMALL).write(name, "mine\n").pipe("run e.toml --out . --fresh", "");
        assert_eq!(sandbox.read(name), "mine\n");
        assert_eq!(
            output.status,
            if name.ends_with("svg") || name == ".lock" { 0 } else { 2 },
            "{name}: {}",
            output.err
        );
    }
    let sandbox = Sandbox::new();
    sandbox.write("e.toml", SMALL).ok("run e.toml --out r");
    let edited = sandbox.read("r/table.tex") + "% my caption";
    assert!(
        sandbox.write("r/table.tex", &edited).expect(0, "report r").err.contains("table.tex was changed")
    );
    assert_eq!(sandbox.read("r/earlier-1/table.tex"), edited);
}

#[test]
fn a_figure_for_latex_is_kept_if_it_was_edited_or_is_not_ours() {
    let sandbox = Sandbox::new();
    sandbox.write("e.toml", SMALL).ok("run e.toml --out r");
    let edited = sandbox.read("r/figures/regret.tex").replace("Max regret", "Loss");
    sandbox
        .write("r/figures/regret.tex", &edited)
        .write("r/figures/sold.tex", "mine")
        .ok("run e.toml --out r");
    assert_eq!(
        [sandbox.read("r/earlier-1/figures/regret.tex"), sandbox.read("r/figures/sold.tex")],
        [edited, "mine".into()]
    );
    sandbox.write("figures", "mine").ok("run e.toml --out .");
    assert_eq!(sandbox.read("figures"), "mine");
}

#[test]
fn a_finished_folder_reports_whole_whatever_code_its_plan_names() {
    let sandbox = Sandbox::new();
    sandbox.write("e.toml", SMALL).ok("run e.toml --out r");
    let runs = sandbox.read("r/runs.csv");
    sandbox.write("r/plan.json", sandbox.read("r/plan.json").replace("\"code\":\"", "\"code\":\"0"));
    for line in ["report r", "report r --partial"] {
        sandbox.ok(line);
        assert_eq!(sandbox.read("r/runs.csv"), runs);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure_and_a_closed_pipe_is_none() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,x\nA,5-6\n").write("e.toml", SMALL);
    for line in [
        "rp solve m.csv >/dev/full",
        "rp solve m.csv --worst-case /dev/full",
        "rp run e.toml >/dev/full",
        "rp read m.csv --out /dev/full",
    ] {
        let output = sandbox.shell(line);
        assert!(output.status == 1 && output.err.contains("cannot write"), "{line}: {}", output.err);
    }
    assert_eq!(
        sandbox.shell("(rp generate --k 300 --min 1 --max 9 --delta 1; echo $? >&2) | head -1").err,
        "0\n"
    );
}

/// A stand-in for `sbatch` runs each job at once, and logs its options.
#[cfg(unix)]
#[test]
fn the_slurm_script_joins_its_shards_where_it_is_told_or_where_the_binary_would() {
    let sandbox = Sandbox::new();
    sandbox.copy("../../scripts/slurm-array.sh").write("my.grid.cfg", SMALL).write(
        "sbatch",
        "#!/bin/sh\necho \"$@\" >>calls\ncat >job\nfor task in 1 2; do SLURM_ARRAY_TASK_ID=$task sh job >&2 || exit; done\necho 7\n",
    );
    for (flags, folder) in [("", "results/my.grid"), ("--out 'a b'", "a b")] {
        let output = sandbox.shell(&format!(
            "rm -f calls; chmod +x sbatch; PATH=$PWD:$PATH ROBUST_PRICING='{}' bash slurm-array.sh my.grid.cfg 2 {flags} --array=1-2%1 -c 4 -p big",
            crate::sandbox::BINARY
        ));
        assert_eq!(
            (output.status, sandbox.rows(&format!("{folder}/runs.csv")).len()),
            (0, 4),
            "{}",
            output.err
        );
        let calls = sandbox.read("calls");
        let (array, report) = calls.trim().split_once('\n').unwrap();
        assert!(
            array.ends_with("--array=1-2%1 -c 4 -p big")
                && report.ends_with(".log -p big")
                && !report.contains("--array"),
            "{calls}"
        );
    }

    let own = "'own'\n[method.own]\ncommand = ['echo', '{\"sales\": []}']";
    sandbox.write("own.toml", SMALL.replace("\"paper\"", own)).shell("rm calls");
    let submit = |flag: &str| {
        let binary = crate::sandbox::BINARY;
        sandbox.shell(&format!(
            "PATH=$PWD:$PATH ROBUST_PRICING='{binary}' bash slurm-array.sh own.toml 2 {flag}"
        ))
    };
    let refused = submit("");
    assert!(
        refused.status == 2 && refused.err.contains("--allow-commands") && !sandbox.path("calls").exists()
    );
    assert_eq!((submit("--allow-commands").status, sandbox.rows("results/own/runs.csv").len()), (0, 4));
    assert!(!sandbox.read("calls").contains("--allow"));
}

/// Stand-ins for the build tools say how they were called.
#[cfg(unix)]
#[test]
fn highs_is_built_only_for_an_experiment_that_names_it_or_a_binary_that_has_it() {
    let sandbox = Sandbox::new();
    sandbox
        .copy("../../scripts/build-for.sh")
        .copy("../../experiments/table1.toml")
        .copy("../../experiments/table1-milp.toml");
    sandbox.shell("mkdir scripts; mv build-for.sh scripts; for tool in cargo make; do printf '#!/bin/sh\necho $0 \"$@\"\n' >$tool; chmod +x $tool; done");
    let has_highs = |experiment: &str, binary: &str| {
        let called = sandbox
            .shell(&format!("MAKE= PATH=$PWD:$PATH bash scripts/build-for.sh {experiment}.toml '{binary}'"))
            .out;
        assert_ne!(called.contains("make"), called.contains("--no-default-features"), "{called}");
        called.contains("make")
    };
    assert!(!has_highs("table1", "none") && has_highs("table1-milp", "none"));
    assert_eq!(has_highs("table1", crate::sandbox::BINARY), cfg!(feature = "highs"));
}

/// Stand-ins for the tools keep the script from installing anything.
#[cfg(target_os = "linux")]
#[test]
fn the_setup_script_finds_libclang_where_clang_sys_does() {
    let sandbox = Sandbox::new();
    sandbox.copy("../../scripts/setup.sh").shell(
        "mkdir -p bin llvm/lib64 root/usr/lib64/llvm17/lib cpp/usr/lib; touch llvm/lib64/libclang.so.17 root/usr/lib64/llvm17/lib/libclang-17.so cpp/usr/lib/libclang-cpp.so.17
         for tool in cargo cmake c++ apt-get sudo llvm-config; do printf '#!/bin/sh\nexit 1\n' >bin/$tool; done
         printf '#!/bin/sh\necho %s/llvm\n' \"$PWD\" >bin/config; chmod +x bin/*",
    );
    for (setting, status) in [
        ("", 1),
        ("SYSTEM_ROOT=$PWD/cpp", 1),
        ("SYSTEM_ROOT=$PWD/root", 0),
        ("LIBCLANG_PATH=$PWD/llvm/lib64/libclang.so.17", 0),
        ("LD_LIBRARY_PATH=/none:$PWD/llvm/lib64", 0),
        ("LIBRARY_PATH=$PWD/llvm/lib64", 0),
        ("LLVM_CONFIG_PATH=$PWD/bin/config", 0),
    ] {
        let line = format!("env -i PATH=$PWD/bin:/usr/bin:/bin SYSTEM_ROOT=/none {setting} bash setup.sh");
        assert_eq!(sandbox.shell(&line).status, status, "{setting}");
    }
}

#[test]
fn no_file_silently_gets_another_format_than_its_name_says() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "buyer,x\nA,5..6\n");
    for line in
        ["solve m.csv --out", "solve m.csv --worst-case", "read m.csv --out", "compare m.csv --report"]
    {
        sandbox.assert_refused(&format!("{line} m.lp"), "end the name in .");
        assert!(!sandbox.path("m.lp").exists());
        assert!(sandbox.expect(0, &format!("{line} m.dat")).err.contains("m.dat is written as"));
    }
    assert!(!sandbox.expect(0, "solve m.csv --format json --out m.dat").err.contains("written as"));
    sandbox.ok("verify m.csv m.dat");
}
