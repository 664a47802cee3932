//! Workbooks of Excel 95 to 2003 ([MS-XLS]): one stream of records, with the workbook's own first and then each sheet's.

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::iter;
use std::panic::catch_unwind;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::biff::{Fields, record};
use super::dates::Epoch;
use super::fault::{damaged, protected};
use super::grid::{Extent, Grid, Position, Tab};
use super::look::Look;
use crate::cells::sheet::Kind;
use crate::error::{ReadError, Result};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const DATE_MODE: u16 = 0x0022;
const PASSWORD: u16 = 0x002f;
const CODE_PAGE: u16 = 0x0042;
const COLUMN_INFO: u16 = 0x007d;
const SHEET: u16 = 0x0085;
const SEVERAL_NUMBERS: u16 = 0x00bd;
const RICH_TEXT: u16 = 0x00d6;
const CELL_STYLE: u16 = 0x00e0;
const MERGES: u16 = 0x00e5;
const STRINGS: u16 = 0x00fc;
const SHARED_TEXT: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const TRUTH_OR_ERROR: u16 = 0x0205;
const FORMULA_TEXT: u16 = 0x0207;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const NUMBER_FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;
const EXCEL_95: u32 = 0x0500;

#[derive(Default)]
pub(super) struct Xls {
    stream: Vec<u8>,
    /// Where each worksheet starts, and where the table of strings does.
    sheets: Vec<usize>,
    strings: Option<usize>,
    /// The look of each style.
    looks: Vec<Look>,
    epoch: Epoch,
    legacy: Option<&'static Encoding>,
}

fn cut_short() -> ReadError {
    damaged("its records are cut short")
}

fn stream_of(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    // A protected xlsx file is wrapped in the container of the older format.
    if file.exists("EncryptedPackage") {
        return Err(protected());
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name));
    let part =
        file.open_stream(name.ok_or_else(|| damaged("it is another kind of document"))?).map_err(damaged)?;
    let mut stream = Vec::new();
    part.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

impl Xls {
    pub fn open(bytes: &[u8], tabs: &mut Vec<Tab>) -> Result<Self> {
        // No damage is known to make the container's library panic, but a file must never end the program.
        let stream =
            catch_unwind(|| stream_of(bytes)).map_err(|_| damaged("its content is inconsistent"))??;
        let mut book = Self::default();
        let (mut codes, mut formats, mut rest) = (HashMap::new(), Vec::new(), &stream[..]);
        loop {
            let start = stream.len() - rest.len();
            let (kind, mut fields) = record(rest, book.legacy).ok_or_else(cut_short)?;
            rest = fields.after();
            match kind {
                END => break,
                PASSWORD => return Err(protected()),
                STRINGS => book.strings = Some(start),
                NUMBER_FORMAT => {
                    let string = if book.legacy.is_some() { Fields::short_string } else { Fields::string };
                    codes.extend(fields.word().zip(string(&mut fields)));
                }
                CELL_STYLE => {
                    formats.push(fields.skip(2).and_then(|()| fields.word()).ok_or_else(cut_short)?)
                }
                _ => book.read_own_record(kind, fields, tabs).ok_or_else(cut_short)?,
            }
        }
        let looks = formats.into_iter().map(|id| Look::of(id, codes.get(&id).map(String::as_str))).collect();
        Ok(Self { stream, looks, ..book })
    }

    fn read_own_record(&mut self, kind: u16, mut fields: Fields, tabs: &mut Vec<Tab>) -> Option<()> {
        match kind {
            BEGIN if fields.word()? == EXCEL_95 => self.legacy = Some(WINDOWS_1252),
            CODE_PAGE if self.legacy.is_some() => {
                self.legacy = codepage::to_encoding_no_replacement(fields.word()? as u16).or(self.legacy)
            }
            DATE_MODE if fields.word()? == 1 => self.epoch = Epoch::From1904,
            SHEET => {
                let (start, [state, sort]) = (fields.long()?, fields.bytes()?);
                // Others are charts and macros.
                if sort == 0 {
                    tabs.push(Tab { name: fields.short_string()?, is_hidden: state & 3 != 0 });
                    self.sheets.push(start as usize);
                }
            }
            _ => {}
        }
        Some(())
    }

    pub fn load(&self, positions: &[usize], extent: Extent) -> Result<Vec<Grid>> {
        let grids = positions.iter().map(|&position| self.read_sheet(self.sheets[position], extent));
        let mut grids = grids.collect::<Result<Vec<Grid>>>()?;
        Grid::share(&mut grids, |visit| {
            let table = self.strings.and_then(|start| record(&self.stream[start..], self.legacy));
            let Some((_, mut fields)) = table else { return Ok(()) };
            // The counts that come first are often wrong. A string that is cut short matters only if a cell needs it.
            fields.skip(8);
            iter::from_fn(|| fields.string()).zip(0..).try_for_each(|(text, number)| visit(number, &text))
        })?;
        Ok(grids)
    }

