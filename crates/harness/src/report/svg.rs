//! Draws figures as SVG: a panel at a time, so that a page can rearrange them.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::prelude::{ChartBuilder, DrawingAreaErrorKind, IntoDrawingArea, RGBColor, SVGBackend};
use robust_pricing_output::as_markup;

use super::frame::{Axis, Frame};
use super::plot::{Figure, Key, Line, Panel, Pen, Point, Role};
use super::summary::to_digits;

const PANEL: (usize, usize) = (440, 290);
const TITLE_HEIGHT: usize = 30;
const LEGEND_HEIGHT: usize = 22;
const SAMPLE: (usize, usize) = (44, 14);
/// About how wide a letter is, as a share of the font's size.
const LETTER: f64 = 0.58;

type Pixel = (f64, f64);
type Fault = DrawingAreaErrorKind<std::io::Error>;

/// A figure's parts, each an SVG element.
pub(super) struct Drawing {
    pub title: String,
    pub note: String,
    /// A sample of each line, and its name.
    pub legend: Vec<(String, String)>,
    /// Each panel's title and chart.
    pub panels: Vec<(String, String)>,
}

pub(super) fn draw(figure: &Figure, frames: &[Frame]) -> Result<Drawing, Fault> {
    let legend = figure.legend().into_iter().map(|(key, name)| (sample(&key), name.to_owned())).collect();
    let panels = figure
        .panels
        .iter()
        .zip(frames)
        .map(|(panel, frame)| Ok((panel.title.clone(), chart(figure, panel, frame)?)));
    let (title, note) = (figure.title.clone(), figure.note.clone());
    Ok(Drawing { title, note, legend, panels: panels.collect::<Result<_, Fault>>()? })
}

