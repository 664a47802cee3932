//! CSV and its relatives: finds the delimiter, and splits the text into cells.

use memchr::{memchr, memchr_iter};

use super::sheet::{Row, Sheet};
use crate::currencies::is_currency;
use crate::error::{ReadError, Result};
use crate::words::Role;

/// The likelier a sign is to be part of a cell, the later it comes.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];
/// How many rows are tried with each delimiter.
const SAMPLE_ROWS: usize = 60;

pub(crate) fn read(text: &str) -> Result<Sheet> {
    // Text that was copied from a chat may stand between two fences. The first line stays, so that the others keep their numbers.
    let fenced = text.trim_end().strip_prefix("```").and_then(|rest| rest.strip_suffix("\n```"));
    let text = fenced.map_or(text, |rest| rest.trim_start_matches(char::is_alphabetic));
    let has_quotes = memchr(b'"', text.as_bytes()).is_some();
    let split = |text: &str, delimiter: u8, most_rows: usize| {
        let mut sheet = Sheet::default();
        sheet.delimiter = Some(delimiter);
        let split = if has_quotes { split_quoted } else { split_lines };
        split(&mut sheet, text, delimiter, most_rows).map(|()| sheet)
    };
    // Excel's way to declare the delimiter.
    let first_line = text.lines().next().unwrap_or_default();
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] = first_line.trim_matches('"').as_bytes()
    {
        return split(&text[first_line.len()..], *delimiter, usize::MAX);
    }
    let fit = |&delimiter: &u8| split(text, delimiter, SAMPLE_ROWS).map_or((0, 1), |sheet| fit(&sheet));
    let best = DELIMITERS.into_iter().rev().max_by_key(fit).unwrap_or(b',');
    if best == b',' && split(text, best, SAMPLE_ROWS).is_ok_and(|sheet| is_torn_column(&sheet)) {
        return split(text, b';', usize::MAX);
    }
    // Names and titles have spaces too, so those divide cells only where nothing else does.
    let is_table = |delimiter| split(text, delimiter, SAMPLE_ROWS).is_ok_and(|sheet| is_table(&sheet));
    let is_spaced = !first_line.as_bytes().contains(&best) && !is_table(best) && is_table(b' ');
    split(text, if is_spaced { b' ' } else { best }, usize::MAX)
}

/// The right delimiter uncovers known column names or, failing that, gives many rows of one width.
fn fit(sheet: &Sheet) -> (usize, usize) {
    let rows = || sheet.rows().filter(|row| row.width() > 1);
    let names =
        rows().map(|row| Role::of_market(row.filled().map(|cell| cell.text)).len()).max().unwrap_or(0);
    let alike =
        rows().map(|row| rows().filter(|other| other.width() == row.width()).count()).max().unwrap_or(0);
    (names, 2 * alike)
}

/// Whether it is a lone column whose amounts, such as `12,50`, were cut at their commas. Numbered rows look the same.
fn is_torn_column(sheet: &Sheet) -> bool {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_torn = |row: Row| {
        let [whole, rest] = [0, 1].map(|column| row.cell(column).text);
        let is_whole = whole.ends_with(is_digit) && !whole.contains(char::is_alphabetic);
        row.width() == 2 && is_whole && rest.starts_with(is_digit)
    };
    let body = || sheet.rows().skip(1);
    let is_numbered =
        |from: usize| body().zip(from..).all(|(row, number)| row.cell(0).text.parse() == Ok(number));
    sheet.rows().next().is_some_and(|header| header.width() == 1)
        && body().any(is_torn)
        && body().all(|row| row.width() == 1 || is_torn(row))
        && !is_numbered(0)
        && !is_numbered(1)
        && !sheet.quotes_names
}

/// Whether all rows have one width of several cells. The header may lack one, as R writes it.
fn is_table(sheet: &Sheet) -> bool {
    let widths: Vec<usize> = sheet.rows().map(|row| row.width()).collect();
    let [header, width, ref others @ ..] = widths[..] else { return false };
    let has_header = header == width || (header + 1 == width && (header > 1 || sheet.quotes_names));
    // A lone column of `12 €` has spaces too.
    let has_units = width == 2 && sheet.row(1).filled().any(|cell| is_currency(cell.text));
    width > 1 && has_header && !has_units && others.iter().all(|&other| other == width)
}

/// Without quotes a line is a row, and every delimiter ends a cell.
fn split_lines(sheet: &mut Sheet, text: &str, delimiter: u8, most_rows: usize) -> Result<()> {
    // Most rows of a large file have nothing to join or to trim.
    let is_bare = |byte: u8| byte.is_ascii_graphic() && byte != b'[' && byte != b'(';
    let is_bare: [bool; 256] =
        std::array::from_fn(|byte| is_bare(byte as u8) || (byte as u8 == delimiter && delimiter != b' '));
    let mut start = 0;
    for (end, line) in memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).zip(1..) {
        let row = &text[std::mem::replace(&mut start, end + 1)..end];
        if sheet.rows().len() == most_rows {
            break;
        }
        if row.bytes().all(|byte| is_bare[usize::from(byte)]) {
            sheet.push_bare_cells(row, delimiter)?;
        } else {
            push_cells(sheet, &row.split(char::from(delimiter)).collect(), delimiter)?;
        }
        sheet.end_row(line);
    }
    Ok(())
}

