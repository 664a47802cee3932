//! One trait for every format of an answer.

use std::io::{self, Write};

use robust_pricing_model::text::printable;
use serde::Serialize;

use crate::rows::{Field, write_csv, write_workbook};

/// Who an answer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// People.
    Table,
    /// Programs.
    Json,
    /// Spreadsheets and scripts.
    Csv,
    /// Spreadsheets: the rows of the CSV, and the text for people on the last sheet.
    Xlsx,
}

/// An answer that can be written in every format.
pub trait Render {
    /// Lines of text for people.
    fn table(&self) -> Vec<String>;
    /// The JSON document.
    fn json(&self) -> impl Serialize;
    /// The CSV header and rows.
    fn rows(&self) -> Vec<Vec<Field<'_>>>;
    /// What a workbook has beside those: sheets, each with its name.
    fn more_sheets(&self) -> Vec<(&'static str, Vec<Vec<Field<'_>>>)> {
        Vec::new()
    }

    /// Writes the answer in `format`.
    fn render(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.table().iter().try_for_each(|line| writeln!(out, "{}", printable(line))),
            Format::Json => {
                serde_json::to_writer_pretty(&mut *out, &self.json())?;
                writeln!(out)
            }
            Format::Csv => write_csv(out, self.rows()),
            Format::Xlsx => write_workbook(out, "Answer", self.rows(), self.more_sheets(), &self.table()),
        }
    }
}
