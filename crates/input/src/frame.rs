//! A data frame. Its numbers are typed, as a workbook's are, and it has rows from 0 and titles where a file has lines and columns.

use std::fmt::Write;

use crate::cells::{Kind, Sheet, push_trimmed};
use crate::error::Result;
use crate::labels::Labels;

/// A cell of a frame.
pub enum Typed {
    /// A missing value.
    Nothing,
    /// NaN is missing too.
    Float(f64),
    /// An integer or a decimal, in digits.
    Number(String),
    /// Anything else, which is read as a file's cell is.
    Text(String),
}

impl Typed {
    fn write_to(&self, text: &mut String) -> Kind {
        match self {
            Self::Text(own) => push_trimmed(text, own),
            Self::Number(digits) => text.push_str(digits),
            Self::Float(value) if !value.is_nan() => _ = write!(text, "{value:?}"),
            _ => {}
        }
        let is_number = matches!(self, Self::Number(_) | Self::Float(f64::MIN..=f64::MAX));
        if is_number { Kind::Number } else { Kind::Text }
    }
}

/// The columns of a frame below its header. An index comes first, and may have an empty title.
pub struct Frame {
    /// Its rows, of which there are several where the titles have levels.
    pub header: Vec<Vec<String>>,
    /// All are of one length.
    pub columns: Vec<Vec<Typed>>,
    /// Whether the first column is its index, and so holds no values.
    pub has_index: bool,
    /// Whether that index only numbers the rows, so that the user does not count it as a column.
    pub has_row_numbers: bool,
}

impl Frame {
    pub(crate) fn sheet(&self) -> Result<Sheet> {
        let (mut sheet, mut texts) =
            (Sheet::default(), vec![(String::new(), Kind::Text); self.columns.len()]);
        for line in 0..self.header.len() + self.columns.first().map_or(0, Vec::len) {
            for (column, (text, kind)) in texts.iter_mut().enumerate() {
                text.clear();
                let title = || Typed::Text(self.header[line].get(column).cloned().unwrap_or_default());
                *kind = match line.checked_sub(self.header.len()) {
                    Some(row) => self.columns[column].get(row).unwrap_or(&Typed::Nothing).write_to(text),
                    None => title().write_to(text),
                };
            }
            if texts.iter().any(|cell| !cell.0.is_empty()) {
                let cells = texts.iter().enumerate().map(|(column, cell)| (column, &*cell.0, cell.1));
                sheet.push_row(line + 1, cells)?;
            }
        }
        Ok(sheet)
    }

    pub(crate) fn labels(&self) -> Labels {
        let &Self { ref header, has_index, has_row_numbers, .. } = self;
        let titles = header.last().cloned().unwrap_or_default();
        Labels { first_line: header.len() + 1, titles, has_index, has_row_numbers }
    }
}
