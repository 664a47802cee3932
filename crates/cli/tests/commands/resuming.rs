use crate::sandbox::{Sandbox, wait_until};

fn experiment(settings: &str, k: &str) -> String {
    format!(
        "{settings}\nmethods = [\"paper\", \"exact\"]\n[[grid]]\nk = {k}\nmin = 10\nmax = 500\ndelta = 30\n"
    )
}

impl Sandbox {
    fn assert_counts(&self, line: &str, computed: usize, reused: usize) {
        let notes = self.expect(0, line).err;
        assert!(notes.contains(&format!(" {computed} runs computed, {reused} reused")), "{line}: {notes}");
    }
}

#[test]
fn threads_shards_and_a_killed_run_all_give_the_same_values() {
    let sandbox = Sandbox::new();
    sandbox.write("e.toml", experiment("repetitions = 30", "[5, 15, 25]"));
    sandbox.ok("run e.toml --jobs 1 --out one");
    sandbox.ok("run e.toml --jobs 2 --out two");
    (1..=3).for_each(|shard| drop(sandbox.ok(&format!("run e.toml --shard {shard}/3 --out s{shard}"))));
    sandbox.ok("report s3 s1 s2 --out joined");
    sandbox.assert_counts("run e.toml --out joined", 0, 180);

    let mut child = sandbox.spawn("run e.toml --jobs 1 --out killed");
    wait_until(|| sandbox.journalled("killed") > 20);
    child.kill().unwrap();
    child.wait().unwrap();
    // As if it had died in the middle of a write.
    let (journal, kept) = (sandbox.read("killed/journal.log"), sandbox.journalled("killed") - 1);
    sandbox.write("killed/journal.log", &journal[..journal.trim_end().rfind('\n').unwrap() + 5]);
    sandbox.assert_counts("run e.toml --out killed", 180 - kept, kept);
    sandbox.assert_counts("run e.toml --out killed", 0, 180);

    for (folder, file) in ["two", "joined", "killed"]
        .into_iter()
        .flat_map(|folder| [(folder, "runs.csv"), (folder, "summary.csv")])
    {
        assert_eq!(
            sandbox.rows(&format!("{folder}/{file}")),
            sandbox.rows(&format!("one/{file}")),
            "{folder}"
        );
    }
}

#[test]
fn only_what_is_new_or_changed_is_computed() {
    let sandbox = Sandbox::new();
    let steps = [
        ("repetitions = 2", "4", 4, 0),
        ("repetitions = 3", "[3, 4]", 8, 4),
        ("repetitions = 3\nseed = 2", "4", 6, 0),
        ("repetitions = 3\ntime_limit = 9", "4", 6, 0),
        ("repetitions = 3", "4\nwelfare_weight = [0, 0.5]", 6, 6),
        ("repetitions = 1", "3", 0, 2),
    ];
    for (settings, k, computed, reused) in steps {
        sandbox.write("e.toml", experiment(settings, k)).assert_counts("run e.toml", computed, reused);
        assert_eq!(sandbox.rows("results/e/runs.csv").len(), computed + reused);
    }
    sandbox.assert_counts("run e.toml --fresh", 2, 0);

    // Tables without a journal, as in a fresh clone, can be reported on but are never reused.
    let summary = sandbox.read("results/e/summary.csv");
    std::fs::remove_file(sandbox.path("results/e/journal.log")).unwrap();
    sandbox.ok("report results/e");
    assert_eq!(sandbox.read("results/e/summary.csv"), summary);
    sandbox.assert_counts("run e.toml", 2, 0);

    sandbox.write("e.toml", "[[grid]]\nfile = \"m.csv\"");
    for (value, computed) in [("5", 1), ("5.0", 0), ("6", 1)] {
        sandbox.write("m.csv", format!("buyer,x\nA,{value}\n")).assert_counts(
            "run e.toml",
            computed,
            1 - computed,
        );
    }
}

#[test]
fn missing_and_foreign_shards_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("e.toml", experiment("", "4")).write("other.toml", experiment("seed = 2", "4"));
    for line in [
        "run e.toml --shard 1/3 --out s1",
        "run e.toml --shard 3/3 --out s3",
        "run other.toml --shard 2/3 --out odd",
        "run e.toml --shard 2/3 --out old",
    ] {
        sandbox.ok(line);
    }
    sandbox.assert_refused("report s1 s3", "shard 2/3 is missing");
    sandbox.assert_refused("report odd s1 s3", "odd is foreign: its seed differs");
    sandbox.assert_refused("run e.toml --shard 0/3", "from 1");
    assert!(sandbox.expect(0, "report s1 s3 --partial").err.contains("shard 2/3 is missing"));
    assert!(sandbox.read("results/e/report.html").contains("partial"));

    sandbox.write("old/plan.json", sandbox.read("old/plan.json").replace("\"code\":\"", "\"code\":\"0"));
    sandbox.assert_refused("report s1 old s3", "old is foreign: its solver code differs");
    // The journal's records belong to the code that wrote them, not to the code now named.
    std::fs::remove_file(sandbox.path("old/runs.csv")).unwrap();
    sandbox.assert_refused("report old", "old is unfinished");
}

#[cfg(unix)]
#[test]
fn a_folder_in_use_is_refused_and_ctrl_c_keeps_only_finished_runs() {
    let sandbox = Sandbox::new();
    sandbox
        .write("e.toml", "repetitions = 2\n[[grid]]\nfamily = \"correlated\"\nk = [3, 150]\nspread = \"1%\"");
    let child = sandbox.spawn("run e.toml --jobs 1");
    wait_until(|| sandbox.journalled("results/e") == 2);
    let second = sandbox.pipe("run e.toml --fresh", "");
    crate::sandbox::send("INT", &child);
    let first = crate::sandbox::Output::from(child.wait_with_output().unwrap());
    assert!(second.status == 2 && second.err.contains("another process"));
    assert!(first.status == 1 && first.err.contains("2 runs are missing"));
    assert_eq!((sandbox.journalled("results/e"), sandbox.rows("results/e/runs.csv").len()), (2, 2));
}
