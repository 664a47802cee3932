//! Reading: bytes become a sheet of cells, its header gives a layout, and its cells give amounts.

mod amounts;
mod delimited;
mod header;
mod layout;
mod market;
mod numeral;
mod prices;
mod sheet;
mod text;
mod workbook;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use robust_pricing_model::{Decimal, Market};

use self::sheet::Sheet;
pub use self::text::decode;
use crate::ReadError;

/// The largest file that is read.
const MOST_BYTES: u64 = 1 << 30;

/// What separates whole numbers from decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How a market is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A row for each buyer and item.
    Long,
    /// A row for each buyer, and a column for each item.
    Matrix,
}

/// Settles what a file leaves open. By default everything is detected.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Whether `1,234` is a little over one or over a thousand.
    pub decimal_mark: Option<DecimalMark>,
    /// Rounds every amount to this many decimals.
    pub decimals: Option<u32>,
    /// The encoding of a text file without a byte-order mark, by its WHATWG label.
    pub encoding: Option<String>,
    /// The layout of a market.
    pub form: Option<Form>,
    /// The name of the worksheet to read.
    pub sheet: Option<String>,
}

/// What was read, with notes on everything that was assumed or left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The content.
    pub value: T,
    /// Sentences to show the user.
    pub notes: Vec<String>,
}

/// Reads a market from a CSV, TSV or xlsx file, or from standard input if `path` is `-`.
///
/// # Errors
/// If the file cannot be read, is ambiguous, or holds no valid market.
pub fn read_market(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded<Market>, ReadError> {
    load(path.as_ref(), |bytes| parse_market(bytes, options))
}

/// Reads a market from the bytes of a CSV, TSV or xlsx file.
///
/// # Errors
/// If the content is ambiguous or is no valid market.
pub fn parse_market(bytes: &[u8], options: &ReadOptions) -> Result<Loaded<Market>, ReadError> {
    parse_sheet(bytes, options, market::read)
}

/// Reads item names and prices from an `item,price` table, or from the JSON of a solution or mechanism.
///
/// # Errors
/// If the content is ambiguous, or prices an item that `market` lacks.
pub fn parse_prices(
    bytes: &[u8],
    market: &Market,
    options: &ReadOptions,
) -> Result<Loaded<Vec<(String, Decimal)>>, ReadError> {
    if decode(bytes, None, &mut Vec::new()).is_ok_and(|text| text.trim_start().starts_with('{')) {
        return Ok(Loaded { value: crate::SavedSolution::parse(bytes)?.price_list(), notes: Vec::new() });
    }
    parse_sheet(bytes, options, |sheet, options, notes| prices::read(sheet, market, options, notes))
}

fn parse_sheet<T>(
    bytes: &[u8],
    options: &ReadOptions,
    read: impl FnOnce(&Sheet, &ReadOptions, &mut Vec<String>) -> Result<T, ReadError>,
) -> Result<Loaded<T>, ReadError> {
    let mut notes = Vec::new();
    let sheet = match bytes {
        [b'P', b'K', 3, 4, ..] => workbook::read(bytes, options.sheet.as_deref(), &mut notes)?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(ReadError::new(
                "this is an old or password-protected workbook; save it as plain xlsx or CSV",
            ));
        }
        _ => delimited::read(&decode(bytes, options.encoding.as_deref(), &mut notes)?)?,
    };
    // What was assumed on the way may be the cause of a refusal.
    let assumed = notes.join("; ");
    let value = read(&sheet, options, &mut notes)
        .map_err(|error| if assumed.is_empty() { error } else { error.with_hint(&assumed) })?;
    Ok(Loaded { value, notes })
}

/// Hands `parse` the bytes of a file, or of standard input for `-`, and names the file in any refusal.
pub fn load<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T, ReadError>) -> Result<T, ReadError> {
    let is_standard_input = path == Path::new("-");
    let read = || {
        let too_large = || std::io::Error::other("it is larger than the limit of 1 GiB");
        let source: Box<dyn Read> = if is_standard_input {
            Box::new(std::io::stdin())
        } else if path.metadata()?.len() > MOST_BYTES {
            return Err(too_large());
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        if source.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES {
            Err(too_large())
        } else {
            Ok(bytes)
        }
    };
    let parsed = read()
        .map_err(|cause| ReadError::new(format!("cannot be read: {cause}")))
        .and_then(|bytes| parse(&bytes));
    parsed.map_err(|error| {
        if is_standard_input { error.in_file("standard input") } else { error.in_file(path.display()) }
    })
}
