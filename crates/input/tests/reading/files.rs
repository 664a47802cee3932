//! Writes grids of cells as files, and describes what is read from them.

use std::collections::HashMap;
use std::io::{Cursor, Write};

use robust_pricing_input::{Loaded, ReadError, ReadOptions, without_guard};
use robust_pricing_library::write_market;
use robust_pricing_model::Market;
use rust_xlsxwriter::Workbook;
use zip::write::SimpleFileOptions;

pub type Grid = Vec<Vec<String>>;

pub fn grid(text: &str) -> Grid {
    text.lines().map(|line| line.split('|').map(String::from).collect()).collect()
}

pub fn text(grid: &Grid, delimiter: &str) -> String {
    let cell = |cell: &String| if cell.contains(delimiter) { format!("\"{cell}\"") } else { cell.clone() };
    grid.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(delimiter) + "\n").collect()
}

pub fn xlsx(sheets: &[(&str, Grid)]) -> Workbook {
    let mut book = Workbook::new();
    for (name, grid) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (cells, row) in grid.iter().zip(0..) {
            for (cell, column) in cells.iter().zip(0..) {
                match cell.parse::<f64>() {
                    Ok(value) if value.is_finite() => sheet.write(row, column, value).unwrap(),
                    _ => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    book
}

pub fn ods(sheets: &[(&str, Grid)]) -> Vec<u8> {
    let cell = |cell: &String| match cell.parse::<f64>() {
        _ if cell.is_empty() => "<table:table-cell/>".to_owned(),
        Ok(value) => format!(r#"<table:table-cell office:value-type="float" office:value="{value}"/>"#),
        Err(_) => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>"#
        ),
    };
    let row = |row: &Vec<String>| {
        format!("<table:table-row>{}</table:table-row>", row.iter().map(cell).collect::<String>())
    };
    let table = |(name, grid): &(&str, Grid)| {
        format!(
            r#"<table:table table:name="{name}">{}</table:table>"#,
            grid.iter().map(row).collect::<String>()
        )
    };
    ods_of(&sheets.iter().map(table).collect::<String>())
}

pub fn ods_of(tables: &str) -> Vec<u8> {
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &format!("<office:spreadsheet>{tables}</office:spreadsheet>")),
    ])
}

pub fn zipped(parts: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The options of a command line such as `--ignore age --transpose`.
pub fn options(flags: &str) -> ReadOptions {
    with_flags(ReadOptions::default(), flags)
}

fn with_flags(mut options: ReadOptions, flags: &str) -> ReadOptions {
    for flag in format!(" {flags}").split(" --").skip(1) {
        let (name, value) = flag.trim().split_once(' ').unwrap_or((flag.trim(), ""));
        let value = value.trim_matches('\'').replace(r"'\''", "'");
        let values =
            Vec::from_iter(if value.is_empty() { "true" } else { &value }.split(',').map(String::from));
        options.set(&name.replace('-', "_"), &values).unwrap();
    }
    options
}

/// The flags of each reading that a refusal offers.
pub fn offers(refusal: &str) -> Vec<&str> {
    refusal.lines().filter_map(|line| Some(line.strip_prefix("  give ")?.split_once(" if ")?.0)).collect()
}

/// As the library's, but every refusal's advice is followed: the file must then read, and its first buyer be as shown.
pub fn parse_market(bytes: &[u8], options: &ReadOptions) -> Result<Loaded<Market>, ReadError> {
    robust_pricing_input::parse_market(bytes, options).inspect_err(|fault| {
        let refusal = fault.to_string();
        assert!(!refusal.split(['(', '\n']).next().unwrap().contains("give --"), "untried advice: {refusal}");
        for (flags, line) in offers(&refusal).into_iter().zip(refusal.lines().skip(1)) {
            let filled =
                flags.replace("--cap AMOUNT", "--cap 7654321").replace("--population N", "--population 77");
            let read = robust_pricing_input::parse_market(bytes, &with_flags(options.clone(), &filled));
            let list = list_of(&read.unwrap_or_else(|again| panic!("{refusal}\nand then: {again}")).value);
            let mut rows = csv::Reader::from_reader(list.as_bytes());
            let first: HashMap<String, String> = rows.deserialize().next().unwrap().unwrap();
            let [low, high] = ["low", "high"].map(|end| first.get(end).unwrap_or_else(|| &first["value"]));
            let range = if low == high {
                low.clone()
            } else {
                format!("{low} to {}", high.replace("7654321", "AMOUNT"))
            };
            let [buyer, item] = ["buyer", "item"].map(|name| without_guard(&first[name]));
            let shown = [",", " ("].map(|end| format!("{buyer} values {item} at {range}{end}"));
            let is_cut = [buyer, item].iter().any(|name| name.len() > 40 || name.contains(char::is_control));
            assert!(
                is_cut || first.contains_key("scenario") || shown.iter().any(|shown| line.contains(shown)),
                "{refusal}\nbut: {list}"
            );
        }
    })
}

fn list_of(market: &Market) -> String {
    let mut written = Vec::new();
    write_market(market, &mut written).unwrap();
    String::from_utf8(written).unwrap()
}

/// The rows of the market's plain list, joined by spaces, and the notes; or the refusal.
pub fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<(String, String), String> {
    let loaded = parse_market(bytes.as_ref(), &options(flags)).map_err(|fault| fault.to_string())?;
    Ok((Vec::from_iter(list_of(&loaded.value).lines().skip(1)).join(" "), loaded.notes.join("\n")))
}
