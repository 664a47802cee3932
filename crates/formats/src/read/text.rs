//! Bytes to text, whatever the encoding and the line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::ReadError;

/// Decodes by the byte-order mark, else by `label`, else as UTF-16, UTF-8 or Windows-1252,
/// whichever fits first. Every line then ends in `\n`.
pub fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Cow<'a, str>, ReadError> {
    let (encoding, start) = match (Encoding::for_bom(bytes), label) {
        (Some(marked), _) => marked,
        (None, Some(label)) => {
            let unknown = || {
                ReadError::new(format!(
                    "`{label}` is no known encoding; give --encoding a name such as utf-8, windows-1250 or shift_jis"
                ))
            };
            (Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)?, 0)
        }
        (None, None) => (guess(bytes, notes), 0),
    };
    let (mut text, is_damaged) = encoding.decode_without_bom_handling(&bytes[start..]);
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let line_of = |fault: char| text.find(fault).map(|position| text[..position].matches('\n').count() + 1);
    if let Some(line) = line_of('\0') {
        return Err(ReadError::new(
            "this is not text in UTF-8 or UTF-16; save it as CSV in UTF-8, or as xlsx",
        )
        .on_line(line));
    }
    if is_damaged {
        let message = format!(
            "this is not valid {}; save the file as UTF-8, or name its encoding with --encoding",
            encoding.name()
        );
        return Err(ReadError::new(message).on_line(line_of(char::REPLACEMENT_CHARACTER).unwrap_or(1)));
    }
    Ok(text)
}

fn guess(bytes: &[u8], notes: &mut Vec<String>) -> &'static Encoding {
    // Digits and separators have a zero half in UTF-16.
    let start = &bytes[..bytes.len().min(4096)];
    let [even, odd] =
        [0, 1].map(|skip| start.iter().skip(skip).step_by(2).filter(|&&byte| byte == 0).count());
    if even.max(odd) * 8 > start.len() {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    // A file with any accented letter in valid UTF-8 is UTF-8: reading the rest otherwise would split one name into two.
    let has_utf8 = || {
        bytes
            .utf8_chunks()
            .map(|chunk| chunk.valid().chars().filter(|letter| !letter.is_ascii()).count())
            .sum::<usize>()
            * 2
            >= bytes.utf8_chunks().count()
    };
    if std::str::from_utf8(bytes).is_ok() || has_utf8() {
        return UTF_8;
    }
    notes.push(
        "the file is not UTF-8, so it was read as Windows-1252; if names look wrong, give --encoding"
            .to_owned(),
    );
    WINDOWS_1252
}
