//! `figures/NAME.tex`: a figure as plain pgfplots, to `\input` and to edit.

use std::collections::BTreeSet;

use super::frame::{Axis, Frame};
use super::latex::as_latex;
use super::plot::{Figure, Key, Line, Panel, Pen, Point, Role};
use super::summary::significant;
use crate::plan::Plan;
use crate::storage::ownership::PGFPLOTS_MARK;

/// So many panels fit a page of an `article`, with their legend and caption.
const PANELS_PER_FLOAT: usize = 6;
/// The points of TeX for a pixel of the SVG.
const POINTS_PER_PIXEL: f64 = 0.45;

const STYLES: &str = r"\pgfplotsset{compat=1.14,
  panel/.style={scale only axis, width=0.69\linewidth, height=0.5\linewidth, grid=major, grid style={black!10},
    scaled ticks=false, tick label style={font=\scriptsize, /pgf/number format/fixed, /pgf/number format/precision=9},
    log ticks with fixed point, every axis plot/.append style={line width=0.7pt}},
  intervals/.style={error bars/.cd, y dir=both, y explicit, error bar style={solid, thin}, error mark=none}}
\tikzset{every mark/.append style={solid}, mark size=1.7pt,
  claimed/.style={line width=0.3pt, mark size=0.8pt},
  hollow/.style={only marks, mark options={solid, fill=white}},
  published/.style={only marks, mark=x, mark size=3pt},
  misprint/.style={only marks, mark=otimes, mark size=2.5pt}}
";

pub(super) fn write(plan: &Plan, name: &str, figure: &Figure, frames: &[Frame]) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '-' };
    let label = String::from_iter(format!("{}-{name}", plan.name).chars().map(plain));
    let mut text = format!(
        "{PGFPLOTS_MARK} Needs \\usepackage{{pgfplots}}. Its label is fig:{label}.\n\\begingroup\n{STYLES}"
    );
    text.extend(BTreeSet::from_iter(figure.lines().map(|line| line.pen)).into_iter().map(definition));
    let legend = Vec::from_iter(figure.legend().iter().map(|(key, name)| entry(key, name))).join("\\quad\n");
    let is_shifted = frames.iter().flat_map(|frame| &frame.shifts).any(|&shift| shift != 0.0);
    let shifted = if is_shifted { " Lines that coincide are moved a little apart." } else { "" };
    let width = if figure.panels.len() == 1 { 0.7 } else { 0.49 };
    let panels = figure.panels.iter().zip(frames).map(|(panel, frame)| minipage(figure, panel, frame, width));
    for (position, panels) in Vec::from_iter(panels).chunks(PANELS_PER_FLOAT).enumerate() {
        text += &format!("\\begin{{figure}}[tbp]\n\\centering\\footnotesize\n{legend}\\par\\medskip\n");
        for pair in panels.chunks(2) {
            text += &pair.join("\\hfill\n");
            text += "\\par\\medskip\n";
        }
        let title = as_latex(&format!("{} ({})", figure.title, plan.title()));
        text += &match position {
            0 => format!("\\caption{{{title}. {}{shifted}}}\\label{{fig:{label}}}\n", as_latex(&figure.note)),
            _ => format!("\\caption{{{title}, continued.}}\n"),
        };
        text += "\\end{figure}\n";
    }
    text + "\\endgroup\n"
}

/// The style `penN`, which all panels and the legend use.
fn definition(pen: Pen) -> String {
    let ([red, green, blue], number) = (pen.colour(), pen.0 + 1);
    let lengths = ["on", "off"].into_iter().cycle().zip(pen.dashes());
    let dashes =
        lengths.map(|(word, &pixels)| format!("{word} {:.1}pt", f64::from(pixels) * POINTS_PER_PIXEL));
    let dashes = Vec::from_iter(dashes).join(" ");
    let dashes = if dashes.is_empty() { "solid".to_owned() } else { format!("dash pattern={dashes}") };
    let (mark, turn) = match pen.marker() {
        (3, turn) => ("triangle*", turn),
        (4, 0) => ("diamond*", 0),
        (4, _) => ("square*", 0),
        (5, turn) => ("pentagon*", turn),
        _ => ("*", 0),
    };
    let turn =
        if turn == 0 { String::new() } else { format!(", every mark/.append style={{rotate={turn}}}") };
    format!(
        "\\definecolor{{colour{number}}}{{RGB}}{{{red},{green},{blue}}}\n\
         \\tikzset{{pen{number}/.style={{color=colour{number}, {dashes}, mark={mark}{turn}}}}}\n"
    )
}

