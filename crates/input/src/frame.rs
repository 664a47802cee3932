//! A data frame, which reaches the reader as text but has rows from 0 and titles where a file has lines and columns.

/// How a frame was written as text.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The line of its first row.
    pub first_line: usize,
    /// The title of each column in the text. That of an index may be empty.
    pub titles: Vec<String>,
    /// Whether the first column is its index, and so holds no values.
    pub has_index: bool,
    /// Whether that index only numbers the rows, so that the user does not count it as a column.
    pub has_row_numbers: bool,
}

impl Frame {
    pub(crate) fn place(&self, line: usize, column: Option<usize>) -> String {
        let row =
            line.checked_sub(self.first_line).map_or("the header".to_owned(), |row| format!("row {row}"));
        match column.and_then(|column| self.titles.get(column.checked_sub(1)?)) {
            Some(title) if title.is_empty() => format!("{row}, the index"),
            Some(title) => format!("{row}, column `{title}`"),
            None => row,
        }
    }
}
