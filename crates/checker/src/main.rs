//! Checks the proofs that are named, and prints what each proves.

#![forbid(unsafe_code)]

use std::io::{Write, stdout};

use robust_pricing_checker::{Statement, check};

const USAGE: &str = "Usage: robust-pricing-checker [--unlimited] PROOF...
Checks what `robust-pricing solve --proof` has written. --unlimited lifts the limits on time and memory.
Exit status: 0 if all hold, 1 if one is rejected, 2 if one cannot be read.";

fn main() {
    let mut paths = Vec::from_iter(std::env::args_os().skip(1));
    let is_limited = paths.extract_if(.., |word| word == "--unlimited").count() == 0;
    if paths.iter().all(|word| word == "--help") {
        let _ = writeln!(stdout(), "{USAGE}");
        std::process::exit(if paths.is_empty() { 2 } else { 0 });
    }
    let mut worst = 0;
    for path in paths {
        let (status, finding) = match std::fs::read(&path).map(|proof| check(&proof, is_limited)) {
            Ok(Ok(statement)) => (0, format!("proven: {}", in_words(&statement))),
            Ok(Err(reason)) => (1, format!("rejected: {reason}")),
            Err(cause) => (2, format!("cannot be read: {cause}")),
        };
        let _ = writeln!(stdout(), "{}: {finding}", path.display());
        worst = worst.max(status);
    }
    std::process::exit(worst);
}

fn in_words(&Statement { decimals, tolerance, weight, is_regret, claim, .. }: &Statement) -> String {
    let decimal = |units: i128, decimals: u32| {
        let (unit, width) = (10i128.pow(decimals), decimals as usize);
        let fraction = format!(".{:0width$}", units % unit);
        format!("{}{}", units / unit, fraction.trim_end_matches('0').trim_end_matches('.'))
    };
    let optimum = if is_regret { "least max regret" } else { "greatest guaranteed value" };
    let (claim, tolerance) = (decimal(claim, decimals + weight.1), decimal(tolerance.into(), decimals));
    let weight = decimal(weight.0.into(), weight.1);
    format!("the {optimum} is {claim}, at a tolerance of {tolerance} and a welfare weight of {weight}")
}
