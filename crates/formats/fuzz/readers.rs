//! Hands the same bytes to every reader. None may panic, and a market must survive being written and read.

#![no_main]

use std::io::{Cursor, Write};
use std::path::Path;

use robust_pricing_formats::{ReadOptions, SavedSolution, parse_market, parse_prices, write_market};
use robust_pricing_harness::Experiment;
use robust_pricing_model::Market;
use zip::write::SimpleFileOptions;

/// A workbook around one worksheet. Mutating a whole zip file would only ever break its checksums.
fn workbook(sheet: &[u8]) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="r" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let (to_book, to_sheet) =
        (link("officeDocument", "xl/workbook.xml"), link("worksheet", "worksheets/s.xml"));
    let parts: [(&str, &[u8]); 6] = [
        ("_rels/.rels", to_book.as_bytes()),
        ("xl/_rels/workbook.xml.rels", to_sheet.as_bytes()),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="s" r:id="r"/></sheets></workbook>"#),
        ("xl/sharedStrings.xml", b"<sst><si><t>buyer</t></si><si><t>loft</t></si></sst>"),
        (
            "xl/styles.xml",
            br#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#,
        ),
        ("xl/worksheets/s.xml", sheet),
    ];
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    if bytes.starts_with(b"<") {
        let _ = parse_market(&workbook(bytes), &options);
    }
    if let Ok(loaded) = parse_market(bytes, &options) {
        let _ = loaded.value.with_spread("2.5%".parse().unwrap());
        let mut written = Vec::new();
        write_market(&loaded.value, &mut written).unwrap();
        if let Ok(again) = parse_market(&written, &options) {
            assert_eq!(again.value.valuations(), loaded.value.valuations());
        }
    }
    let market = Market::builder().interval("Ann", "loft", 6, 9).value("Bob", "barn", 7).build().unwrap();
    let _ = parse_prices(bytes, &market, &options);
    let _ = SavedSolution::parse(bytes).map(|saved| (saved.spread(), saved.verify(&market)));
    // An experiment may name a file, which must not be one of this machine's.
    if bytes.contains(&b'=') && !bytes.contains(&b'/') && !bytes.contains(&b'\\') {
        let _ = Experiment::parse(bytes, "fuzz", Path::new("/nonexistent"));
    }
});
