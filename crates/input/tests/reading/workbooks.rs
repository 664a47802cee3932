//! What only a workbook can hold: sheets, merged and hidden cells, formulas and formats.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};

use crate::files::{grid, ods_of, read, xlsx};

fn saved(sheets: &[(&str, &str)], change: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut book: Workbook =
        xlsx(&sheets.iter().map(|&(name, cells)| (name, grid(cells))).collect::<Vec<_>>());
    change(book.worksheet_from_index(0).unwrap());
    book.save_to_buffer().unwrap()
}

/// Each was saved by LibreOffice from one workbook, whose sheets have one feature each.
#[test]
fn the_three_formats_tell_the_same() {
    let files: [&[u8]; 3] = [
        include_bytes!("data/features.xlsx"),
        include_bytes!("data/features.ods"),
        include_bytes!("data/features.xls"),
    ];
    for bytes in files {
        let sheet = |name: &str| read(bytes, &format!("--sheet {name}"));
        assert_eq!(sheet("header").unwrap().0, "Zoë,loft,50,52 Zoë,barn,30,32");
        assert_eq!(sheet("merged").unwrap().0, "Ann,loft,50,45 Ann,barn,30,45");
        assert_eq!(sheet("times").unwrap().0, "Ann,2026-10-12 09:00,1 Ann,2026-10-12,2 Ann,14:20,3");
        assert_eq!(sheet("formulas --keep shed").unwrap().0, "Ann,loft,50 Ann,barn,0 Ann,shed,0");
        assert!(sheet("currencies").unwrap_err().contains("one currency"));
        let (market, notes) = sheet("hidden").unwrap();
        assert_eq!(market, "Ann,loft,1 Ann,barn,2 Bob,loft,3 Bob,barn,5");
        assert!(
            notes.contains("hidden rows were read like the others (3)")
                && notes.contains("hidden columns were read like the others (2)"),
            "{notes}"
        );
    }
}

#[test]
fn a_formula_without_a_result_is_refused_only_where_it_is_needed() {
    let with_formula = |column: u16, result: Option<&str>| {
        let formula = result.into_iter().fold(Formula::new("=1+1"), Formula::set_result);
        read(
            saved(&[("s", "buyer|x|y|total\nA|1|2|3")], |sheet| _ = sheet.write(1, column, formula).unwrap()),
            "",
        )
    };
    assert!(
        with_formula(1, None).unwrap_err().starts_with("line 2, column 2: this formula was never calculated")
    );
    assert_eq!(with_formula(1, Some("2")).unwrap().0, "A,x,2 A,y,2");
    assert_eq!(with_formula(3, None).unwrap().0, "A,x,1 A,y,2");
    assert!(read(include_bytes!("data/uncalculated.xls"), "").unwrap_err().contains("never calculated"));
    let text = |text: &str| {
        format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#)
    };
    let table = format!(
        r#"<table:table table:name="s"><table:table-row>{}{}</table:table-row><table:table-row>{}<table:table-cell table:formula="of:=1"/></table:table-row></table:table>"#,
        text("buyer"),
        text("x"),
        text("A")
    );
    assert!(read(ods_of(&table), "").unwrap_err().contains("never calculated"));
}

#[test]
fn a_column_of_ranges_that_became_dates_is_not_dropped_as_one_of_dates() {
    let with_format = |format: &str| {
        let (day, format) =
            (ExcelDateTime::from_ymd(2031, 10, 12).unwrap(), Format::new().set_num_format(format));
        read(
            saved(&[("s", "buyer|x|y\nA|1")], |sheet| {
                _ = sheet.write_with_format(1, 2, day, &format).unwrap()
            }),
            "",
        )
    };
    assert!(with_format("d-mmm").unwrap_err().contains("this is a date"));
    assert_eq!(with_format("yyyy-mm-dd").unwrap().0, "A,x,1");
}

#[test]
fn the_sheet_is_chosen_by_its_header_and_never_by_its_faults() {
    let book = |sheets: &[(&str, &str)], flags: &str| read(saved(sheets, |_| {}), flags);
    let market = ("Bids", "buyer|x\nA|5");
    let (read, notes) = book(&[("Items", "item|supply|cost\nx|2|1"), market], "").unwrap();
    assert!(read == "A,x,5" && notes.contains("`Items` mentions a supply"), "{notes}");
    assert!(book(&[("New", "buyer|x\nA|-1"), market], "").unwrap_err().contains("negative"));
    let ambiguous = [("Plan", "Quarter|north|south\nQ1|1|2"), market];
    assert!(book(&ambiguous, "").unwrap_err().contains("--sheet Bids"));
    assert_eq!(book(&ambiguous, "--sheet Bids").unwrap().0, "A,x,5");

    let halves = [("Worst", "buyer|x|y\nA|1|2\nB|3|4"), ("Best", "buyer|y|x|budget\nB|8|7|9\nA|6|5|")];
    assert_eq!(book(&halves, "--sheet Worst,Best").unwrap().0, "A,x,1,5, A,y,2,6, B,x,3,7,9 B,y,4,8,9");
    assert!(
        book(&[("Low", "buyer|x\nA|1\nB|2"), ("High", "buyer|x\nA|3")], "")
            .unwrap_err()
            .contains("`B` has no highs")
    );
}

#[test]
fn a_small_workbook_cannot_ask_for_a_huge_sheet() {
    let table = r#"<table:table table:name="s"><table:table-row table:number-rows-repeated="90000"><table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/></table:table-row></table:table>"#;
    assert!(read(ods_of(table), "").unwrap_err().contains("too many cells"));
}

#[test]
fn a_damaged_xls_file_is_refused_without_a_panic() {
    let whole = include_bytes!("data/uncalculated.xls");
    let refusals = (0..whole.len()).filter_map(|position| {
        let mut bytes = whole.to_vec();
        bytes[position] = bytes[position].wrapping_add(8);
        read(bytes, "").err()
    });
    assert!(refusals.filter(|refusal| refusal.contains("not a readable")).count() > 0);
}
