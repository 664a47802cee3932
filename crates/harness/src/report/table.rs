//! The results in the layout of the paper's Table 1: for the terminal, Markdown, LaTeX and HTML.

use robust_pricing_formats::{align, printable};

use super::blocks::Layout;
use super::summary::{Group, Metric};
use robust_pricing_formats::as_markup;

const LEGEND: &str = "Means ± half their 95% interval. The means include unproven runs; gap is the mean distance between the bounds of those.";

pub(super) struct Table {
    header: Vec<String>,
    sections: Vec<Section>,
    /// What the figures mean, after any warning that they are partial.
    legend: String,
}

/// One block under one method and engine.
struct Section {
    title: String,
    rows: Vec<Vec<Cell>>,
}

struct Cell {
    text: String,
    /// It is the greatest revenue of its section.
    is_best: bool,
}

impl Table {
    pub fn new(layout: &Layout, caveat: Option<String>) -> Self {
        let groups =
            || layout.blocks.iter().flat_map(|block| block.series.iter().flatten().map(|entry| entry.1));
        let mut metrics = vec![
            (Metric::Regret, "regret"),
            (Metric::ClaimedRegret, "claimed regret"),
            (Metric::Revenue, "revenue"),
            (Metric::Welfare, "welfare"),
            (Metric::Sold, "sold"),
            (Metric::Seconds, "seconds"),
        ];
        metrics.retain(|&(metric, _)| groups().any(|group| group.estimate(metric).is_some()));
        let header = [layout.axis_name()]
            .into_iter()
            .chain(metrics.iter().map(|metric| metric.1).chain(["proven", "gap"]).map(String::from))
            .collect();

        let mut sections = Vec::new();
        for (position, series) in layout.series.iter().enumerate() {
            for block in layout.blocks.iter().filter(|block| !block.series[position].is_empty()) {
                let revenue = |group: &Group| group.estimate(Metric::Revenue).map(|estimate| estimate.mean);
                let best =
                    block.series[position].iter().filter_map(|entry| revenue(entry.1)).reduce(f64::max);
                let row = |&(place, group): &(f64, &Group)| {
                    let plain = |text: String| Cell { text, is_best: false };
                    let means = metrics.iter().map(|&(metric, _)| Cell {
                        text: mean(group, metric),
                        is_best: metric == Metric::Revenue && best.is_some() && revenue(group) == best,
                    });
                    [plain(place.to_string())]
                        .into_iter()
                        .chain(means)
                        .chain([proven(group), group.mean_gap().map(number).unwrap_or_default()].map(plain))
                        .collect()
                };
                sections.push(Section {
                    title: format!("{series}: {}", block.title),
                    rows: block.series[position].iter().map(row).collect(),
                });
            }
        }
        Self {
            header,
            sections,
            legend: caveat.map_or(LEGEND.to_owned(), |caveat| format!("{caveat} {LEGEND}")),
        }
    }

    pub fn text(&self) -> Vec<String> {
        let marked = |cell: &Cell| if cell.is_best { format!("* {}", cell.text) } else { cell.text.clone() };
        let rows = self
            .sections
            .iter()
            .flat_map(|section| &section.rows)
            .map(|row| row.iter().map(marked).collect());
        let mut aligned =
            align(&std::iter::once(self.header.clone()).chain(rows).collect::<Vec<_>>(), 0).into_iter();
        let header = aligned.next().unwrap_or_default();
        let mut lines = Vec::new();
        for section in &self.sections {
            lines.extend([printable(&section.title).into_owned(), header.clone()]);
            lines.extend(aligned.by_ref().take(section.rows.len()).chain([String::new()]));
        }
        lines.extend([self.legend.clone(), "* marks the greatest revenue of a block.".to_owned()]);
        lines
    }

