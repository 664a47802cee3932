//! Writes a mixed-integer program in the LP format of CPLEX, or as free MPS.
//!
//! It keeps to what all of Gurobi, CPLEX, SCIP and HiGHS read: short lines, no constant in the objective, and every bound stated.

use std::collections::HashMap;

use good_lp::{Expression, IntoAffineExpression, Variable, VariableDefinition};

use crate::program::Program;

/// A line of terms ends after this many bytes, and one of a comment after this many characters, each of up to four bytes.
const LINE_BYTES: usize = 90;
const COMMENT_CHARACTERS: usize = 120;

/// Positions of variables with their coefficients, in order.
type Terms = Vec<(usize, f64)>;

struct Row {
    terms: Terms,
    is_equality: bool,
    limit: f64,
}

pub struct ModelFile<'a> {
    variables: Vec<&'a VariableDefinition>,
    objective: Terms,
    is_maximised: bool,
    rows: Vec<Row>,
    comment: &'a [String],
}

impl<'a> ModelFile<'a> {
    /// Every variable of `program` has a name of letters, digits and `_`. The `comment` may be any text.
    pub fn new(
        program: &'a Program,
        objective: &Expression,
        is_maximised: bool,
        comment: &'a [String],
    ) -> Self {
        let (keys, variables): (Vec<Variable>, _) = program.variables.iter_variables_with_def().unzip();
        let positions: HashMap<Variable, usize> = keys.into_iter().zip(0..).collect();
        let terms = |expression: &Expression| {
            let all =
                expression.linear_coefficients().map(|(variable, factor)| (positions[&variable], factor));
            let mut terms: Terms = all.filter(|term| term.1 != 0.0).collect();
            terms.sort_unstable_by_key(|term| term.0);
            // Not every reader takes a sum of nothing.
            if terms.is_empty() { vec![(0, 0.0)] } else { terms }
        };
        let rows = program.constraints.iter().map(|row| Row {
            terms: terms(row.expression()),
            is_equality: row.is_equality(),
            limit: -row.expression().constant(),
        });
        Self { variables, objective: terms(objective), is_maximised, rows: rows.collect(), comment }
    }

    pub fn lp(&self) -> String {
        let mut text = self.comment('\\');
        text += if self.is_maximised { "Maximize\n obj:" } else { "Minimize\n obj:" };
        text += &self.sum(&self.objective);
        text += "\nSubject To\n";
        for (row, index) in self.rows.iter().zip(1..) {
            let relation = if row.is_equality { "=" } else { "<=" };
            text += &format!(" r{index}:{} {relation} {}\n", self.sum(&row.terms), number(row.limit));
        }
        text += "Bounds\n";
        for variable in &self.variables {
            let name = variable.get_name();
            text += &match bounds(variable) {
                (None, None) => format!(" {name} free\n"),
                (Some(least), None) => format!(" {name} >= {least}\n"),
                (least, Some(most)) => {
                    format!(" {} <= {name} <= {most}\n", least.as_deref().unwrap_or("-inf"))
                }
            };
        }
        text += "Generals\n";
        for variable in self.variables.iter().filter(|variable| variable.is_integer()) {
            text += &format!(" {}\n", variable.get_name());
        }
        text + "End\n"
    }

    pub fn mps(&self) -> String {
        let mut text = self.comment('*') + "NAME model\n";
        text += if self.is_maximised { "OBJSENSE\n    MAX\nROWS\n N  obj\n" } else { "ROWS\n N  obj\n" };
        // Row 0 is the objective.
        let mut columns = vec![Vec::new(); self.variables.len()];
        self.objective.iter().for_each(|&(variable, factor)| columns[variable].push((0, factor)));
        for (row, index) in self.rows.iter().zip(1usize..) {
            text += &format!(" {}  r{index}\n", if row.is_equality { 'E' } else { 'L' });
            row.terms.iter().for_each(|&(variable, factor)| columns[variable].push((index, factor)));
        }
        text += "COLUMNS\n";
        for is_integer in [true, false] {
            text += if is_integer { "    M1 'MARKER' 'INTORG'\n" } else { "    M2 'MARKER' 'INTEND'\n" };
            for (variable, column) in
                self.variables.iter().zip(&columns).filter(|entry| entry.0.is_integer() == is_integer)
            {
                // A variable is declared by an entry.
                for &(index, factor) in if column.is_empty() { &[(0, 0.0)] } else { &column[..] } {
                    let row = if index == 0 { "obj".to_owned() } else { format!("r{index}") };
                    text += &format!("    {} {row} {}\n", variable.get_name(), number(factor));
                }
            }
        }
        text += "RHS\n";
        for (row, index) in self.rows.iter().zip(1..).filter(|entry| entry.0.limit != 0.0) {
            text += &format!("    rhs r{index} {}\n", number(row.limit));
        }
        text += "BOUNDS\n";
        for variable in &self.variables {
            let name = variable.get_name();
            text += &match bounds(variable) {
                (None, None) => format!(" FR bound {name}\n"),
                (Some(least), None) => format!(" LO bound {name} {least}\n"),
                (None, Some(most)) => format!(" MI bound {name}\n UP bound {name} {most}\n"),
                (Some(least), Some(most)) => format!(" LO bound {name} {least}\n UP bound {name} {most}\n"),
            };
        }
        text + "ENDATA\n"
    }

    /// Whatever could end a line, or is not printed, is escaped.
    fn comment(&self, sign: char) -> String {
        let mut text = String::new();
        for line in self.comment {
            let is_plain = |letter: char| letter.escape_debug().len() == 1 || "'\"".contains(letter);
            let escaped = |letter: char| {
                if is_plain(letter) { vec![letter] } else { letter.escape_default().collect() }
            };
            for part in Vec::from_iter(line.chars().flat_map(escaped)).chunks(COMMENT_CHARACTERS) {
                text += &format!("{sign} {}\n", String::from_iter(part));
            }
        }
        text
    }

    fn sum(&self, terms: &Terms) -> String {
        let (mut text, mut line_start) = (String::new(), 0);
        for &(variable, factor) in terms {
            if text.len() - line_start > LINE_BYTES {
                text += "\n   ";
                line_start = text.len();
            }
            let (sign, name) = (if factor < 0.0 { '-' } else { '+' }, self.variables[variable].get_name());
            text += &if factor.abs() == 1.0 {
                format!(" {sign} {name}")
            } else {
                format!(" {sign} {} {name}", number(factor.abs()))
            };
        }
        text
    }
}

fn bounds(variable: &VariableDefinition) -> (Option<String>, Option<String>) {
    let stated = |bound: f64| bound.is_finite().then(|| number(bound));
    (stated(variable.get_min()), stated(variable.get_max()))
}

/// To 15 digits, which drops the noise of a product such as 7 x 0.01.
fn number(value: f64) -> String {
    let rounded = if value.fract() == 0.0 { value } else { format!("{value:.14e}").parse().unwrap_or(value) };
    (rounded + 0.0).to_string()
}
