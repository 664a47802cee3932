//! Posted prices for many items in unlimited supply: our search, and in turns the MILP on HiGHS.

use std::process::Command;

use anyhow::{Context, ensure};
use robust_pricing_model::Family;
use tempfile::NamedTempFile;

use crate::command::{BINARY, file, measured};
use crate::support::{Rows, correlated_at};

/// The guarantee, its bound, the seconds and the peak megabytes.
fn posted(engine: &str, market: &NamedTempFile, limit: u32) -> anyhow::Result<[f64; 4]> {
    let line = format!(
        "mechanism --family posted --supply unlimited --format json --jobs 2 --engine {engine} --time-limit {limit}"
    );
    let (answer, _, megabytes) = measured(Command::new(BINARY).args(line.split(' ')).arg(market.path()))?;
    let answer: serde_json::Value = serde_json::from_slice(&answer)?;
    let number = |field: &str| answer[field].as_f64().with_context(|| format!("the answer lacks `{field}`"));
    Ok([number("profit")?, number("profit_upper_bound")?, number("seconds")?, megabytes])
}

pub fn against_the_milp() -> anyhow::Result<Rows> {
    let sparse = |delta| Family::Sparse {
        min: 10,
        max: 500,
        delta: robust_pricing_model::Width::Ticks(delta),
        wanted: 8,
    };
    let (brackets, spread) = (Family::Survey { bracket: 50 }, correlated_at("5%")?);
    let mut rows = Rows::new();
    for (name, family, buyers, items, limit) in [
        ("sparse, known", sparse(0), 100, 100, 20),
        ("sparse, known", sparse(0), 500, 500, 20),
        ("sparse, known", sparse(0), 1000, 1000, 20),
        ("sparse, known", sparse(0), 5000, 5000, 60),
        ("sparse, ranges", sparse(30), 1000, 1000, 20),
        ("brackets of 50", brackets, 1000, 5, 60),
        ("brackets of 50", brackets, 300, 10, 10),
        ("brackets of 50", brackets, 200, 20, 10),
        ("spread of 5%", spread, 1000, 5, 60),
        ("spread of 5%", spread, 300, 10, 10),
        ("spread of 5%", spread, 200, 20, 10),
    ] {
        let market = file(family, buyers, items, 1)?;
        let (ours, peer) = (posted("search", &market, limit)?, posted("milp", &market, limit)?);
        ensure!(ours[0] <= peer[1] && peer[0] <= ours[1], "the engines disagree");
        let mut row = vec![format!("{name}, {buyers} x {items}"), limit.to_string()];
        for [profit, bound, seconds, megabytes] in [ours, peer] {
            let gap = if bound > profit {
                format!("{:.3}%", 100.0 * (bound / profit - 1.0))
            } else {
                "-".to_owned()
            };
            row.extend([profit.to_string(), gap, format!("{seconds:.1}"), format!("{megabytes:.0}")]);
        }
        rows.push(row);
    }
    Ok(rows)
}
