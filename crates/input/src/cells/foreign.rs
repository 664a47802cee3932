//! Files of kinds that are not read. Each is named, with the way to convert it.

use std::io::Read;

use flate2::read::GzDecoder;

use crate::error::{ReadError, Result};

const R_WORKSPACES: [&[u8]; 6] = [b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"RDB2\n", b"RDB3\n"];

/// The data files of statistics programs, by their first bytes.
pub(crate) fn refuse_statistics(bytes: &[u8]) -> Result<()> {
    let python = |format: &str| {
        format!(r#"python -c 'import pandas; pandas.read_{format}("FILE").to_csv("FILE.csv", index=False)'"#)
    };
    let r = |table: &str| format!(r#"Rscript -e 'write.csv({table}, "FILE.csv", row.names = FALSE)'"#);
    let (of_rds, of_workspace) = (|| r(r#"readRDS("FILE")"#), || r(r#"get(load("FILE")[1])"#));
    // R compresses its files, mostly by gzip.
    let mut unpacked = [0; 8];
    let start = if GzDecoder::new(bytes).read_exact(&mut unpacked).is_ok() { &unpacked } else { bytes };
    let starts = |marks: &[&[u8]]| marks.iter().any(|mark| start.starts_with(mark));
    let (what, line) = match bytes {
        _ if starts(&[b"$FL2@", b"$FL3@"]) => ("a data file of SPSS", python("spss") + " (with pyreadstat)"),
        [102..=115, 1 | 2, 1, 0, ..] => ("a data file of Stata", python("stata")),
        _ if starts(&[b"<stata_"]) => ("a data file of Stata", python("stata")),
        _ if starts(&R_WORKSPACES) => ("an R workspace (RData)", of_workspace()),
        _ if starts(&[b"X\n\0\0\0", b"B\n\x02\0\0", b"B\n\x03\0\0"]) => ("an R data file (RDS)", of_rds()),
        [0x1f, 0x8b, ..] => return Err(ReadError::new("this file is compressed by gzip; unpack it")),
        [0xfd, b'7', b'z', b'X', b'Z', ..] | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => (
            "compressed by xz or bzip2; unpack it, unless it is an R data file",
            format!("{}; or, for RData: {}", of_rds(), of_workspace()),
        ),
        _ => return Ok(()),
    };
    let cure = "to convert it to CSV, run this with its name for FILE";
    Err(ReadError::new(format!("this is {what}; {cure}: {line}")))
}

/// Web sites and old programs export a page or XML under a workbook's name.
pub(crate) fn refuse_markup(text: &str) -> Result<()> {
    let start = String::from_iter(text.trim_start().chars().take(1000)).to_lowercase();
    let tags = ["!doctype html", "html", "head", "meta", "body", "style", "div", "table", "!--"];
    let opens = |tag: &str| start.strip_prefix('<').is_some_and(|rest| rest.starts_with(tag));
    let is_page = tags.into_iter().any(opens) || start.starts_with("mime-version:");
    let what = match opens("?xml") {
        true if !start.contains("<html") => "XML",
        false if !is_page => return Ok(()),
        _ => "a web page in HTML",
    };
    let cure = "open it in a spreadsheet, and save it as xlsx or CSV";
    Err(ReadError::new(format!("this is {what}, whatever its name says; {cure}")))
}
