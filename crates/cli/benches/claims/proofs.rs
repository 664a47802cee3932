//! What proofs cost beside the solve, in time and in bytes.

use std::time::Instant;

use anyhow::{Context, ensure};
use robust_pricing::{Market, SavedSolution, Settings, solve, verify_proof};
use robust_pricing_model::{Family, Instance, Width};

use crate::support::{BLOCKS, Rows, correlated_at, uniform};

pub fn proofs() -> anyhow::Result<Rows> {
    let markets = |family, k, count| {
        (1..=count).map(move |repetition| {
            Instance { family, buyers: k, items: k, demand: 1, seed: 1, repetition }.generate()
        })
    };
    let cells = BLOCKS.iter().flat_map(|&(min, max, delta)| {
        [5, 10, 20, 30, 40, 50].map(|k| (Family::Uniform { min, max, delta: Width::Ticks(delta) }, k))
    });
    let table1 = cells.flat_map(|(family, k)| markets(family, k, 10));
    Ok(vec![
        row("Table 1", &table1.collect::<Result<Vec<_>, _>>()?)?,
        row(
            "correlated, 2%, K = 30",
            &markets(correlated_at("2%")?, 30, 10).collect::<Result<Vec<_>, _>>()?,
        )?,
        row("known values, K = 50", &markets(uniform(500, 0), 50, 10).collect::<Result<Vec<_>, _>>()?)?,
    ])
}

/// Totals over the markets, on one thread.
fn row(name: &str, markets: &[Market]) -> anyhow::Result<Vec<String>> {
    let mut settings = Settings::default();
    settings.threads = 1.try_into().ok();
    let (mut seconds, mut sizes) = ([0.0; 3], Vec::new());
    for market in markets {
        settings.prove = false;
        seconds[0] += solve(market, &settings)?.seconds;
        settings.prove = true;
        let solution = solve(market, &settings)?;
        seconds[1] += solution.seconds;
        let (saved, start) = (SavedSolution::of_solution(market, &solution), Instant::now());
        let proof = solution.proof.context("there is no proof")?;
        ensure!(
            verify_proof(market, &saved, proof.as_bytes(), &settings)?.proven.is_some(),
            "a proof is rejected"
        );
        seconds[2] += start.elapsed().as_secs_f64();
        sizes.push(proof.len());
    }
    sizes.sort_unstable();
    let mut row = vec![name.to_owned(), markets.len().to_string()];
    row.extend(seconds.map(|seconds| format!("{seconds:.2}")));
    row.extend([sizes[sizes.len() / 2], sizes[sizes.len() - 1]].map(|bytes| (bytes / 1000).to_string()));
    Ok(row)
}
