//! Writes grids of cells as files, and describes what is read from them.

use std::io::{Cursor, Write};

use robust_pricing_input::{ReadOptions, parse_market};
use robust_pricing_library::write_market;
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
    let mut options = ReadOptions::default();
    for flag in flags.split("--").skip(1) {
        let (name, value) = flag.trim().split_once(' ').unwrap_or((flag.trim(), ""));
        let value = value.trim_matches('\'').to_owned();
        let values =
            Vec::from_iter(if value.is_empty() { "true" } else { &value }.split(',').map(String::from));
        options.set(&name.replace('-', "_"), &values).unwrap();
    }
    options
}

/// The rows of the market's plain list, joined by spaces, and the notes; or the refusal.
pub fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<(String, String), String> {
    let loaded = parse_market(bytes.as_ref(), &options(flags)).map_err(|fault| fault.to_string())?;
    let mut written = Vec::new();
    write_market(&loaded.value, &mut written).unwrap();
    let rows: Vec<&str> = std::str::from_utf8(&written).unwrap().lines().skip(1).collect();
    Ok((rows.join(" "), loaded.notes.join("\n")))
}
