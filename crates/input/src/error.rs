//! Refusals that name the place and the cure.

use std::fmt;

use robust_pricing_model::text::printable;
use robust_pricing_model::{Message, Spelling, Value, message};

use crate::options::ReadOptions;
use crate::way::Way;

pub(crate) type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Why a file was refused. It prints as the file, the line and column, and what to do. Each set of flags with which the
/// file reads follows on a line of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    file: Option<Box<str>>,
    line: Option<u32>,
    column: Option<u32>,
    pub(crate) message: Message,
    /// What else there is to know, which follows it in brackets.
    hints: Box<[Message]>,
    /// Flags that may cure it, the likeliest first. These are never shown.
    pub(crate) ways: Vec<Way>,
    /// A sentence for each of those that works.
    pub(crate) offers: Box<[String]>,
    pub(crate) flaw: Option<Flaw>,
}

/// A fault of one buyer's answers, which leaves those of the others usable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flaw {
    NoName,
    NoNumber,
    Negative,
    Crossed,
    Term,
    NoAnswer,
    Incomplete,
    OutOfOrder,
}

impl Flaw {
    /// What such a buyer has.
    pub fn description(self) -> &'static str {
        match self {
            Self::NoName => "no name",
            Self::NoNumber => "a cell that is no amount",
            Self::Negative => "a negative amount",
            Self::Crossed => "a low above its high",
            Self::Term => "a faulty demand, budget or count",
            Self::NoAnswer => "a cell that is neither yes nor no",
            Self::Incomplete => "an answer missing",
            Self::OutOfOrder => "answers out of order",
        }
    }
}

impl ReadError {
    /// The line or row, from 1, where there is one.
    pub fn line(&self) -> Option<usize> {
        self.line.map(|line| line as usize)
    }

    /// The column, from 1, where there is one.
    pub fn column(&self) -> Option<usize> {
        self.column.map(|column| column as usize)
    }

    pub(crate) fn has_file(&self) -> bool {
        self.file.is_some()
    }

    pub(crate) fn of_no_buyer(self) -> Self {
        Self { flaw: None, ..self }
    }

    pub(crate) fn of_kind(self, flaw: Flaw) -> Self {
        Self { flaw: Some(flaw), ..self }
    }

    /// A refusal without a place, for a program that reads files of its own.
    pub fn new(message: impl Into<Message>) -> Self {
        let (message, hints, ways, offers) = (message.into(), Box::default(), Vec::new(), Box::default());
        Self { file: None, line: None, column: None, message, hints, ways, offers, flaw: None }
    }

    /// The same on a line, from 1.
    #[must_use]
    pub fn on_line(self, line: usize) -> Self {
        Self { line: line.try_into().ok(), ..self }
    }

    /// The same at a line and a column, from 1.
    #[must_use]
    pub fn at(self, line: usize, column: usize) -> Self {
        Self { column: column.try_into().ok(), ..self.on_line(line) }
    }

    /// The same in a file.
    #[must_use]
    pub fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: Some(file.to_string().into()), ..self }
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<Message>) -> Self {
        self.hints = self.hints.into_iter().chain([hint.into()]).filter(|hint| !hint.is_empty()).collect();
        self
    }

    /// Adds a flag that is the cure if `condition` holds of the file. It is shown only if the file then reads.
    pub(crate) fn or(self, flag: &'static str, value: impl Into<Value>, condition: &str) -> Self {
        self.or_any([Way::new(flag, value, condition)])
    }

    pub(crate) fn or_any(mut self, ways: impl IntoIterator<Item = Way>) -> Self {
        self.ways.extend(ways);
        self
    }

    /// Says what stands in the way of its cure. A faulty cell has a cure of its own, so there only another cell is news.
    pub(crate) fn with_obstacle(self, obstacle: Self) -> Self {
        let is_news = obstacle.message != self.message && (self.flaw.is_none() || obstacle.column.is_some());
        let bare = Self { hints: Box::default(), ..obstacle };
        let words = is_news.then(|| format!("no option gives a reading, because of this: {bare}"));
        Self { offers: words.into_iter().collect(), ..self }
    }

    pub(crate) fn names_a_flag(&self) -> bool {
        !self.offers.is_empty()
            || self.hints.iter().chain([&self.message]).any(|words| words.settings().count() > 0)
    }

    /// In the words of the caller, whose `options` they are.
    pub(crate) fn spelt(mut self, options: &ReadOptions) -> Self {
        // It is of another file, which was read on the way, and has been spelt.
        if self.has_file() {
            return self;
        }
        if let Some((frame, line)) = options.frame.as_ref().zip(self.line()) {
            self.message = message!("{}: {}", frame.place(line, self.column()), self.message);
            (self.line, self.column) = (None, None);
        }
        for message in self.hints.iter_mut().chain([&mut self.message]) {
            *message = options.spell(message).into();
        }
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers = [("line", self.line), ("column", self.column)];
        let numbers = numbers.into_iter().filter_map(|(what, number)| Some(format!("{what} {}", number?)));
        let place =
            Vec::from_iter(self.file.as_deref().map(String::from).into_iter().chain(numbers)).join(", ");
        let [message, hints] =
            [&self.message, &Message::join(&self.hints, "; ")].map(|words| words.spelt(Spelling::Flags));
        write!(f, "{place}{}{}", if place.is_empty() { "" } else { ": " }, printable(&message))?;
        if !hints.is_empty() {
            write!(f, " ({})", printable(&hints))?;
        }
        self.offers.iter().try_for_each(|offer| write!(f, "\n  {}", printable(offer)))
    }
}

impl std::error::Error for ReadError {}

/// A cell's text for a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text))
}

pub(crate) fn shortened(text: &str) -> String {
    text.char_indices().nth(40).map_or(text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}
