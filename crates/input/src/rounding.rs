//! Notes on what is lost when weights become whole counts.

use robust_pricing_model::text::counted;
use robust_pricing_model::{Nanos, apportion, limits};

/// Below this share of the population, rounding moves a figure less than sampling does.
const NOTABLE_SHARE: f64 = 0.02;

/// Ties in rounding go to the earlier rows, so in a file that is sorted by value they shift the prices.
pub(crate) fn notes(weights: &[Nanos], population: u64) -> Vec<String> {
    let in_nanos = |weight: &Nanos| weight.value().units_at(limits::DECIMALS).unwrap_or(0) as u128;
    let weights = &Vec::from_iter(weights.iter().map(in_nanos));
    let (counts, sum) = (apportion(weights, population), weights.iter().sum::<u128>() as f64);
    let rows = || weights.iter().zip(&counts);
    let gained =
        |(&weight, &count): (&u128, &u64)| (count as f64 / population as f64 - weight as f64 / sum).max(0.0);
    let moved: f64 = rows().map(gained).sum();
    let lost = rows().filter(|&(&weight, &count)| weight > 0 && count == 0).count();
    let mut notes = Vec::new();
    if lost > 0 {
        notes.push(format!("the population is so small that {} got a count of 0", counted(lost, "row")));
    }
    if moved >= NOTABLE_SHARE {
        notes.push(format!(
            "rounding to whole counts moved {:.0}% of the population between rows, in favour of earlier ones; a population that is larger, or a multiple of the {}, weighs them more evenly",
            100.0 * moved, counted(weights.len(), "row")
        ));
    }
    notes
}
