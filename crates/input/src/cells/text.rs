//! Bytes to text, whatever the encoding and the line ends.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::RangeInclusive;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use robust_pricing_model::{message, named};

use crate::error::{ReadError, Result, quoted};
use crate::notes::Notes;

/// Decodes by the byte-order mark, else by `label`, else as UTF-16, UTF-8 or the legacy encoding that
/// fits best. Every line then ends in `\n`.
pub(crate) fn decode<'a>(bytes: &'a [u8], label: Option<&str>, notes: &mut Notes) -> Result<Cow<'a, str>> {
    let (encoding, start) = match (Encoding::for_bom(bytes), label) {
        (Some(marked), _) => marked,
        (None, Some(label)) => {
            let fault = format!("`{label}` is no known encoding, as utf-8, windows-1250 and shift_jis are");
            let unknown = || or_encoding(ReadError::new(fault), guess(bytes, notes));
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
        let fault = "this is not text in UTF-8 or UTF-16; save it as plain text in UTF-8, such as CSV";
        return Err(ReadError::new(fault).on_line(line));
    }
    if is_damaged {
        let fault = ReadError::new(format!("this is not valid {}; save the file as UTF-8", encoding.name()));
        let fault = fault.on_line(line_of(char::REPLACEMENT_CHARACTER).unwrap_or(1));
        return Err(or_encoding(fault, legacy(&foreign_words(bytes))));
    }
    Ok(text)
}

fn or_encoding(fault: ReadError, encoding: &'static Encoding) -> ReadError {
    fault.or("encoding", encoding.name(), "all of it is in that encoding")
}

fn guess(bytes: &[u8], notes: &mut Notes) -> &'static Encoding {
    // Digits and separators have a zero half in UTF-16.
    let start = &bytes[..bytes.len().min(4096)];
    let [even, odd] =
        [0, 1].map(|skip| start.iter().skip(skip).step_by(2).filter(|&&byte| byte == 0).count());
    if even.max(odd) * 8 > start.len() {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let words = foreign_words(bytes);
    let encoding = legacy(&words);
    let (mut valid, invalid): (Vec<&[u8]>, Vec<&[u8]>) =
        words.iter().partition(|word| std::str::from_utf8(word).is_ok());
    // A short word of Chinese, Japanese or Korean is often valid UTF-8 by chance, but then reads as no word.
    if !encoding.is_single_byte() {
        valid.retain(|word| reads_as_a_word(&String::from_utf8_lossy(word)));
    }
    // Where many words are UTF-8 the file is a damaged one: reading it otherwise would split one name into two.
    if invalid.is_empty() || 2 * valid.len() >= invalid.len() {
        return UTF_8;
    }
    let example = quoted(&encoding.decode_without_bom_handling(invalid[0]).0);
    let note = format!("the file is not UTF-8, so it was read as {}, with words such as", encoding.name());
    notes.push(message!("{note} {example}; if those look wrong, give {}", named("encoding")));
    encoding
}

/// Two bytes that are UTF-8 by chance give a letter or a sign of any alphabet. A real word has accents among
/// plain letters, or several letters of one alphabet, or letters of three bytes and none of two.
fn reads_as_a_word(word: &str) -> bool {
    let foreign: Vec<u32> = word.chars().filter(|letter| !letter.is_ascii()).map(u32::from).collect();
    let plain = word.bytes().filter(u8::is_ascii).count();
    let is_latin = |code: &u32| matches!(code, 0xa0..0x370 | 0x1e00..0x2100);
    let is_one_alphabet = foreign.windows(2).all(|pair| pair[0] >> 7 == pair[1] >> 7);
    let is_capitalised = foreign.len() == 2 && word.chars().map(char::is_uppercase).eq([true, false]);
    (foreign.iter().all(is_latin) && plain >= foreign.len())
        || (is_one_alphabet && (foreign.len() >= 3 || is_capitalised))
        || foreign.iter().all(|&code| code >= 0x800)
}

/// The different words that are not ASCII. No encoding uses a byte below `0` within a letter.
fn foreign_words(bytes: &[u8]) -> Vec<&[u8]> {
    let mut seen = HashSet::new();
    let words = bytes.split(|&byte| byte < b'0' || byte == b';');
    words.filter(|word| !word.is_ascii() && seen.insert(*word)).collect()
}

/// The letters of French, Spanish, Portuguese, Italian, German, and the Nordic languages.
const WESTERN_ALPHABETS: [&str; 6] =
    ["àâçéèêëîïôùûüœ", "áéíóúüñ", "áâãàçéêíóôõú", "àèéìòù", "äöüßé", "åæøäöé"];
const WESTERN_SIGNS: &str = "€–—‘’“”²°ºª®™´\u{a0}";

fn legacy(words: &[&[u8]]) -> &'static Encoding {
    // A few names are little to go by, and the detector then sees Czech in "Hélène" and Polish in "£5".
    let is_western = |word: &&[u8]| {
        let text = WINDOWS_1252.decode_without_bom_handling(word).0.to_lowercase();
        let is_price = text.trim_matches(|letter: char| letter.is_ascii_digit()).chars().eq(['£']);
        let foreign = text.chars().filter(|&letter| !letter.is_ascii() && !WESTERN_SIGNS.contains(letter));
        let is_latin = foreign.clone().count() <= text.bytes().filter(u8::is_ascii_alphabetic).count();
        let fits = |alphabet: &&str| foreign.clone().all(|letter| alphabet.contains(letter));
        is_price || (is_latin && WESTERN_ALPHABETS.iter().any(fits))
    };
    if words.iter().all(is_western) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for word in words {
        detector.feed(word, false);
        detector.feed(b" ", false);
    }
    detector.feed(b"", true);
    // It also takes a few names in Japanese or Chinese for an alphabet, or for each other.
    let guess = detector.guess(None, Utf8Detection::Deny);
    let is_unsure = guess.is_single_byte() || guess == EUC_JP;
    let are_capitals =
        words.iter().flat_map(|word| word.iter()).all(|byte| byte.is_ascii() || (0xc0..0xe0).contains(byte));
    // No Western word is like this.
    let has_only_accents = |word: &&[u8]| word.len() > 2 && word.iter().all(|&byte| byte >= 0xc0);
    match () {
        () if is_unsure && are_pairs(words, 0x81..=0x9f, 0x40..=0xfc) => SHIFT_JIS,
        () if is_unsure && are_pairs(words, 0xb0..=0xd7, 0xa1..=0xfe) && !are_capitals => GBK,
        () if guess == WINDOWS_1252 && words.iter().all(has_only_accents) => WINDOWS_1251,
        () => guess,
    }
}

/// Whether all that is not ASCII is pairs of these bytes, which are an encoding's common signs, and most words have several.
fn are_pairs(words: &[&[u8]], first: RangeInclusive<u8>, second: RangeInclusive<u8>) -> bool {
    let mut long_words = 0;
    for word in words {
        let (mut bytes, mut pairs) = (word.iter(), 0);
        while let Some(byte) = bytes.find(|byte| !byte.is_ascii()) {
            if !first.contains(byte) || !bytes.next().is_some_and(|byte| second.contains(byte)) {
                return false;
            }
            pairs += 1;
        }
        // An accent here and there in a Latin word is no such sign.
        long_words += usize::from(pairs > 1 && 4 * pairs > word.len());
    }
    2 * long_words >= words.len()
}

/// The text in a file, in whichever encoding it has.
pub fn text_of(bytes: &[u8]) -> Result<Cow<'_, str>> {
    decode(bytes, None, &mut Notes::default())
}