    pub fn markdown(&self) -> String {
        let escape = |text: &str| {
            printable(text)
                .chars()
                .flat_map(|letter| {
                    "\\`*_[]<>|#&!~$".contains(letter).then_some('\\').into_iter().chain([letter])
                })
                .collect::<String>()
        };
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let header = line(self.header.clone()) + &line(vec!["---:".to_owned(); self.header.len()]);
        let sections = self.sections.iter().map(|section| {
            format!("**{}**\n\n{header}{}\n", escape(&section.title), section.lines(["**", "**"], line))
        });
        format!("{}{} The greatest revenue of a block is bold.\n", sections.collect::<String>(), self.legend)
    }

    /// A `longtable` with the rules of `booktabs`.
    pub fn latex(&self) -> String {
        let escape = |text: &str| {
            let letter = |letter: char| match letter {
                '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
                '\\' => "\\textbackslash{}".to_owned(),
                '~' => "\\textasciitilde{}".to_owned(),
                '^' => "\\textasciicircum{}".to_owned(),
                '<' | '>' | '|' => format!("${letter}$"),
                '±' => "$\\pm$".to_owned(),
                _ => letter.to_string(),
            };
            printable(text).chars().map(letter).collect::<String>()
        };
        let (columns, line) = (self.header.len(), |cells: Vec<String>| {
            format!("{} \\\\\n", cells.join(" & ").replace('±', "$\\pm$"))
        });
        let section = |section: &Section| {
            format!(
                "\\midrule\n\\multicolumn{{{columns}}}{{c}}{{{}}} \\\\\n\\midrule\n{}",
                escape(&section.title),
                section.lines(["\\textbf{", "}"], line)
            )
        };
        format!(
            "% Needs \\usepackage{{booktabs,longtable}}.\n\\begin{{longtable}}{{{}}}\n\\caption{{{} The greatest revenue of a block is bold.}} \\\\\n\\toprule\n{}\\endhead\n{}\\bottomrule\n\\end{{longtable}}\n",
            "r".repeat(columns),
            escape(&self.legend),
            line(self.header.clone()),
            self.sections.iter().map(section).collect::<String>()
        )
    }

    pub fn html(&self) -> String {
        let columns = self.header.len();
        let line = |cells: Vec<String>| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"));
        let header =
            format!("<tr><th scope=\"col\">{}</th></tr>", self.header.join("</th><th scope=\"col\">"));
        let section = |section: &Section| {
            format!(
                "<tbody><tr><th class=\"block\" colspan=\"{columns}\">{}</th></tr>{header}\n{}</tbody>\n",
                as_markup(&section.title),
                section.lines(["<b>", "</b>"], line)
            )
        };
        let sections: String = self.sections.iter().map(section).collect();
        format!(
            "<p>{LEGEND} The greatest revenue of a block is bold.</p>\n<div class=\"scroll\"><table>\n{sections}</table></div>\n"
        )
    }
}

impl Section {
    /// The rows, each through `line`, with the best cell between `bold`. Cells hold only figures, so nothing needs escaping.
    fn lines(&self, bold: [&str; 2], line: impl Fn(Vec<String>) -> String) -> String {
        let cell = |cell: &Cell| if cell.is_best { bold.join(&cell.text) } else { cell.text.clone() };
        self.rows.iter().map(|row| line(row.iter().map(cell).collect())).collect()
    }
}

fn number(value: f64) -> String {
    format!("{value:.2}")
}

fn mean(group: &Group, metric: Metric) -> String {
    match group.estimate(metric).map(|estimate| (estimate.mean, estimate.margin)) {
        None => String::new(),
        Some((mean, _)) if metric == Metric::Seconds => format!("{mean:.4}"),
        Some((mean, None)) => number(mean),
        Some((mean, Some(margin))) => {
            format!("{} ± {margin:.*}", number(mean), if margin < 10.0 { 2 } else { 0 })
        }
    }
}

fn proven(group: &Group) -> String {
    let troubles = [(group.timed_out, "timed out"), (group.failed, "failed")]
        .into_iter()
        .filter(|trouble| trouble.0 > 0);
    troubles.fold(format!("{}/{}", group.proof_times.len(), group.runs), |text, (count, trouble)| {
        format!("{text}, {count} {trouble}")
    })
}
