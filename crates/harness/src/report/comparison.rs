//! `comparison.tex`: one captioned table for a paper, with the methods side by side and their paired differences.

use super::blocks::{Block, Layout};
use super::latex::{self, as_latex};
use super::pairs::{METRICS, Pair};
use super::summary::{Estimate, Metric};
use super::table::{LEGEND, OMITS, decimals_for, shown};
use super::typeset::WIDTH;
use crate::compute::methods::{caveats, standing};
use crate::plan::Plan;

/// A table with more lines does not fit one page of an `article`.
const MOST_FLOATING_LINES: usize = 44;

/// The means of a method on an engine or, with `against`, their differences from those of another.
#[derive(Clone, Copy)]
struct Column {
    method: usize,
    against: Option<usize>,
}

/// One metric in one block. Each row has its label, and then a cell for each column.
struct Panel {
    title: String,
    rows: Vec<Vec<String>>,
    omits_failures: bool,
}

/// Each difference is from `exact`, or else from the first method, on the same engine.
pub(super) fn latex(plan: &Plan, layout: &Layout, caveat: Option<&str>) -> String {
    let engines = plan.engines.len();
    let base = (0..plan.methods.len()).min_by_key(|&method| standing(&plan.methods[method])).unwrap_or(0);
    let mut columns = Vec::new();
    for engine in 0..engines {
        let first = base * engines + engine;
        columns.push(Column { method: first, against: None });
        for method in (engine..layout.methods.len()).step_by(engines).filter(|&method| method != first) {
            columns.extend([None, Some(first)].map(|against| Column { method, against }));
        }
    }
    let panels: Vec<Panel> = METRICS
        .iter()
        .flat_map(|&metric| layout.blocks.iter().map(move |block| (metric, block)))
        .map(|(metric, block)| Panel::new(metric, layout, block, &columns))
        .collect();
    let titles = columns.iter().map(|column| match column.against {
        Some(_) => "difference".to_owned(),
        None => layout.methods[column.method].clone(),
    });
    let header: Vec<String> = [layout.axis_name()].into_iter().chain(titles).collect();

    let has_daggers = panels.iter().any(|panel| panel.omits_failures);
    let mut caption = vec![format!(
        "{}: the methods side by side. {LEGEND} A difference is the method before it less {}, market by market, with its paired interval.",
        plan.title(),
        plan.methods[base]
    )];
    caption.extend(has_daggers.then_some(OMITS).into_iter().chain(caveat).map(String::from));
    caption.extend(caveats(&plan.methods).into_iter().map(String::from));
    typeset(&header, &panels, &as_latex(&caption.join(" ")))
}

impl Panel {
    fn new(metric: Metric, layout: &Layout, block: &Block, columns: &[Column]) -> Self {
        let methods: Vec<_> = (0..block.methods.len()).map(|method| block.rows(method)).collect();
        let group = |position: usize, label: &str| {
            methods[position].iter().find(|row| row.0 == label).map(|row| row.1)
        };
        let estimate = |column: &Column, label: &str| -> Option<Estimate> {
            let own = group(column.method, label)?;
            match column.against {
                Some(against) => Pair { group: own, against: group(against, label)? }.difference(metric),
                None => own.estimate(metric),
            }
        };
        let means = methods.iter().flatten().filter_map(|row| Some(row.1.estimate(metric)?.mean));
        let decimals = decimals_for(means.fold(0.0, f64::max));
        let (mut rows, mut omits_failures) = (Vec::new(), false);
        for (label, _) in methods.iter().max_by_key(|rows| rows.len()).into_iter().flatten() {
            omits_failures |=
                columns.iter().filter_map(|column| estimate(column, label)).any(|mean| mean.omits_failures);
            let cell =
                |column| estimate(column, label).map_or(String::new(), |mean| shown(mean, metric, decimals));
            rows.push([label.clone()].into_iter().chain(columns.iter().map(cell)).collect());
        }
        // The table has one header, which names the axis of the first block.
        let axis = Some(block.scale.name()).filter(|name| *name != layout.axis_name());
        let axis = axis.map_or(String::new(), |name| format!(", against {name}"));
        Self { title: format!("{}: {}{axis}", metric.title(), block.title()), rows, omits_failures }
    }
}

/// Columns that do not fit the width of the text follow below, under a header of their own.
fn typeset(header: &[String], panels: &[Panel], caption: &str) -> String {
    let rows = || panels.iter().flat_map(|panel| &panel.rows).map(Vec::as_slice).chain([header]);
    let width = |cells: &[String]| cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    let [label, cell] =
        [0..1, 1..header.len()].map(|part| rows().map(|row| width(&row[part.clone()])).max().unwrap_or(0));
    // An odd number keeps each difference beside its method.
    let most = (WIDTH.saturating_sub(label) / (cell + 2)).saturating_sub(1) | 1;
    let count = most.min(header.len() - 1);

    let (mut head, mut lines, mut start) = (None, Vec::new(), 1);
    while start < header.len() {
        let end = header.len().min(start + if start == 1 { count } else { (count - 1).max(1) });
        let line = |row: &[String], set: fn(&str) -> String| {
            let mut cells: Vec<String> =
                row[..1].iter().chain(&row[start..end]).map(|cell| set(cell)).collect();
            cells.resize(count + 1, String::new());
            latex::row(&cells)
        };
        match head {
            None => head = Some(line(header, as_latex)),
            Some(_) => lines.push(format!("\\midrule\\midrule\n{}", line(header, as_latex))),
        }
        for panel in panels.iter().filter(|panel| panel.rows.iter().any(|row| width(&row[start..end]) > 0)) {
            let title = format!(
                "\\rlap{{\\parbox[b]{{0.9\\linewidth}}{{\\raggedright\\itshape {}}}}}",
                as_latex(&panel.title)
            );
            lines.push(format!("\\midrule\n\\multicolumn{{{}}}{{@{{}}l}}{{{title}}} \\\\*\n", count + 1));
            lines.extend(panel.rows.iter().map(|row| line(row, |cell| cell.replace('-', "$-$"))));
        }
        start = end;
    }
    let (head, body) = (head.unwrap_or_default(), lines.concat());
    let columns = format!("@{{\\extracolsep{{\\fill}}}}{}", "r".repeat(count + 1));
    let (size, caption) = (
        "\\footnotesize\\setlength{\\tabcolsep}{2.5pt}",
        format!("\\caption{{{caption}}}\\label{{tab:comparison}}"),
    );
    if lines.len() + panels.len() / 2 <= MOST_FLOATING_LINES {
        return format!(
            "% The methods side by side. Needs \\usepackage{{booktabs}}.\n\\begin{{table}}[tbp]\n{caption}\n\\smallskip{size}\n\
             \\begin{{tabular*}}{{\\linewidth}}{{{columns}}}\n\\toprule\n{head}{body}\\bottomrule\n\\end{{tabular*}}\n\\end{{table}}\n"
        );
    }
    // A header can be repeated on each page only where there is one.
    let repeated = if count + 1 == header.len() { head.as_str() } else { "" };
    format!(
        "% The methods side by side. Needs \\usepackage{{booktabs,longtable}}.\n\\begingroup{size}\n\
         \\setlength{{\\LTleft}}{{0pt}}\\setlength{{\\LTright}}{{0pt}}\\setlength{{\\LTcapwidth}}{{\\linewidth}}\n\
         \\begin{{longtable}}{{{columns}}}\n{caption} \\\\\n\\toprule\n{head}\\endfirsthead\n\\toprule\n{repeated}\\endhead\n\
         {body}\\bottomrule\n\\end{{longtable}}\n\\endgroup\n"
    )
}
