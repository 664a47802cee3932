//! Names and numbers in sentences. Users' text stays text, in a terminal, in a shell and in a spreadsheet.

use std::borrow::Cow;

/// Text with its control characters spelt out, so that a name cannot steer the terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let mut spelt = String::new();
    for letter in text.chars() {
        if letter.is_control() { spelt.extend(letter.escape_default()) } else { spelt.push(letter) }
    }
    spelt.into()
}

/// Whether a spreadsheet would run this text, once any apostrophes before it are gone.
pub fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// A name as a CSV cell. An apostrophe keeps a spreadsheet from running it, and our readers take that off again.
pub fn as_text(name: &str) -> Cow<'_, str> {
    if looks_like_formula(name) { format!("'{name}").into() } else { name.into() }
}

/// Names in a sentence; of many, only the first `most`.
pub fn list<S: AsRef<str>>(names: &[S], most: usize) -> String {
    let shown: Vec<&str> = names.iter().take(most).map(S::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A number with its whole digits in groups of three.
pub fn grouped(number: impl ToString) -> String {
    let mut text = number.to_string();
    let (first, mut end) = (usize::from(text.starts_with('-')), text.find('.').unwrap_or(text.len()));
    while end > first + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// "1 buyer", "2,000 buyers".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A name as one word of a command line.
pub fn argument(name: &str) -> String {
    if !name.is_empty() && name.chars().all(|letter| letter.is_alphanumeric() || "_.,-/+:@%".contains(letter))
    {
        return name.to_owned();
    }
    format!("'{}'", name.replace('\'', r"'\''"))
}
