//! The ways to write a range, or that there is no value.

use std::borrow::Cow;

use super::numeral::DASHES;
use crate::currencies::is_currency_sign;

/// What statistics programs and people write for a missing value.
const MISSING: [&str; 11] =
    ["na", "n/a", "nan", ".", "null", "none", "<na>", "#n/a", "n.a.", "n.a", "missing"];
const INFINITE: [&str; 6] = ["inf", "+inf", "infinity", "∞", "+∞", "unlimited"];

const BEFORE_A_HIGH: [&str; 9] =
    ["less than", "lower than", "no more than", "under", "below", "up to", "at most", "<=", "<"];
const AFTER_A_HIGH: [&str; 7] = ["or less", "or under", "or below", "and under", "and below", "以下", "未満"];
const BEFORE_A_LOW: [&str; 7] = ["more than", "greater than", "over", "above", "at least", ">=", ">"];
const AFTER_A_LOW: [&str; 9] =
    ["+", "or more", "or over", "or above", "and over", "and above", "and up", "以上", "이상"];

/// The text of a cell, taken apart into numerals.
#[derive(Clone, Copy)]
pub(crate) enum Written<'a> {
    One(&'a str),
    /// An open end is read as closed, which only widens the range.
    Between(&'a str, &'a str),
    UpTo(&'a str),
    From(&'a str),
}

impl<'a> Written<'a> {
    pub fn of(text: &'a str) -> Self {
        if let Some(high) = strip(text, &BEFORE_A_HIGH, &AFTER_A_HIGH).or(text.strip_prefix('≤')) {
            return Self::UpTo(high.trim());
        }
        if let Some(low) = strip(text, &BEFORE_A_LOW, &AFTER_A_LOW).or(text.strip_prefix('≥')) {
            return Self::From(low.trim());
        }
        let is_unbounded = |low: &str| low.trim().strip_prefix(['-', '−']).is_some_and(is_infinite);
        match in_brackets(text).or_else(|| in_words(text)).or_else(|| split_range(text)) {
            Some((low, high)) if is_infinite(high.trim()) => Self::From(low.trim()),
            Some((low, high)) if is_unbounded(low) => Self::UpTo(high.trim()),
            Some((low, high)) => Self::Between(low.trim(), high.trim()),
            None => Self::One(text),
        }
    }

    pub fn numerals(self) -> impl Iterator<Item = &'a str> {
        let numerals = match self {
            Self::Between(low, high) => [Some(low), Some(high)],
            Self::One(only) | Self::UpTo(only) | Self::From(only) => [Some(only), None],
        };
        numerals.into_iter().flatten()
    }
}

/// The text without one of the phrases, in any letter case.
fn strip<'a>(text: &'a str, before: &[&str], after: &[&str]) -> Option<&'a str> {
    let starts = |phrase: &&str| {
        text.split_at_checked(phrase.len()).filter(|parts| parts.0.eq_ignore_ascii_case(phrase))
    };
    let ends = |phrase: &&str| {
        let (rest, end) = text.split_at_checked(text.len().checked_sub(phrase.len())?)?;
        end.eq_ignore_ascii_case(phrase).then_some(rest)
    };
    before.iter().find_map(starts).map(|parts| parts.1).or_else(|| after.iter().find_map(ends))
}

/// `[10, 12]`, `(10,12]` or `]10; 12[`.
fn in_brackets(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix(['[', '(', ']'])?.strip_suffix([']', ')', '['])?;
    // In round brackets, `(1,234)` is an accountant's negative number.
    let is_round = text.starts_with('(') && text.ends_with(')');
    let only_comma = || inner.split_once(',').filter(|(_, high)| !high.contains(',') && !is_round);
    let listed = inner.split_once(';').or_else(|| inner.split_once(", "));
    listed.or_else(|| split_range(inner)).or_else(only_comma)
}

fn in_words(text: &str) -> Option<(&str, &str)> {
    let between = || strip(text, &["between "], &[])?.split_once(" and ");
    between().or_else(|| strip(text, &["from "], &[])?.split_once(" to "))
}

/// `10-12`, `10..12`, `10~12` or `10 to 12`.
fn split_range(text: &str) -> Option<(&str, &str)> {
    // Looking for the first byte is far quicker than setting up a search.
    let joints = ["...", "..", "…", " to ", "~", "〜"].into_iter();
    let mut joints = joints.filter(|joint| text.as_bytes().contains(&joint.as_bytes()[0]));
    if let Some(ends) = joints.find_map(|joint| text.split_once(joint)) {
        return Some(ends);
    }
    // A dash before any digit is a minus, and so is one in an exponent. One after a mark stands for no cents.
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_between = |&(at, dash): &(usize, &str)| {
        let (before, after) = (&text[..at], &text[at + dash.len()..]);
        let is_of_cents =
            before.trim_end_matches(DASHES).ends_with(['.', ',']) && !after.starts_with(is_digit);
        before.contains(is_digit) && !before.ends_with(['e', 'E']) && !is_of_cents
    };
    let (at, dash) = text.match_indices(DASHES).find(is_between)?;
    Some((&text[..at], &text[at + dash.len()..]))
}

/// The text with full-width signs, and the digits of other scripts, as their ASCII twins.
pub(crate) fn narrowed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let narrow = |letter: char| {
        let shifted =
            |from: char, to: char| char::from_u32(letter as u32 - from as u32 + to as u32).unwrap_or(letter);
        match letter {
            '！'..='～' => shifted('！', '!'),
            '٠'..='٩' => shifted('٠', '0'),
            '۰'..='۹' => shifted('۰', '0'),
            '०'..='९' => shifted('०', '0'),
            '\u{3000}' => ' ',
            _ => letter,
        }
    };
    text.chars().map(narrow).collect()
}

/// Whether a cell is empty, or holds the dash that accounting formats show for zero.
pub(crate) fn is_blank(text: &str) -> bool {
    let core = text.trim_matches(|letter: char| letter.is_whitespace() || is_currency_sign(letter));
    text.is_empty() || matches!(core, "-" | "–" | "—")
}

pub(crate) fn is_missing(text: &str) -> bool {
    MISSING.iter().any(|known| text.eq_ignore_ascii_case(known))
}

pub(crate) fn is_infinite(text: &str) -> bool {
    INFINITE.iter().any(|known| text.eq_ignore_ascii_case(known))
}
