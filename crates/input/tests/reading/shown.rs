//! A workbook is read as a spreadsheet shows it.

use std::io::{Cursor, Write};

use calamine::{Data, Reader};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rust_xlsxwriter::Format;

use crate::files::{grid, ods_of, read, xlsx, zipped};

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/reading/data/shown/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn files_that_were_misread_give_their_market_or_say_why_not() {
    for name in ["with-a-chart.ods", "value-under-merge.ods", "value-under-merge.xlsx", "other-prefixes.ods"]
    {
        assert_eq!(
            read(sample(name), "").unwrap().0,
            "Ann,loft,50 Ann,barn,50 Bob,loft,40 Bob,barn,20",
            "{name}"
        );
    }
    assert_eq!(read(sample("padded-currency.xlsx"), "").unwrap().0.split(' ').count(), 4);
    assert_eq!(read(sample("repeated-zeros.ods"), "").unwrap().0.matches("b1499,").count(), 2);
    for (name, cause) in [
        ("ranges-as-dates.xlsx", "is a date"),
        ("ranges-as-dates.ods", "is a date"),
        ("percent.xlsx", "`50%` is a percentage"),
        ("html.xls", "HTML"),
    ] {
        assert!(read(sample(name), "").unwrap_err().contains(cause), "{name}");
    }
}

/// What is read of `value` in the format `code`, beside an amount in dollars.
fn formatted(value: f64, format: Format) -> String {
    let mut book = xlsx(&[("s", grid("buyer|x|y\nA"))]);
    let sheet = book.worksheet_from_index(0).unwrap();
    sheet.write_with_format(1, 1, 1, &Format::new().set_num_format("[$$-409]0")).unwrap();
    sheet.write_with_format(1, 2, value, &format).unwrap();
    read(book.save_to_buffer().unwrap(), "").map_or_else(|refusal| refusal, |(market, notes)| market + &notes)
}

#[test]
fn a_number_format_means_what_it_shows() {
    for (code, expected) in [
        ("0_€", "A,y,46000"),
        ("*€0", "A,y,46000"),
        ("0_%", "A,y,46000"),
        ("0;[Red]-0\" €\"", "A,y,46000"),
        ("0\" days\"", "A,y,46000"),
        ("0\\d", "A,y,46000"),
        ("0.00E+00", "A,y,46000"),
        ("[Red]General", "A,y,46000"),
        ("0\\ \\€", "one currency"),
        ("0\\ \\z\\ł", "one currency"),
        ("\"CHF\"\\ 0", "one currency"),
        ("#,##0.00 CHF", "one currency"),
        ("#,##0 USD;-#,##0 USD", "A,y,46000"),
        ("0000000", "A,y,46000"),
        ("0.0%", "`4600000%` is a percentage"),
        ("0\"%\"", "`46000%` is a percentage"),
        ("m\"月\"d\"日\"", "is a date"),
        ("[$-409]mmm\\-yy;@", "is a date"),
        ("d\\y m", "is a date"),
        (";;;", "format hides"),
        ("dd/mm/yyyy", "ignored columns: `y`"),
    ] {
        let found = formatted(46_000.0, Format::new().set_num_format(code));
        assert!(found.contains(expected), "{code}: {found}");
    }
}

