//! The XML parts of a zipped workbook, as streams.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{BufReader, Cursor, Read};

use quick_xml::encoding::DecodingReader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::fault::damaged;
use crate::error::Result;

/// A small archive can unpack to one huge tag or text. No spreadsheet writes one of more bytes than this.
const LONGEST_PIECE: u64 = 16 << 20;

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The position of each part, by its path in the form of `key`.
    parts: HashMap<String, usize>,
}

/// A step through a part. An empty element opens and closes. Names are without their prefix, which a file may choose.
pub(super) enum Step<'a> {
    Open(&'a str, Attributes<'a>),
    Text(&'a str),
    Close(&'a str),
}

/// What to do after a step.
#[derive(PartialEq, Eq)]
pub(super) enum Next {
    Go,
    /// Passes over the element that has just opened, its end included.
    Skip,
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// The attributes called `name`, whatever their prefix.
    pub fn all(&self, name: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        let named =
            attributes.map_while(Result::ok).filter(move |found| found.key.local_name().as_ref() == name);
        named.filter_map(|found| match found.value.contains('&') {
            true => Some(unescape(&found.value).ok()?.into_owned().into()),
            false => Some(found.value),
        })
    }

    pub fn get(&self, name: &str) -> Option<Cow<'a, str>> {
        self.all(name).next()
    }

    pub fn text(&self, name: &str) -> String {
        self.get(name).unwrap_or_default().into_owned()
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.get(name).is_some_and(|text| truth(&text) == Some(true))
    }
}

/// A boolean of XML Schema.
pub(super) fn truth(text: &str) -> Option<bool> {
    match text.trim() {
        "1" | "0" => Some(text.contains('1')),
        word => word.to_ascii_lowercase().parse().ok(),
    }
}

/// Paths are the same in any letter case and with either slash, and `..` goes up.
fn key(path: &str) -> String {
    let mut folders = Vec::new();
    for name in path.split(['/', '\\']) {
        match name {
            "" | "." => {}
            ".." => _ = folders.pop(),
            _ => folders.push(name),
        }
    }
    folders.join("/").replace("%20", " ").to_lowercase()
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let part = |position| Some((key(&archive.name_for_index(position)?.ok()?), position));
        Ok(Self { parts: (0..archive.len()).filter_map(part).collect(), archive })
    }

    pub fn has(&self, path: &str) -> bool {
        self.parts.contains_key(&key(path))
    }

    pub fn walk(&mut self, path: &str, visit: &mut dyn FnMut(Step) -> Result<Next>) -> Result<()> {
        let &position =
            self.parts.get(&key(path)).ok_or_else(|| damaged(format!("it lacks {}", key(path))))?;
        let part = BufReader::with_capacity(1 << 16, self.archive.by_index(position).map_err(damaged)?);
        // A part may be in UTF-16 (ECMA-376, part 2).
        let mut reader = quick_xml::Reader::from_reader(DecodingReader::new(part).take(LONGEST_PIECE));
        reader.config_mut().expand_empty_elements = true;
        // How many elements are open, and how many were when one began to be skipped.
        let (mut buffer, mut depth, mut skipped_from) = (Vec::new(), 0usize, None);
        loop {
            buffer.clear();
            reader.get_mut().set_limit(LONGEST_PIECE);
            let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
            if reader.get_ref().limit() == 0 || depth > usize::from(u16::MAX) {
                return Err(damaged("a piece of it is far too long"));
            }
            match (event, skipped_from) {
                (Event::Start(element), _) => {
                    let name = element.local_name().into_inner();
                    // Each choice of `mc:AlternateContent` needs an extension, so only its fallback counts (part 3).
                    if skipped_from.is_none()
                        && (name == "Choice" || visit(Step::Open(name, Attributes(&element)))? == Next::Skip)
                    {
                        skipped_from = Some(depth);
                    }
                    depth += 1;
                }
                (Event::End(element), _) => {
                    depth = depth.saturating_sub(1);
                    match skipped_from {
                        Some(from) => skipped_from = skipped_from.filter(|_| depth > from),
                        None => _ = visit(Step::Close(element.local_name().as_ref()))?,
                    }
                }
                (Event::Eof, _) if depth > 0 => return Err(damaged(format!("{} is cut short", key(path)))),
                (Event::Eof, _) => return Ok(()),
                (Event::Text(text), None) => _ = visit(Step::Text(&text.xml10_content()))?,
                (Event::CData(text), None) => _ = visit(Step::Text(&text.xml10_content()))?,
                (Event::GeneralRef(name), None) => {
                    visit(Step::Text(&unescape(&format!("&{};", &*name)).map_err(damaged)?))?;
                }
                _ => {}
            }
        }
    }
}
