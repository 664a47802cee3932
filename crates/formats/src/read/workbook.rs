//! One worksheet of an xlsx workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::sheet::{Kind, Sheet};
use crate::ReadError;

/// The widest that a worksheet can be.
const MOST_COLUMNS: u32 = 16_384;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Reads the sheet called `wanted`, or else the first visible one that is not empty.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>, notes: &mut Vec<String>) -> Result<Sheet, ReadError> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && (wanted.is_some() || sheet.visible == SheetVisible::Visible)
    });
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    if let Some(wanted) = wanted {
        let missing = || {
            ReadError::new(format!("there is no sheet `{wanted}`; give --sheet one of: {}", names.join(", ")))
        };
        return cells(
            &mut workbook,
            names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()).ok_or_else(missing)?,
        );
    }
    for name in &names {
        let sheet = cells(&mut workbook, name)?;
        if sheet.rows().len() > 0 {
            notes
                .extend((names.len() > 1).then(|| {
                    format!("read the sheet `{name}`; --sheet chooses among: {}", names.join(", "))
                }));
            return Ok(sheet);
        }
    }
    Ok(Sheet::default())
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("this is not a readable xlsx workbook ({cause}); save it again as xlsx or CSV"))
}

/// Streams the cells, so that a stray one far away costs no memory.
fn cells(workbook: &mut Workbook, name: &str) -> Result<Sheet, ReadError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut sheet, mut line) = (Sheet::default(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (text, kind) = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => (number.to_string(), Kind::Number),
            DataRef::Float(number) => (number.to_string(), Kind::Number),
            DataRef::DateTime(date) if (1.0..3e6).contains(&date.as_f64()) => {
                let (year, month, day, ..) = date.to_ymd_hms_milli();
                (format!("{year}-{month:02}-{day:02}"), Kind::Date)
            }
            DataRef::DateTime(time) => (time.as_f64().to_string(), Kind::Date),
            DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (text.clone(), Kind::Date),
            other => (calamine::Data::from(other.clone()).to_string(), Kind::Text),
        };
        let (row, column) = cell.get_position();
        if row as usize + 1 != line {
            sheet.end_row(line);
            line = row as usize + 1;
        }
        if column >= MOST_COLUMNS || (column as usize) < sheet.open_cells() {
            return Err(damaged("its cells are out of order"));
        }
        (sheet.open_cells()..column as usize).try_for_each(|_| sheet.push_cell("", Kind::Text))?;
        sheet.push_cell(&text, kind)?;
    }
    sheet.end_row(line);
    Ok(sheet)
}