    fn read_sheet(&self, start: usize, extent: Extent) -> Result<Grid> {
        let mut reader = SheetReader { book: self, grid: Grid::new(extent), awaiting_text: None };
        let (mut rest, mut depth) = (self.stream.get(start..).unwrap_or_default(), 0);
        loop {
            let (kind, fields) = record(rest, self.legacy).ok_or_else(cut_short)?;
            rest = fields.after();
            // A chart on the sheet has a beginning and an end of its own, and cells for its data.
            match (kind, depth) {
                (BEGIN, _) => depth += 1,
                (_, 0) => return Err(damaged("a sheet is not where it is said to be")),
                (END, 1) => return Ok(reader.grid),
                (END, _) => depth -= 1,
                (_, 1) => reader.take(kind, fields).ok_or_else(cut_short)??,
                _ => {}
            }
        }
    }
}

struct SheetReader<'a> {
    book: &'a Xls,
    grid: Grid,
    /// A formula whose result is a text, which has a record of its own.
    awaiting_text: Option<Position>,
}

impl SheetReader<'_> {
    /// None if the record is cut short.
    fn take(&mut self, kind: u16, mut fields: Fields) -> Option<Result<()>> {
        match kind {
            ROW => {
                let [row, .., flags] = fields.words::<7>()?;
                self.grid.hidden_rows.extend((flags & 0x20 != 0).then_some(row..row + 1));
            }
            COLUMN_INFO => {
                let [first, last, width, _] = fields.words()?;
                let is_hidden = fields.byte()? & 1 != 0 || width == 0;
                self.grid.hidden_columns.extend(is_hidden.then_some(first..last + 1));
            }
            MERGES => {
                for _ in 0..fields.word()? {
                    let [top, bottom, left, right] = fields.words()?;
                    self.grid.merges.push([(top, left), (bottom, right)]);
                }
            }
            FORMULA_TEXT => {
                if let Some(position) = self.awaiting_text.take() {
                    return Some(self.grid.push_text(position, &fields.string()?, Kind::Text));
                }
            }
            SEVERAL_NUMBERS => {
                let (row, first) = (fields.word()?, fields.word()?);
                for column in (first..).take(fields.left() / 6) {
                    let pushed = self.push_number((row, column), fields.word()?, fields.short_number()?);
                    if pushed.is_err() {
                        return Some(pushed);
                    }
                }
            }
            FORMULA | NUMBER | SHORT_NUMBER | SHARED_TEXT | TEXT | RICH_TEXT | TRUTH_OR_ERROR => {
                return self.take_cell(kind, fields);
            }
            _ => {}
        }
        Some(Ok(()))
    }

    fn take_cell(&mut self, kind: u16, mut fields: Fields) -> Option<Result<()>> {
        let (position, style) = ((fields.word()?, fields.word()?), fields.word()?);
        Some(match kind {
            FORMULA => self.push_result(position, style, fields.bytes()?),
            NUMBER => self.push_number(position, style, f64::from_le_bytes(fields.bytes()?)),
            SHORT_NUMBER => self.push_number(position, style, fields.short_number()?),
            SHARED_TEXT => self.grid.push_shared(position, fields.long()?),
            TRUTH_OR_ERROR => {
                let [value, is_error] = fields.bytes()?;
                self.grid.push_text(position, truth_or_error(value, is_error != 0), Kind::Text)
            }
            _ => self.grid.push_text(position, &fields.string()?, Kind::Text),
        })
    }

    fn push_number(&mut self, position: Position, style: u32, value: f64) -> Result<()> {
        let look = self.book.looks.get(style as usize).unwrap_or(&Look::Plain);
        self.grid.push_number(position, value, look, self.book.epoch)
    }

    /// A formula's result is a float, or else its first byte says what.
    fn push_result(&mut self, position: Position, style: u32, result: [u8; 8]) -> Result<()> {
        if let [3, .., 0xff, 0xff] = result {
            // An empty text, which is also what libraries store for a formula that they cannot calculate.
            self.grid.uncalculated.push(position);
            return self.grid.push_text(position, "", Kind::Text);
        }
        self.grid.has_results = true;
        match result {
            [0, .., 0xff, 0xff] => self.awaiting_text = Some(position),
            [sort, _, value, .., 0xff, 0xff] => {
                self.grid.push_text(position, truth_or_error(value, sort == 2), Kind::Text)?
            }
            _ => self.push_number(position, style, f64::from_le_bytes(result))?,
        }
        Ok(())
    }
}

fn truth_or_error(value: u8, is_error: bool) -> &'static str {
    match (is_error, value) {
        (false, 0) => "false",
        (false, _) => "true",
        (true, 0x00) => "#NULL!",
        (true, 0x07) => "#DIV/0!",
        (true, 0x17) => "#REF!",
        (true, 0x1d) => "#NAME?",
        (true, 0x24) => "#NUM!",
        (true, 0x2a) => "#N/A",
        (true, _) => "#VALUE!",
    }
}
