//! What a cell looks like, before it is known what its column holds.

use robust_pricing_model::Nanos;

use super::numeral::Numeral;
use super::range::{Written, is_blank, is_infinite, is_missing, narrowed};
use crate::cells::{Cell, Kind};
use crate::currencies::is_currency;
use crate::options::DecimalMark;

/// Longer text is a remark, and is not searched for an amount.
pub(crate) const LONGEST_AMOUNT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// Empty, or a mark for a missing value.
    Nothing,
    /// A number or a range.
    Amount,
    /// Meant as an amount, it seems, but none: `12%`, `50k`, `#DIV/0!`.
    Garbled,
    Date,
    Text,
}

impl Content {
    pub fn of(cell: Cell) -> Self {
        match cell.kind {
            Kind::Number | Kind::Money(_) => Self::Amount,
            Kind::Date => Self::Date,
            Kind::PartialDate | Kind::Uncalculated => Self::Garbled,
            Kind::Text if cell.text.len() > LONGEST_AMOUNT => Self::Text,
            Kind::Text if Nanos::plain(cell.text).is_some() || is_whole(cell.text) => Self::Amount,
            Kind::Text => Self::of_text(&narrowed(cell.text)),
        }
    }

    fn of_text(text: &str) -> Self {
        if is_blank(text) || is_missing(text) {
            return Self::Nothing;
        }
        let Some(first_digit) = text.find(|letter: char| letter.is_ascii_digit()) else {
            let is_stand_in =
                (text.starts_with('#') && text != "#") || text == "?" || text.eq_ignore_ascii_case("tbd");
            return if is_stand_in || is_infinite(text) { Self::Garbled } else { Self::Text };
        };
        if is_date(text) {
            return Self::Date;
        }
        if rough_ends(text).is_some() {
            return Self::Amount;
        }
        let start = text[..first_digit]
            .trim_matches(|letter: char| letter.is_whitespace() || "[(+-−.,#".contains(letter));
        let is_meant = start.is_empty() || is_currency(start) || text.starts_with('#');
        if is_meant { Self::Garbled } else { Self::Text }
    }

    /// Whether it is meant as an amount, valid or not.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Amount | Self::Garbled)
    }
}

pub(crate) fn is_whole(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The ends of a cell's amount, good enough to compare columns by; 0 for no value.
pub(crate) fn rough(cell: Cell) -> Option<[f64; 2]> {
    match Content::of(cell) {
        Content::Nothing => Some([0.0; 2]),
        Content::Amount if cell.kind != Kind::Text || Nanos::plain(cell.text).is_some() => {
            cell.text.parse().ok().map(|value| [value; 2])
        }
        Content::Amount => rough_ends(&narrowed(cell.text)),
        _ => None,
    }
}

fn rough_ends(text: &str) -> Option<[f64; 2]> {
    let value = |text: &str| {
        let numeral = Numeral::new(text)?;
        Some(numeral.value(DecimalMark::Point).or_else(|| numeral.value(DecimalMark::Comma))?.to_f64())
    };
    match Written::of(text) {
        Written::One(only) | Written::From(only) => Some([value(only)?; 2]),
        Written::UpTo(high) => Some([0.0, value(high)?]),
        Written::Between(low, high) => Some([value(low)?, value(high)?]),
    }
}

/// `2026-03-04`, `4.3.2026`, `03/04/26`, `4 March 2026` or `10:30`, with anything after it.
fn is_date(text: &str) -> bool {
    const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec";
    let has_digits = |part: &str, counts: &[usize]| is_whole(part) && counts.contains(&part.len());
    let is_month = |part: &str| {
        has_digits(part, &[1, 2])
            || MONTHS.split(' ').any(|month| part.to_ascii_lowercase().starts_with(month))
    };
    let is_time =
        |(hour, rest): (&str, &str)| has_digits(hour, &[1, 2]) && rest.get(..2).is_some_and(is_whole);
    let is_day = |joint: char| {
        let mut parts = text.splitn(3, joint);
        let (Some(first), Some(month), Some(rest)) = (parts.next(), parts.next(), parts.next()) else {
            return false;
        };
        let last = rest.split([' ', 'T', ',']).next().unwrap_or_default();
        let is_year_first = has_digits(first, &[4]) && has_digits(last, &[1, 2]);
        is_month(month) && (is_year_first || (has_digits(first, &[1, 2]) && has_digits(last, &[2, 4])))
    };
    text.split_once(':').is_some_and(is_time)
        || ['-', '/', '.', ' '].into_iter().any(is_day)
        || text.split_once('年').is_some_and(|(year, rest)| has_digits(year, &[4]) && rest.contains('月'))
}
