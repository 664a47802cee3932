//! The results in the layout of the paper's Table 1, with its published means beside ours.

use std::collections::BTreeSet;

use super::blocks::Layout;
use super::published::{self, MISPRINT};
use super::summary::{DAGGER, Estimate, Group, Metric};
use crate::compute::methods::standing;

pub(super) const LEGEND: &str = "Means ± half their 95% interval, unproven runs included.";
pub(super) const OMITS: &str = "† marks a mean that leaves out failed runs, which may be the hard ones.";
const METRICS: [(Metric, &str); 8] = [
    (Metric::Regret, "regret"),
    (Metric::ClaimedRegret, "claimed"),
    (Metric::Revenue, "revenue"),
    (Metric::TypicalProfit, "typical"),
    (Metric::ClaimedBound, "own bound"),
    (Metric::Welfare, "welfare"),
    (Metric::Sold, "sold"),
    (Metric::Seconds, "seconds"),
];

pub(super) struct Table {
    pub sections: Vec<Section>,
    /// The warning, if the results are partial.
    pub caveat: Option<String>,
    /// What the figures mean.
    pub legend: String,
}

/// One block under one method and engine.
pub(super) struct Section {
    pub title: String,
    /// The first is the axis. None is empty.
    pub columns: Vec<Column>,
}

pub(super) struct Column {
    /// It may be a name of the user's.
    pub title: String,
    pub cells: Vec<Cell>,
}

/// It holds only figures and our own words, so nothing in it needs escaping.
#[derive(Default)]
pub(super) struct Cell {
    pub text: String,
    /// It is the greatest revenue of its section.
    pub is_best: bool,
    marks: Vec<Mark>,
}

/// What a cell shows that the legend must explain, in the legend's order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Gap,
    OwnBound,
    OwnNumber,
    Omits,
    Published,
    Misprint,
}

impl Mark {
    fn meaning(self) -> String {
        match self {
            Self::Gap => "The gap is the mean distance between the bounds of those.".into(),
            Self::OwnBound => "An own bound is the method's claim, and is not proved; it is refuted where some run has beaten it.".into(),
            Self::OwnNumber => "An own number is one that the method reports, and is not checked.".into(),
            Self::Omits => OMITS.into(),
            Self::Published => "Each row pub. has the paper's published means. Its regret is the claim of its own method, which is too low.".into(),
            Self::Misprint => format!("? marks a suspected misprint: {MISPRINT}."),
        }
    }
}

impl Cell {
    /// With those of the `marks` that hold.
    fn new<const N: usize>(text: String, marks: [(Mark, bool); N]) -> Self {
        Self { text, is_best: false, marks: marks.iter().filter(|mark| mark.1).map(|mark| mark.0).collect() }
    }
}

/// A row: a group's own means, or those that the paper gives for its cell.
#[derive(Clone, Copy)]
struct Row<'a> {
    label: &'a str,
    group: &'a Group<'a>,
    is_published: bool,
}

impl Table {
    pub fn new(layout: &Layout, caveat: Option<String>) -> Self {
        let mut sections = Vec::new();
        for (position, method) in layout.methods.iter().enumerate() {
            for block in &layout.blocks {
                if let groups @ [(_, first), ..] = &block.rows(position)[..] {
                    let section =
                        Section::new(format!("{method}: {}", block.title()), block.scale.name(), groups);
                    sections.push((standing(first.method), section));
                }
            }
        }
        sections.sort_by_key(|entry| entry.0);
        let sections: Vec<Section> = sections.into_iter().map(|entry| entry.1).collect();

        let marks = sections.iter().flat_map(|section| &section.columns).flat_map(|column| &column.cells);
        let marks = BTreeSet::from_iter(marks.flat_map(|cell| &cell.marks));
        let legend = Vec::from_iter(
            [LEGEND.to_owned()].into_iter().chain(marks.into_iter().map(|mark| mark.meaning())),
        );
        Self { sections, caveat, legend: legend.join(" ") }
    }
}

