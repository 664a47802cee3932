//! The files of statistics programs are named, with the line that converts them.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::files::read;

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn each_is_known_by_its_first_bytes() {
    let (rds, workspace) = (b"X\n\0\0\0\x03\0\x04\x03\x01", b"RDX3\nX\n\0\0\0\x03");
    for (bytes, name, line) in [
        (b"$FL2@(#) IBM SPSS STATISTICS\0".to_vec(), "SPSS", "read_spss"),
        (b"$FL3@(#) compressed\0".to_vec(), "SPSS", "read_spss"),
        (b"<stata_dta><header><release>118".to_vec(), "Stata", "read_stata"),
        (b"\x73\x02\x01\0\x02\0".to_vec(), "Stata", "read_stata"),
        (rds.to_vec(), "(RDS)", "readRDS"),
        (gzipped(rds), "(RDS)", "readRDS"),
        (workspace.to_vec(), "(RData)", "load("),
        (gzipped(workspace), "(RData)", "load("),
        (b"\xfd7zXZ\0\0\x01".to_vec(), "R data file", "load("),
        (b"BZh91AY&SY\0".to_vec(), "R data file", "readRDS"),
        (gzipped(b"buyer,x\nA,5\n"), "gzip", "unpack"),
    ] {
        let refusal = read(bytes, "").unwrap_err();
        assert!(refusal.contains(name) && refusal.contains(line), "{refusal}");
    }
    for text in ["X\n5\n7\n", "RDX2,x\nA,5\n", "$FL2,x\nA,5\n"] {
        assert!(read(text, "").is_ok(), "{text}");
    }
}
