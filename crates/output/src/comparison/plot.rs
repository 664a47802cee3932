//! A small SVG plot: round axes, and the marks that the page's charts are made of.

use std::fmt::Write;

use robust_pricing_model::text::grouped;

use crate::markup::as_markup;

/// The room for a character of a label, and the edges around the plot.
const LETTER: f64 = 8.6;
const TOP: f64 = 30.0;
const BELOW: f64 = 46.0;

pub(super) type Point = (f64, f64);

/// Round values that cover a range, each with its label.
struct Axis(Vec<(f64, String)>);

impl Axis {
    fn over([least, greatest]: [f64; 2], most_steps: f64) -> Self {
        let span = if greatest > least { greatest - least } else { least.abs().max(1.0) };
        let power = 10f64.powf((span / most_steps).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * power)
            .into_iter()
            .find(|step| most_steps * step >= span)
            .unwrap_or(10.0 * power);
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let first = (least / step).floor();
        let values = (0..=((greatest / step).ceil() - first).max(1.0) as u32)
            .map(|count| (first + f64::from(count)) * step);
        Self(values.map(|value| (value, grouped(format!("{value:.decimals$}")))).collect())
    }

    fn share(&self, value: f64) -> f64 {
        let (first, last) = (self.0[0].0, self.0[self.0.len() - 1].0);
        (value - first) / (last - first)
    }

    fn widest_label(&self) -> f64 {
        LETTER * self.0.iter().map(|tick| tick.1.len()).max().unwrap_or(0) as f64
    }
}

pub(super) struct Plot {
    across: Axis,
    up: Axis,
    size: Point,
    /// The left and the right edge.
    edges: [f64; 2],
    marks: String,
    /// The boxes that dots and labels take up: left, top, right and bottom.
    taken: Vec<[f64; 4]>,
}

impl Plot {
    pub fn new(size: Point, across: [f64; 2], up: [f64; 2]) -> Self {
        let up = Axis::over(up, 4.0);
        let left = 10.0 + up.widest_label();
        let room = (size.0 - left) / (Axis::over(across, 5.0).widest_label() + 16.0) - 2.0;
        let across = Axis::over(across, room.clamp(1.0, 6.0));
        let edges = [left.max(across.widest_label() / 2.0), size.0 - 4.0 - across.widest_label() / 2.0];
        Self { across, up, size, edges, marks: String::new(), taken: Vec::new() }
    }

    fn place(&self, (across, up): Point) -> Point {
        let ([left, right], bottom) = (self.edges, self.size.1 - BELOW);
        (left + (right - left) * self.across.share(across), bottom - (bottom - TOP) * self.up.share(up))
    }

    /// The corner at the top right.
    pub fn greatest(&self) -> Point {
        (self.across.0[self.across.0.len() - 1].0, self.up.0[self.up.0.len() - 1].0)
    }

    /// A line through `points`, or the area within them, as its `class` says.
    pub fn path(&mut self, points: impl IntoIterator<Item = Point>, class: &str) {
        let corners =
            points.into_iter().map(|point| self.place(point)).map(|(x, y)| format!("{x:.1},{y:.1}"));
        let corners = Vec::from_iter(corners).join(" ");
        let _ = writeln!(self.marks, r#"<polyline class="{class}" points="{corners}"/>"#);
    }

    pub fn dot(&mut self, point: Point, radius: f64, class: &str) {
        let (x, y) = self.place(point);
        self.taken.push([x - radius, y - radius, x + radius, y + radius]);
        let _ = writeln!(self.marks, r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#);
    }

    /// Writes `text` at the nearest place around `point` that is free.
    pub fn label(&mut self, point: Point, text: &str) {
        let ((x, y), width) = (self.place(point), (LETTER + 1.0) * text.len() as f64);
        let around = |gap: f64| {
            [
                (11.0, -7.0),
                (-11.0 - width, -7.0),
                (-width / 2.0, -gap - 14.0),
                (-width / 2.0, gap),
                (4.0, -gap - 14.0),
                (-4.0 - width, gap),
            ]
        };
        let mut places = [9.0, 25.0, 41.0]
            .into_iter()
            .flat_map(around)
            .map(|(dx, dy)| [x + dx, y + dy, x + dx + width, y + dy + 14.0]);
        let is_free = |own: &[f64; 4]| {
            let is_apart = |other: &[f64; 4]| {
                own[2] <= other[0] || other[2] <= own[0] || own[3] <= other[1] || other[3] <= own[1]
            };
            own[0] >= self.edges[0]
                && own[2] <= self.size.0
                && own[3] <= self.size.1 - BELOW
                && self.taken.iter().all(is_apart)
        };
        let place = places.find(is_free).unwrap_or([x + 11.0, y - 7.0, x, y]);
        self.taken.push(place);
        let _ = writeln!(
            self.marks,
            r#"<text class="name" x="{:.1}" y="{:.1}">{}</text>"#,
            place[0],
            place[1] + 12.0,
            as_markup(text)
        );
    }

    pub fn svg(&self, [across, up]: [&str; 2], description: &str) -> String {
        let ((width, height), [left, right]) = (self.size, self.edges);
        let mut svg = format!(
            "<svg viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\">\n",
            as_markup(description)
        );
        let mut grid = String::new();
        let mut text = |(x, y): Point, anchor: &str, text: &str| {
            let _ = writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#);
        };
        for (value, label) in &self.up.0 {
            let y = self.place((0.0, *value)).1;
            let _ = write!(grid, "M{left:.1} {y:.1}H{right:.1}");
            text((left - 6.0, y + 5.0), "end", label);
        }
        for (value, label) in &self.across.0 {
            let x = self.place((*value, 0.0)).0;
            let _ = write!(grid, "M{x:.1} {}v5", height - BELOW);
            text((x, height - BELOW + 22.0), "middle", label);
        }
        text(((left + right) / 2.0, height - 6.0), "middle", across);
        text((0.0, 14.0), "start", up);
        format!("{svg}<path class=\"grid\" d=\"{grid}\"/>\n{}</svg>", self.marks)
    }
}
