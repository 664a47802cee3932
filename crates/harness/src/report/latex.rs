//! Text and figures as pdfLaTeX can set them.

use robust_pricing_model::text::printable;

/// The letters beyond ASCII that pdfLaTeX sets without a package. Others are transliterated.
const LATEX_LETTERS: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßœłćčěńňřśšźżž";
/// A line of LaTeX may break after this many letters without a space, as in a long path.
const LONGEST_WORD: usize = 20;

/// A row of cells that hold only figures and our own words.
pub(super) fn row(cells: &[String]) -> String {
    format!("{} \\\\\n", cells.join(" & ").replace('±', "$\\pm$").replace('†', "$\\dagger$"))
}

/// Any text.
pub(super) fn as_latex(text: &str) -> String {
    let mut plain = String::new();
    for letter in printable(text).chars() {
        match letter.is_ascii()
            || "±†".contains(letter)
            || LATEX_LETTERS.contains(&letter.to_lowercase().to_string())
        {
            true => plain.push(letter),
            false => plain += deunicode::deunicode_char(letter).unwrap_or("?"),
        }
    }
    let (mut latex, mut unbroken) = (String::new(), 0);
    for letter in plain.chars() {
        match letter {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => latex.extend(['\\', letter]),
            '\\' => latex += "\\textbackslash{}",
            '~' => latex += "\\textasciitilde{}",
            '^' => latex += "\\textasciicircum{}",
            '"' => latex += "\\texttt{\"}",
            '<' | '>' | '|' => latex.extend(['$', letter, '$']),
            // Two of these in a row, or one after ! or ?, would be set as another sign.
            '`' => latex += "\\textasciigrave{}",
            '-' | '\'' if latex.ends_with(letter) => latex.extend(['{', '}', letter]),
            '±' => latex += "$\\pm$",
            '†' => latex += "$\\dagger$",
            _ => latex.push(letter),
        }
        unbroken = if letter == ' ' { 0 } else { unbroken + 1 };
        if unbroken == LONGEST_WORD {
            (latex, unbroken) = (latex + "\\allowbreak{}", 0);
        }
    }
    latex
}
