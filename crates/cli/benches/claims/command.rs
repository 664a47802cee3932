//! The sections that run the command beside that of the first release, in turns and on the same files.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use robust_pricing::write_market;
use robust_pricing_model::{Family, Instance};
use tempfile::NamedTempFile;

use crate::support::{Rows, correlated_at, gap_in_percent, peak_of, uniform};

const FIRST_RELEASE: &str = "c2297a9";
/// No number in the search was tuned on markets of this seed.
const SEED: u64 = 2026;
/// A short run is made this often, and the median counts.
const TURNS: usize = 21;
const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const PRESENT: &str = env!("CARGO_BIN_EXE_robust-pricing");

/// The first release's binary and the present one.
fn binaries() -> anyhow::Result<[PathBuf; 2]> {
    let script = Path::new(ROOT).join("scripts/build-baseline.sh");
    let built = Command::new(script).arg(FIRST_RELEASE).stderr(Stdio::inherit()).output()?;
    ensure!(built.status.success(), "the first release could not be built");
    Ok([String::from_utf8(built.stdout)?.trim().into(), PRESENT.into()])
}

fn file(family: Family, buyers: usize, items: usize, repetition: u64) -> anyhow::Result<NamedTempFile> {
    let (market, mut text) =
        (Instance { family, buyers, items, demand: 1, seed: SEED, repetition }.generate()?, Vec::new());
    write_market(&market, &mut text)?;
    saved(text)
}

fn saved(text: impl AsRef<[u8]>) -> anyhow::Result<NamedTempFile> {
    let file = NamedTempFile::new()?;
    std::fs::write(&file, text)?;
    Ok(file)
}

/// What one `solve` command did.
struct Run {
    /// The solver's own time, and that of the whole command.
    seconds: f64,
    whole: f64,
    is_proven: bool,
    bounds: [f64; 2],
    gap: f64,
    /// As last seen while it ran. Linux only.
    peak_megabytes: f64,
}

fn solve(binary: &Path, market: &NamedTempFile, limit: f64, threads: usize) -> anyhow::Result<Run> {
    let (answer, start) = (NamedTempFile::new()?, Instant::now());
    let mut child = Command::new(binary)
        .arg("solve")
        .arg(market.path())
        .args(["--format", "json", "--time-limit", &limit.to_string(), "--jobs", &threads.to_string()])
        .stdout(answer.reopen()?)
        .stderr(Stdio::null())
        .spawn()?;
    let mut peak_megabytes = 0.0;
    while child.try_wait()?.is_none() {
        peak_megabytes = peak_of(child.id()).unwrap_or(peak_megabytes);
        std::thread::sleep(Duration::from_millis(2));
    }
    let whole = start.elapsed().as_secs_f64();
    let answer: serde_json::Value =
        serde_json::from_slice(&std::fs::read(answer)?).context("`solve` failed")?;
    let number = |field: &str| answer[field].as_f64().with_context(|| format!("the answer lacks `{field}`"));
    let bounds = [number("regret_lower_bound")?, number("regret")?];
    Ok(Run {
        seconds: number("seconds")?,
        whole,
        is_proven: answer["status"] == "optimal",
        bounds,
        gap: gap_in_percent(bounds, number("revenue")?),
        peak_megabytes,
    })
}

/// The runs of the first release and the present ones, whose bounds must overlap.
fn solve_by_both(markets: &[NamedTempFile], limit: f64, threads: usize) -> anyhow::Result<[Vec<Run>; 2]> {
    let ([first, present], mut runs) = (binaries()?, [Vec::new(), Vec::new()]);
    for market in markets {
        let (then, now) = (solve(&first, market, limit, threads)?, solve(&present, market, limit, threads)?);
        ensure!(then.bounds[0] <= now.bounds[1] && now.bounds[0] <= then.bounds[1], "the releases disagree");
        runs[0].push(then);
        runs[1].push(now);
    }
    Ok(runs)
}

fn proven(runs: &[Run]) -> String {
    format!("{}/{}", runs.iter().filter(|run| run.is_proven).count(), runs.len())
}

fn total(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.seconds).sum()
}

fn ratio_row(name: &str, [then, now]: [f64; 2]) -> Vec<String> {
    vec![name.to_owned(), format!("{then:.3}"), format!("{now:.3}"), format!("{:.2}", then / now)]
}

/// The median time of each binary, when they take turns.
fn in_turns(seconds: impl Fn(&Path) -> anyhow::Result<f64>) -> anyhow::Result<[f64; 2]> {
    let (binaries, mut times) = (binaries()?, [Vec::new(), Vec::new()]);
    for _ in 0..TURNS {
        for (binary, times) in binaries.iter().zip(&mut times) {
            times.push(seconds(binary)?);
        }
    }
    Ok(times.map(|mut times| *times.select_nth_unstable_by(TURNS / 2, f64::total_cmp).1))
}

/// Eight markets of every second size from 16 to 30, on one thread. A run that is stopped at 60 s counts as that.
pub fn correlated() -> anyhow::Result<Rows> {
    let mut markets = Vec::new();
    for k in (16..=30).step_by(2) {
        for repetition in 1..=8 {
            markets.push(file(correlated_at("2%")?, k, k, repetition)?);
        }
    }
    let runs = solve_by_both(&markets, 60.0, 1)?;
    let seconds = ratio_row("seconds in all", [total(&runs[0]), total(&runs[1])]);
    Ok(vec![seconds, vec!["proven".to_owned(), proven(&runs[0]), proven(&runs[1]), String::new()]])
}

