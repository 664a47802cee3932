//! One trait for every format of an answer.

use std::io::{self, Write};

use robust_pricing_model::text::printable;
use robust_pricing_model::{Scale, Spelling, Spread, Supply};
use serde::Serialize;

use crate::rows::{Row, write_csv, write_workbook};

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
    fn rows(&self) -> Vec<Row<'_>>;
    /// What a workbook has beside those: sheets, each with its name.
    fn more_sheets(&self) -> Vec<(&'static str, Vec<Row<'_>>)> {
        Vec::new()
    }

    /// Whether a workbook opens at the text for people. The rows stay on its first sheet, where programs look.
    fn opens_at_summary(&self) -> bool {
        false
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
            Format::Xlsx => write_workbook(
                out,
                "Answer",
                self.rows(),
                self.more_sheets(),
                (&self.table(), self.opens_at_summary()),
            ),
        }
    }
}

/// What only the caller of a solve knows.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The spread that was applied to the file, which `verify` must apply too.
    pub spread: Option<Spread>,
    /// Likewise the scale.
    pub scale: Option<Scale>,
    /// Likewise the supply of items that have none of their own.
    pub supply: Option<Supply>,
    /// How advice spells a setting.
    pub spelling: Spelling,
}

impl Origin {
    pub(crate) fn as_read(self) -> [Option<String>; 3] {
        [
            self.spread.map(|spread| spread.to_string()),
            self.scale.map(|scale| scale.to_string()),
            self.supply.map(|supply| supply.to_string()),
        ]
    }
}
