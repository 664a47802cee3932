//! Hands the same bytes to every reader. None may panic, and a market must survive being written and read.

#![no_main]

use std::io::{Cursor, Write};
use std::path::Path;

use robust_pricing_harness::Experiment;
use robust_pricing_input::{Form, ReadOptions, Repeats, parse_market, parse_prices};
use robust_pricing_library::{SavedSolution, write_market};
use robust_pricing_model::{Market, Rules};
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
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="s" r:id="r"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>"#),
        ("xl/sharedStrings.xml", b"<sst><si><t>buyer</t></si><si><t>loft</t></si></sst>"),
        (
            "xl/styles.xml",
            br#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$$-409]0"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>"#,
        ),
        ("xl/worksheets/s.xml", sheet),
    ];
    zipped(&parts)
}

/// An OpenDocument workbook around its tables.
fn open_document(tables: &[u8]) -> Vec<u8> {
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", tables),
    ])
}

/// An xls workbook around its records.
fn compound_file(records: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(records).unwrap();
    file.into_inner().into_inner()
}

/// The flags that the last byte stands for.
fn flags(bytes: &[u8]) -> ReadOptions {
    let mut options = ReadOptions::default();
    let name = |number: u8| format!("column{}", number % 4 + 1);
    let last = bytes.last().copied().unwrap_or(0);
    options.cap = Some(80.into());
    options.drop_invalid = last % 3 == 0;
    match last % 15 {
        0 => options.transpose = true,
        1 => options.no_header = true,
        2 => options.buyer_column = Some("none".to_owned()),
        3 => options.buyer_column = Some(name(last / 10)),
        4 => options.item_column = Some(name(last / 10)),
        5 => options.value_columns = vec![name(last / 10), name(last / 40)],
        6 => options.items = vec![name(last / 10), "loft".to_owned()],
        7 => options.ignore = vec![name(last / 10), "supply".to_owned()],
        8 => options.keep = vec![name(last / 10), "total".to_owned()],
        9 => options.form = Some(Form::YesNo),
        10 => options.yes = vec!["5".to_owned(), "Probably would buy".to_owned()],
        11 => options.form = Some(Form::VanWestendorp),
        12 => (options.population, options.missing) = (Some(last.into()), vec!["99".to_owned()]),
        13 => options.repeats = Some(if last < 128 { Repeats::Last } else { Repeats::Highest }),
        _ => options.form = Some(if last < 128 { Form::Matrix } else { Form::Long }),
    }
    options
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, content) in parts {
        zip.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::default();
    let file = match bytes {
        [b'<', b't', ..] => open_document(bytes),
        [b'<', ..] => workbook(bytes),
        [0x09, 0x08, ..] => compound_file(bytes),
        _ => bytes.to_vec(),
    };
    let _ = parse_market(&file, &flags(bytes));
    if let Ok(loaded) = parse_market(&file, &options) {
        let _ = loaded.value.with_spread("2.5%".parse().unwrap());
        let mut written = Vec::new();
        write_market(&loaded.value, &mut written).unwrap();
        if let Ok(again) = parse_market(&written, &options) {
            assert_eq!(again.value.valuations(), loaded.value.valuations());
            assert_eq!(again.value.terms(), loaded.value.terms());
        }
    }
    let market = Market::builder().interval("Ann", "loft", 6, 9).value("Bob", "barn", 7).build().unwrap();
    let _ = parse_prices(&file, &market, &options);
    let _ = SavedSolution::parse(bytes).map(|saved| saved.stated.verify(Rules::EnvyFree, &market));
    // An experiment may name a file, which must not be one of this machine's.
    if bytes.contains(&b'=') && !bytes.contains(&b'/') && !bytes.contains(&b'\\') {
        let _ = Experiment::parse(bytes, "fuzz", Path::new("/nonexistent"));
    }
});
