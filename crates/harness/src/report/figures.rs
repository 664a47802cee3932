//! Which figures a report has, and the points in each.

use super::blocks::{Block, Layout};
use super::plot::{Figure, Line, Panel, Point, Style};
use super::published;
use super::summary::{Group, Metric};
use crate::plan::Plan;

/// More panels than this would bury a reader; the table still has every block.
pub(super) const MOST_PANELS: usize = 24;
/// The most steps in a curve of instances solved.
const MOST_STEPS: usize = 300;

/// The figures in which the experiment has something to show, by the names of their files.
pub(super) fn all(plan: &Plan, layout: &Layout) -> Vec<(&'static str, Figure)> {
    let has_paper = plan.methods.iter().any(|method| method == "paper");
    let metrics = [
        (Metric::Regret, "Max regret"),
        (Metric::Revenue, "Guaranteed revenue"),
        (Metric::Welfare, "Buyers' welfare"),
        (Metric::Sold, "Items sold"),
        (Metric::Seconds, "Seconds per run"),
    ];
    let mut figures: Vec<_> =
        metrics.map(|(metric, title)| (metric.name(), against_axis(layout, metric, title, has_paper))).into();
    if layout.axis == "welfare_weight" {
        figures.push(("frontier", frontier(layout)));
    }
    if plan.engines.len() > 1 {
        figures.push(("solved", solved(layout, plan.time_limit)));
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
        is_hollow: !group.gaps.is_empty(),
    })
}

fn against_axis(layout: &Layout, metric: Metric, title: &str, has_paper: bool) -> Figure {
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
        let points = block.series[0]
            .iter()
            .filter(|_| has_paper)
            .filter_map(|&(x, group)| Some(Point::at(x, published::mean(group.parameters, printed)?)));
        lines.push(Line { name: "published".to_owned(), style: Style::Crosses, points: points.collect() });
        lines
    };
    let x_label = match layout.axis {
        "k" => "K (buyers and items)".to_owned(),
        _ => layout.axis_name(),
    };
    Figure {
        title: title.to_owned(),
        labels: [x_label, title.to_owned()],
        is_log: [false, metric == Metric::Seconds],
        panels: panels(layout, lines),
    }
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
        points.push(Point::at(times.last().map_or(time_limit, |last| last.max(time_limit)), before as f64));
        Line { name: name.clone(), style: Style::Steps(series), points }
    };
    let runs: usize =
        layout.blocks.iter().flat_map(|block| &block.series[0]).map(|(_, group)| group.runs).sum();
    Figure {
        title: "Instances proven against time".to_owned(),
        labels: ["Seconds for one run".to_owned(), "Instances proven".to_owned()],
        is_log: [true, false],
        panels: vec![Panel {
            title: format!("all {runs} instances"),
            lines: layout.series.iter().enumerate().map(line).collect(),
        }],
    }
}
