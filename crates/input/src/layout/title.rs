//! What a header of one or more rows calls a column.

use crate::words::{Fit, Half, Role, folded, is_among, words};

#[derive(Clone, Debug, Default)]
pub(crate) struct Title {
    /// Its text in each row of the header, which may be empty.
    pub parts: Vec<String>,
    pub role: Option<(Role, Fit)>,
    /// Low or high, where a row of the header says so for the item that another row names.
    pub end: Option<Role>,
}

impl Title {
    pub fn new(part: &str) -> Self {
        let mut title = Self::default();
        title.push(part);
        title
    }

    /// For a file of terms. In a market a column called "cap" is an item, so that word has no role.
    pub fn is_cap(&self) -> bool {
        self.mentions("cap caps")
    }

    /// Whether it is the low or the high of an item.
    pub fn is_half(&self) -> bool {
        self.end.is_some() || Half::of(self.text()).is_some()
    }

    pub fn digits(&self) -> String {
        self.text().matches(char::is_numeric).collect()
    }

    /// Whether it has one of the `known` words, which spaces divide. Digits divide its own, as in `Q6Bid`.
    pub fn mentions(&self, known: &str) -> bool {
        let words = words(self.text());
        words.iter().flat_map(|word| word.split(char::is_numeric)).any(|word| is_among(word, known))
    }

    /// Adds the text of the next row. The lower a row, the more it says of this one column.
    pub fn push(&mut self, part: &str) {
        let part = if is_placeholder(part) { "" } else { part };
        self.role = Role::of(part).or(self.role);
        self.parts.push(part.to_owned());
    }

    /// The text to call it by; empty if it has none.
    pub fn text(&self) -> &str {
        let mut filled = self.parts.iter().filter(|part| !part.is_empty());
        let naming = filled.clone().rfind(|part| self.role.is_some() && Role::of(part) == self.role);
        naming.or(filled.next()).map_or("", String::as_str)
    }

    pub fn is(&self, role: Role) -> bool {
        self.role.is_some_and(|(own, _)| own == role)
    }

    /// Its role, unless that is only hinted at.
    pub fn sure_role(&self) -> Option<Role> {
        self.role.filter(|&(_, fit)| fit < Fit::Hint).map(|(role, _)| role)
    }

    pub fn is_called(&self, name: &str) -> bool {
        !name.is_empty() && self.parts.iter().any(|part| part == name)
    }

    pub fn is_loosely_called(&self, name: &str) -> bool {
        let name = folded(name);
        !name.is_empty() && self.parts.iter().any(|part| folded(part) == name)
    }
}

/// What pandas and R call a column that had no name.
fn is_placeholder(text: &str) -> bool {
    let number = text.strip_prefix("Unnamed: ").or(text.strip_prefix("..."));
    number.is_some_and(|number| number.starts_with(|letter: char| letter.is_ascii_digit()))
}
