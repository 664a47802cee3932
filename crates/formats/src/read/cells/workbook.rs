//! A workbook in any of its three formats.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, Ods, Range, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx};

use super::guard::guarded;
use super::marks::{Look, Position, Values, damaged};
use super::sheet::Sheet;
use super::xml::Archive;
use super::{ods, xls, xlsx};
use crate::error::ReadError;

/// The cells of a full xls sheet. calamine lays out every sheet whole, so all together may have no more.
const MOST_XLS_CELLS: usize = 65_536 * 256;

enum Format<'a> {
    Xlsx(Box<Xlsx<Cursor<&'a [u8]>>>),
    Ods(Box<Ods<Cursor<&'a [u8]>>>, HashMap<String, ods::Tab>),
    Xls(Box<Xls<Cursor<&'a [u8]>>>),
}

pub(in crate::read) struct Workbook<'a> {
    bytes: &'a [u8],
    format: Format<'a>,
    sheets: Vec<calamine::Sheet>,
}

impl<'a> Workbook<'a> {
    /// The workbook in `bytes`; none if they are no workbook, and so should be text.
    pub fn open(bytes: &'a [u8]) -> Result<Option<Self>, ReadError> {
        let format = match bytes {
            [b'P', b'K', 3, 4, ..] if Archive::open(bytes)?.find("content.xml").is_some() => {
                // The marks come first: they refuse a file that would not fit in memory.
                let tabs = ods::tabs(bytes)?;
                Format::Ods(Box::new(guarded(|| Ods::new(Cursor::new(bytes)).map_err(damaged))?), tabs)
            }
            [b'P', b'K', 3, 4, ..] => {
                Format::Xlsx(Box::new(guarded(|| Xlsx::new(Cursor::new(bytes)).map_err(damaged))?))
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Format::Xls(Box::new(guarded(|| open_xls(bytes))?)),
            _ => return Ok(None),
        };
        let sheets = match &format {
            Format::Xlsx(workbook) => workbook.sheets_metadata(),
            Format::Ods(workbook, _) => workbook.sheets_metadata(),
            Format::Xls(workbook) => workbook.sheets_metadata(),
        };
        Ok(Some(Self { bytes, sheets: sheets.to_vec(), format }))
    }

    /// The names of the worksheets, with or without the hidden ones.
    pub fn names(&self, with_hidden: bool) -> Vec<String> {
        let is_listed = |sheet: &&calamine::Sheet| {
            sheet.typ == SheetType::WorkSheet && (with_hidden || sheet.visible == SheetVisible::Visible)
        };
        self.sheets.iter().filter(is_listed).map(|sheet| sheet.name.clone()).collect()
    }

    pub fn sheet(&mut self, name: &str, notes: &mut Vec<String>) -> Result<Sheet, ReadError> {
        let (values, marks) = match &mut self.format {
            Format::Xlsx(workbook) => {
                (guarded(|| xlsx::values(workbook, name))?, xlsx::marks(self.bytes, name)?)
            }
            Format::Ods(workbook, tabs) => {
                let tab = tabs.get(name).cloned().unwrap_or_default();
                (values_of(&workbook.worksheet_range(name).map_err(damaged)?, |at| tab.look(at)), tab.marks)
            }
            Format::Xls(workbook) => {
                let position = self.sheets.iter().position(|sheet| sheet.name == name);
                let tab = position.and_then(|position| xls::tab(self.bytes, position));
                let tab = tab.ok_or_else(|| damaged("its records are cut short"))?;
                (
                    values_of(&workbook.worksheet_range(name).map_err(damaged)?, |at| tab.looks.get(&at)),
                    tab.marks,
                )
            }
        };
        values.into_sheet(marks, notes)
    }
}

fn open_xls(bytes: &[u8]) -> Result<Xls<Cursor<&[u8]>>, ReadError> {
    let protected = || ReadError::new("this workbook is protected by a password; save it without one");
    // A protected xlsx file is wrapped in the container of the older format.
    if cfb::CompoundFile::open(Cursor::new(bytes)).is_ok_and(|file| file.exists("EncryptedPackage")) {
        return Err(protected());
    }
    let mut options = XlsOptions::default();
    options.max_cells = MOST_XLS_CELLS;
    Xls::new_with_options(Cursor::new(bytes), options).map_err(|cause| match cause {
        XlsError::Password => protected(),
        other => damaged(other),
    })
}

fn values_of<'a>(range: &Range<Data>, look: impl Fn(Position) -> Option<&'a Look>) -> Values {
    let (top, left) = range.start().unwrap_or_default();
    let mut values = Values::default();
    for (row, column, value) in range.used_cells() {
        let position = (top + row as u32, left + column as u32);
        values.push(position, value.clone(), look(position));
    }
    values
}