impl Section {
    fn new(title: String, axis: String, groups: &[(String, &Group)]) -> Self {
        let mut rows = Vec::new();
        for (label, group) in groups {
            rows.push(Row { label, group, is_published: false });
            if ["exact", "paper"].contains(&group.method)
                && published::mean(&group.parameters, Metric::Revenue).is_some()
            {
                rows.push(Row { label, group, is_published: true });
            }
        }
        let plain = |title: &str, cell: &dyn Fn(&Row) -> Option<Cell>| Column {
            title: title.to_owned(),
            cells: rows.iter().map(|row| cell(row).unwrap_or_default()).collect(),
        };
        let ours = |title: &str, cell: &dyn Fn(&Group) -> Option<Cell>| {
            plain(title, &|row| cell(row.group).filter(|_| !row.is_published))
        };
        let label = |row: &Row| if row.is_published { "pub." } else { row.label }.to_owned();
        let mut columns =
            vec![plain(&axis, &|row| Some(Cell::new(label(row), [(Mark::Published, row.is_published)])))];
        columns.extend(METRICS.map(|(metric, title)| Column::of_means(title, metric, &rows)));
        for name in BTreeSet::from_iter(groups.iter().flat_map(|(_, group)| group.own.keys())) {
            let means = groups.iter().filter_map(|(_, group)| Some(group.own.get(name)?.mean.abs()));
            // Three digits of the greatest, however small it is.
            let greatest = means.fold(0.0, f64::max);
            let decimals =
                (0..9).find(|&decimals| greatest == 0.0 || greatest * 10f64.powi(decimals) >= 100.0);
            columns.push(ours(&format!("own {name}"), &|group| {
                let estimate = *group.own.get(name)?;
                let marks = [(Mark::OwnNumber, true), (Mark::Omits, estimate.omits_failures)];
                Some(Cell::new(with_margin(estimate, decimals.unwrap_or(9) as usize), marks))
            }));
        }
        // A method that only claims a regret does not try for a proof.
        if groups.iter().any(|(_, group)| {
            group.estimate(Metric::ClaimedRegret).is_none() || group.timed_out + group.failed > 0
        }) {
            columns.push(ours("proven", &|group| {
                Some(Cell::new(format!("{}/{}", group.proof_times.len(), group.runs), []))
            }));
            columns.push(ours("gap", &|group| {
                let (gap, mark) =
                    (group.mean_gap()?, String::from_iter((group.failed > 0).then_some(DAGGER)));
                let marks = [(Mark::Gap, true), (Mark::Omits, group.failed > 0)];
                Some(Cell::new(format!("{gap:.*}{mark}", decimals_for(gap)), marks))
            }));
        }
        columns.push(ours("", &|group| Some(Cell::new(troubles(group), []))));
        columns.retain(|column| column.cells.iter().any(|cell| !cell.text.is_empty()));
        Self { title, columns }
    }
}

impl Column {
    fn of_means(title: &str, metric: Metric, rows: &[Row]) -> Self {
        let greatest =
            rows.iter().filter_map(|row| Some(row.group.estimate(metric)?.mean)).fold(0.0, f64::max);
        let decimals = decimals_for(greatest);
        let cell = |row: &Row| {
            let estimate = row.group.estimate(metric)?;
            if row.is_published {
                // The paper's regret stands under our claim, or else under our regret.
                let is_claimed =
                    metric == Metric::Regret && row.group.estimate(Metric::ClaimedRegret).is_none();
                let printed = published::mean(
                    &row.group.parameters,
                    if is_claimed { Metric::ClaimedRegret } else { metric },
                )?;
                let is_misprint = published::is_misprint(&row.group.parameters, metric);
                let mark = if is_misprint { "?" } else { "" };
                let decimals = if metric == Metric::Seconds { 0 } else { decimals };
                return Some(Cell::new(
                    format!("{printed:.decimals$}{mark}"),
                    [(Mark::Misprint, is_misprint)],
                ));
            }
            let is_best = metric == Metric::Revenue && estimate.mean == greatest && !estimate.omits_failures;
            let marks =
                [(Mark::OwnBound, metric == Metric::ClaimedBound), (Mark::Omits, estimate.omits_failures)];
            Some(Cell { is_best, ..Cell::new(shown(estimate, metric, decimals), marks) })
        };
        Self {
            title: title.to_owned(),
            cells: rows.iter().map(|row| cell(row).unwrap_or_default()).collect(),
        }
    }
}

/// A mean with half its interval.
pub(super) fn shown(estimate: Estimate, metric: Metric, decimals: usize) -> String {
    match estimate.margin {
        _ if metric == Metric::Seconds => with_margin(Estimate { margin: None, ..estimate }, 4),
        None => with_margin(estimate, 2),
        Some(_) => with_margin(estimate, decimals),
    }
}

fn with_margin(estimate: Estimate, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", estimate.mean);
    text.extend(estimate.margin.map(|margin| format!(" ± {margin:.decimals$}")));
    text.extend(estimate.omits_failures.then_some(DAGGER));
    text
}

fn troubles(group: &Group) -> String {
    let counts = [(group.timed_out, "at a limit"), (group.failed, "failed"), (group.refuted, "refuted")]
        .into_iter()
        .filter(|trouble| trouble.0 > 0);
    counts.map(|(count, trouble)| format!("{count} {trouble}")).collect::<Vec<_>>().join(", ")
}

/// Three digits say all that a mean of a few runs can.
pub(super) fn decimals_for(greatest: f64) -> usize {
    match greatest {
        100.0.. => 0,
        10.0.. => 1,
        _ => 2,
    }
}
