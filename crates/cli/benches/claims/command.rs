//! The sections that time the whole command. Where a peer can take the same files, the two run in turns.

use std::fmt::Write as _;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use robust_pricing::write_market;
use robust_pricing_model::{Family, Instance};
use tempfile::NamedTempFile;

use crate::support::{Rows, correlated_at, gap_in_percent, peak_of, uniform};

/// No number in the envy-free search was tuned on markets of this seed.
const SEED: u64 = 2026;
/// A short run is made this often, and the median counts.
const TURNS: usize = 21;
pub const BINARY: &str = env!("CARGO_BIN_EXE_robust-pricing");
/// Our engine, and the stronger of the two models on HiGHS.
const ENGINES: [&str; 2] = ["search", "milp-tight"];

pub fn file(family: Family, buyers: usize, items: usize, repetition: u64) -> anyhow::Result<NamedTempFile> {
    let (market, mut text) =
        (Instance { family, buyers, items, demand: 1, seed: SEED, repetition }.generate()?, Vec::new());
    write_market(&market, &mut text)?;
    saved(text)
}

pub fn saved(text: impl AsRef<[u8]>) -> anyhow::Result<NamedTempFile> {
    let file = NamedTempFile::new()?;
    std::fs::write(&file, text)?;
    Ok(file)
}

/// What one `solve` command did.
pub struct Run {
    /// The solver's own time, and that of the whole command.
    pub seconds: f64,
    whole: f64,
    pub is_proven: bool,
    pub cuts: f64,
    bounds: [f64; 2],
    revenue: f64,
    /// As last seen while it ran. Linux only.
    pub peak_megabytes: f64,
}

impl Run {
    pub fn gap(&self, is_known: bool) -> f64 {
        gap_in_percent(self.bounds, self.revenue, is_known)
    }
}

/// What a command has printed, its seconds, and its peak memory as last seen while it ran.
pub fn measured(command: &mut Command) -> anyhow::Result<(Vec<u8>, f64, f64)> {
    let (answer, start) = (NamedTempFile::new()?, Instant::now());
    let mut child = command.stdout(answer.reopen()?).stderr(Stdio::null()).spawn()?;
    let mut peak_megabytes = 0.0;
    while child.try_wait()?.is_none() {
        peak_megabytes = peak_of(child.id()).unwrap_or(peak_megabytes);
        std::thread::sleep(Duration::from_micros(300));
    }
    let seconds = start.elapsed().as_secs_f64();
    ensure!(child.wait()?.success(), "{command:?} failed");
    Ok((std::fs::read(answer)?, seconds, peak_megabytes))
}

pub fn solve(engine: &str, market: &NamedTempFile, limit: f64, threads: usize) -> anyhow::Result<Run> {
    let (answer, whole, peak_megabytes) =
        measured(Command::new(BINARY).args(["solve", "--engine", engine]).arg(market.path()).args([
            "--format",
            "json",
            "--time-limit",
            &limit.to_string(),
            "--jobs",
            &threads.to_string(),
        ]))?;
    let answer: serde_json::Value = serde_json::from_slice(&answer)?;
    let number = |field: &str| answer[field].as_f64().with_context(|| format!("the answer lacks `{field}`"));
    let bounds = [number("regret_lower_bound")?, number("regret")?];
    Ok(Run {
        seconds: number("seconds")?,
        whole,
        is_proven: answer["status"] == "optimal",
        bounds,
        cuts: number("cuts")?,
        revenue: number("revenue")?,
        peak_megabytes,
    })
}

/// The runs of each engine, whose bounds must overlap.
fn solve_by_both(markets: &[NamedTempFile], limit: f64, threads: usize) -> anyhow::Result<[Vec<Run>; 2]> {
    let mut runs = [Vec::new(), Vec::new()];
    for market in markets {
        let (ours, peer) =
            (solve(ENGINES[0], market, limit, threads)?, solve(ENGINES[1], market, limit, threads)?);
        ensure!(ours.bounds[0] <= peer.bounds[1] && peer.bounds[0] <= ours.bounds[1], "the engines disagree");
        runs[0].push(ours);
        runs[1].push(peer);
    }
    Ok(runs)
}

fn proven(runs: &[Run]) -> String {
    format!("{}/{}", runs.iter().filter(|run| run.is_proven).count(), runs.len())
}

fn total(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.seconds).sum()
}

fn mean_gap(runs: &[Run], is_known: bool) -> String {
    format!("{:.1}%", runs.iter().map(|run| run.gap(is_known)).sum::<f64>() / runs.len() as f64)
}

fn median_of(seconds: impl Fn() -> anyhow::Result<f64>) -> anyhow::Result<String> {
    let mut times = (0..TURNS).map(|_| seconds()).collect::<anyhow::Result<Vec<_>>>()?;
    Ok(format!("{:.2}", times.select_nth_unstable_by(TURNS / 2, f64::total_cmp).1))
}