fn split_quoted(sheet: &mut Sheet, text: &str, delimiter: u8, most_rows: usize) -> Result<()> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let (mut start, mut line) = (0, 1);
    while sheet.rows().len() < most_rows
        && reader.read_record(&mut record).map_err(|cause| ReadError::new(cause).on_line(line))?
    {
        let end = reader.position().byte() as usize;
        let raw = &text.as_bytes()[start..end];
        let first_line = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
        (start, line) = (end, reader.position().line() as usize);
        if raw.contains(&b'"') {
            refuse_stray_quotes(raw, &record, delimiter, first_line)?;
        }
        sheet.quotes_names = raw.trim_ascii_start().starts_with(b"\"");
        push_cells(sheet, &record, delimiter)?;
        sheet.end_row(first_line);
    }
    Ok(())
}

/// `record` is what the `raw` bytes from `line` on were split into.
fn refuse_stray_quotes(raw: &[u8], record: &csv::StringRecord, delimiter: u8, line: usize) -> Result<()> {
    let count = |text: &[u8], sign: u8| text.iter().filter(|&&byte| byte == sign).count();
    // A stray quote would swallow the rows after it.
    let swallows = |field: &str| {
        field.contains('\n')
            && (count(raw, b'"') % 2 == 1 || count(field.as_bytes(), delimiter) + 1 >= record.len().max(3))
    };
    if let Some(column) = record.iter().position(swallows) {
        return Err(ReadError::new("a quote opens here and is not closed on its row; close or remove it")
            .at(line, column + 1));
    }
    let fault = "text follows the closing quote of this cell; put the whole cell in quotes, or none of it";
    check_quotes(raw, delimiter).map_err(|column| ReadError::new(fault).at(line, column + 1))
}

/// Finds the column of a cell such as `"12"3`, which would be read as 123. `"Big" Joe` is only a name.
fn check_quotes(row: &[u8], delimiter: u8) -> Result<(), usize> {
    let (mut rest, mut column) = (row.trim_ascii_start(), 0);
    loop {
        if let Some(inner) = rest.strip_prefix(b"\"") {
            rest = inner;
            while let Some(quote) = rest.iter().position(|&byte| byte == b'"') {
                rest = &rest[quote + 1..];
                let Some(after_pair) = rest.strip_prefix(b"\"") else { break };
                rest = after_pair;
            }
            let after = rest.split(|&byte| byte == delimiter).next().unwrap_or_default();
            let is_word = after.starts_with(b" ") && !after.iter().any(u8::is_ascii_digit);
            if !after.trim_ascii().is_empty() && !is_word && after.trim_ascii() != b"\x1a" {
                return Err(column);
            }
        }
        let Some(end) = rest.iter().position(|&byte| byte == delimiter) else { return Ok(()) };
        (rest, column) = (&rest[end + 1..], column + 1);
    }
}

/// Joins again what the delimiter has torn apart: `[10, 12]` without quotes, and quotes after padding.
fn push_cells(sheet: &mut Sheet, record: &csv::StringRecord, delimiter: u8) -> Result<()> {
    let is_too_wide = sheet.rows().next_back().is_some_and(|above| record.len() > above.width());
    let mut column = 0;
    while let Some(field) = record.get(column) {
        let closers: &[char] = match field.trim_start().as_bytes() {
            [b'[' | b'(', ..] if is_too_wide && !field.contains([']', ')']) => &[']', ')'],
            [b'"', ..] if field.starts_with(' ') => &['"'],
            _ => &[],
        };
        let closes = |&last: &usize| {
            record[last].trim().len() > usize::from(last == column)
                && record[last].trim_end().ends_with(closers)
        };
        let reach = if closers.is_empty() { column } else { record.len().min(column + 8) };
        match (column..reach).find(closes) {
            Some(last) => {
                let parts = Vec::from_iter((column..=last).map(|part| &record[part]));
                let joined = parts.join(&char::from(delimiter).to_string());
                let quoted = joined.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                sheet.push_cell(&quoted.map(|inner| inner.replace("\"\"", "\"")).unwrap_or(joined))?;
                column = last;
            }
            // Spaces that line up columns divide them only once.
            None if delimiter == b' ' && field.is_empty() => {}
            None => sheet.push_cell(field)?,
        }
        column += 1;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn text_without_quotes_is_split_as_the_csv_reader_splits_it(
            letters in proptest::collection::vec(select("ab12,,;\t  \n\n\n[]()é\u{1a}".chars().collect::<Vec<_>>()), 0..40),
            delimiter in select(b",;\t ".to_vec()),
            most_rows in 1..9usize,
        ) {
            let text = String::from_iter(letters);
            let [quick, general] = [split_lines, split_quoted].map(|split| {
                let mut sheet = Sheet::default();
                split(&mut sheet, &text, delimiter, most_rows).unwrap();
                let rows = sheet.rows().map(|row| (row.line, (0..row.width()).map(|column| row.cell(column).text.to_owned()).collect()));
                rows.collect::<Vec<(usize, Vec<String>)>>()
            });
            prop_assert_eq!(quick, general);
        }
    }
}
