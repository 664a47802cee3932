//! What the standards of workbooks allow, though few programs write it.

use crate::files::{read, zipped};

const SHEETS: &str = r#"<sheets><sheet name="s" r:id="s"/></sheets>"#;

/// An xlsx file whose parts `encode` turns into bytes.
fn book(sheets: &str, styles: &str, rows: &[&str], encode: fn(&str) -> Vec<u8>) -> Vec<u8> {
    let links = r#"<Relationship Id="s" Type="x/worksheet" Target="s.xml"/>"#;
    let rows = format!("<sheetData><row>{}</row></sheetData>", rows.join("</row><row>"));
    let parts = [
        ("xl/workbook.xml", sheets),
        ("xl/_rels/workbook.xml.rels", links),
        ("xl/styles.xml", styles),
        ("xl/s.xml", &rows),
    ];
    zipped(&parts.map(|(name, content)| (name, encode(content))))
}

fn utf8(text: &str) -> Vec<u8> {
    text.into()
}

fn texts(cells: &[&str]) -> String {
    cells.iter().map(|text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#)).collect()
}

#[test]
fn a_boolean_may_be_a_word_or_a_digit() {
    let header = texts(&["id", "$5", "$10"]);
    let range = |answers: [&str; 2]| {
        let row = texts(&["a"]) + &answers.map(|answer| format!(r#"<c t="b"><v>{answer}</v></c>"#)).concat();
        read(book(SHEETS, "", &[&header, &row], utf8), "--form yes-no").map(|read| read.0)
    };
    for answers in [["1", "0"], ["true", "false"], ["TRUE", " False "]] {
        assert_eq!(range(answers).unwrap(), "a,item,5,10");
    }
    assert!(range(["true", "perhaps"]).is_err());
}

#[test]
fn of_alternate_content_only_the_fallback_counts() {
    let either = |choice: &str, fallback: &str| {
        format!(
            "<mc:AlternateContent><mc:Choice>{choice}</mc:Choice><mc:Fallback>{fallback}</mc:Fallback></mc:AlternateContent>"
        )
    };
    let (plain, date) = (r#"<xf numFmtId="0"/>"#, r#"<xf numFmtId="14"/>"#);
    let styles = format!("<cellXfs>{}{plain}{date}</cellXfs>", either(&date.repeat(2), plain));
    let row = texts(&["a"]) + r#"<c s="1"><v>5</v></c>"# + &either("<c><v>1</v></c>", "<c><v>6</v></c>");
    assert_eq!(
        read(book(SHEETS, &styles, &[&texts(&["buyer", "x", "y"]), &row], utf8), "").unwrap().0,
        "a,x,5 a,y,6"
    );
}

#[test]
fn a_sheet_without_a_part_is_passed_over_but_a_lost_one_is_not() {
    let with = |id: &str| {
        let sheets = format!(r#"<sheet name="Module1" r:id="{id}"/>{SHEETS}"#);
        read(book(&sheets, "", &[&texts(&["buyer", "x"]), &texts(&["a", "5"])], utf8), "")
    };
    assert_eq!(with("").unwrap().0, "a,x,5");
    assert!(with("gone").unwrap_err().contains("lacks the sheet Module1"));
}

#[test]
fn parts_may_be_in_utf16_and_letters_escaped_in_its_units() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        utf8,
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| {
            format!("\u{feff}<?xml version='1.0' encoding='UTF-16'?>{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
        |text| {
            format!("<?xml version='1.0' encoding='UTF-16'?>{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
    ];
    for encode in encodings {
        let rows =
            [texts(&["buyer", "tea _xD83C__xDF75_", "a_x005F_x0041_ _xyz"]), texts(&["Zoë 李", "5", "6"])];
        let market = read(book(SHEETS, "", &[&rows[0], &rows[1]], encode), "").unwrap().0;
        assert_eq!(market, "Zoë 李,tea 🍵,5 Zoë 李,a_x0041_ _xyz,6");
    }
}