fn style(line: &Line) -> String {
    let role = match line.role {
        Role::Means | Role::Steps => "",
        Role::Claims => ", claimed",
        Role::Published if line.pen.has_upright_cross() => ", published, mark=+",
        Role::Published => ", published",
        Role::Misprint => ", misprint",
    };
    format!("pen{}{role}", line.pen.0 + 1)
}

fn entry(key: &Key, name: &str) -> String {
    let sample = |style: &str| {
        format!(
            "\\tikz[baseline=-0.6ex, line width=0.7pt]\\draw[{style}] plot[mark indices={{2}}] coordinates {{(0,0) (0.35,0) (0.7,0)}};"
        )
    };
    let sample = match key {
        Key::Line(line) => sample(&style(line)),
        Key::Hollow => sample("mark=*, hollow"),
        Key::Dagger => "$\\dagger$".to_owned(),
    };
    // A line of the legend ends between two entries, or within a long name.
    format!("\\mbox{{{sample}}}~{}", as_latex(name).replacen(' ', "~", 3))
}

fn minipage(figure: &Figure, panel: &Panel, frame: &Frame, width: f64) -> String {
    let [x, y] = &frame.axes;
    let mut text = format!(
        "\\begin{{minipage}}[b]{{{width}\\linewidth}}\\centering\n{{{}}}\\par\\smallskip\n\\begin{{tikzpicture}}\n\\begin{{axis}}[panel,\n  {},\n  {}]\n",
        as_latex(&panel.title),
        options('x', x, &panel.x_label),
        options('y', y, &figure.y_label),
    );
    for (line, shift) in panel.lines.iter().zip(&frame.shifts) {
        text += &plots(line, frame, shift * POINTS_PER_PIXEL);
    }
    text + "\\end{axis}\n\\end{tikzpicture}\n\\end{minipage}"
}

fn options(letter: char, axis: &Axis, label: &str) -> String {
    let [start, end] = [axis.range.start, axis.range.end].map(number);
    let ticks = Vec::from_iter(axis.ticks.iter().copied().map(number)).join(",");
    // Long numbers would push the panel out of its place.
    let mode = match axis.is_log {
        true => format!(", {letter}mode=log"),
        false if axis.range.end.max(-axis.range.start) >= 1e5 => format!(", scaled {letter} ticks=true"),
        false => String::new(),
    };
    format!(
        "{letter}label={{{}}}, {letter}min={start}, {letter}max={end}, {letter}tick={{{ticks}}}{mode}",
        as_latex(label)
    )
}

fn number(value: f64) -> String {
    significant(Some(if value.abs() < 1e-12 { 0.0 } else { value }))
}

/// The line with its data, and then the signs on its points. `shift` is in points.
fn plots(line: &Line, frame: &Frame, shift: f64) -> String {
    let [x, y] = &frame.axes;
    let place = |point: &Point| [number(x.shown(point.x)), number(y.shown(point.y))];
    let style = style(line) + &if shift == 0.0 { String::new() } else { format!(", xshift={shift:.1}pt") };
    let has_intervals = line.role == Role::Means && line.points.iter().any(|point| point.margin.is_some());
    // On a logarithmic axis an interval is cut short before it reaches 0.
    let (extra, reading, header) = match line.role {
        Role::Steps => (format!(", const plot, mark indices={{{}}}", line.points.len()), "", "x y"),
        _ if has_intervals && y.is_log => {
            (", intervals".into(), "[y error plus=ci95, y error minus=below]", "x y ci95 below")
        }
        _ if has_intervals => (", intervals".into(), "[y error=ci95]", "x y ci95"),
        _ => (String::new(), "", "x y"),
    };
    let mut text =
        format!("% {}\n\\addplot[{style}{extra}] table{reading} {{\n  {header}\n", as_latex(&line.name));
    for point in &line.points {
        let mut cells = Vec::from(place(point));
        cells.extend(has_intervals.then(|| number(point.margin.unwrap_or(0.0))));
        cells.extend((has_intervals && y.is_log).then(|| number(point.y - frame.interval(point)[0])));
        text += &format!("  {}\n", cells.join(" "));
    }
    text += "};\n";
    let marked = |is_marked: fn(&Point) -> bool| {
        Vec::from_iter(
            line.points.iter().filter(|point| is_marked(point)).map(|point| place(point).join(",")),
        )
    };
    let hollow = marked(|point| point.is_hollow);
    if line.role == Role::Means && !hollow.is_empty() {
        text += &format!("\\addplot[{style}, hollow] coordinates {{({})}};\n", hollow.join(") ("));
    }
    for place in marked(|point| point.has_dagger) {
        text +=
            &format!("\\node[{style}, above right, inner sep=1pt] at (axis cs:{place}) {{$\\dagger$}};\n");
    }
    text
}
