//! What was assumed or left out on the way to a market.

use robust_pricing_model::text::counted;
use robust_pricing_model::{Message, Value, message, set};

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    /// Each note, with the column that it suspects, if it does.
    notes: Vec<(Option<usize>, Message)>,
    /// How many buyers were left out for a faulty row.
    pub left_out: usize,
}

impl Notes {
    pub fn push(&mut self, note: impl Into<Message>) {
        self.notes.push((None, note.into()));
    }

    pub fn extend(&mut self, notes: impl IntoIterator<Item: Into<Message>>) {
        notes.into_iter().for_each(|note| self.push(note));
    }

    /// Says how many things are `so`, if any are.
    pub fn count(&mut self, count: usize, noun: &str, so: &str) {
        self.extend((count > 0).then(|| format!("{so}: {}", counted(count, noun))));
    }

    /// A note that ends with the flag for the other reading.
    pub fn advise(&mut self, note: impl Into<Message>, flag: &'static str, value: impl Into<Value>) {
        self.push(message!("{}, give {}", note, set(flag, value)));
    }

    /// Says that `column` may not be what it was read as.
    pub fn suspect(&mut self, column: usize, note: Message) {
        self.notes.push((Some(column), note));
    }

    /// Takes back what was suspected of `column`.
    pub fn settle(&mut self, column: usize) {
        self.notes.retain(|note| note.0 != Some(column));
    }

    /// Each once, since two halves of a market share their notes.
    pub fn messages(&self) -> Vec<Message> {
        let mut seen = std::collections::HashSet::new();
        self.notes.iter().map(|note| &note.1).filter(|note| seen.insert(*note)).cloned().collect()
    }
}
