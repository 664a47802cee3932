//! The XML parts of a zipped workbook, for what calamine does not tell.

use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::marks::damaged;
use crate::error::ReadError;

pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

/// A step through a part. An empty element opens and closes.
pub(super) enum Step<'a> {
    Open(&'a str, Attributes<'a>),
    Text(&'a str),
    Close(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    /// The attribute called `name`, whatever its prefix.
    pub fn get(&self, name: &str) -> Option<String> {
        let found =
            self.0.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
        Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.get(name)?.parse().ok()
    }

    pub fn is_set(&self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, ReadError> {
        ZipArchive::new(Cursor::new(bytes)).map(Self).map_err(damaged)
    }

    /// The position of the first part whose path ends in `ending`, in any letter case.
    pub fn find(&self, ending: &str) -> Option<usize> {
        let ending = format!("/{}", ending.trim_start_matches(['/', '.']).to_lowercase());
        (0..self.0.len()).find(|&position| {
            let name = self.0.name_for_index(position).and_then(Result::ok);
            name.is_some_and(|name| format!("/{}", name.to_lowercase().replace('\\', "/")).ends_with(&ending))
        })
    }

    pub fn walk(&mut self, ending: &str, mut visit: impl FnMut(Step)) -> Result<(), ReadError> {
        let position = self.find(ending).ok_or_else(|| damaged(format!("it lacks {ending}")))?;
        let mut reader =
            quick_xml::Reader::from_reader(BufReader::new(self.0.by_index(position).map_err(damaged)?));
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_end_names = false;
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) => {
                    visit(Step::Open(element.local_name().as_ref(), Attributes(&element)))
                }
                Event::Text(text) => visit(Step::Text(&text.xml10_content())),
                Event::End(element) => visit(Step::Close(element.local_name().as_ref())),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}
