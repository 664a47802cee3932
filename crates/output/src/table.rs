//! Text for terminals: aligned columns, wrapped sentences, and the words for a status.

use robust_pricing_model::text::{self, grouped, printable};
use robust_pricing_model::{Decimal, Market};
use robust_pricing_solvers::Status;
use unicode_width::UnicodeWidthStr;

const LINE_WIDTH: usize = 88;

/// Lines up cells: the first `text_columns` to the left, and the rest to the right.
pub fn align(rows: &[Vec<String>], text_columns: usize) -> Vec<String> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| printable(cell).width()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let (cell, padding) = (printable(cell), " ".repeat(width - printable(cell).width()));
            if column < text_columns { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// Lines of text under construction.
#[derive(Default)]
pub(crate) struct Page(pub Vec<String>);

impl Page {
    /// Starts a block after a blank line.
    pub fn block(&mut self, lines: impl IntoIterator<Item = String>) {
        if !self.0.is_empty() {
            self.0.push(String::new());
        }
        self.0.extend(lines);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.block(wrap(text, LINE_WIDTH));
    }

    pub fn paragraphs(&mut self, texts: impl IntoIterator<Item = String>) {
        for text in texts {
            self.paragraph(&text);
        }
    }

    pub fn bullet(&mut self, text: &str) {
        self.0.extend(wrap_indented(text, LINE_WIDTH, "  - ", "    "));
    }

    /// Labelled figures, each with a remark.
    pub fn figures(&mut self, figures: &[(&str, String, String)]) {
        let rows: Vec<Vec<String>> =
            figures.iter().map(|(label, figure, _)| vec![(*label).to_owned(), figure.clone()]).collect();
        self.block(
            align(&rows, 1)
                .into_iter()
                .zip(figures)
                .map(|(line, figure)| format!("{line}  {}", figure.2).trim_end().to_owned()),
        );
    }
}

/// Breaks `text` into lines of at most `width` columns, where its words allow.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    wrap_indented(text, width, "", "")
}

fn wrap_indented(text: &str, width: usize, first_indent: &str, indent: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() < width => line.extend([" ", word]),
            Some(_) => lines.push(format!("{indent}{word}")),
            None => lines.push(format!("{first_indent}{word}")),
        }
    }
    lines
}

/// Prints amounts with one number of decimals, enough for all of `amounts`.
pub(crate) fn same_decimals(amounts: impl IntoIterator<Item = Decimal>) -> impl Fn(Decimal) -> String {
    let decimals = amounts.into_iter().map(Decimal::decimals).max().unwrap_or(0) as usize;
    move |amount| grouped(format!("{amount:.decimals$}"))
}

/// Names in a sentence; only the first few of many.
pub(crate) fn list(names: &[String]) -> String {
    text::list(names, 20)
}

/// Says whether `attained` is proved best, or else how far it may be from `bound`.
pub(crate) fn verdict(status: Status, attained: Decimal, bound: Decimal) -> String {
    let cause = match status {
        Status::Optimal => return "proven optimal".to_owned(),
        Status::TimeLimit => "time limit",
        Status::WorkLimit => "work limit",
        Status::GapLimit => "within the gap",
        Status::Interrupted => "interrupted",
        _ => "the method gives no proof",
    };
    let gap = attained.distance(bound).unwrap_or_default();
    format!(
        "not proven ({cause}): the optimum is at {} {}, a gap of {}",
        if bound < attained { "least" } else { "most" },
        grouped(bound),
        grouped(gap)
    )
}

/// A guarantee on intervals covers all that can happen. One on a scenario set, which may be a sample, does not.
pub(crate) fn scope_of_guarantee(market: &Market) -> String {
    match market.scenario_names().len() {
        0 => String::new(),
        count => format!("only in the given scenarios ({count}); others can do worse"),
    }
}
