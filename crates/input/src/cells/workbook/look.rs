//! What a cell's number format makes of its number: an amount of money, a percentage, a date.

use crate::currencies::{is_currency, is_currency_sign};

/// The most digits that a number is padded to.
const LONGEST_ID: usize = 20;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Look {
    #[default]
    Plain,
    Money(String),
    /// With zeros in front up to this many digits, as a postcode or an ID.
    Padded(usize),
    /// The number times 100, and the sign.
    Percentage,
    /// The number as it is, and the sign.
    MarkedPercentage,
    Date,
    /// A date without its year or its day, as when a spreadsheet has turned `10-12` into one.
    PartialDate,
    /// Hours that go on past 24.
    Duration,
    /// The format shows nothing.
    Invisible,
}

impl Look {
    /// The format that has this `id` in an xlsx or xls file, and this `code` if the file spells it out.
    pub fn of(id: u32, code: Option<&str>) -> Self {
        match (id, code) {
            // The currency of a built-in format is that of whoever opens the file, so it tells nothing.
            (5..=8, _) => Self::Plain,
            (23.., Some(code)) => Self::of_code(code),
            (9 | 10 | 67 | 68, _) => Self::Percentage,
            // From 27 on they depend on the language, and count as partial if they are so in any (ECMA-376, 18.8.30).
            (16 | 17 | 27..=29 | 34..=36 | 50..=58 | 73 | 74, _) => Self::PartialDate,
            (46 | 79, _) => Self::Duration,
            (14..=22 | 30..=33 | 45 | 47 | 71..=81, _) => Self::Date,
            (1.., Some(code)) => Self::of_code(code),
            _ => Self::Plain,
        }
    }

    fn of_code(code: &str) -> Self {
        if (2..=LONGEST_ID).contains(&code.len()) && code.bytes().all(|byte| byte == b'0') {
            return Self::Padded(code.len());
        }
        // Scripts write `0.00 CHF` without quotes, and its H is no hour.
        let may_be_bare = code.contains('0') && !code.contains('"');
        let is_bare_currency =
            |word: &str| may_be_bare && word.chars().all(char::is_alphabetic) && is_currency(word);
        let quoted =
            |word: &str| if is_bare_currency(word) { format!("\"{word}\"") } else { word.to_owned() };
        let sections =
            code.split(';').map(|section| Vec::from_iter(section.split(' ').map(quoted)).join(" "));
        let code = &Vec::from_iter(sections).join(";");
        let Section { symbols, shown, currency, is_elapsed } = Section::first_of(code);
        let symbols = symbols.replace("general", "0");
        let has = |letters: &str| symbols.contains(|letter| letters.contains(letter));
        let is_number = has("0#?");
        // `e` is a year of an era, or else an exponent.
        let has_year = has("y") || (has("eb") && !is_number);
        match currency.or_else(|| currency_in(&shown)) {
            _ if is_elapsed => Self::Duration,
            _ if has("hs") || (has("d") && has_year) => Self::Date,
            _ if has("dm") || has_year => Self::PartialDate,
            _ if has("%") => Self::Percentage,
            _ if shown.trim() == "%" => Self::MarkedPercentage,
            Some(currency) => Self::Money(currency),
            None if code.starts_with(';') => Self::Invisible,
            None => Self::Plain,
        }
    }

    /// An OpenDocument file stores the text that a number is shown as.
    pub fn of_shown_number(shown: &str) -> Self {
        match shown.bytes().all(|byte| byte.is_ascii_digit()) {
            true if shown.starts_with('0') && shown.len() <= LONGEST_ID => Self::Padded(shown.len()),
            _ if shown.ends_with('%') => Self::MarkedPercentage,
            _ => currency_in(shown).map_or(Self::Plain, Self::Money),
        }
    }

    /// Likewise for a date. A whole one has three numbers, or two and the name of a month.
    pub fn of_shown_date(shown: &str) -> Self {
        let numbers =
            shown.split(|letter: char| !letter.is_ascii_digit()).filter(|number| !number.is_empty());
        let has_name =
            shown.split(|letter: char| !letter.is_alphabetic()).any(|word| word.chars().count() >= 3);
        let is_packed = numbers.clone().any(|number| number.len() >= 6);
        let is_whole = numbers.count() + usize::from(has_name) >= 3 || is_packed || shown.contains(':');
        if is_whole || shown.is_empty() { Self::Date } else { Self::PartialDate }
    }
}

/// The currency that stands beside the digits of `text`.
fn currency_in(text: &str) -> Option<String> {
    let is_beside =
        |letter: char| letter.is_whitespace() || letter.is_ascii_digit() || "()-,".contains(letter);
    let word = text.split(is_beside).find(|word| is_currency(word)).map(String::from);
    word.or_else(|| text.chars().find(|&letter| is_currency_sign(letter)).map(String::from))
}

/// The part of a format code that is for positive numbers.
#[derive(Default)]
struct Section {
    /// What stands for a part of the number, in lower case.
    symbols: String,
    /// What is shown as it is.
    shown: String,
    currency: Option<String>,
    is_elapsed: bool,
}

impl Section {
    fn first_of(code: &str) -> Self {
        let (mut section, mut letters) = (Self::default(), code.chars());
        while let Some(letter) = letters.next() {
            let mut up_to =
                |end: char| String::from_iter(letters.by_ref().take_while(|&letter| letter != end));
            match letter {
                ';' => break,
                '"' => section.shown += &format!(" {} ", up_to('"')),
                '[' => section.read_bracket(&up_to(']')),
                '\\' => section.shown.extend(letters.next()),
                // A space as wide as the next sign, and a filling with it.
                '_' | '*' => _ = letters.next(),
                _ if is_currency_sign(letter) => section.shown.push(letter),
                _ => section.symbols.push(letter.to_ascii_lowercase()),
            }
        }
        section
    }

    /// `[$€-407]` is a currency and a language, `[$-407]` only a language, and `[h]` the hours that have passed.
    fn read_bracket(&mut self, inner: &str) {
        match inner.strip_prefix('$').and_then(|inner| inner.split('-').next()) {
            Some("") => {}
            Some(currency) => self.currency = Some(currency.to_owned()),
            None => {
                self.is_elapsed |= !inner.is_empty() && inner.chars().all(|letter| "hmsHMS".contains(letter))
            }
        }
    }
}
