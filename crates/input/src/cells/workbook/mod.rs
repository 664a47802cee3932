//! Workbooks in three formats, read as a spreadsheet shows them.
//!
//! The libraries for this lay out every sheet in full, and leave out merges, formats and hidden rows. So each format
//! has a reader here that streams only the sheets that are asked for into a `grid`.

mod biff;
mod dates;
mod fault;
mod finish;
mod grid;
mod look;
mod ods;
mod package;
mod xls;
mod xlsx;

use self::grid::{Extent, Grid, Tab};
use self::ods::Ods;
use self::package::Package;
use self::xls::Xls;
use self::xlsx::Xlsx;
use super::sheet::Sheet;
use crate::error::Result;
use crate::notes::Notes;

const ZIP: [u8; 4] = *b"PK\x03\x04";
const COMPOUND_FILE: [u8; 4] = [0xd0, 0xcf, 0x11, 0xe0];

enum Format<'a> {
    Xlsx(Xlsx<'a>),
    Ods(Ods<'a>),
    Xls(Xls),
}

pub(crate) struct Workbook<'a> {
    format: Format<'a>,
    tabs: Vec<Tab>,
}

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(&ZIP) || bytes.starts_with(&COMPOUND_FILE)
}

impl<'a> Workbook<'a> {
    /// The workbook in `bytes`; none if they are no workbook, and so should be text.
    pub fn open(bytes: &'a [u8]) -> Result<Option<Self>> {
        if !is_workbook(bytes) {
            return Ok(None);
        }
        let mut tabs = Vec::new();
        let format = match bytes.starts_with(&ZIP).then(|| Package::open(bytes)).transpose()? {
            Some(package) if package.has("content.xml") => Format::Ods(Ods::open(package, &mut tabs)?),
            Some(package) => Format::Xlsx(Xlsx::open(package, &mut tabs)?),
            None => Format::Xls(Xls::open(bytes, &mut tabs)?),
        };
        Ok(Some(Self { format, tabs }))
    }

    /// The names of the worksheets, with or without the hidden ones.
    pub fn names(&self, with_hidden: bool) -> Vec<String> {
        self.tabs.iter().filter(|tab| with_hidden || !tab.is_hidden).map(|tab| tab.name.clone()).collect()
    }

    pub fn sheet(&mut self, name: &str, notes: &mut Notes) -> Result<Sheet> {
        let position = self.tabs.iter().position(|tab| tab.name == name);
        let grid = self.load(position.as_slice(), Extent::Whole)?.pop();
        grid.map_or(Ok(Sheet::default()), |grid| grid.into_sheet(notes))
    }

    /// The first rows of each sheet that is not hidden, which is enough to choose among them.
    pub fn previews(&mut self) -> Result<Vec<Sheet>> {
        let shown = Vec::from_iter((0..self.tabs.len()).filter(|&position| !self.tabs[position].is_hidden));
        let grids = self.load(&shown, Extent::preview(shown.len()))?;
        grids.into_iter().map(|grid| grid.into_sheet(&mut Notes::default())).collect()
    }

    /// The sheets at `positions`, which rise.
    fn load(&mut self, positions: &[usize], extent: Extent) -> Result<Vec<Grid>> {
        match &mut self.format {
            Format::Xlsx(workbook) => workbook.load(positions, extent),
            Format::Ods(workbook) => workbook.load(positions, extent),
            Format::Xls(workbook) => workbook.load(positions, extent),
        }
    }
}
