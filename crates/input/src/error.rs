//! Refusals that name the place and the cure.

use std::fmt;

use robust_pricing_model::text::printable;
use robust_pricing_model::{Message, Spelling, message};

use crate::options::ReadOptions;

pub(crate) type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Why a file was refused. It prints as the file, the line and column, and what to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    message: Message,
    /// Other ways out, which follow it in brackets.
    hints: Vec<Message>,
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
        self.line
    }

    /// The column, from 1, where there is one.
    pub fn column(&self) -> Option<usize> {
        self.column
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
        Self { file: None, line: None, column: None, message: message.into(), hints: Vec::new(), flaw: None }
    }

    /// The same on a line, from 1.
    #[must_use]
    pub fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The same at a line and a column, from 1.
    #[must_use]
    pub fn at(self, line: usize, column: usize) -> Self {
        Self { line: Some(line), column: Some(column), ..self }
    }

    /// The same in a file.
    #[must_use]
    pub fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: Some(file.to_string()), ..self }
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<Message>) -> Self {
        self.hints.extend(Some(hint.into()).filter(|hint| !hint.is_empty()));
        self
    }

    /// The names of the settings that it advises.
    pub(crate) fn settings(&self) -> impl Iterator<Item = &'static str> {
        self.hints.iter().chain([&self.message]).flat_map(Message::settings)
    }

    /// In the words of the caller, whose `options` they are.
    pub(crate) fn spelt(mut self, options: &ReadOptions) -> Self {
        // It is of another file, which was read on the way, and has been spelt.
        if self.has_file() {
            return self;
        }
        if let Some((frame, line)) = options.frame.as_ref().and_then(|frame| Some((frame, self.line.take()?)))
        {
            self.message = message!("{}: {}", frame.place(line, self.column.take()), self.message);
        }
        for message in self.hints.iter_mut().chain([&mut self.message]) {
            *message = options.spell(message).into();
        }
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = [
            self.file.clone(),
            self.line.map(|line| format!("line {line}")),
            self.column.map(|column| format!("column {column}")),
        ];
        let place = place.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let [message, hints] =
            [&self.message, &Message::join(&self.hints, "; ")].map(|words| words.spelt(Spelling::Flags));
        write!(f, "{place}{}{}", if place.is_empty() { "" } else { ": " }, printable(&message))?;
        if hints.is_empty() { Ok(()) } else { write!(f, " ({})", printable(&hints)) }
    }
}

impl std::error::Error for ReadError {}

/// A cell's text for a message, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}
