//! Files of kinds that are not read. Each is named, with the way to convert it.

use std::io::Read;

use flate2::read::GzDecoder;

use crate::error::{ReadError, Result};

/// The data files of statistics programs, by their first bytes.
pub(crate) fn refuse_statistics(bytes: &[u8]) -> Result<()> {
    let python = |format: &str| {
        format!(r#"python -c 'import pandas; pandas.read_{format}("FILE").to_csv("FILE.csv", index=False)'"#)
    };
    let r = |table: &str| format!(r#"Rscript -e 'write.csv({table}, "FILE.csv", row.names = FALSE)'"#);
    let (of_rds, of_workspace) = (r(r#"readRDS("FILE")"#), r(r#"get(load("FILE")[1])"#));
    // R compresses its files, mostly by gzip.
    let mut unpacked = [0; 8];
    let start = if GzDecoder::new(bytes).read_exact(&mut unpacked).is_ok() { &unpacked } else { bytes };
    let (what, line) = match start {
        [b'$', b'F', b'L', b'2' | b'3', b'@', ..] => {
            ("a data file of SPSS", python("spss") + " (it needs pyreadstat)")
        }
        [102..=115, 1 | 2, 1, 0, ..] | [b'<', b's', b't', b'a', b't', b'a', b'_', ..] => {
            ("a data file of Stata", python("stata"))
        }
        [b'R', b'D', b'X' | b'A' | b'B', b'2' | b'3', b'\n', ..] => ("an R workspace (RData)", of_workspace),
        [b'X', b'\n', 0, 0, 0, 2 | 3, ..] | [b'B', b'\n', 2 | 3, 0, 0, 0, ..] => {
            ("an R data file (RDS)", of_rds)
        }
        _ => match bytes {
            [0x1f, 0x8b, ..] => return Err(ReadError::new("this file is compressed by gzip; unpack it")),
            [0xfd, b'7', b'z', b'X', b'Z', ..] | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => (
                "compressed by xz or bzip2; unpack it, unless it is an R data file",
                format!("{of_rds}; or, for RData: {of_workspace}"),
            ),
            _ => return Ok(()),
        },
    };
    Err(ReadError::new(format!(
        "this is {what}; to convert it to CSV, run this with its name for FILE: {line}"
    )))
}

/// Web sites and old programs export a page or XML under a workbook's name.
pub(crate) fn refuse_markup(text: &str) -> Result<()> {
    let start = String::from_iter(text.trim_start().chars().take(1000)).to_lowercase();
    let tags = ["!doctype html", "html", "head", "meta", "body", "style", "div", "table", "!--"];
    let opens = |tag: &str| start.strip_prefix('<').is_some_and(|rest| rest.starts_with(tag));
    let what = match () {
        () if opens("?xml") && !start.contains("<html") => "XML",
        () if opens("?xml") || tags.into_iter().any(opens) || start.starts_with("mime-version:") => {
            "a web page in HTML"
        }
        () => return Ok(()),
    };
    Err(ReadError::new(format!(
        "this is {what}, whatever its name says; open it in a spreadsheet, and save it as xlsx or CSV"
    )))
}
