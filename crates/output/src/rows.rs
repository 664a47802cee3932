//! Rows of names and amounts, as CSV or as a workbook. A name stays text in both.

use std::borrow::Cow;
use std::io::{self, Write};

use robust_pricing_model::Decimal;
use robust_pricing_model::text::{as_text, printable};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

/// The most rows of a worksheet.
pub const MOST_SHEET_ROWS: usize = 1 << 20;
/// The digits that a spreadsheet's numbers hold.
const MOST_DIGITS: u32 = 15;

/// One cell of a table.
#[derive(Clone, Debug)]
pub enum Field<'a> {
    /// A name or a word.
    Text(Cow<'a, str>),
    /// A number.
    Amount(Decimal),
}

/// One row of a table.
pub type Row<'a> = Vec<Field<'a>>;

impl<'a> From<&'a str> for Field<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl<'a> From<&'a String> for Field<'a> {
    fn from(text: &'a String) -> Self {
        Self::Text(text.into())
    }
}

impl From<Decimal> for Field<'_> {
    fn from(amount: Decimal) -> Self {
        Self::Amount(amount)
    }
}

impl From<usize> for Field<'_> {
    fn from(count: usize) -> Self {
        Self::Amount(Decimal::new(count as i128, 0))
    }
}

/// An empty cell for none.
impl<T: Into<Self>> From<Option<T>> for Field<'_> {
    fn from(field: Option<T>) -> Self {
        field.map_or("".into(), Into::into)
    }
}

impl From<u64> for Field<'_> {
    fn from(count: u64) -> Self {
        Self::Amount(Decimal::new(count.into(), 0))
    }
}

pub(crate) fn write_csv<'a>(out: &mut dyn Write, rows: impl IntoIterator<Item = Row<'a>>) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let text = |field: &Field| match field {
        Field::Text(text) => as_text(text).into_owned(),
        Field::Amount(amount) => amount.to_string(),
    };
    for row in rows {
        writer.write_record(row.iter().map(text)).map_err(|cause| match cause.into_kind() {
            csv::ErrorKind::Io(cause) => cause,
            other => io::Error::other(format!("{other:?}")),
        })?;
    }
    writer.flush()
}

/// Writes `rows` to the sheet `name`, then the `more` sheets, and any `remarks` to a last one, at which it may open.
pub(crate) fn write_workbook<'a>(
    out: &mut dyn Write,
    name: &str,
    rows: impl IntoIterator<Item = Row<'a>>,
    more: Vec<(&str, Vec<Row<'a>>)>,
    (remarks, is_active): (&[String], bool),
) -> io::Result<()> {
    let build = || {
        let mut workbook = Workbook::new();
        fill(workbook.add_worksheet().set_name(name)?, rows)?;
        for (name, rows) in more {
            fill(workbook.add_worksheet().set_name(name)?, rows)?;
        }
        if !remarks.is_empty() {
            let sheet =
                workbook.add_worksheet().set_name("Summary")?.set_column_width(0, 110)?.set_active(is_active);
            // The lines are aligned with spaces.
            let format = Format::new().set_font_name("Courier New");
            for (line, row) in remarks.iter().zip(0..) {
                sheet.write_string_with_format(row, 0, printable(line), &format)?;
            }
        }
        workbook.save_to_buffer()
    };
    out.write_all(&build().map_err(|cause| io::Error::other(format!("{cause}; write a .csv file instead")))?)
}

fn fill<'a>(sheet: &mut Worksheet, rows: impl IntoIterator<Item = Row<'a>>) -> Result<(), XlsxError> {
    for (fields, row) in rows.into_iter().zip(0..) {
        for (field, column) in fields.into_iter().zip(0..) {
            match field {
                Field::Text(text) => sheet.write_string(row, column, text)?,
                Field::Amount(amount) if fits_a_float(amount) => {
                    sheet.write_number(row, column, amount.to_f64())?
                }
                // As text it keeps every digit.
                Field::Amount(amount) => sheet.write_string(row, column, amount.to_string())?,
            };
        }
    }
    sheet.set_row_format(0, &Format::new().set_bold())?.set_freeze_panes(1, 0)?.autofit();
    Ok(())
}

fn fits_a_float(amount: Decimal) -> bool {
    amount.units_at(amount.decimals()).is_some_and(|units| units.unsigned_abs() < 10u128.pow(MOST_DIGITS))
}