/// An xlsx file with one sheet, and a style for each of the built-in formats 0, 14, 22 and 56.
fn xlsx_of(sheet: &str, strings: &str) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        format!(r#"<Relationship Id="{kind}" Type="x/{kind}" Target="{target}"/>"#)
    };
    let links =
        [link("worksheet", "../Sheets/one.xml"), link("sharedStrings", "/t.xml"), link("styles", "f.xml")];
    zipped(&[
        ("embedded/book/w.xml", "<other/>"),
        ("_rels/.rels", &link("officeDocument", "book/w.xml")),
        ("book/w.xml", r#"<x:sheet name="s" r:id="worksheet"/>"#),
        ("book/_rels/w.xml.rels", &links.concat()),
        ("book/f.xml", &[0, 14, 22, 56].map(|id| format!(r#"<xf numFmtId="{id}"/>"#)).concat()),
        ("sheets/one.xml", sheet),
        ("t.xml", strings),
    ])
}

#[test]
fn text_is_what_the_cell_shows() {
    let strings = "<si><t>buyer</t></si><si><r><t>A &amp; </t></r><r><t><![CDATA[B]]>_x0021_</t></r><rPh><t>no</t></rPh></si>";
    let sheet = r#"<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>l&#246;ft</t></is></c></row><row><c t="s"><v>1</v></c><c><v>0.10000000000000001</v></c></row>"#;
    assert_eq!(read(xlsx_of(sheet, strings), "").unwrap().0, "A & B!,löft,0.1");
    assert!(read(xlsx_of(sheet, "<si><t>buyer</t></si>"), "").unwrap_err().contains("text that it lacks"));
    assert!(read(xlsx_of(sheet.trim_end_matches("</row>"), strings), "").unwrap_err().contains("cut short"));

    let table = |cell: &str| {
        let header =
            "<table-row><table-cell><p>buyer</p></table-cell><table-cell><p>x</p></table-cell></table-row>";
        let name =
            "<table-cell><annotation><p>no</p></annotation><p>A<s c='2'/><span>B</span></p></table-cell>";
        let drawing = "<shapes><table name='no'><table-row><table-cell><p>no</p></table-cell></table-row></table></shapes>";
        let tables = format!("<table name='s'>{drawing}{header}<table-row>{name}{cell}</table-row></table>");
        read(ods_of(&tables), "").map_or_else(|refusal| refusal, |found| found.0)
    };
    assert_eq!(table("<table-cell value='5'><p>###</p></table-cell>"), "A  B,x,5");
    assert!(table("<table-cell formula='=1/0' value='0'><p>#DIV/0!</p></table-cell>").contains("#DIV/0!"));
    assert!(table("<table-cell value-type='percentage' value='0.07'/>").contains("`7%` is a percentage"));
}

#[test]
fn no_time_is_rounded_into_the_next_day() {
    let name = |style: u8, serial: &str| {
        let cell = |text: &str| format!(r#"<c t="str"><v>{text}</v></c>"#);
        let sheet = format!(
            r#"<row>{}{}</row><row><c s="{style}"><v>{serial}</v></c><c><v>1</v></c></row>"#,
            cell("buyer"),
            cell("x")
        );
        read(xlsx_of(&sheet, ""), "").unwrap().0
    };
    assert_eq!(name(2, "46307.99999884259"), "2026-10-12 23:59:59,x,1");
    assert_eq!(name(2, "46307.99999999999"), "2026-10-13,x,1");
    assert_eq!(name(2, "1"), "24:00,x,1");
    assert_eq!(name(2, "0.99999884259"), "23:59:59,x,1");
    for (value, expected) in [
        ("date-value='2026-10-12T23:59:59.9'", "2026-10-12 23:59:59"),
        ("time-value='PT23H59M59.9S'", "23:59:59"),
    ] {
        let rows = format!(
            "<table-row><table-cell><p>buyer</p></table-cell><table-cell><p>x</p></table-cell></table-row><table-row><table-cell {value}/><table-cell value='1'/></table-row>"
        );
        assert_eq!(
            read(ods_of(&format!("<table name='s'>{rows}</table>")), "").unwrap().0,
            format!("{expected},x,1")
        );
    }
}

#[test]
fn short_text_in_an_asian_encoding_is_not_taken_for_damaged_utf_8() {
    // In GBK, the first item and the first buyer are valid UTF-8 by chance.
    let text = "buyer,小楼,车库\n钱伟,50,30\n张三,40,20\n";
    let bytes = encoding_rs::GBK.encode(text).0;
    assert!(
        bytes
            .split(|byte| b",\n".contains(byte))
            .any(|word| !word.is_ascii() && str::from_utf8(word).is_ok())
    );
    assert_eq!(read(&bytes, "").unwrap().0, read(text, "").unwrap().0);
    for (encoding, text) in [
        (encoding_rs::GBK, "buyer,x\n王伟,5\n李娜,7\n"),
        (encoding_rs::SHIFT_JIS, "名前,A,B\n山田,5,6\n鈴木,3,7\n"),
        (encoding_rs::SHIFT_JIS, "buyer,りんご,みかん\n田中,5,6\n鈴木,3,7\n"),
        (encoding_rs::WINDOWS_1251, "buyer,x\nИван,5\nАнна,7\n"),
        (encoding_rs::WINDOWS_1250, "buyer,x\nŠárka,5\nŽižka,7\nJiří,6\n"),
    ] {
        assert_eq!(read(encoding.encode(text).0, "").unwrap().0, read(text, "").unwrap().0);
    }
    for name in ["Zoë", "张三", "Иван", "Ян"] {
        let damaged = [format!("buyer,x\n{name},5\nRen").as_bytes(), b"\xe9e,6\n"].concat();
        assert!(read(damaged, "").unwrap_err().contains("not valid UTF-8"), "{name}");
    }
}

#[test]
fn pages_and_xml_are_named() {
    for (text, what) in [
        ("\u{feff} <!DOCTYPE HTML>\n<p>a,b", "HTML"),
        ("MIME-Version: 1.0\na,b", "HTML"),
        ("<?xml version=\"1.0\"?>\n<Workbook/>", "XML"),
    ] {
        assert!(read(text, "").unwrap_err().contains(what));
    }
}

/// An xls file of one sheet with these records, after a table of strings that goes on in a second record.
fn xls_of(records: &[(u16, Vec<u8>)]) -> Vec<u8> {
    let record = |(kind, data): &(u16, Vec<u8>)| {
        [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), &data[..]].concat()
    };
    let stream = |records: &[(u16, Vec<u8>)]| Vec::from_iter(records.iter().flat_map(record));
    let (begin, end) = ((0x809, vec![0, 6]), (0xa, vec![]));
    let own = |start: u32| {
        let sheet = (0x85, [&start.to_le_bytes(), &b"\0\0\x01\0s"[..]].concat());
        let strings = (0xfc, [&[0; 8], &b"\x05\0\0buyer\x03\0\0Zo"[..]].concat());
        stream(&[begin.clone(), sheet, strings, (0x3c, b"\x01\x17\x01".to_vec()), end.clone()])
    };
    let whole = [own(own(0).len() as u32), record(&begin), stream(records), record(&end)].concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&whole).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn a_chart_in_an_xls_sheet_hides_neither_its_merges_nor_its_values() {
    let words = |words: &[u16]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let whole = |row, column, value: u16| (0x27e, words(&[row, column, 0, value << 2 | 2, 0]));
    let title = |column, letter: u8| (0x204, [words(&[0, column, 0, 1]), vec![0, letter]].concat());
    let records = [
        (0xfd, words(&[0, 0, 0, 0, 0])),
        title(1, b'x'),
        title(2, b'y'),
        (0xfd, words(&[1, 0, 0, 1, 0])),
        whole(1, 1, 50),
        whole(1, 2, 7),
        (0x809, vec![0, 6]),
        whole(2, 1, 99),
        (0xa, vec![]),
        (0xe5, words(&[1, 1, 1, 1, 2])),
    ];
    assert_eq!(read(xls_of(&records), "").unwrap().0, "Zoė,x,50 Zoė,y,50");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// The other reader is calamine.
    #[test]
    fn names_dates_and_amounts_are_those_that_another_reader_finds(
        name in "[A-Zäß<&中]{2}[a-z _>\"0-9]{0,8}x",
        day in 61u32..80_000,
        cents in 0u64..100_000_000_000,
    ) {
        let mut book = xlsx(&[("s", grid("item|buyer|value"))]);
        let sheet = book.worksheet_from_index(0).unwrap();
        sheet.write_with_format(1, 0, day, &Format::new().set_num_format("yyyy-mm-dd")).unwrap();
        sheet.write(1, 1, &name).unwrap().write(1, 2, cents as f64 / 100.0).unwrap();
        let bytes = book.save_to_buffer().unwrap();
        let other = calamine::Xlsx::new(Cursor::new(&bytes)).unwrap().worksheet_range("s").unwrap();
        let [Data::DateTime(date), name, amount] = &other[1] else { panic!("{:?}", &other[1]) };
        let (year, month, day, ..) = date.to_ymd_hms_milli();
        let name = name.to_string().replace('"', "\"\"");
        let text = format!("item,buyer,value\n{year}-{month:02}-{day:02},\"{name}\",{amount}\n");
        prop_assert_eq!(read(&bytes, "").unwrap().0, read(text, "").unwrap().0);
    }
}

/// The market of `cells`, in which each of `merges` has its first and last row and column, and its text.
fn merged(cells: &str, merges: &[(u32, u16, u32, u16, &str)]) -> String {
    let mut book = xlsx(&[("s", grid(cells))]);
    let sheet = book.worksheet_from_index(0).unwrap();
    for &(top, left, bottom, right, text) in merges {
        sheet.merge_range(top, left, bottom, right, text, &Format::new()).unwrap();
    }
    read(book.save_to_buffer().unwrap(), "").unwrap().0
}

#[test]
fn merged_totals_headings_and_remarks_are_no_part_of_the_market() {
    let list = "buyer|item|value\nA|x|6\n||6\nB|x|7\n||13";
    assert_eq!(merged(list, &[(2, 0, 2, 1, "A Total"), (4, 0, 4, 1, "Total")]), "A,x,6 B,x,7");
    let headed = [(0, 0, 1, 0, "buyer"), (0, 1, 0, 2, "Willingness to pay")];
    assert_eq!(merged("\n|x|y\nA|5|6", &headed), "A,x,5 A,y,6");
    assert_eq!(read("buyer,WTP,\n,x,y\nA,5,6\n", "").unwrap().0, "A,x,5 A,y,6");
    assert_eq!(merged("buyer|x|comment\nA|5\nB|6", &[(1, 2, 7, 2, "asked by phone")]), "A,x,5 B,x,6");
    assert_eq!(merged("buyer|x\nA|5\nB|6\n\nNote:|values in euros", &[]), "A,x,5 B,x,6");
}

#[test]
fn an_id_keeps_the_zeros_that_it_is_shown_with() {
    let mut book = xlsx(&[("s", grid("buyer|x\n|5"))]);
    let format = Format::new().set_num_format("00000");
    book.worksheet_from_index(0).unwrap().write_with_format(1, 0, 7, &format).unwrap();
    assert_eq!(read(book.save_to_buffer().unwrap(), "").unwrap().0, "00007,x,5");
}
