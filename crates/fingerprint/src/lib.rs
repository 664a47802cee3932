//! For build scripts: a hash of source code, which ties stored results to the code that computed them.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The two constants of the 64-bit FNV-1a hash, which is the same under every compiler.
const BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const PRIME: u64 = 0x100_0000_01b3;

/// Gives the crate being built a hash of the Rust files in `folder`, as `env!("SOURCE_HASH")`.
pub fn export(folder: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    println!("cargo::rustc-env=SOURCE_HASH={:016x}", of_folder(BASIS, Path::new(folder))?);
    Ok(())
}

fn of_folder(mut hash: u64, folder: &Path) -> io::Result<u64> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<PathBuf>>>()?;
    paths.sort();
    for path in paths {
        if path.is_dir() {
            hash = of_folder(hash, &path)?;
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            hash = of_bytes(hash, &fs::read(path)?);
        }
    }
    Ok(hash)
}

/// Git may check files out with CRLF, and the code is the same for that.
fn of_bytes(mut hash: u64, bytes: &[u8]) -> u64 {
    for &byte in bytes.iter().filter(|&&byte| byte != b'\r') {
        hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
    }
    hash
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_is_fnv_1a() {
        assert_eq!(of_bytes(BASIS, b"foobar"), 0x8594_4171_f739_67e8);
    }

    #[test]
    fn line_ends_do_not_count() {
        assert_eq!(of_bytes(BASIS, b"a\r\nb\r\n"), of_bytes(BASIS, b"a\nb\n"));
        assert_ne!(of_bytes(BASIS, b"a\nb\n"), of_bytes(BASIS, b"ab\n"));
    }
}
