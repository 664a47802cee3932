//! Differences between runs on the same markets, with their paired 95% intervals: `pairs.csv` and `widths.csv`.

use std::collections::HashMap;
use std::io;

use robust_pricing_input::Parameters;
use robust_pricing_model::text::as_text;

use super::summary::{Estimate, Group, Metric, mean_and_margin, note_on, rounded};
use crate::compute::methods::{has_matching_benchmark, standing};

pub(super) const METRICS: [Metric; 3] = [Metric::Regret, Metric::Revenue, Metric::Seconds];
/// The parameters that set a width.
const WIDTHS: [&str; 3] = ["delta", "spread", "bracket"];

/// Two groups that saw the same markets. A difference is `group` less `against`.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub group: &'a Group<'a>,
    pub against: &'a Group<'a>,
}

impl Pair<'_> {
    /// Over the markets on which both runs have the figure. Regrets against different benchmarks have no difference.
    pub fn difference(self, metric: Metric) -> Option<Estimate> {
        if metric == Metric::Regret
            && has_matching_benchmark(self.group.method) != has_matching_benchmark(self.against.method)
        {
            return None;
        }
        let difference = |(repetition, own): (&u64, &&_)| {
            Some(metric.of(own)? - metric.of(self.against.results.get(repetition)?)?)
        };
        Estimate::of(&self.group.results.iter().filter_map(difference).collect::<Vec<_>>(), self.failed() > 0)
    }

    fn failed(self) -> usize {
        self.group.failed + self.against.failed
    }
}

/// Each two methods within a cell and engine. The one that stands first, `exact` if it is there, is the base.
pub(super) fn of_methods<'a>(groups: &'a [Group<'a>]) -> Vec<Pair<'a>> {
    let mut pairs = Vec::new();
    for cell in groups.chunk_by(|a, b| a.parameters == b.parameters) {
        let mut cell: Vec<&Group> = cell.iter().collect();
        cell.sort_by_key(|group| standing(group.method));
        for (position, &against) in cell.iter().enumerate() {
            let later = cell[position + 1..].iter().filter(|group| group.engine == against.engine);
            pairs.extend(later.map(|&group| Pair { group, against }));
        }
    }
    pairs
}

fn width(parameters: &Parameters) -> Option<(&'static str, f64)> {
    WIDTHS.into_iter().find_map(|name| Some((name, parameters.number(name)?)))
}

/// Under `common_draws`: each cell against the narrowest that differs from it only in width.
pub(super) fn of_widths<'a>(groups: &'a [Group<'a>]) -> Vec<Pair<'a>> {
    let mut drawn: Vec<_> = groups
        .iter()
        .filter(|group| !group.parameters.get("common_draws").is_empty())
        .filter_map(|group| Some((width(&group.parameters)?, group)))
        .collect();
    drawn.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
    let (mut narrowest, mut pairs) = (HashMap::new(), Vec::new());
    for ((name, _), group) in drawn {
        let mut rest = Parameters::clone(&group.parameters);
        // An amount is neither narrower nor wider than a share.
        rest.set(name, if group.parameters.get(name).ends_with('%') { "%" } else { "" });
        let against: &Group = narrowest.entry((rest, group.method, group.engine)).or_insert(group);
        pairs.extend((against.parameters != group.parameters).then_some(Pair { group, against }));
    }
    pairs
}

/// The column `against` has the other method or, where that is the same, the other width.
pub(super) fn write(columns: &[&str], pairs: &[Pair], partial: Option<&str>) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut header: Vec<String> =
        [columns, &["method", "against", "engine", "pairs"]].concat().into_iter().map(String::from).collect();
    header.extend(
        METRICS.iter().flat_map(|metric| [metric.name().to_owned(), format!("{}_ci95", metric.name())]),
    );
    let has_notes = pairs.iter().any(|pair| pair.failed() > 0);
    header.extend(has_notes.then(|| "note".to_owned()));
    writer.write_record(header.iter().map(String::as_str).chain(partial.map(|_| "partial")))?;
    for &pair @ Pair { group, against } in pairs {
        let base = match width(&against.parameters) {
            Some((name, _)) if group.method == against.method => against.parameters.get(name),
            _ => against.method,
        };
        let names =
            columns.iter().map(|name| group.parameters.get(name)).chain([group.method, base, group.engine]);
        let mut row: Vec<String> = names.map(|name| as_text(name).into_owned()).collect();
        row.push(pair.difference(Metric::Revenue).map_or(0, |estimate| estimate.count).to_string());
        row.extend(
            METRICS.into_iter().flat_map(|metric| mean_and_margin(pair.difference(metric))).map(rounded),
        );
        row.extend(has_notes.then(|| note_on(pair.failed())));
        writer.write_record(row.iter().map(String::as_str).chain(partial))?;
    }
    writer.into_inner().map_err(|cause| cause.into_error())
}
