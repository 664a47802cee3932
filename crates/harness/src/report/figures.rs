//! Which figures a report has, and the points in each.

use std::collections::HashMap;

use super::blocks::{Block, Layout};
use super::pairs::Pair;
use super::plot::{Figure, Line, Panel, Point, Style};
use super::published;
use super::summary::{Group, Metric};
use crate::plan::Plan;

/// More panels than this would bury a reader; the table still has every block.
pub(super) const MOST_PANELS: usize = 24;
/// The most steps in a curve of instances solved.
const MOST_STEPS: usize = 300;

/// The figures in which the experiment has something to show, by the names of their files.
pub(super) fn all(plan: &Plan, layout: &Layout, pairs: &[Pair]) -> Vec<(&'static str, Figure)> {
    let has_paper = plan.methods.iter().any(|method| method == "paper");
    let metrics = [Metric::Regret, Metric::Revenue, Metric::Welfare, Metric::Sold, Metric::Seconds];
    let mut figures: Vec<_> =
        metrics.map(|metric| (metric.name(), against_axis(layout, metric, has_paper))).into();
    figures.push(("typical", against_axis(layout, Metric::TypicalProfit, false)));
    figures.push(("pairs", differences(layout, pairs, Metric::Regret)));
    figures.push(("pairs-revenue", differences(layout, pairs, Metric::Revenue)));
    if layout.axis == "welfare_weight" {
        figures.push(("frontier", frontier(layout)));
    }
    if plan.engines.len() > 1 {
        figures.push(("solved", solved(layout, plan.time_limit.unwrap_or(0.0))));
    }
    let has_points = |figure: &Figure| {
        figure.panels.iter().flat_map(|panel| &panel.lines).any(|line| !line.points.is_empty())
    };
    figures.retain(|(_, figure)| has_points(figure));
    figures
}

fn panels(layout: &Layout, lines: impl Fn(&Block) -> Vec<Line>) -> Vec<Panel> {
    layout
        .blocks
        .iter()
        .take(MOST_PANELS)
        .map(|block| Panel { title: block.title.clone(), lines: lines(block) })
        .collect()
}

fn point(x: f64, group: &Group, metric: Metric) -> Option<Point> {
    group.estimate(metric).map(|estimate| Point {
        x,
        y: estimate.mean,
        margin: estimate.margin,
        has_dagger: estimate.omits_failures,
        is_hollow: group.unproven() > 0,
    })
}

fn against_axis(layout: &Layout, metric: Metric, has_paper: bool) -> Figure {
    let lines = |block: &Block| {
        let mut lines = Vec::new();
        for (series, (name, groups)) in layout.series.iter().zip(&block.series).enumerate() {
            let points =
                |metric: Metric| groups.iter().filter_map(|&(x, group)| point(x, group, metric)).collect();
            lines.push(Line { name: name.clone(), style: Style::Solid(series), points: points(metric) });
            if metric == Metric::Regret {
                lines.push(Line {
                    name: format!("{name}, as claimed"),
                    style: Style::Dashed(series),
                    points: points(Metric::ClaimedRegret),
                });
            }
        }
        let printed = if metric == Metric::Regret { Metric::ClaimedRegret } else { metric };
        for (name, style) in [
            ("published".to_owned(), Style::Crosses),
            (format!("published; {}", published::MISPRINT), Style::Misprints),
        ] {
            let is_shown = |group: &Group| {
                has_paper && published::is_misprint(&group.parameters, metric) == (style == Style::Misprints)
            };
            let groups = block.series[0].iter().filter(|(_, group)| is_shown(group));
            let points = groups
                .filter_map(|&(x, group)| Some(Point::at(x, published::mean(&group.parameters, printed)?)));
            lines.push(Line { name, style, points: points.collect() });
        }
        lines
    };
    Figure {
        title: metric.title().to_owned(),
        labels: [x_label(layout), metric.title().to_owned()],
        is_signed: false,
        is_log: [false, metric == Metric::Seconds],
        panels: panels(layout, lines),
    }
}

