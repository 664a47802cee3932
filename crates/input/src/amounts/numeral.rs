//! One number, as people write it.

use robust_pricing_model::Decimal;

use crate::currencies::is_currency;
use crate::options::DecimalMark;

/// Signs that only ever group digits.
const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

pub(super) const DASHES: [char; 4] = ['-', '–', '—', '−'];

/// A number's text, with its sign and currency set apart.
pub(super) struct Numeral<'a> {
    digits: &'a str,
    is_negative: bool,
    /// Whether it has no fraction, so that any mark in it groups digits.
    is_whole: bool,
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
        // A dash stands for no cents, as in `150,-`.
        let dash = text[end..].strip_prefix(['.', ',']).filter(|rest| rest.starts_with(DASHES));
        let rest = text[end..].strip_prefix('.').unwrap_or(&text[end..]);
        let after = dash.map_or(rest, |dash| dash.trim_start_matches(DASHES));
        let currency = match (before, after.trim()) {
            ("", "") => None,
            (currency, "") | ("", currency) if is_currency(currency) => Some(currency),
            _ => return None,
        };
        let is_negative = in_brackets.is_some() || text[..start].contains(['-', '−']);
        // Nobody gives thousandths of a forint.
        let is_grouped = text[start..end].rsplit(['.', ',']).next().is_some_and(|last| last.len() == 3);
        let is_whole = dash.is_some() || (currency == Some("Ft") && is_grouped);
        Some(Self { digits: &text[start..end], is_negative, is_whole, currency })
    }

    /// The number if `mark` is the decimal mark; none if the digits are then grouped wrongly.
    pub fn value(&self, mark: DecimalMark) -> Option<Decimal> {
        let (mark, grouper) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((self.digits, ""));
        let groups: Vec<&str> =
            whole.split(|letter| letter == grouper || GROUPERS.contains(&letter)).collect();
        if self.is_whole && !fraction.is_empty() {
            return None;
        }
        if let [first, middle @ .., last] = &groups[..] {
            // Threes, or the Indian twos before a last three.
            let is_regular = |size: usize| {
                (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
            };
            if first.starts_with('0') || last.len() != 3 || !(is_regular(3) || is_regular(2)) {
                return None;
            }
        }
        let (sign, point) =
            (if self.is_negative { "-" } else { "" }, if fraction.is_empty() { "" } else { "." });
        format!("{sign}{}{point}{fraction}", groups.concat()).parse().ok()
    }
}
