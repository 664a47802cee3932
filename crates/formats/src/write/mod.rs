//! Writing: one trait with a table, a JSON and a CSV form, and what those forms share.

mod evaluation;
mod explain;
mod market;
mod mechanism;
mod rows;
mod solution;
mod table;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;
use robust_pricing_model::{Decimal, Market};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

pub use self::evaluation::TriedPrices;
pub use self::market::{write_market, write_market_workbook};
pub use self::mechanism::DesignedMechanism;
pub use self::rows::{Field, MOST_SHEET_ROWS};
use self::rows::{write_csv, write_workbook};
pub use self::solution::SolvedMarket;
pub use self::table::align;
use crate::text::printable;

/// The version of every JSON document that is written.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// Who an answer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// People.
    Table,
    /// Programs.
    Json,
    /// Spreadsheets and scripts.
    Csv,
    /// Spreadsheets: the rows of the CSV, and the text for people on a second sheet.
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

    /// Writes the answer in `format`.
    fn render(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.table().iter().try_for_each(|line| writeln!(out, "{}", printable(line))),
            Format::Json => {
                serde_json::to_writer_pretty(&mut *out, &self.json())?;
                writeln!(out)
            }
            Format::Csv => write_csv(out, self.rows()),
            Format::Xlsx => write_workbook(out, "Answer", self.rows(), &self.table()),
        }
    }
}

/// The size of the market that an answer is for.
#[derive(Serialize)]
struct MarketSize {
    buyers: usize,
    items: usize,
    scenarios: usize,
}

impl MarketSize {
    fn of(market: &Market) -> Self {
        Self {
            buyers: market.buyer_names().len(),
            items: market.item_names().len(),
            scenarios: market.scenario_names().len(),
        }
    }
}

/// An amount as a JSON number with exact decimals.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number(pub Decimal);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::<RawValue>::deserialize(deserializer)?.get().parse().map(Self).map_err(de::Error::custom)
    }
}

/// Writes a file so that it is either whole or as it was. A pipe or a device is written to directly.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let attempt = || {
        // A name for an open stream may lead to a regular file, which the shell is also writing to.
        let is_stream =
            ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|name| path.starts_with(name));
        if is_stream || path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return write(&mut std::fs::File::options().append(true).open(path)?);
        }
        // Through a link, it is the file that is replaced.
        let mut file = BufWriter::new(AtomicWriteFile::open(path.canonicalize().as_deref().unwrap_or(path))?);
        write(&mut file)?;
        file.into_inner()?.commit()
    };
    attempt()
        .map_err(|cause| io::Error::new(cause.kind(), format!("cannot write {}: {cause}", path.display())))
}

/// Whether writing failed because of the place that the user named, and not because the machine did, as with a full disk.
pub fn is_bad_place(cause: &io::Error) -> bool {
    use io::ErrorKind::{
        AlreadyExists, InvalidFilename, IsADirectory, NotADirectory, NotFound, PermissionDenied,
        ReadOnlyFilesystem,
    };
    matches!(
        cause.kind(),
        AlreadyExists
            | InvalidFilename
            | IsADirectory
            | NotADirectory
            | NotFound
            | PermissionDenied
            | ReadOnlyFilesystem
    )
}
