//! Draws figures as SVG: a panel at a time, so that a page can rearrange them.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use robust_pricing_output::as_markup;

const PANEL: (u32, u32) = (440, 290);
const TITLE_HEIGHT: u32 = 30;
const LEGEND_ENTRY: (u32, u32) = (220, 22);
/// Okabe and Ito's colours, which stay apart under every common colour-blindness. Markers differ too.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(90, 90, 90),
];

const MARKERS: [&[Pixel]; 4] = [
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -4), (4, 0), (0, 4), (-4, 0)],
    &[(0, -4), (4, 3), (-4, 3)],
    &[(0, 4), (4, -3), (-4, -3)],
];

type Pixel = (i32, i32);
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Fault = DrawingAreaErrorKind<std::io::Error>;

/// How a line is drawn. The number is its series, which sets the colour and the marker.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Solid(usize),
    Dashed(usize),
    Steps(usize),
    Crosses,
    /// A cross in a ring.
    Misprints,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
    /// Half the height of the band.
    pub margin: Option<f64>,
    /// Some of its runs are unproven.
    pub is_hollow: bool,
    /// Some of its runs have failed, and are left out.
    pub has_dagger: bool,
}

pub(super) struct Line {
    pub name: String,
    pub style: Style,
    pub points: Vec<Point>,
}

pub(super) struct Panel {
    pub title: String,
    pub lines: Vec<Line>,
}

pub(super) struct Figure {
    pub title: String,
    /// For x and for y.
    pub labels: [String; 2],
    pub is_log: [bool; 2],
    /// Whether y is a difference, and so may be negative.
    pub is_signed: bool,
    pub panels: Vec<Panel>,
}

/// A figure's parts, each an SVG element.
pub(super) struct Drawing {
    pub title: String,
    /// A sample of each line, and its name.
    pub legend: Vec<(String, String)>,
    /// Each panel's title and chart.
    pub panels: Vec<(String, String)>,
}

impl Point {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, margin: None, is_hollow: false, has_dagger: false }
    }
}

impl Style {
    fn colour(self) -> RGBColor {
        match self {
            Self::Solid(series) | Self::Dashed(series) | Self::Steps(series) => {
                COLOURS[series % COLOURS.len()]
            }
            Self::Crosses | Self::Misprints => BLACK,
        }
    }

    fn draw_line(self, area: &Area, path: Vec<Pixel>) -> Result<(), Fault> {
        let stroke = self.colour().stroke_width(2);
        match self {
            Self::Solid(_) | Self::Steps(_) => area.draw(&PathElement::new(path, stroke)),
            Self::Dashed(_) => area.draw(&plotters::element::DashedPathElement::new(path, 6, 4, stroke)),
            Self::Crosses | Self::Misprints => Ok(()),
        }
    }

    /// Above and to the right of a marker.
    fn draw_dagger(self, area: &Area, (x, y): Pixel) -> Result<(), Fault> {
        area.draw(&Text::new("†", (x + 6, y - 15), ("sans-serif", 17).into_font().color(&self.colour())))
    }

    fn draw_marker(self, area: &Area, (x, y): Pixel, is_hollow: bool) -> Result<(), Fault> {
        let shape = match self {
            Self::Solid(series) | Self::Steps(series) => MARKERS[series % MARKERS.len()],
            Self::Dashed(_) => return Ok(()),
            Self::Crosses => return area.draw(&Cross::new((x, y), 4, BLACK.stroke_width(2))),
            Self::Misprints => {
                area.draw(&Circle::new((x, y), 6, BLACK.stroke_width(1)))?;
                return area.draw(&Cross::new((x, y), 3, BLACK.stroke_width(1)));
            }
        };
        let corners: Vec<_> =
            shape.iter().chain(&shape[..2]).map(|corner| (x + corner.0, y + corner.1)).collect();
        area.draw(&Polygon::new(corners.clone(), if is_hollow { WHITE } else { self.colour() }.filled()))?;
        area.draw(&PathElement::new(corners, self.colour().stroke_width(1)))
    }
}

