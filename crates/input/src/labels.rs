//! How a message names a place in a data frame.

#[derive(Clone, Debug)]
pub(crate) struct Labels {
    /// The line of its first row, in its sheet.
    pub first_line: usize,
    pub titles: Vec<String>,
    pub has_index: bool,
    pub has_row_numbers: bool,
}

impl Labels {
    pub fn place(&self, line: usize, column: Option<usize>) -> String {
        let row =
            line.checked_sub(self.first_line).map_or("the header".to_owned(), |row| format!("row {row}"));
        match column.and_then(|column| self.titles.get(column.checked_sub(1)?)) {
            Some(title) if title.is_empty() => format!("{row}, the index"),
            Some(title) => format!("{row}, column `{title}`"),
            None => row,
        }
    }
}
