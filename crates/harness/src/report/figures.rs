//! Which figures a report has, and the points in each.

use std::collections::HashMap;

use super::blocks::Layout;
use super::convergence::mean_bounds;
use super::pairs::Pair;
use super::panes::{self, Curve, Pane};
use super::plot::{Baseline, Figure, Line, Panel, Point, Role};
use super::published;
use super::summary::{Estimate, Group, Metric};
use crate::axes::MOST_PANELS;
use crate::plan::Plan;

const MEANS: &str = "Means over the markets, with their 95% intervals.";
/// The most steps in a curve of instances solved.
const MOST_STEPS: usize = 300;

/// The figures in which the experiment has something to show, by the names of their files.
pub(super) fn all(plan: &Plan, layout: &Layout, pairs: &[Pair]) -> Vec<(&'static str, Figure)> {
    let panes = &panes::all(plan, layout);
    let metrics = [
        ("regret", Metric::Regret),
        ("relative-regret", Metric::RelativeRegret),
        ("revenue", Metric::Revenue),
        ("typical", Metric::TypicalProfit),
        ("welfare", Metric::Welfare),
        ("sold", Metric::Sold),
        ("cuts", Metric::Cuts),
        ("seconds", Metric::Seconds),
    ];
    let mut figures = Vec::from(metrics.map(|(name, metric)| (name, against_axis(panes, metric))));
    figures.push(("pairs", differences(panes, pairs, Metric::Regret)));
    figures.push(("pairs-revenue", differences(panes, pairs, Metric::Revenue)));
    figures.extend((layout.axes.axis == "welfare_weight").then(|| ("frontier", frontier(panes))));
    figures.extend((plan.engines.len() > 1).then(|| ("solved", solved(plan, layout))));
    figures.extend(plan.trace.then(|| ("convergence", convergence(panes))));
    for (_, figure) in &mut figures {
        figure.panels.iter_mut().for_each(|panel| panel.lines.retain(|line| !line.points.is_empty()));
        figure.panels.retain(|panel| !panel.lines.is_empty());
        if figure.panels.len() > MOST_PANELS {
            figure.note += &format!(" These are the first {MOST_PANELS} of {} panels.", figure.panels.len());
            figure.panels.truncate(MOST_PANELS);
        }
    }
    figures.retain(|(_, figure)| !figure.panels.is_empty());
    figures
}

/// The panel of a pane. Its title starts with `lead`, where the lines are values and so do not name the method.
fn panel(pane: &Pane, lead: Option<&str>, lines: Vec<Line>) -> Panel {
    let title = Vec::from_iter(lead.into_iter().chain([pane.title.as_str()]).filter(|part| !part.is_empty()));
    let is_square = |group: &Group| group.parameters.get("buyers") == group.parameters.get("items");
    let x_label = match pane.scale.parameter {
        "k" if pane.curves.iter().flat_map(|curve| curve.groups).all(|entry| is_square(entry.1)) => {
            "K (buyers and items)".to_owned()
        }
        "k" => "K (the more of buyers and items)".to_owned(),
        _ => pane.scale.name(),
    };
    Panel { title: title.join(": "), x_label, row: pane.row, lines }
}

fn line(curve: &Curve, points: impl Iterator<Item = Point>) -> Line {
    Line { name: curve.name.clone(), pen: curve.pen, role: Role::Means, points: points.collect() }
}

fn estimated(x: f64, estimate: Estimate) -> Point {
    Point { margin: estimate.margin, has_dagger: estimate.omits_failures, ..Point::at(x, estimate.mean) }
}

fn point(x: f64, group: &Group, metric: Metric) -> Option<Point> {
    // The other methods have no loop of cuts.
    let applies = metric != Metric::Cuts || ["exact", "paper"].contains(&group.method);
    let estimate = group.estimate(metric).filter(|_| applies)?;
    Some(Point { is_hollow: group.unproven() > 0, ..estimated(x, estimate) })
}

fn against_axis(panes: &[Pane], metric: Metric) -> Figure {
    let panel = |pane: &Pane| {
        let mut lines = Vec::new();
        for curve in &pane.curves {
            let means =
                |metric| line(curve, curve.groups.iter().filter_map(|&(x, group)| point(x, group, metric)));
            lines.push(means(metric));
            if metric == Metric::Regret {
                let name = format!("{}, as claimed", curve.name);
                lines.push(Line { name, role: Role::Claims, ..means(Metric::ClaimedRegret) });
            }
            if curve.groups.first().is_some_and(|entry| entry.1.method == "paper") {
                lines.extend(as_published(curve, metric, pane.method.is_some()));
            }
        }
        panel(pane, pane.method, lines)
    };
    let title = match metric {
        Metric::RelativeRegret => "Regret as a share of what the rival earns",
        _ => metric.title(),
    };
    let figure = Figure::new(title, metric.title(), MEANS, panes.iter().map(panel).collect());
    Figure { is_log: [false, metric == Metric::Seconds], ..figure }
}

/// The paper's own means for the cells of a curve, and apart from them its misprint.
fn as_published(curve: &Curve, metric: Metric, is_value: bool) -> [Line; 2] {
    let printed = if metric == Metric::Regret { Metric::ClaimedRegret } else { metric };
    let name = if is_value { format!("{}, published", curve.name) } else { "published".to_owned() };
    let misprint = format!("published; {}", published::MISPRINT);
    [(name, Role::Published), (misprint, Role::Misprint)].map(|(name, role)| {
        let is_shown =
            |group: &Group| published::is_misprint(&group.parameters, metric) == (role == Role::Misprint);
        let groups = curve.groups.iter().filter(|(_, group)| is_shown(group));
        let points =
            groups.filter_map(|&(x, group)| Some(Point::at(x, published::mean(&group.parameters, printed)?)));
        Line { name, role, ..line(curve, points) }
    })
}

