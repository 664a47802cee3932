//! The page's three kinds of chart.

use robust_pricing_mechanisms::{Approach, Choice, PriceCurve};

use super::lines::{Line, is_public};
use super::plot::{Plot, Point};

const WIDE: Point = (440.0, 310.0);
const SMALL: Point = (340.0, 230.0);
/// Points keep this share of their spread away from the edges; and the spread is at least this share of their size, so
/// that a trifle does not look like a gulf.
const PADDING: f64 = 0.15;
const LEAST_SPREAD: f64 = 0.1;

fn extent(values: impl Iterator<Item = f64> + Clone) -> [f64; 2] {
    [values.clone().fold(f64::INFINITY, f64::min), values.fold(0.0, f64::max)]
}

fn padded([least, greatest]: [f64; 2]) -> [f64; 2] {
    let padding = (PADDING * (greatest - least)).max((LEAST_SPREAD * greatest - (greatest - least)) / 2.0);
    [(least - padding).max(0.0), greatest + padding]
}

/// Each public list by its guarantee and its typical profit. What beats the seller's list may lie in a shaded corner.
pub(super) fn trade_off(lines: &[Line], measure: &str, has_corner: bool) -> Option<String> {
    let place = |line: &Line| (line.choice.profit.to_f64(), line.choice.typical.profit.to_f64());
    let lists: Vec<&Line> = lines.iter().filter(|line| is_public(line.choice)).collect();
    lists.iter().find(|line| place(line).1 > 0.0)?;
    let points = || lists.iter().map(|line| place(line));
    let across = padded(extent(points().map(|point| point.0)));
    let mut plot = Plot::new(WIDE, across, padded(extent(points().map(|point| point.1))));
    let is_current = |line: &Line| line.choice.approach == Approach::Current;
    if let Some((x, y)) = lists.iter().find(|line| has_corner && is_current(line)).map(|line| place(line)) {
        let (right, top) = plot.greatest();
        plot.path([(x, top), (x, y), (right, y), (right, top)], "better");
    }
    for line in &lists {
        if is_current(line) {
            plot.dot(place(line), 8.0, "yours")
        } else {
            plot.dot(place(line), 4.5, "ours")
        }
    }
    for line in &lists {
        plot.label(place(line), &line.label());
    }
    let titles = [format!("Guaranteed {measure}"), format!("Typical {measure}, an estimate")];
    Some(plot.svg(
        [&titles[0], &titles[1]],
        &format!("Typical against guaranteed {measure}, for each public list"),
    ))
}

/// A band from the guarantee to the typical profit, against one price. `top` is the same for all items.
pub(super) fn band(curve: &PriceCurve, top: f64, measure: &str) -> String {
    let line = |is_typical: bool| {
        let points = curve.points.iter();
        points.map(move |point| {
            (point.price.to_f64(), if is_typical { point.typical } else { point.guarantee }.to_f64())
        })
    };
    let mut plot = Plot::new(SMALL, extent(line(true).map(|point| point.0)), [0.0, top]);
    plot.path(line(true).chain(line(false).rev()), "band");
    plot.path(line(false), "sure");
    plot.path(line(true), "usual");
    if let Some(price) = curve.price.map(|price| price.to_f64()) {
        plot.path([(price, 0.0), (price, plot.greatest().1)], "chosen");
    }
    plot.svg(
        ["Price", &format!("Total {measure}")],
        &format!("The {measure} against the price of {}", curve.item),
    )
}

/// The guarantee of frozen prices against the tolerance; none if it makes no difference.
pub(super) fn envy(choices: &[Choice], measure: &str) -> Option<String> {
    let points = Vec::from_iter(
        choices.iter().filter_map(|choice| Some((choice.envy?.to_f64(), choice.profit.to_f64()))),
    );
    let &(widest, top) = points.last().filter(|last| last.1 > points[0].1)?;
    let mut plot = Plot::new(WIDE, [0.0, widest], [0.0, top]);
    plot.path(points.iter().copied(), "sure");
    for &point in &points {
        plot.dot(point, 4.5, "ours");
    }
    let title = format!("Guaranteed {measure}");
    Some(plot.svg(["Tolerated envy", &title], &format!("{title} against tolerated envy")))
}