/// Two markets of each of nine kinds, for 10 s on two threads.
pub fn hard() -> anyhow::Result<Rows> {
    let mut rows = Rows::new();
    for (name, family, buyers, items) in [
        ("narrow", uniform(500, 5), 30, 30),
        ("narrow", uniform(500, 5), 50, 50),
        ("known", uniform(500, 0), 100, 100),
        ("large", uniform(5000, 100), 100, 100),
        ("large", uniform(10_000, 100), 200, 200),
        ("wide", uniform(500, 30), 20, 60),
        ("correlated", correlated_at("2%")?, 20, 20),
        ("correlated", correlated_at("2%")?, 30, 30),
        ("correlated", correlated_at("5%")?, 50, 50),
    ] {
        let runs =
            solve_by_both(&[file(family, buyers, items, 1)?, file(family, buyers, items, 2)?], 10.0, 2)?;
        let mut row = vec![format!("{name}, {buyers} x {items}")];
        row.extend(runs.iter().flat_map(|runs| [proven(runs), format!("{:.2}", total(runs))]));
        rows.push(row);
    }
    Ok(rows)
}

/// Correlated known values at K = 50, for 60 s on two threads. The first release is not run.
pub fn known() -> anyhow::Result<Rows> {
    let row = |repetition: u64| {
        let run = solve(Path::new(PRESENT), &file(correlated_at("0%")?, 50, 50, repetition)?, 60.0, 2)?;
        Ok(vec![repetition.to_string(), format!("{:.1}", run.seconds), format!("{:.2}%", run.gap)])
    };
    (1..=6).map(row).collect()
}

/// The mean and the greatest gap of three markets after 5 s on two threads.
pub fn gaps() -> anyhow::Result<Rows> {
    let scenarios = Family::Scenarios { min: 10, max: 500, spread: "2%".parse()?, scenarios: 10 };
    let mut rows = Rows::new();
    for (name, family, k) in [
        ("correlated, known", correlated_at("0%")?, 100),
        ("correlated, 2%", correlated_at("2%")?, 100),
        ("10 scenarios within 2%", scenarios, 200),
    ] {
        let markets =
            (1..=3).map(|repetition| file(family, k, k, repetition)).collect::<anyhow::Result<Vec<_>>>()?;
        let mut row = vec![format!("{name}, K = {k}")];
        for runs in solve_by_both(&markets, 5.0, 2)? {
            let gaps = || runs.iter().map(|run| run.gap);
            row.extend(
                [gaps().sum::<f64>() / runs.len() as f64, gaps().fold(0.0, f64::max)]
                    .map(|gap| format!("{gap:.1}%")),
            );
        }
        rows.push(row);
    }
    Ok(rows)
}

/// The whole command, report included.
pub fn table1() -> anyhow::Result<Rows> {
    let experiment = std::fs::read_to_string(Path::new(ROOT).join("experiments/table1.toml"))?;
    ensure!(experiment.contains("\nseed = 1\n"), "Table 1 has another seed");
    let row = |seed: u64| {
        let file = saved(experiment.replace("\nseed = 1\n", &format!("\nseed = {seed}\n")))?;
        let seconds = in_turns(|binary| {
            let (folder, start) = (tempfile::tempdir()?, Instant::now());
            let output =
                Command::new(binary).arg("run").arg(file.path()).arg("--out").arg(folder.path()).output()?;
            ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            Ok(start.elapsed().as_secs_f64())
        })?;
        Ok(ratio_row(&format!("seed {seed}"), seconds))
    };
    [1, SEED].into_iter().map(row).collect()
}

/// 5,000 x 5,000 with 8 values for each buyer, under a limit of 1 s.
pub fn sparse() -> anyhow::Result<Rows> {
    let market = file(Family::Sparse { min: 10, max: 500, delta: 30, wanted: 8 }, 5000, 5000, 1)?;
    let runs = solve_by_both(&[market], 1.0, 2)?;
    let [then, now] = [&runs[0][0], &runs[1][0]];
    Ok(vec![
        ratio_row("seconds", [then.whole, now.whole]),
        ratio_row("peak MB", [then.peak_megabytes, now.peak_megabytes]),
    ])
}

/// The time that `solve` spends outside the solver on a 1,000 x 1,000 market, nearly all of it in reading.
pub fn reading() -> anyhow::Result<Rows> {
    const SIDE: usize = 1000;
    let list = file(uniform(500, 30), SIDE, SIDE, 1)?;
    let family = Family::Uniform { min: 1000, max: 50_000, delta: 0 };
    let market =
        Instance { family, buyers: SIDE, items: SIDE, demand: 1, seed: SEED, repetition: 1 }.generate()?;
    let mut matrix = format!("buyer,{}", market.item_names().join(","));
    for (buyer, name) in market.buyers().iter() {
        write!(matrix, "\n{name}")?;
        for (item, _) in market.items().iter() {
            let cents = market.valuations().low[(buyer, item)].0;
            write!(matrix, ",{}.{:02}", cents / 100, cents % 100)?;
        }
    }
    let row = |(name, file): (&str, NamedTempFile)| {
        let seconds = in_turns(|binary| solve(binary, &file, 0.0, 1).map(|run| run.whole - run.seconds))?;
        Ok(ratio_row(name, seconds))
    };
    [("list of ranges", list), ("matrix with cents", saved(matrix)?)].into_iter().map(row).collect()
}