fn svg(size: (u32, u32), draw: impl FnOnce(&Area) -> Result<(), Fault>) -> Result<String, Fault> {
    let mut text = String::new();
    draw(&SVGBackend::with_string(&mut text, size).into_drawing_area())?;
    Ok(text)
}

impl Figure {
    pub fn draw(&self) -> Result<Drawing, Fault> {
        let sample = |style: Style, is_hollow: bool| {
            svg((32, 14), |area| {
                style
                    .draw_line(area, vec![(0, 7), (31, 7)])
                    .and_then(|()| style.draw_marker(area, (16, 7), is_hollow))
            })
        };
        let lines =
            || self.panels.iter().flat_map(|panel| &panel.lines).filter(|line| !line.points.is_empty());
        let mut legend: Vec<(String, String)> = Vec::new();
        for line in lines() {
            if legend.iter().all(|entry| entry.1 != line.name) {
                legend.push((sample(line.style, false)?, line.name.clone()));
            }
        }
        if let Some(line) = lines().find(|line| {
            matches!(line.style, Style::Solid(_)) && line.points.iter().any(|point| point.is_hollow)
        }) {
            legend.push((sample(line.style, true)?, "hollow: has unproven runs".to_owned()));
        }
        if lines().flat_map(|line| &line.points).any(|point| point.has_dagger) {
            let sample = svg((32, 14), |area| Style::Crosses.draw_dagger(area, (7, 16)))?;
            legend.push((sample, "leaves out failed runs".to_owned()));
        }
        let panels = self
            .panels
            .iter()
            .map(|panel| Ok((panel.title.clone(), svg(PANEL, |area| self.draw_panel(area, panel))?)));
        Ok(Drawing { title: self.title.clone(), legend, panels: panels.collect::<Result<_, Fault>>()? })
    }

    /// A value's place on an axis.
    fn scaled(&self, axis: usize, value: f64) -> f64 {
        if self.is_log[axis] { value.max(1e-6).log10() } else { value }
    }

    /// The lower and upper edge of a point's band.
    fn band(&self, point: &Point) -> [f64; 2] {
        let (margin, floor) =
            (point.margin.unwrap_or(0.0), if self.is_log[1] { point.y / 10.0 } else { 0.0 });
        let floor = if self.is_signed { f64::NEG_INFINITY } else { floor };
        [(point.y - margin).max(floor), point.y + margin].map(|edge| self.scaled(1, edge))
    }

    fn range(&self, axis: usize, values: impl Iterator<Item = f64>) -> Range<f64> {
        let (low, high) = values
            .fold(None, |range: Option<(f64, f64)>, value| {
                Some(range.map_or((value, value), |(low, high)| (low.min(value), high.max(value))))
            })
            .unwrap_or((0.0, 1.0));
        let pad = if high > low { (high - low) * 0.04 } else { high.abs().max(2.0) * 0.5 };
        match axis {
            _ if self.is_log[axis] => low.floor()..high.floor() + 1.0,
            0 => low - pad..high + pad,
            _ if self.is_signed => low.min(0.0) - pad..high.max(0.0) + pad,
            _ => 0.0..if high > 0.0 { high * 1.05 } else { 1.0 },
        }
    }

