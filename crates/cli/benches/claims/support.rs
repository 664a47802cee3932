//! What the sections share.

use robust_pricing_model::Family;

pub type Rows = Vec<Vec<String>>;

/// The least low, the greatest low and the greatest width of each block of Table 1.
pub const BLOCKS: [(i64, i64, i64); 4] = [(10, 500, 30), (10, 500, 50), (100, 500, 50), (100, 1000, 50)];

pub fn uniform(max: i64, delta: i64) -> Family {
    Family::Uniform { min: 10, max, delta: robust_pricing_model::Width::Ticks(delta) }
}

pub fn correlated_at(spread: &str) -> anyhow::Result<Family> {
    Ok(Family::Correlated { spread: spread.parse()? })
}

/// The distance of the bounds on the regret, in percent of the objective, as for `--gap`. That is the regret; but if the values
/// are known, the least regret is 0 and the objective is the revenue.
pub fn gap_in_percent([lower, upper]: [f64; 2], revenue: f64, is_known: bool) -> f64 {
    if lower == upper { 0.0 } else { 100.0 * (upper - lower) / if is_known { revenue } else { upper } }
}

/// The peak memory of a process so far, in megabytes.
pub fn peak_of(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}