fn sample(key: &Key) -> String {
    let (width, height) = SAMPLE;
    let middle = (width as f64 / 2.0, height as f64 / 2.0);
    let body = match key {
        Key::Line(line) => {
            stroke(line, &[(0.0, middle.1), (width as f64, middle.1)]) + &marker(line, middle, false)
        }
        Key::Hollow => {
            format!(r##"<circle cx="{}" cy="{}" r="4" fill="white" stroke="#333"/>"##, middle.0, middle.1)
        }
        Key::Dagger => dagger("#333", (middle.0 - 10.0, middle.1 + 8.0)),
    };
    format!(r#"<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}">{body}</svg>"#)
}

impl Ranged for &Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.share(*value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

/// `plotters` draws the axes. It has no dashes but as a path for each, so the lines are added as plain elements.
fn chart(figure: &Figure, panel: &Panel, frame: &Frame) -> Result<String, Fault> {
    let mut text = String::new();
    let [x, y] = &frame.axes;
    let (columns, rows) = {
        let area = SVGBackend::with_string(&mut text, (PANEL.0 as u32, PANEL.1 as u32)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(8)
            .margin_right(18)
            .x_label_area_size(42)
            .y_label_area_size(74)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .x_desc(&panel.x_label)
            .y_desc(&figure.y_label)
            .x_label_formatter(&|&x| tick(x))
            .y_label_formatter(&|&y| tick(y))
            .bold_line_style(RGBColor(230, 230, 230))
            .label_style(("sans-serif", 15))
            .axis_desc_style(("sans-serif", 16))
            .draw()?;
        chart.plotting_area().get_pixel_range()
    };
    let along = |from: i32, to: i32, share: f64| f64::from(from) + share * f64::from(to - from);
    let (mut intervals, mut strokes, mut markers) = (String::new(), String::new(), String::new());
    for (line, shift) in panel.lines.iter().zip(&frame.shifts) {
        let pixel = |at: f64, height: f64| {
            (
                along(columns.start, columns.end - 1, x.share(at)) + shift,
                along(rows.end - 1, rows.start, y.share(height)),
            )
        };
        if line.role == Role::Means && line.points.iter().any(|point| point.margin.is_some()) {
            let edge = |side: usize| line.points.iter().map(move |point| (point.x, side, point));
            let outline =
                edge(0).chain(edge(1).rev()).map(|(at, side, point)| pixel(at, frame.interval(point)[side]));
            intervals += &band(line, &Vec::from_iter(outline));
        }
        let mut path: Vec<Pixel> = Vec::new();
        for place in line.points.iter().map(|point| pixel(point.x, point.y)) {
            path.extend(path.last().filter(|_| line.role == Role::Steps).map(|before| (place.0, before.1)));
            path.push(place);
        }
        strokes += &stroke(line, &path);
        let unmarked = if line.role == Role::Steps { line.points.len() - 1 } else { 0 };
        for &Point { x, y, is_hollow, has_dagger, .. } in &line.points[unmarked..] {
            markers += &marker(line, pixel(x, y), is_hollow && line.role == Role::Means);
            markers.extend(has_dagger.then(|| dagger(&colour(line.pen), pixel(x, y))));
        }
    }
    Ok(format!("{}{intervals}{strokes}{markers}</svg>\n", text.trim_end().trim_end_matches("</svg>")))
}

fn tick(value: f64) -> String {
    let short = to_digits(value, 10);
    match short.abs() {
        // What is left of 0 after adding up steps.
        ..1e-12 => "0".to_owned(),
        1e-5..1e6 => short.to_string(),
        _ => format!("{short:e}"),
    }
}

fn colour(pen: Pen) -> String {
    let [red, green, blue] = pen.colour();
    format!("#{red:02X}{green:02X}{blue:02X}")
}

fn listed(pixels: &[Pixel]) -> String {
    Vec::from_iter(pixels.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ")
}

/// The intervals of a line; of a single point, a bar.
fn band(line: &Line, outline: &[Pixel]) -> String {
    let (colour, points) = (colour(line.pen), listed(outline));
    match line.points.len() {
        1 => {
            format!("<polygon points=\"{points}\" stroke=\"{colour}\" stroke-width=\"8\" opacity=\"0.3\"/>\n")
        }
        _ => format!("<polygon points=\"{points}\" fill=\"{colour}\" opacity=\"0.14\"/>\n"),
    }
}

fn stroke(line: &Line, path: &[Pixel]) -> String {
    let width = match line.role {
        Role::Means | Role::Steps => 2.0,
        Role::Claims => 0.8,
        Role::Published | Role::Misprint => return String::new(),
    };
    let dashes = Vec::from_iter(line.pen.dashes().iter().map(u8::to_string)).join(" ");
    format!(
        "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{width}\" stroke-dasharray=\"{}\"/>\n",
        listed(path),
        colour(line.pen),
        if dashes.is_empty() { "none" } else { &dashes }
    )
}

fn marker(line: &Line, (x, y): Pixel, is_hollow: bool) -> String {
    let colour = colour(line.pen);
    let cross = |size: f64, width: f64| {
        let (dx, dy) = if line.role == Role::Published && line.pen.has_upright_cross() {
            (1.3, 0.0)
        } else {
            (1.0, 1.0)
        };
        let ends = [(-dx, -dy), (dx, dy), (0.0, 0.0), (-dy, dx), (dy, -dx)];
        let points = listed(&ends.map(|(dx, dy)| (x + size * dx, y + size * dy)));
        format!(
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n"
        )
    };
    let circle = |radius: f64, fill: &str| {
        format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"{colour}\"/>\n"
        )
    };
    let (size, fill) =
        (if line.role == Role::Claims { 0.45 } else { 1.0 }, if is_hollow { "white" } else { &colour });
    match (line.role, line.pen.marker()) {
        (Role::Published, _) => cross(4.5, 1.8),
        (Role::Misprint, _) => circle(6.0, "none") + &cross(3.0, 1.0),
        (_, (0, _)) => circle(3.6 * size, fill),
        (_, (corners, turn)) => {
            let corner = |position: u8| {
                let angle = (f64::from(turn) + 360.0 * f64::from(position) / f64::from(corners)).to_radians();
                (x - 4.8 * size * libm::sin(angle), y - 4.8 * size * libm::cos(angle))
            };
            let points = listed(&Vec::from_iter((0..corners).map(corner)));
            format!("<polygon points=\"{points}\" fill=\"{fill}\" stroke=\"{colour}\"/>\n")
        }
    }
}

/// Above and to the right of a marker.
fn dagger(colour: &str, (x, y): Pixel) -> String {
    let (x, y) = (x + 6.0, y - 4.0);
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" font-family=\"sans-serif\" font-size=\"14\" fill=\"{colour}\">†</text>\n"
    )
}

impl Drawing {
    /// One SVG file: the title, the legend, and the panels two abreast.
    pub fn standalone(&self) -> String {
        let place =
            |x: usize, y: usize, part: &str| format!("<g transform=\"translate({x},{y})\">{part}</g>\n");
        let text = |x: usize, y: usize, size: usize, text: &str| {
            format!(
                "<text x=\"{x}\" y=\"{y}\" font-family=\"sans-serif\" font-size=\"{size}\">{}</text>\n",
                as_markup(text)
            )
        };
        let length = |text: &str, size: f64| (text.chars().count() as f64 * size * LETTER) as usize;
        let columns = self.panels.len().clamp(1, 2);
        let widest = self.legend.iter().map(|entry| SAMPLE.0 + 30 + length(&entry.1, 13.0)).max();
        let width = (columns * PANEL.0).max(24 + length(&self.title, 17.0)).max(widest.unwrap_or(0));
        let (mut body, mut x, mut y) = (text(12, 24, 17, &self.title), 12, 38);
        for (sample, name) in &self.legend {
            let needed = SAMPLE.0 + 18 + length(name, 13.0);
            if x + needed > width {
                (x, y) = (12, y + LEGEND_HEIGHT);
            }
            body.extend([place(x, y, sample), text(x + SAMPLE.0 + 6, y + 12, 13, name)]);
            x += needed;
        }
        let top = y + LEGEND_HEIGHT;
        for (position, (title, chart)) in self.panels.iter().enumerate() {
            let (x, y) = (position % columns * PANEL.0, top + position / columns * (PANEL.1 + TITLE_HEIGHT));
            let size = (720 / title.chars().count().max(1)).clamp(7, 13);
            body.extend([text(x + 30, y + TITLE_HEIGHT - 4, size, title), place(x, y + TITLE_HEIGHT, chart)]);
        }
        let height = top + self.panels.len().div_ceil(columns) * (PANEL.1 + TITLE_HEIGHT);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
        )
    }
}
