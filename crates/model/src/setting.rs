//! A setting as a message names it, and as each front end spells it.

use crate::decimal::Decimal;
use crate::text::argument;

/// How errors and notes spell the settings that they name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// As on the command line: `--buyer-column name`.
    #[default]
    Flags,
    /// As in Python: `buyer_column='name'`.
    Keywords,
}

/// A setting by its name, such as `buyer_column`, with or without a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Setting {
    pub(crate) name: &'static str,
    pub(crate) value: Option<Value>,
}

/// The value of a setting.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// A switch is on.
    On,
    /// The user fills it in, as `NAME`.
    Blank(&'static str),
    /// A number.
    Number(Decimal),
    /// A name, or one of a few choices.
    Word(String),
    /// A column by its place, from 1.
    Column(usize),
    /// Several values in one.
    List(Vec<Value>),
    /// The setting is given once for each.
    Repeated(Vec<Value>),
}

/// A setting with its value.
pub fn set(name: &'static str, value: impl Into<Value>) -> Setting {
    Setting { name, value: Some(value.into()) }
}

/// A setting without a value.
pub fn named(name: &'static str) -> Setting {
    Setting { name, value: None }
}

impl From<&str> for Value {
    fn from(word: &str) -> Self {
        Self::Word(word.to_owned())
    }
}

impl From<Decimal> for Value {
    fn from(number: Decimal) -> Self {
        Self::Number(number)
    }
}

impl Setting {
    /// As the user would type it.
    pub fn spelt(&self, spelling: Spelling) -> String {
        let (keyword, flag) = (self.name, format!("--{}", self.name.replace('_', "-")));
        let with = |value: &Value| format!("{flag} {}", argument(&value.as_word()));
        match (spelling, &self.value) {
            (Spelling::Keywords, None) => format!("`{keyword}`"),
            (Spelling::Keywords, Some(value)) => format!("{keyword}={}", value.as_literal()),
            (Spelling::Flags, None | Some(Value::On)) => flag,
            (Spelling::Flags, Some(Value::Repeated(values))) => {
                Vec::from_iter(values.iter().map(with)).join(" ")
            }
            (Spelling::Flags, Some(value)) => with(value),
        }
    }
}

impl Value {
    /// Each of its values, as a flag takes it.
    pub fn words(&self) -> Vec<String> {
        match self {
            Self::List(values) | Self::Repeated(values) => values.iter().flat_map(Self::words).collect(),
            single => vec![single.as_word()],
        }
    }

    fn as_word(&self) -> String {
        match self {
            Self::On => "True".to_owned(),
            Self::Blank(blank) => (*blank).to_owned(),
            Self::Number(number) => number.to_string(),
            Self::Word(word) => word.clone(),
            Self::Column(number) => format!("column{number}"),
            Self::List(values) | Self::Repeated(values) => {
                Vec::from_iter(values.iter().map(Self::as_word)).join(",")
            }
        }
    }

    /// As Python reads it.
    fn as_literal(&self) -> String {
        let escaped = |letter: char| match letter {
            '\'' | '\\' => format!("\\{letter}"),
            _ if letter.is_control() => format!("\\u{:04x}", u32::from(letter)),
            _ => letter.to_string(),
        };
        match self {
            Self::On | Self::Blank(_) | Self::Number(_) => self.as_word(),
            Self::Word(_) | Self::Column(_) => {
                format!("'{}'", String::from_iter(self.as_word().chars().map(escaped)))
            }
            Self::List(values) if values.len() == 1 => values[0].as_literal(),
            Self::List(values) | Self::Repeated(values) => {
                format!("[{}]", Vec::from_iter(values.iter().map(Self::as_literal)).join(", "))
            }
        }
    }

    pub(crate) fn renumber(&mut self, number: &impl Fn(usize) -> usize) {
        match self {
            Self::Column(column) => *column = number(*column),
            Self::List(values) => values.iter_mut().for_each(|value| value.renumber(number)),
            _ => {}
        }
    }
}
