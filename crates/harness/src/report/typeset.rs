//! The table for the terminal, Markdown, LaTeX and HTML.

use robust_pricing_model::text::printable;
use robust_pricing_output::{align, as_markup, wrap};

use super::latex::{self, as_latex};
use super::table::{Cell, Column, Section, Table};

/// The columns of a terminal. As many figures fit the text of an `article` in `\footnotesize`.
pub(super) const WIDTH: usize = 80;
const BOLD: &str = "The greatest revenue of a block is bold.";

impl Column {
    fn width(&self) -> usize {
        let widths = self.cells.iter().map(|cell| cell.text.chars().count() + usize::from(cell.is_best));
        widths.fold(self.title.chars().count(), usize::max)
    }
}

impl Section {
    /// Its columns in as few parts as fit the width, each led by the axis.
    fn parts(&self) -> Vec<Vec<&Column>> {
        let mut parts = vec![vec![&self.columns[0]]];
        for column in &self.columns[1..] {
            let used: usize = parts[parts.len() - 1].iter().map(|column| column.width() + 2).sum();
            match parts.last_mut().filter(|_| used + column.width() <= WIDTH) {
                Some(part) => part.push(column),
                None => parts.push(vec![&self.columns[0], column]),
            }
        }
        parts
    }

    fn whole(&self) -> Vec<&Column> {
        self.columns.iter().collect()
    }
}

/// The header, made plain text by `escape`, and then the rows that have a figure, with the best cell between `bold`.
fn rows(columns: &[&Column], escape: fn(&str) -> String, bold: [&str; 2]) -> Vec<Vec<String>> {
    let text = |cell: &Cell| if cell.is_best { bold.join(&cell.text) } else { cell.text.clone() };
    let mut rows = vec![columns.iter().map(|column| escape(&column.title)).collect()];
    let is_filled = |&row: &usize| columns[1..].iter().any(|column| !column.cells[row].text.is_empty());
    rows.extend(
        (0..columns[0].cells.len())
            .filter(is_filled)
            .map(|row| columns.iter().map(|column| text(&column.cells[row])).collect()),
    );
    rows
}

fn as_markdown(text: &str) -> String {
    let escaped =
        |letter: char| "\\`*_[]<>|#&!~$".contains(letter).then_some('\\').into_iter().chain([letter]);
    printable(text).chars().flat_map(escaped).collect()
}

impl Table {
    fn remarks(&self) -> String {
        self.caveat.iter().chain([&self.legend]).cloned().collect::<Vec<_>>().join(" ")
    }

    pub fn text(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for section in &self.sections {
            lines.extend(wrap(&printable(&section.title), WIDTH));
            for part in section.parts() {
                lines.extend(align(&rows(&part, str::to_owned, ["*", ""]), 0));
                lines.push(String::new());
            }
        }
        lines.extend(wrap(&format!("{} * marks the greatest revenue of a block.", self.remarks()), WIDTH));
        lines
    }

    pub fn markdown(&self) -> String {
        let mut text = String::new();
        for section in &self.sections {
            text += &format!("**{}**\n\n", as_markdown(&section.title));
            let mut rows = rows(&section.whole(), as_markdown, ["**", "**"]);
            rows.insert(1, vec!["---:".to_owned(); section.columns.len()]);
            text.extend(rows.iter().map(|row| format!("| {} |\n", row.join(" | "))));
            text.push('\n');
        }
        format!("{text}{} {BOLD}\n", self.remarks())
    }

    /// A `longtable` with the rules of `booktabs` for each block. None takes a number.
    pub fn latex(&self) -> String {
        let mut text = "% Needs \\usepackage{booktabs,longtable}.\n\\begingroup\\footnotesize\\setlength{\\tabcolsep}{2.5pt}\n".to_owned();
        for section in &self.sections {
            for part in section.parts() {
                let (rows, count, title) =
                    (rows(&part, as_latex, ["\\textbf{", "}"]), part.len(), as_latex(&section.title));
                text += &format!("\\begin{{longtable}}[l]{{{}}}\n", "r".repeat(count));
                text += &format!(
                    "\\multicolumn{{{count}}}{{@{{}}l}}{{\\rlap{{\\parbox[b]{{\\linewidth}}{{\\raggedright {title}}}}}}} \\\\\n"
                );
                text += &format!("\\toprule\n{}\\midrule\n\\endhead\n", latex::row(&rows[0]));
                // A star keeps a short block on one page.
                let keep =
                    |row: String| if rows.len() <= 30 { row.replace("\\\\\n", "\\\\*\n") } else { row };
                text.extend(rows[1..].iter().map(|row| latex::row(row)).map(keep));
                text += "\\bottomrule\n\\end{longtable}\\addtocounter{table}{-1}\n";
            }
        }
        format!("{text}{{\\raggedright {} {BOLD}\\par}}\n\\endgroup\n", as_latex(&self.remarks()))
    }

    pub fn html(&self) -> String {
        let mut text = format!("<p>{} {BOLD}</p>\n", self.legend);
        for section in &self.sections {
            let rows = rows(&section.whole(), as_markup, ["<b>", "</b>"]);
            text += &format!("<h3>{}</h3>\n<div class=\"scroll\"><table>\n", as_markup(&section.title));
            text += &format!("<tr><th scope=\"col\">{}</th></tr>\n", rows[0].join("</th><th scope=\"col\">"));
            text.extend(rows[1..].iter().map(|row| format!("<tr><td>{}</td></tr>\n", row.join("</td><td>"))));
            text += "</table></div>\n";
        }
        text
    }
}
