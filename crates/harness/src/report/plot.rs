//! A figure, apart from how it is drawn.

/// Okabe and Ito's colours, which stay apart under every common colour-blindness; and a dark one in place of their yellow.
const COLOURS: [[u8; 3]; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [90, 90, 90],
    [90, 40, 130],
];
/// Lengths that are drawn and left out in turn, in pixels. No two have one period, so that neither hides the other.
const DASHES: [&[u8]; 7] = [&[], &[8, 5], &[2, 3], &[10, 3, 2, 3], &[17, 6], &[4, 4], &[9, 3, 2, 3, 2, 3]];
/// A regular polygon by its corners, or 0 for a circle; and by how many degrees it is turned from having a corner on top.
const MARKERS: [(u8, i16); 9] =
    [(0, 0), (4, 45), (3, 0), (4, 0), (3, 180), (5, 0), (3, 90), (3, 270), (5, 180)];

/// A colour, a marker and a dash. The last two tell lines apart in grey, and all three come round at different times.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pen(pub usize);

impl Pen {
    pub fn colour(self) -> [u8; 3] {
        COLOURS[self.0 % COLOURS.len()]
    }

    pub fn dashes(self) -> &'static [u8] {
        DASHES[self.0 % DASHES.len()]
    }

    /// Whether a published point is a + and not an x.
    pub fn has_upright_cross(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn marker(self) -> (u8, i16) {
        MARKERS[self.0 % MARKERS.len()]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A line with markers and intervals.
    Means,
    /// A thin line with small markers.
    Claims,
    /// Each point holds until the next, and only the last is marked.
    Steps,
    /// Crosses.
    Published,
    /// A cross in a ring.
    Misprint,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
    /// Half the height of its interval.
    pub margin: Option<f64>,
    /// Some of its runs are unproven.
    pub is_hollow: bool,
    /// Some of its runs have failed, and are left out.
    pub has_dagger: bool,
}

pub(super) struct Line {
    pub name: String,
    pub pen: Pen,
    pub role: Role,
    pub points: Vec<Point>,
}

pub(super) struct Panel {
    pub title: String,
    pub x_label: String,
    /// Panels of one row have the same axes, so that they can be compared.
    pub row: usize,
    pub lines: Vec<Line>,
}

/// What the y axis has of 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Baseline {
    /// It starts there.
    Zero,
    /// It includes it.
    Signed,
    None,
}

pub(super) struct Figure {
    pub title: String,
    pub y_label: String,
    /// What the points are, in a sentence or two.
    pub note: String,
    /// For x and for y.
    pub is_log: [bool; 2],
    pub baseline: Baseline,
    pub panels: Vec<Panel>,
}

/// An entry of a legend.
pub(super) enum Key<'a> {
    Line(&'a Line),
    Hollow,
    Dagger,
}

impl Point {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, margin: None, is_hollow: false, has_dagger: false }
    }
}

impl Figure {
    pub fn new(title: &str, y_label: &str, note: &str, panels: Vec<Panel>) -> Self {
        let [title, y_label, note] = [title, y_label, note].map(String::from);
        Self { title, y_label, note, is_log: [false; 2], baseline: Baseline::Zero, panels }
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.panels.iter().flat_map(|panel| &panel.lines)
    }

    /// Each name once, and the signs that need a word.
    pub fn legend(&self) -> Vec<(Key<'_>, &str)> {
        let mut lines = Vec::from_iter(self.lines());
        lines.sort_by_key(|line| (line.role as u8, line.pen));
        let mut legend: Vec<(Key, &str)> = Vec::new();
        for line in &lines {
            if legend.iter().all(|entry| entry.1 != line.name) {
                legend.push((Key::Line(line), &line.name));
            }
        }
        let points = || lines.iter().filter(|line| line.role == Role::Means).flat_map(|line| &line.points);
        legend.extend(
            points().any(|point| point.is_hollow).then_some((Key::Hollow, "hollow: has unproven runs")),
        );
        legend.extend(
            points().any(|point| point.has_dagger).then_some((Key::Dagger, "leaves out failed runs")),
        );
        legend
    }
}
