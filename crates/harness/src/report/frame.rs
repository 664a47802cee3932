//! The axes of a panel, and how far each line is moved aside so that it hides no other. SVG and LaTeX share them.

use std::ops::Range;

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use super::plot::{Baseline, Figure, Line, Panel, Point, Role};
use super::summary::to_digits;

const MOST_TICKS: usize = 8;
/// Side by side, fewer labels fit once they have four digits.
const MOST_WIDE_TICKS: usize = 5;
/// A place with more digits, such as a mean on the frontier, makes no label.
const LABEL_DIGITS: usize = 4;
/// Labels that are closer than this share of the axis would touch.
const LEAST_TICK_DISTANCE: f64 = 0.08;
/// A logarithmic axis has no 0, and shows this in its place.
const LEAST_ON_LOG: f64 = 1e-6;
/// Two points coincide if they are within this share of the panel's height.
const NEAR: f64 = 0.025;
/// The pixels between lines that coincide, and between points that share the one place of their panel.
const SHIFT: f64 = 10.0;
const LONE_SHIFT: f64 = 28.0;

pub(super) struct Axis {
    pub is_log: bool,
    /// Both are in the units of the data.
    pub range: Range<f64>,
    pub ticks: Vec<f64>,
}

pub(super) struct Frame {
    pub axes: [Axis; 2],
    /// For each line, in pixels to the right.
    pub shifts: Vec<f64>,
    floor: f64,
}

impl Frame {
    /// That of each panel.
    pub fn all(figure: &Figure) -> Vec<Self> {
        figure.panels.iter().map(|panel| Self::new(figure, panel)).collect()
    }

    fn new(figure: &Figure, panel: &Panel) -> Self {
        let row = figure.panels.iter().filter(|other| other.row == panel.row);
        let points = Vec::from_iter(row.flat_map(|panel| &panel.lines).flat_map(|line| &line.points));
        let floor = if figure.baseline == Baseline::Zero { 0.0 } else { f64::NEG_INFINITY };
        let edges = points.iter().flat_map(|point| interval(point, figure.is_log[1], floor));
        let (places, edges) = (sorted(points.iter().map(|point| point.x)), sorted(edges));
        let y = match figure.is_log[1] {
            true => Axis::logarithmic(&edges),
            false => Axis::of_heights(&edges, figure.baseline),
        };
        let x = if figure.is_log[0] { Axis::logarithmic(&places) } else { Axis::of_places(&places) };
        let shifts = shifts(&panel.lines, &y, places.len() == 1);
        Self { axes: [x, y], shifts, floor }
    }

    /// The lower and the upper end of a point's interval, as far as the axis can show them.
    pub fn interval(&self, point: &Point) -> [f64; 2] {
        interval(point, self.axes[1].is_log, self.floor)
    }
}

