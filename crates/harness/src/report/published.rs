//! Table 1 as it was printed, and how far the `paper` method lands from it.
//!
//! The figures are those of M. Drwal, "Optimal Design of Robust Combinatorial Mechanisms for Substitutable Goods".

use robust_pricing_input::Parameters;

use super::summary::{Group, Metric, rounded};
use crate::compute::columns::COLUMNS;

const TABLE: &str = include_str!("../../data/table1-published.csv");
/// How many instances the paper says that it averaged.
const REPETITIONS: f64 = 10.0;
const CELL: [&str; 4] = ["min", "max", "delta", "k"];

/// The last row's revenue is 6151, for 16.5 items worth up to 1000.
pub(super) const MISPRINT: &str = "probably 16151";

pub(super) fn is_misprint(parameters: &Parameters, metric: Metric) -> bool {
    metric == Metric::Revenue
        && CELL.map(|parameter| parameters.get(parameter)) == ["100", "1000", "50", "50"]
}

/// The published mean, where the cell is one of the paper's. Its regret is what we call the claimed regret.
pub(super) fn mean(parameters: &Parameters, metric: Metric) -> Option<f64> {
    let column = [Metric::ClaimedRegret, Metric::Revenue, Metric::Welfare, Metric::Sold, Metric::Seconds]
        .iter()
        .position(|&known| known == metric)?;
    let is_plain = ["family", "demand", "welfare_weight"].map(|parameter| parameters.get(parameter))
        == ["uniform", "1", "0"]
        && parameters.names().all(|name| COLUMNS.contains(&name) || name == "common_draws");
    let start = format!("{},", CELL.map(|parameter| parameters.get(parameter)).join(","));
    TABLE
        .lines()
        .filter(|_| is_plain)
        .find_map(|line| line.strip_prefix(&start))?
        .split(',')
        .nth(column)?
        .parse()
        .ok()
}

/// `published.csv`, if the experiment ran the `paper` method on any of the paper's cells.
pub(super) fn distances(groups: &[Group], partial: Option<&str>) -> Option<String> {
    let (title, lack) = partial.map_or(("", String::new()), |lack| (",partial", format!(",{lack}")));
    let row = |group: &Group, metric: Metric| {
        let (published, ours) = (mean(&group.parameters, metric)?, group.estimate(metric)?);
        // Both are means of samples. The paper gives no deviation, so ours stands for both.
        let error =
            ours.deviation.map(|deviation| deviation * (1.0 / ours.count as f64 + 1.0 / REPETITIONS).sqrt());
        let distance = error.filter(|&error| error > 0.0).map(|error| (published - ours.mean) / error);
        let cell = CELL.map(|parameter| group.parameters.get(parameter)).join(",");
        let note = if is_misprint(&group.parameters, metric) {
            format!("as printed; {MISPRINT}")
        } else {
            String::new()
        };
        Some(format!(
            "{cell},{},{},{},{note}{lack}\n",
            group.engine,
            metric.name(),
            [Some(published), Some(ours.mean), error, distance].map(rounded).join(",")
        ))
    };
    let metrics = [Metric::ClaimedRegret, Metric::Revenue, Metric::Welfare, Metric::Sold];
    let rows: String = groups
        .iter()
        .filter(|group| group.method == "paper")
        .flat_map(|group| metrics.map(|metric| row(group, metric)))
        .flatten()
        .collect();
    (!rows.is_empty()).then(|| {
        format!("min,max,delta,k,engine,metric,published,ours,standard_error,distance,note{title}\n{rows}")
    })
}
