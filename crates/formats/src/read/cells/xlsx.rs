//! The values and marks of a worksheet in an xlsx file.

use std::io::Cursor;

use calamine::{Style, Xlsx};

use super::marks::{Look, Marks, Position, Values, damaged};
use super::xml::{Archive, Step};
use crate::error::ReadError;

/// Streams the cells, so that a stray one far away costs no memory.
pub(super) fn values(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Values, ReadError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let look = |style: &Style| {
        let format = style.number_format.as_ref()?;
        format.format_id.and_then(Look::built_in).or_else(|| Some(Look::of(&format.format_code)))
    };
    let looks: Vec<Option<Look>> = reader.styles().iter().map(look).collect();
    let mut values = Values::default();
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        values.push(
            cell.get_position(),
            cell.get_value().clone().into(),
            looks.get(style).and_then(Option::as_ref),
        );
    }
    Ok(values)
}

/// A cell while its elements are read.
#[derive(Default)]
struct OpenCell {
    position: Position,
    is_text: bool,
    has_formula: bool,
    is_in_value: bool,
    result: Option<String>,
}

pub(super) fn marks(bytes: &[u8], name: &str) -> Result<Marks, ReadError> {
    let mut archive = Archive::open(bytes)?;
    let (path, awaits_calculation) = locate(&mut archive, name)?;
    let (mut marks, mut cell, mut next) = (Marks::default(), OpenCell::default(), (0u32, 0u32));
    archive.walk(&path, |step| match step {
        Step::Open("col", attributes) if attributes.is_set("hidden") => {
            if let Some((first, last)) = attributes.number("min").zip(attributes.number("max")) {
                marks.hidden_columns.push(first.saturating_sub(1)..last);
            }
        }
        Step::Open("row", attributes) => {
            next = (attributes.number("r").map_or(next.0, |line| line.saturating_sub(1)), 0);
            if attributes.is_set("hidden") {
                marks.hidden_rows.push(next.0..next.0.saturating_add(1));
            }
        }
        Step::Close("row") => next.0 = next.0.saturating_add(1),
        Step::Open("c", attributes) => {
            let position = attributes.get("r").and_then(|name| position(&name)).unwrap_or(next);
            let is_text = matches!(attributes.get("t").as_deref(), Some("str" | "inlineStr"));
            cell = OpenCell { position, is_text, ..OpenCell::default() };
            next.1 = position.1.saturating_add(1);
        }
        Step::Open("f", _) => cell.has_formula = true,
        Step::Open("v" | "is", _) => (cell.is_in_value, cell.result) = (true, Some(String::new())),
        Step::Text(text) if cell.is_in_value && cell.has_formula => cell.result = Some(text.to_owned()),
        Step::Close("v" | "is") => cell.is_in_value = false,
        Step::Close("c") if cell.has_formula => match cell.result.as_deref() {
            // An empty text is a result; an empty number is none.
            Some("") if cell.is_text => {}
            None | Some("") => marks.uncalculated.push(cell.position),
            Some("0") if awaits_calculation => marks.stale_zeros.push(cell.position),
            Some(_) => marks.has_results = true,
        },
        Step::Open("mergeCell", attributes) => {
            let area = attributes.get("ref").unwrap_or_default();
            if let Some((Some(first), Some(last))) =
                area.split_once(':').map(|(a, b)| (position(a), position(b)))
            {
                marks.merges.push([first, last]);
            }
        }
        _ => {}
    })?;
    Ok(marks)
}

/// The part that holds the sheet `name`, and whether the workbook asks to be calculated when it is opened.
fn locate(archive: &mut Archive, name: &str) -> Result<(String, bool), ReadError> {
    let mut book = "workbook.xml".to_owned();
    if archive.find("_rels/.rels").is_some() {
        archive.walk("_rels/.rels", |step| {
            if let Step::Open("Relationship", attributes) = step
                && attributes.get("Type").is_some_and(|kind| kind.ends_with("/officeDocument"))
            {
                book = attributes.get("Target").unwrap_or_default();
            }
        })?;
    }
    let (mut link, mut awaits_calculation) = (None, false);
    archive.walk(&book, |step| match step {
        Step::Open("sheet", attributes) if attributes.get("name").as_deref() == Some(name) => {
            link = attributes.get("id")
        }
        Step::Open("calcPr", attributes) => awaits_calculation = attributes.is_set("fullCalcOnLoad"),
        _ => {}
    })?;
    let mut path = None;
    archive.walk(&format!("{}.rels", book.rsplit('/').next().unwrap_or_default()), |step| {
        if let Step::Open("Relationship", attributes) = step
            && attributes.get("Id") == link
        {
            path = attributes.get("Target");
        }
    })?;
    Ok((path.ok_or_else(|| damaged(format!("it lacks the sheet {name}")))?, awaits_calculation))
}

/// The position of a cell such as `AB12`.
fn position(name: &str) -> Option<Position> {
    let (letters, digits) = name.split_at(name.find(|letter: char| !letter.is_ascii_alphabetic())?);
    let mut column: u32 = 0;
    for letter in letters.bytes() {
        column = column.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)?;
    }
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
