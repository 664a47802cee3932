//! Writing: one trait with a table, a JSON and a CSV form, and what those forms share.

mod evaluation;
mod explain;
mod market;
mod mechanism;
mod solution;
mod table;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;
use robust_pricing_model::{Decimal, Market};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

pub use self::evaluation::TriedPrices;
pub use self::market::write_market;
pub use self::mechanism::DesignedMechanism;
pub use self::solution::SolvedMarket;
pub use self::table::align;
use crate::text::{as_text, printable};

/// The version of every JSON document that is written.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// Who an answer is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// People.
    Table,
    /// Programs.
    Json,
    /// Spreadsheets.
    Csv,
}

/// An answer that can be written in every format.
pub trait Render {
    /// Lines of text for people.
    fn table(&self) -> Vec<String>;
    /// The JSON document.
    fn json(&self) -> impl Serialize;
    /// The CSV header and rows.
    fn csv(&self) -> Vec<Vec<String>>;

    /// Writes the answer in `format`.
    fn render(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.table().iter().try_for_each(|line| writeln!(out, "{}", printable(line))),
            Format::Json => {
                serde_json::to_writer_pretty(&mut *out, &self.json())?;
                writeln!(out)
            }
            Format::Csv => write_csv(out, self.csv()),
        }
    }
}

fn write_csv<R: IntoIterator<Item: AsRef<[u8]>>>(
    out: &mut dyn Write,
    rows: impl IntoIterator<Item = R>,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    for row in rows {
        writer.write_record(row).map_err(|cause| match cause.into_kind() {
            csv::ErrorKind::Io(cause) => cause,
            other => io::Error::other(format!("{other:?}")),
        })?;
    }
    writer.flush()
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