/// Each method against the first that it can be compared with, market by market.
fn differences(panes: &[Pane], pairs: &[Pair], metric: Metric) -> Figure {
    let mut bases = HashMap::new();
    for pair in pairs {
        if let Some(estimate) = pair.difference(metric) {
            bases.entry(std::ptr::from_ref(pair.group)).or_insert((pair.against.method, estimate));
        }
    }
    let panel = |pane: &Pane| {
        let (mut lines, mut lead) = (Vec::new(), None);
        for curve in &pane.curves {
            let found = curve
                .groups
                .iter()
                .filter_map(|&(x, group)| Some((x, *bases.get(&std::ptr::from_ref(group))?)));
            let Some((_, (against, _))) = found.clone().next() else { continue };
            let points = found.filter(|(_, base)| base.0 == against).map(|(x, base)| estimated(x, base.1));
            let name = format!("{} less {against}", pane.method.unwrap_or(&curve.name));
            match pane.method {
                Some(_) if *lead.get_or_insert(name.clone()) == name => lines.push(line(curve, points)),
                Some(_) => lines
                    .push(Line { name: format!("{}, less {against}", curve.name), ..line(curve, points) }),
                None => lines.push(Line { name, ..line(curve, points) }),
            }
        }
        panel(pane, lead.as_deref(), lines)
    };
    let (title, label) =
        (format!("Paired differences in {}", metric.name()), format!("Difference in {}", metric.name()));
    let note = "Means of the differences on the same markets, with their 95% intervals.";
    Figure {
        baseline: Baseline::Signed,
        ..Figure::new(&title, &label, note, panes.iter().map(panel).collect())
    }
}

/// Every weight sees the same markets, so intervals over those would only hide the small steps between weights.
fn frontier(panes: &[Pane]) -> Figure {
    let line = |curve: &Curve| {
        let place = |group: &Group| point(group.estimate(Metric::Welfare)?.mean, group, Metric::Revenue);
        line(curve, curve.groups.iter().filter_map(|entry| Some(Point { margin: None, ..place(entry.1)? })))
    };
    let panel = |pane: &Pane| Panel {
        x_label: Metric::Welfare.title().to_owned(),
        ..panel(pane, pane.method, pane.curves.iter().map(line).collect())
    };
    let (title, note) =
        ("Revenue against welfare, as the weight rises", "Means over the markets, one for each weight.");
    let figure = Figure::new(title, Metric::Revenue.title(), note, panes.iter().map(panel).collect());
    Figure { baseline: Baseline::None, ..figure }
}

fn solved(plan: &Plan, layout: &Layout) -> Figure {
    let groups = |method: usize| {
        layout.blocks.iter().flat_map(move |block| &block.methods[method]).map(|entry| entry.1)
    };
    let mut lines = Vec::new();
    for (method, (name, pen)) in layout.methods.iter().zip(panes::pens_of_methods(plan)).enumerate() {
        let mut times: Vec<f64> =
            groups(method).flat_map(|group| group.proof_times.iter().copied()).collect();
        times.sort_by(f64::total_cmp);
        let (mut points, mut count) = (Vec::new(), 0);
        for chunk in times.chunks(times.len().div_ceil(MOST_STEPS).max(1)) {
            count += chunk.len();
            points.push(Point::at(chunk[chunk.len() - 1], count as f64));
        }
        let end = plan.time_limit.into_iter().chain(times.last().copied()).fold(0.0, f64::max);
        points.extend((end > 0.0).then(|| Point::at(end, count as f64)));
        lines.push(Line { name: name.clone(), pen, role: Role::Steps, points });
    }
    let title = format!("all {} instances", groups(0).map(|group| group.runs).sum::<usize>());
    let panel = Panel { title, x_label: "Seconds for one run".to_owned(), row: 0, lines };
    let note = "How many runs had ended with a proof by each time.";
    Figure {
        is_log: [true, false],
        ..Figure::new("Instances proven against time", "Instances proven", note, vec![panel])
    }
}

/// At the last place on the axis, which for a size is the hardest.
fn convergence(panes: &[Pane]) -> Figure {
    // Each has axes of its own, since methods start from very different bounds.
    let panel = |(row, pane): (usize, &Pane)| {
        let last = pane.curves.iter().filter_map(|curve| Some(curve.groups.last()?.0)).fold(0.0, f64::max);
        let mut lines = Vec::new();
        for curve in &pane.curves {
            let group = curve.groups.last().filter(|entry| entry.0 == last);
            for points in group.map(|entry| mean_bounds(entry.1)).into_iter().flatten() {
                lines.push(Line { role: Role::Steps, ..line(curve, points.into_iter()) });
            }
        }
        let panel = panel(pane, pane.method, lines);
        let title = format!("{}, {}", panel.title, pane.scale.in_words(last));
        Panel {
            title: title.trim_start_matches(", ").to_owned(),
            x_label: "Units of work".to_owned(),
            row,
            ..panel
        }
    };
    let note = "The lower and the upper bound on each method's objective, as means over the markets, from when all have bounds.";
    let figure = Figure::new(
        "Bounds against work",
        "Bounds on the optimum",
        note,
        panes.iter().enumerate().map(panel).collect(),
    );
    Figure { is_log: [true, false], baseline: Baseline::None, ..figure }
}