fn interval(point: &Point, is_log: bool, floor: f64) -> [f64; 2] {
    let (margin, floor) = (point.margin.unwrap_or(0.0), if is_log { point.y / 10.0 } else { floor });
    [(point.y - margin).max(floor), point.y + margin]
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

impl Axis {
    /// A value that the axis can show in its place.
    pub fn shown(&self, value: f64) -> f64 {
        if self.is_log { value.max(LEAST_ON_LOG) } else { value }
    }

    /// How far along the axis a value is, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let [value, start, end] = [self.shown(value), self.range.start, self.range.end]
            .map(|value| if self.is_log { libm::log10(value) } else { value });
        (value - start) / (end - start)
    }

    /// With ticks at round numbers.
    fn linear(range: Range<f64>, most_ticks: usize) -> Self {
        Self { is_log: false, ticks: RangedCoordf64::from(range.clone()).key_points(most_ticks), range }
    }

    /// The `values` are sorted, here and below.
    fn of_heights(values: &[f64], baseline: Baseline) -> Self {
        let (mut low, mut high) = (values[0], values[values.len() - 1]);
        if baseline != Baseline::None {
            (low, high) = (low.min(0.0), high.max(0.0));
        }
        // An axis must span more than the last digits of its numbers.
        let pad = if high > low {
            ((high - low) * 0.05).max(high.abs() * 1e-5)
        } else {
            high.abs().max(20.0) * 0.05
        };
        Self::linear(if baseline == Baseline::Zero { low } else { low - pad }..high + pad, MOST_TICKS)
    }

    /// A few places each get their tick. Places such as 10, 100 and 1,000 would crowd one end, and get a logarithmic axis.
    fn of_places(values: &[f64]) -> Self {
        let (low, high, middle) = (values[0], values[values.len() - 1], values[(values.len() - 1) / 2]);
        let pad = if high > low { ((high - low) * 0.06).max(high.abs() * 1e-5) } else { high.abs().max(1.0) };
        let is_crowded =
            values.len() > 2 && low > 0.0 && high > 30.0 * low && middle - low < 0.15 * (high - low);
        let most_ticks = if high < 1000.0 { MOST_TICKS } else { MOST_WIDE_TICKS };
        let mut axis = if is_crowded {
            Self::logarithmic(values)
        } else {
            Self::linear(low - pad..high + pad, most_ticks)
        };
        let are_apart =
            |pair: &[f64]| axis.share(pair[1]) - axis.share(pair[0]) >= LEAST_TICK_DISTANCE - 1e-3;
        if values.len() <= most_ticks
            && values.iter().all(|&value| value == to_digits(value, LABEL_DIGITS))
            && values.windows(2).all(are_apart)
        {
            axis.ticks = values.to_vec();
        } else if values.iter().all(|value| value.fract() == 0.0) {
            axis.ticks.retain(|tick| (tick - tick.round()).abs() < 1e-9);
        }
        axis
    }

    /// With ticks at powers of ten, and at 2 and 5 times those where they are few.
    fn logarithmic(values: &[f64]) -> Self {
        let [low, high] =
            [values[0], values[values.len() - 1]].map(|value| libm::log10(value.max(LEAST_ON_LOG)));
        let pad = ((high - low) * 0.06).max((0.8 - (high - low)) / 2.0);
        let (low, high) = (low - pad, high + pad);
        let range = libm::pow(10.0, low)..libm::pow(10.0, high);
        let factors: &[f64] = if high - low < 2.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers =
            (low.floor() as i32..=high.ceil() as i32).step_by(1 + (high - low) as usize / MOST_TICKS);
        let ticks =
            powers.flat_map(|power| factors.iter().map(move |factor| factor * libm::pow(10.0, power.into())));
        Self { is_log: true, ticks: ticks.filter(|tick| range.contains(tick)).collect(), range }
    }
}

/// Lines of means that coincide at most of their places are spread evenly around those. So are all, if there is one place.
fn shifts(lines: &[Line], y: &Axis, is_lone: bool) -> Vec<f64> {
    let coincide = |one: &Line, other: &Line| {
        let is_near = |point: &&Point| {
            let found = other.points.binary_search_by(|other| other.x.total_cmp(&point.x));
            found.is_ok_and(|at| (y.share(point.y) - y.share(other.points[at].y)).abs() < NEAR)
        };
        let near = one.points.iter().filter(is_near).count();
        is_lone || 2 * near > one.points.len().min(other.points.len())
    };
    let mut bundles: Vec<Vec<usize>> = Vec::new();
    for (position, line) in lines.iter().enumerate().filter(|(_, line)| line.role == Role::Means) {
        match bundles.iter_mut().find(|bundle| bundle.iter().any(|&other| coincide(line, &lines[other]))) {
            Some(bundle) => bundle.push(position),
            None => bundles.push(vec![position]),
        }
    }
    let mut shifts = vec![0.0; lines.len()];
    for bundle in bundles {
        // However many there are, they stay within the margin of the axis.
        let (step, room) = if is_lone { (LONE_SHIFT, 240.0) } else { (SHIFT, 34.0) };
        let gaps = (bundle.len() - 1) as f64;
        for (rank, position) in bundle.into_iter().enumerate() {
            shifts[position] = (rank as f64 - gaps / 2.0) * step.min(room / gaps);
        }
    }
    // Claims and published points follow the line that they belong to.
    for position in (1..lines.len()).filter(|&position| lines[position].role != Role::Means) {
        shifts[position] = shifts[position - 1];
    }
    shifts
}
