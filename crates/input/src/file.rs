//! The bytes of a file, and its name for refusals.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{ReadError, Result};

/// The largest file that is read.
const MOST_BYTES: u64 = 1 << 30;

/// A file that has been read whole.
pub struct Input {
    /// What a message calls it.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl Input {
    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Self> {
        let is_standard_input = path == Path::new("-");
        let name = if is_standard_input { "standard input".to_owned() } else { path.display().to_string() };
        let too_large = || io::Error::other("it is larger than the limit of 1 GiB");
        let read = || {
            let source: Box<dyn Read> = if is_standard_input {
                Box::new(io::stdin())
            } else if path.metadata()?.len() > MOST_BYTES {
                return Err(too_large());
            } else {
                Box::new(File::open(path)?)
            };
            let mut bytes = Vec::new();
            source.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
            if bytes.len() as u64 > MOST_BYTES { Err(too_large()) } else { Ok(bytes) }
        };
        let bytes =
            read().map_err(|cause| ReadError::new(format!("cannot be read: {cause}")).in_file(&name))?;
        Ok(Self { name, bytes })
    }

    /// Hands `parse` the bytes, and names the file in any refusal that is not of another.
    pub fn parse<T>(&self, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
        parse(&self.bytes).map_err(|fault| if fault.has_file() { fault } else { fault.in_file(&self.name) })
    }
}

/// Reads a file and parses it.
pub fn load<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    Input::read(path)?.parse(parse)
}
