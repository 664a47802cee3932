//! The marks of a worksheet in an xls file, from the records of [MS-XLS] that calamine passes over.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use super::marks::{Look, Marks, Position};

const FORMULA: u16 = 0x0006;
const END_OF_SHEET: u16 = 0x000a;
const COLUMN_INFO: u16 = 0x007d;
const SHEET: u16 = 0x0085;
const SEVERAL_NUMBERS: u16 = 0x00bd;
const CELL_STYLE: u16 = 0x00e0;
const MERGES: u16 = 0x00e5;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const NUMBER_FORMAT: u16 = 0x041e;

/// The result that libraries store for a formula that they cannot calculate: an empty text.
const EMPTY_TEXT: [u8; 8] = [3, 0, 0, 0, 0, 0, 0xff, 0xff];

#[derive(Default)]
pub(super) struct Tab {
    pub marks: Marks,
    pub looks: HashMap<Position, Look>,
}

/// The marks of the sheet at `position`; none if the records are not as expected.
pub(super) fn tab(bytes: &[u8], position: usize) -> Option<Tab> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name))?;
    let mut stream = Vec::new();
    file.open_stream(name).ok()?.read_to_end(&mut stream).ok()?;

    let (mut starts, mut codes, mut styles) = (Vec::new(), HashMap::new(), Vec::new());
    for (kind, data) in records(&stream) {
        match kind {
            SHEET => starts.push((word(data, 0)? | word(data, 1)? << 16) as usize),
            NUMBER_FORMAT => drop(codes.insert(word(data, 0)?, format_code(data).unwrap_or_default())),
            CELL_STYLE => styles.push(word(data, 1)?),
            _ => {}
        }
    }
    let look = |id: &u32| Look::built_in(*id).or_else(|| codes.get(id).map(|code| Look::of(code)));
    let looks: Vec<Option<Look>> = styles.iter().map(look).collect();

    let (mut tab, mut empty_results) = (Tab::default(), Vec::new());
    for (kind, data) in records(stream.get(*starts.get(position)?..)?) {
        let (first, second) = (word(data, 0).unwrap_or(0), word(data, 1).unwrap_or(0));
        let mut styled = Vec::new();
        match kind {
            ROW if word(data, 6)? & 0x20 != 0 => tab.marks.hidden_rows.push(first..first + 1),
            COLUMN_INFO if word(data, 4)? & 1 != 0 => tab.marks.hidden_columns.push(first..second + 1),
            MERGES => {
                for area in data.get(2..)?.chunks_exact(8) {
                    tab.marks
                        .merges
                        .push([(word(area, 0)?, word(area, 2)?), (word(area, 1)?, word(area, 3)?)]);
                }
            }
            FORMULA if data.get(6..14)? == EMPTY_TEXT => empty_results.push((first, second)),
            FORMULA | NUMBER | SHORT_NUMBER => {
                tab.marks.has_results |= kind == FORMULA;
                styled.push((second, word(data, 2)?));
            }
            SEVERAL_NUMBERS => {
                for (number, column) in data.get(4..)?.chunks_exact(6).zip(second..) {
                    styled.push((column, word(number, 0)?));
                }
            }
            _ => {}
        }
        for (column, style) in styled {
            if let Some(Some(look)) = looks.get(style as usize) {
                tab.looks.insert((first, column), look.clone());
            }
        }
    }
    if !tab.marks.has_results {
        tab.marks.uncalculated = empty_results;
    }
    Some(tab)
}

/// The kind and the data of each record, up to the end of the sheet.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (word(stream, 0)? as u16, word(stream, 1)? as usize);
        let (data, rest) = stream[4..].split_at_checked(length)?;
        stream = rest;
        (kind != END_OF_SHEET).then_some((kind, data))
    })
}

/// The 16-bit word at `position`.
fn word(data: &[u8], position: usize) -> Option<u32> {
    Some(u16::from_le_bytes(*data.get(2 * position..)?.first_chunk()?).into())
}

/// After its id and length come a flag for wide letters, and the letters.
fn format_code(data: &[u8]) -> Option<String> {
    let (flags, letters) = data.get(4..)?.split_first()?;
    Some(match flags & 1 {
        0 => letters.iter().copied().map(char::from).collect(),
        _ => (0..letters.len() / 2).filter_map(|position| char::from_u32(word(letters, position)?)).collect(),
    })
}
