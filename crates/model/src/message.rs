//! Errors and notes that name settings and places, which stay apart from the words until a front end shows them.

use std::cell::RefCell;
use std::fmt::{self, Display};

use crate::setting::{Setting, Spelling};

/// A sentence for the user. It is not [`Display`], so that `format!` cannot fix its spelling by mistake.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Part {
    Text(String),
    Setting(Setting),
    Line(usize),
    /// A command with its settings.
    Call(&'static str, Vec<Setting>),
}

/// As `format!`, but an argument may also be a [`Message`] or a [`Setting`]. Settings that touch are given together.
#[macro_export]
macro_rules! message {
    ($text:literal $(, $part:expr)* $(,)?) => {{
        let draft = $crate::Draft::default();
        draft.write(format_args!($text $(, draft.slot($part))*))
    }};
}

impl Message {
    /// A line of a file, from 1.
    pub fn line(line: usize) -> Self {
        Self(vec![Part::Line(line)])
    }

    /// A command of the binary, or a function in Python, on the same market.
    pub fn call(command: &'static str, settings: Vec<Setting>) -> Self {
        Self(vec![Part::Call(command, settings)])
    }

    /// Settings that are given together.
    pub fn together(settings: impl IntoIterator<Item = Setting>) -> Self {
        Self(settings.into_iter().map(Part::Setting).collect())
    }

    /// Several as one.
    pub fn join(messages: &[Self], between: &str) -> Self {
        Self(
            Vec::from_iter(messages.iter().map(|message| &message.0[..]))
                .join(&Part::Text(between.to_owned())),
        )
    }

    /// Whether it says nothing.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The names of the settings in it.
    pub fn settings(&self) -> impl Iterator<Item = &'static str> {
        self.0
            .iter()
            .filter_map(|part| if let Part::Setting(setting) = part { Some(setting.name) } else { None })
    }

    /// For a table that is no file: with other words for each line, and another number for each column.
    #[must_use]
    pub fn relocated(mut self, line: impl Fn(usize) -> String, column: impl Fn(usize) -> usize) -> Self {
        for part in &mut self.0 {
            match part {
                Part::Line(number) => *part = Part::Text(line(*number)),
                Part::Setting(Setting { value: Some(value), .. }) => value.renumber(&column),
                _ => {}
            }
        }
        self
    }

    /// As the user reads it.
    pub fn spelt(&self, spelling: Spelling) -> String {
        let spelt = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(setting) => setting.spelt(spelling),
            Part::Line(line) => format!("line {line}"),
            Part::Call(command, settings) if spelling == Spelling::Flags => {
                format!("`{}`", call(command, "", settings, spelling))
            }
            Part::Call(command, settings) => format!("`{}`", call(command, "market", settings, spelling)),
        };
        let together = self.0.chunk_by(|a, b| matches!((a, b), (Part::Setting(_), Part::Setting(_))));
        together.map(|parts| Vec::from_iter(parts.iter().map(spelt)).join(between(spelling))).collect()
    }
}

fn between(spelling: Spelling) -> &'static str {
    if spelling == Spelling::Flags { " " } else { ", " }
}

/// A command as the user would type it. The `operands` are spelt already.
pub fn call(command: &str, operands: &str, settings: &[Setting], spelling: Spelling) -> String {
    let mut words = Vec::from_iter((!operands.is_empty()).then(|| operands.to_owned()));
    words.extend(settings.iter().map(|setting| setting.spelt(spelling)));
    match (spelling, words.join(between(spelling))) {
        (Spelling::Flags, words) => format!("robust-pricing {command} {words}").trim_end().to_owned(),
        (Spelling::Keywords, words) => format!("rp.{command}({words})"),
    }
}

impl<T: Display> From<T> for Message {
    fn from(text: T) -> Self {
        Self(Vec::from_iter(Some(text.to_string()).filter(|text| !text.is_empty()).map(Part::Text)))
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Setting(setting)])
    }
}

/// A message while [`message!`] writes it. The words arrive as text, and each slot adds its parts in its turn.
#[derive(Default)]
pub struct Draft(RefCell<Message>);

struct Slot<'a>(&'a Draft, Message);

impl Draft {
    /// Stands for `part` among the arguments of [`write`](Self::write).
    pub fn slot(&self, part: impl Into<Message>) -> impl Display {
        Slot(self, part.into())
    }

    /// The finished message.
    pub fn write(mut self: &Self, words: fmt::Arguments) -> Message {
        fmt::write(&mut self, words).expect("a draft takes any text");
        self.0.take()
    }
}

impl fmt::Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().0.extend(Message::from(text).0);
        Ok(())
    }
}

impl Display for Slot<'_> {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        self.0.0.borrow_mut().0.extend_from_slice(&self.1.0);
        Ok(())
    }
}
