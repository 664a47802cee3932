//! One number or interval, as people write it.

use robust_pricing_model::Decimal;

use super::DecimalMark;

const SIGNS: &str = "$€£¥₹₽₩₪₺₫₴₦฿₱￥";
const CODES: [&str; 28] = [
    "usd", "eur", "gbp", "jpy", "chf", "cad", "aud", "nzd", "cny", "inr", "pln", "sek", "nok", "dkk", "czk",
    "huf", "brl", "mxn", "zar", "us$", "r$", "a$", "c$", "zł", "kr", "kr.", "kč", "円",
];
/// Signs that only ever group digits.
const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

pub(super) fn is_currency(text: &str) -> bool {
    (text.chars().count() == 1 && SIGNS.contains(text))
        || CODES.iter().any(|code| text.eq_ignore_ascii_case(code))
}

/// Whether a cell is meant as an amount, valid or not.
pub(super) fn looks_numeric(text: &str) -> bool {
    let stand_ins = ["n/a", "na", "nan", "inf", "null", "none", "?", "tbd"];
    let before_digits = text.find(|letter: char| letter.is_ascii_digit()).map(|start| {
        text[..start].trim_matches(|letter: char| letter.is_whitespace() || "[(+-−.,".contains(letter))
    });
    is_blank(text)
        || text.starts_with('#')
        || stand_ins.iter().any(|known| text.eq_ignore_ascii_case(known))
        || before_digits.is_some_and(|start| start.is_empty() || is_currency(start))
}

/// Whether a cell is empty, or holds the dash that accounting formats show for zero.
pub(super) fn is_blank(text: &str) -> bool {
    matches!(
        text.trim_matches(
            |letter: char| letter.is_whitespace() || (!letter.is_ascii_digit() && SIGNS.contains(letter))
        ),
        "-" | "–" | "—"
    ) || text.is_empty()
}

/// The two ends of `10-12`, `10..12`, `10 to 12` or `[10, 12]`; none for a single number.
pub(super) fn split_interval(text: &str) -> Option<(&str, &str)> {
    let ends = if let Some(inner) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        let only_comma = || inner.split_once(',').filter(|(_, high)| !high.contains(','));
        inner
            .split_once(';')
            .or_else(|| inner.split_once(", "))
            .or_else(|| split_range(inner))
            .or_else(only_comma)
    } else {
        split_range(text)
    };
    ends.map(|(low, high)| (low.trim(), high.trim()))
}

fn split_range(text: &str) -> Option<(&str, &str)> {
    // A dash before any digit is a minus, and so is one in an exponent.
    let is_between = |&(at, _): &(usize, &str)| {
        text[..at].contains(|letter: char| letter.is_ascii_digit()) && !text[..at].ends_with(['e', 'E'])
    };
    let dash = || {
        text.match_indices(['-', '–', '—', '−'])
            .find(is_between)
            .map(|(at, dash)| (&text[..at], &text[at + dash.len()..]))
    };
    text.split_once("...")
        .or_else(|| text.split_once(".."))
        .or_else(|| text.split_once('…'))
        .or_else(|| text.split_once(" to "))
        .or_else(dash)
}

/// A number's text, with its sign and currency set apart.
pub(super) struct Numeral<'a> {
    digits: &'a str,
    is_negative: bool,
    pub currency: Option<&'a str>,
}

impl<'a> Numeral<'a> {
    pub fn new(text: &'a str) -> Option<Self> {
        let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let text = in_brackets.unwrap_or(text);
        let mut start = text.find(|letter: char| letter.is_ascii_digit())?;
        let end = text.rfind(|letter: char| letter.is_ascii_digit())? + 1;
        if text[..start].ends_with(['.', ',']) && !is_currency(&text[..start]) {
            start -= 1;
        }
        let before =
            text[..start].trim_matches(|letter: char| letter.is_whitespace() || "+-−".contains(letter));
        let after = text[end..].strip_prefix('.').unwrap_or(&text[end..]).trim();
        let currency = match (before, after) {
            ("", "") => None,
            (currency, "") | ("", currency) if is_currency(currency) => Some(currency),
            _ => return None,
        };
        Some(Self {
            digits: &text[start..end],
            is_negative: in_brackets.is_some() || text[..start].contains(['-', '−']),
            currency,
        })
    }

    /// The number if `mark` is the decimal mark; none if the digits are then grouped wrongly.
    pub fn value(&self, mark: DecimalMark) -> Option<Decimal> {
        let (mark, grouper) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((self.digits, ""));
        let groups: Vec<&str> =
            whole.split(|letter| letter == grouper || GROUPERS.contains(&letter)).collect();
        if let [first, middle @ .., last] = &groups[..] {
            // Threes, or the Indian twos before a last three.
            let is_regular = |size: usize| {
                (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
            };
            if first.starts_with('0') || last.len() != 3 || !(is_regular(3) || is_regular(2)) {
                return None;
            }
        }
        let point = if fraction.is_empty() { "" } else { "." };
        format!("{}{}{point}{fraction}", if self.is_negative { "-" } else { "" }, groups.concat())
            .parse()
            .ok()
    }
}