fn x_label(layout: &Layout) -> String {
    if layout.axis == "k" { "K (buyers and items)".to_owned() } else { layout.axis_name() }
}

/// Each method against the first that it can be compared with, market by market.
fn differences(layout: &Layout, pairs: &[Pair], metric: Metric) -> Figure {
    let mut bases = HashMap::new();
    for pair in pairs {
        if let Some(estimate) = pair.difference(metric) {
            bases.entry(std::ptr::from_ref(pair.group)).or_insert((pair.against.method, estimate));
        }
    }
    let lines = |block: &Block| {
        let mut lines = Vec::new();
        for (series, (name, groups)) in layout.series.iter().zip(&block.series).enumerate() {
            let found: Vec<_> = groups
                .iter()
                .filter_map(|&(x, group)| Some((x, bases.get(&std::ptr::from_ref(group))?)))
                .collect();
            if let Some((_, (against, _))) = found.first() {
                let alike = found.iter().filter(|(_, base)| base.0 == *against);
                let points = alike.map(|&(x, (_, estimate))| Point {
                    margin: estimate.margin,
                    has_dagger: estimate.omits_failures,
                    ..Point::at(x, estimate.mean)
                });
                let name = format!("{name} less {against}");
                lines.push(Line { name, style: Style::Solid(series), points: points.collect() });
            }
        }
        lines
    };
    let title = format!("Paired differences in {}", metric.name());
    let labels = [x_label(layout), format!("Difference in {}", metric.name())];
    Figure { title, labels, is_signed: true, is_log: [false, false], panels: panels(layout, lines) }
}

fn frontier(layout: &Layout) -> Figure {
    let line = |(series, groups): (usize, &Vec<(f64, &Group)>)| {
        let points = groups
            .iter()
            .filter_map(|&(_, group)| point(group.estimate(Metric::Welfare)?.mean, group, Metric::Revenue));
        Line { name: layout.series[series].clone(), style: Style::Solid(series), points: points.collect() }
    };
    Figure {
        title: "Revenue against welfare, as the weight rises".to_owned(),
        labels: ["Buyers' welfare".to_owned(), "Guaranteed revenue".to_owned()],
        is_signed: false,
        is_log: [false, false],
        panels: panels(layout, |block| block.series.iter().enumerate().map(line).collect()),
    }
}

fn solved(layout: &Layout, time_limit: f64) -> Figure {
    let line = |(series, name): (usize, &String)| {
        let groups = layout.blocks.iter().flat_map(|block| &block.series[series]);
        let mut times: Vec<f64> = groups.flat_map(|(_, group)| group.proof_times.iter().copied()).collect();
        times.sort_by(f64::total_cmp);
        let (mut points, mut before) = (Vec::new(), 0);
        for chunk in times.chunks(times.len().div_ceil(MOST_STEPS).max(1)) {
            points.extend(
                [before, before + chunk.len()].map(|count| Point::at(chunk[chunk.len() - 1], count as f64)),
            );
            before += chunk.len();
        }
        let end = times.last().map_or(time_limit, |last| last.max(time_limit));
        points.extend((end > 0.0).then(|| Point::at(end, before as f64)));
        Line { name: name.clone(), style: Style::Steps(series), points }
    };
    let runs: usize =
        layout.blocks.iter().flat_map(|block| &block.series[0]).map(|(_, group)| group.runs).sum();
    Figure {
        title: "Instances proven against time".to_owned(),
        labels: ["Seconds for one run".to_owned(), "Instances proven".to_owned()],
        is_signed: false,
        is_log: [true, false],
        panels: vec![Panel {
            title: format!("all {runs} instances"),
            lines: layout.series.iter().enumerate().map(line).collect(),
        }],
    }
}
