//! The journal: one line for each finished run, appended at once.
//!
//! A line is a checksum, a space and a JSON record. A line that a crash has torn fails its
//! checksum, and that run is simply done again.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::compute::result::RunResult;
use crate::error::{HarnessError, Result};
use crate::plan::digest;

const VERSION: u32 = 1;

/// Results by the key of their run.
pub(crate) type Results = HashMap<u128, RunResult>;

#[derive(Serialize, Deserialize)]
struct Record<O> {
    format_version: u32,
    key: String,
    #[serde(rename = "outcome")]
    result: O,
}

fn checksum(json: &[u8]) -> String {
    format!("{:08x} ", digest(json) as u32)
}

/// Reads the results of the runs that `is_wanted`; the last record of a run counts.
pub(crate) fn read(
    path: &Path,
    is_wanted: impl Fn(u128) -> bool,
    notes: &mut Vec<String>,
) -> Result<Results> {
    let (mut results, mut damaged) = (Results::new(), 0);
    for line in BufReader::new(File::open(path)?).split(b'\n') {
        let line = line?;
        let json = line
            .trim_ascii_end()
            .split_at_checked(9)
            .filter(|(sum, json)| *sum == checksum(json).as_bytes())
            .map(|(_, json)| json);
        let Some(json) = json else {
            damaged += usize::from(!line.is_empty());
            continue;
        };
        let Some(record) = serde_json::from_slice::<Record<RunResult>>(json)
            .ok()
            .filter(|record| record.format_version <= VERSION)
        else {
            return Err(HarnessError::Refused(format!(
                "{} was written by a later robust-pricing; upgrade, or choose another folder with --out",
                path.display()
            )));
        };
        results.extend(
            u128::from_str_radix(&record.key, 16)
                .ok()
                .filter(|&key| is_wanted(key))
                .map(|key| (key, record.result)),
        );
    }
    if damaged > 0 {
        notes.push(format!("{}: damaged lines that were skipped: {damaged}", path.display()));
    }
    Ok(results)
}

pub(crate) struct Journal(File);

impl Journal {
    /// Opens the journal to append to it, on a new line if the last one is torn.
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        if file.seek(SeekFrom::End(-1)).is_ok() {
            let mut last = [0];
            file.read_exact(&mut last)?;
            file.write_all(if last == *b"\n" { b"" } else { b"\n" })?;
        }
        Ok(Self(file))
    }

    pub fn append(&mut self, key: u128, result: &RunResult) -> io::Result<()> {
        let json =
            serde_json::to_vec(&Record { format_version: VERSION, key: format!("{key:032x}"), result })?;
        self.0.write_all(&[checksum(&json).as_bytes(), &json, b"\n"].concat()).map_err(failure)
    }

    pub fn sync(&self) -> io::Result<()> {
        self.0.sync_data().map_err(failure)
    }
}

fn failure(cause: io::Error) -> io::Error {
    io::Error::new(
        cause.kind(),
        format!("cannot add to the journal: {cause}; once that is cured, `run` goes on from here"),
    )
}