    fn draw_panel(&self, area: &Area, panel: &Panel) -> Result<(), Fault> {
        let points = || panel.lines.iter().flat_map(|line| &line.points);
        let ranges = [
            self.range(0, points().map(|point| self.scaled(0, point.x))),
            self.range(1, points().flat_map(|point| self.band(point))),
        ];
        // A log axis gets its ticks at whole powers.
        let ticks = [0, 1].map(|axis| {
            if self.is_log[axis] { ((ranges[axis].end - ranges[axis].start) as usize + 1).min(7) } else { 7 }
        });
        let label = |axis: usize, value: f64| tick(if self.is_log[axis] { 10f64.powf(value) } else { value });
        let [x_range, y_range] = ranges;
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .margin_right(18)
            .x_label_area_size(42)
            .y_label_area_size(70)
            .build_cartesian_2d(x_range, y_range)?;
        chart
            .configure_mesh()
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .x_labels(ticks[0])
            .y_labels(ticks[1])
            .x_label_formatter(&|&x| label(0, x))
            .y_label_formatter(&|&y| label(1, y))
            .max_light_lines(0)
            .bold_line_style(RGBColor(230, 230, 230))
            .label_style(("sans-serif", 15))
            .axis_desc_style(("sans-serif", 16))
            .draw()?;

        let pixel = |point: &Point, y: f64| chart.backend_coord(&(self.scaled(0, point.x), y));
        for line in panel.lines.iter().filter(|line| line.points.iter().any(|point| point.margin.is_some())) {
            let edge =
                |side: usize| line.points.iter().map(move |point| pixel(point, self.band(point)[side]));
            let (outline, tint): (Vec<_>, _) =
                (edge(0).chain(edge(1).rev()).collect(), line.style.colour().mix(0.16));
            if line.points.len() > 1 {
                area.draw(&Polygon::new(outline, tint.filled()))?
            } else {
                area.draw(&PathElement::new(outline, tint.stroke_width(10)))?
            }
        }
        for line in panel.lines.iter().filter(|line| !line.points.is_empty()) {
            let place = |point: &Point| pixel(point, self.scaled(1, point.y));
            line.style.draw_line(area, line.points.iter().map(place).collect())?;
            // A staircase is marked only at its end.
            let unmarked = if matches!(line.style, Style::Steps(_)) { line.points.len() - 1 } else { 0 };
            line.points[unmarked..]
                .iter()
                .try_for_each(|point| line.style.draw_marker(area, place(point), point.is_hollow))?;
            for point in line.points.iter().filter(|point| point.has_dagger) {
                line.style.draw_dagger(area, place(point))?;
            }
        }
        Ok(())
    }
}

fn tick(value: f64) -> String {
    match value.abs() {
        1e6.. => format!("{:e}", value as f32),
        _ => super::summary::rounded(Some(value + 0.0)),
    }
}

impl Drawing {
    /// One SVG file: the title, the legend, and the panels two abreast.
    pub fn standalone(&self) -> String {
        let place = |x: u32, y: u32, part: &str| format!("<g transform=\"translate({x},{y})\">{part}</g>\n");
        let text = |x: u32, y: u32, size: u32, text: &str| {
            format!(
                "<text x=\"{x}\" y=\"{y}\" font-family=\"sans-serif\" font-size=\"{size}\">{}</text>\n",
                as_markup(text)
            )
        };
        let columns = self.panels.len().clamp(1, 2) as u32;
        let width = columns * PANEL.0;
        let mut body = text(12, 24, 17, &self.title);
        let per_row = width / LEGEND_ENTRY.0;
        for ((sample, name), position) in self.legend.iter().zip(0..) {
            let (x, y) = (12 + position % per_row * LEGEND_ENTRY.0, 38 + position / per_row * LEGEND_ENTRY.1);
            body.extend([place(x, y, sample), text(x + 38, y + 12, 13, name)]);
        }
        let top = 38 + (self.legend.len() as u32).div_ceil(per_row) * LEGEND_ENTRY.1;
        for ((title, chart), position) in self.panels.iter().zip(0..) {
            let (x, y) = (position % columns * PANEL.0, top + position / columns * (PANEL.1 + TITLE_HEIGHT));
            let size = (720 / title.chars().count().max(1) as u32).clamp(7, 13);
            body.extend([text(x + 40, y + TITLE_HEIGHT - 4, size, title), place(x, y + TITLE_HEIGHT, chart)]);
        }
        let height = top + (self.panels.len() as u32).div_ceil(columns) * (PANEL.1 + TITLE_HEIGHT);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
        )
    }
}
