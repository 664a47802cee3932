//! Markets with many more items than buyers, with lows from 10 to 500 and widths up to 30.

use std::process::Command;

use tempfile::NamedTempFile;

use crate::command::{BINARY, file, measured, solve};
use crate::support::{Rows, uniform};

/// Four markets of each size, for 10 s on two threads.
pub fn spare_items() -> anyhow::Result<Rows> {
    let mut rows = Rows::new();
    for (buyers, items) in [(30, 100), (30, 200), (50, 200)] {
        for repetition in 1..=4 {
            let market = file(uniform(500, 30), buyers, items, repetition)?;
            let run = solve("search", &market, 10.0, 2)?;
            let mut row = vec![
                format!("{buyers} x {items}, {repetition}"),
                format!("{:.2}", run.seconds),
                run.cuts.to_string(),
                format!("{:.1}%", run.gap(false)),
                format!("{:.0}", run.peak_megabytes),
            ];
            row.extend(if run.is_proven { proven_and_verified(&market)? } else { Default::default() });
            rows.push(row);
        }
    }
    Ok(rows)
}

/// The seconds to solve with a proof and to verify it, and its size. A proof that is rejected is an error.
fn proven_and_verified(market: &NamedTempFile) -> anyhow::Result<[String; 3]> {
    let folder = tempfile::tempdir()?;
    let (answer, proof) = (folder.path().join("answer.json"), folder.path().join("answer.proof"));
    let command = |name: &str| {
        let mut command = Command::new(BINARY);
        command.arg(name).arg(market.path()).arg("--proof").arg(&proof);
        command
    };
    let (_, proving, _) = measured(command("solve").args(["--jobs", "2", "--out"]).arg(&answer))?;
    let (_, verifying, _) = measured(command("verify").arg(&answer))?;
    let kilobytes = std::fs::metadata(&proof)?.len() / 1000;
    Ok([format!("{proving:.2}"), format!("{verifying:.2}"), kilobytes.to_string()])
}