/// Eight markets of every second size from 16 to 30, on one thread. HiGHS gets only the first of each size, for 10 s.
pub fn correlated() -> anyhow::Result<Rows> {
    let markets = |repetition: u64| -> anyhow::Result<Vec<NamedTempFile>> {
        (16..=30).step_by(2).map(|k| file(correlated_at("2%")?, k, k, repetition)).collect()
    };
    let mut all = Vec::new();
    for repetition in 1..=8 {
        for market in markets(repetition)? {
            all.push(solve(ENGINES[0], &market, 60.0, 1)?);
        }
    }
    let [ours, peer] = solve_by_both(&markets(1)?, 10.0, 1)?;
    let row = |(name, runs): (&str, Vec<Run>)| {
        vec![name.to_owned(), proven(&runs), format!("{:.1}", total(&runs)), mean_gap(&runs, false)]
    };
    Ok([("search, all", all), ("search, first", ours), ("milp-tight, first", peer)].map(row).into())
}

/// Correlated known values at K = 50, for 60 s on two threads.
pub fn known() -> anyhow::Result<Rows> {
    let row = |repetition: u64| {
        let run = solve(ENGINES[0], &file(correlated_at("0%")?, 50, 50, repetition)?, 60.0, 2)?;
        Ok(vec![repetition.to_string(), format!("{:.1}", run.seconds), format!("{:.2}%", run.gap(true))])
    };
    (1..=6).map(row).collect()
}

/// The mean gap of three markets after 5 s on two threads.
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
        let (mut row, is_known) = (vec![format!("{name}, K = {k}")], family == correlated_at("0%")?);
        // The MILP of such a scenario set has 24 million nonzeros, and is not tried.
        if matches!(family, Family::Scenarios { .. }) {
            let runs = markets.iter().map(|market| solve(ENGINES[0], market, 5.0, 2));
            row.extend([mean_gap(&runs.collect::<anyhow::Result<Vec<_>>>()?, false), String::new()]);
        } else {
            row.extend(solve_by_both(&markets, 5.0, 2)?.map(|runs| mean_gap(&runs, is_known)));
        }
        rows.push(row);
    }
    Ok(rows)
}

/// 5,000 x 5,000 with 8 values for each buyer, under a limit of 1 s.
pub fn sparse() -> anyhow::Result<Rows> {
    let market = file(Family::Sparse { min: 10, max: 500, delta: 30.into(), wanted: 8 }, 5000, 5000, 1)?;
    let run = solve(ENGINES[0], &market, 1.0, 2)?;
    Ok(vec![vec![
        "5000 x 5000".to_owned(),
        format!("{:.2}", run.whole),
        format!("{:.0}", run.peak_megabytes),
    ]])
}

/// The time that `solve` spends outside the solver on a 1,000 x 1,000 market, nearly all of it in reading.
pub fn reading() -> anyhow::Result<Rows> {
    const SIDE: usize = 1000;
    let list = file(uniform(500, 30), SIDE, SIDE, 1)?;
    let family = Family::Uniform { min: 1000, max: 50_000, delta: 0.into() };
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
        let seconds = median_of(|| solve(ENGINES[0], &file, 0.0, 1).map(|run| run.whole - run.seconds))?;
        Ok(vec![name.to_owned(), seconds])
    };
    [("list of ranges", list), ("matrix with cents", saved(matrix)?)].into_iter().map(row).collect()
}

/// Each command on 40 segments of 1 to 9 buyers, with 50 copies of 3 items; and in turns, with a million times both.
pub fn counts() -> anyhow::Result<Rows> {
    let family = Family::Survey { bracket: 50 };
    let market =
        Instance { family, buyers: 40, items: 3, demand: 1, seed: SEED, repetition: 1 }.generate()?;
    let mut files = Vec::new();
    for factor in [1, 1_000_000] {
        let counts = Vec::from_iter((0..40).map(|row| (1 + row % 9) * factor));
        let mut text = Vec::new();
        write_market(
            &market.clone().with_counts(counts.into())?.with_supply((50 * factor).into()),
            &mut text,
        )?;
        let file = saved(text)?;
        let answer = |command: &str| {
            saved(measured(Command::new(BINARY).arg(command).arg(file.path()).args(["--format", "json"]))?.0)
        };
        files.push([answer("solve")?, answer("mechanism")?, file]);
    }
    let mut rows = Rows::new();
    for (line, answer) in [
        ("solve", None),
        ("mechanism", None),
        ("mechanism --family reserved", None),
        ("compare", None),
        ("evaluate", Some(1)),
        ("verify", Some(0)),
    ] {
        let mut runs = [Vec::new(), Vec::new()];
        for _ in 0..5 {
            for (files, runs) in files.iter().zip(&mut runs) {
                let paths = [Some(2), answer].into_iter().flatten().map(|file: usize| files[file].path());
                let (_, seconds, megabytes) =
                    measured(Command::new(BINARY).args(line.split(' ')).args(paths))?;
                runs.push([seconds, megabytes]);
            }
        }
        let mut row = vec![line.to_owned()];
        for figure in 0..2 {
            let [few, many] = runs.clone().map(|mut runs| {
                runs.select_nth_unstable_by(2, |a, b| a[figure].total_cmp(&b[figure])).1[figure]
            });
            row.extend([format!("{few:.3}"), format!("{many:.3}"), format!("{:.2}", many / few)]);
        }
        rows.push(row);
    }
    Ok(rows)
}
