//! Flags that may cure a refusal.

use robust_pricing_model::Value::{self, Blank, List};
use robust_pricing_model::{Message, Spelling, set};

use crate::options::ReadOptions;

/// What only the user can fill in. A trial takes the greatest amount for it, and any number of buyers.
pub(crate) const AMOUNT: Value = Blank("AMOUNT");
pub(crate) const BUYERS: Value = Blank("N");
pub(crate) const GREATEST_AMOUNT: &str = "1000000000000";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Way {
    pub flags: Vec<(&'static str, Value)>,
    /// What must be so of the file for these flags to be right. Each goes after an "if".
    pub conditions: Vec<String>,
}

/// A flag that names columns, and what is so of them if it is right.
#[derive(Clone, Copy)]
pub(crate) struct As(pub &'static str, pub &'static str);

impl As {
    pub const BUYERS: Self = Self("buyer_column", "names the buyers");
    pub const ITEMS: Self = Self("item_column", "names the items");
    pub const VALUE: Self = Self("value_column", "is what each buyer would pay");
    pub const ENDS: Self = Self("value_column", "are the low and the high");
    pub const KEPT: Self = Self("keep", "is an item");
    pub const IGNORED: Self = Self("ignore", "may be left out");
}

/// The flags that may be given several times.
fn list_in<'o>(options: &'o ReadOptions, name: &str) -> Option<&'o [String]> {
    let lists = [("ignore", &options.ignore), ("keep", &options.keep), ("missing", &options.missing)];
    lists.into_iter().find(|list| list.0 == name).map(|list| &list.1[..])
}

impl Way {
    pub fn new(flag: &'static str, value: impl Into<Value>, condition: impl Into<String>) -> Self {
        Self::under(condition).and(flag, value.into())
    }

    /// As yet without flags.
    pub fn under(condition: impl Into<String>) -> Self {
        Self { flags: Vec::new(), conditions: vec![condition.into()] }
    }

    pub fn matrix() -> Self {
        Self::new("form", "matrix", "each column is an item")
    }

    pub fn numbered() -> Self {
        Self::new("buyer_column", "none", "each row is another buyer")
    }

    /// With one more flag, if there is a value for it.
    pub fn and(mut self, flag: &'static str, value: impl Into<Option<Value>>) -> Self {
        self.flags.extend(value.into().map(|value| (flag, value)));
        self
    }

    /// This way and then `step`; none if that would undo a part of it, or add nothing.
    pub fn then(&self, step: Self, options: &ReadOptions) -> Option<Self> {
        let mut way = self.clone();
        for (name, value) in step.flags {
            let earlier = way.flags.iter().position(|flag| flag.0 == name).map(|at| way.flags.remove(at).1);
            // A list is shown whole, so it does not matter whether the user adds it or puts it in place of theirs.
            let value = match (list_in(options, name), earlier) {
                (None, Some(_)) => return None,
                (_, Some(list)) if value.words().iter().all(|word| list.words().contains(word)) => {
                    return None;
                }
                (_, Some(List(list))) => List([list, entries(value)].concat()),
                (Some(own), _) => {
                    List(own.iter().map(|word| word.as_str().into()).chain(entries(value)).collect())
                }
                (None, None) => value,
            };
            way.flags.push((name, value));
        }
        way.conditions.extend(step.conditions);
        Some(way)
    }

    /// The options for a trial of this way.
    pub fn applied_to(&self, options: &ReadOptions) -> Option<ReadOptions> {
        let mut options = ReadOptions { is_trial: true, ..options.clone() };
        for (name, value) in &self.flags {
            let words = match value {
                _ if *value == AMOUNT => vec![GREATEST_AMOUNT.to_owned()],
                _ if *value == BUYERS => vec!["1000".to_owned()],
                _ => value.words(),
            };
            // As the user could type it: the command line divides a list at its commas, and shows no control characters.
            let is_typed = options.spelling == Spelling::Flags;
            let parts = words.iter().flat_map(|word| word.split(move |letter| letter == ',' && is_typed));
            let parts = parts.map(|part| (!part.contains(char::is_control)).then(|| part.to_owned()));
            options.set(name, &parts.collect::<Option<Vec<_>>>()?).ok()?;
        }
        Some(options)
    }

    /// The flags, as they are typed.
    pub fn typed(&self) -> Message {
        Message::together(self.flags.iter().map(|(name, value)| set(name, value.clone())))
    }
}

fn entries(value: Value) -> Vec<Value> {
    if let List(values) = value { values } else { vec![value] }
}
