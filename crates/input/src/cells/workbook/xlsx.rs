//! Office Open XML workbooks (ECMA-376).

use std::borrow::Cow;
use std::collections::HashMap;

use super::dates::Epoch;
use super::fault::damaged;
use super::grid::{Extent, Grid, Position, Tab};
use super::look::Look;
use super::package::{Attributes, Next, Package, Step, truth};
use crate::cells::sheet::Kind;
use crate::error::Result;

pub(super) struct Xlsx<'a> {
    package: Package<'a>,
    /// The path of each worksheet, and of the table of strings.
    sheets: Vec<String>,
    strings: Option<String>,
    /// The look of each style.
    looks: Vec<Look>,
    epoch: Epoch,
    /// Whether it asks to be calculated when it is opened.
    awaits_calculation: bool,
}

/// A relationship of one part to another.
struct Link {
    id: String,
    /// The last word of its type, which the strict and the transitional form of the standard share.
    kind: String,
    path: String,
}

fn links(package: &mut Package, part: &str) -> Result<Vec<Link>> {
    let (folder, name) = part.rsplit_once('/').unwrap_or(("", part));
    let (list, mut links) = (format!("{folder}/_rels/{name}.rels"), Vec::new());
    if package.has(&list) {
        package.walk(&list, &mut |step| {
            if let Step::Open("Relationship", attributes) = step {
                let (kind, target) = (attributes.text("Type"), attributes.text("Target"));
                let path = if target.starts_with('/') { target } else { format!("{folder}/{target}") };
                let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
                links.push(Link { id: attributes.text("Id"), kind, path });
            }
            Ok(Next::Go)
        })?;
    }
    Ok(links)
}

/// The part of this `kind`, or else the one in its usual place.
fn part(package: &Package, links: &[Link], kind: &str, usual: &str) -> Option<String> {
    let linked = links.iter().filter(|link| link.kind == kind).map(|link| link.path.as_str());
    linked.chain([usual]).find(|path| package.has(path)).map(String::from)
}

impl<'a> Xlsx<'a> {
    pub fn open(mut package: Package<'a>, tabs: &mut Vec<Tab>) -> Result<Self> {
        if package.has("xl/workbook.bin") {
            return Err(damaged("it is an xlsb file"));
        }
        let roots = links(&mut package, "")?;
        let book = part(&package, &roots, "officeDocument", "xl/workbook.xml");
        let book = book.ok_or_else(|| damaged("it has no list of sheets"))?;
        let links = links(&mut package, &book)?;
        let by_id: HashMap<&str, &Link> = links.iter().map(|link| (link.id.as_str(), link)).collect();
        let (mut sheets, mut epoch, mut awaits_calculation) = (Vec::new(), Epoch::default(), false);
        package.walk(&book, &mut |step| {
            match step {
                // A module of macros is listed as a sheet, but has no part.
                Step::Open("sheet", attributes) if !attributes.text("id").is_empty() => {
                    let (name, link) = (attributes.text("name"), by_id.get(&*attributes.text("id")));
                    let link = link.ok_or_else(|| damaged(format!("it lacks the sheet {name}")))?;
                    // A chart can have a tab of its own.
                    if link.kind == "worksheet" {
                        let is_hidden = attributes.get("state").is_some_and(|state| state != "visible");
                        tabs.push(Tab { name: unescaped(&name).into_owned(), is_hidden });
                        sheets.push(link.path.clone());
                    }
                }
                Step::Open("workbookPr", attributes) if attributes.is_set("date1904") => {
                    epoch = Epoch::From1904
                }
                Step::Open("calcPr", attributes) => awaits_calculation = attributes.is_set("fullCalcOnLoad"),
                _ => {}
            }
            Ok(Next::Go)
        })?;
        if tabs.is_empty() {
            return Err(damaged("it has no worksheet"));
        }
        let styles = part(&package, &links, "styles", "xl/styles.xml");
        let looks = styles.map_or(Ok(Vec::new()), |path| looks(&mut package, &path))?;
        let strings = part(&package, &links, "sharedStrings", "xl/sharedStrings.xml");
        Ok(Self { package, sheets, strings, looks, epoch, awaits_calculation })
    }

    pub fn load(&mut self, positions: &[usize], extent: Extent) -> Result<Vec<Grid>> {
        let (mut grids, epoch, awaits_calculation) = (Vec::new(), self.epoch, self.awaits_calculation);
        for &position in positions {
            let (looks, grid, next, cell) = (&self.looks, Grid::new(extent), (0, 0), OpenCell::default());
            let mut reader = SheetReader { looks, epoch, awaits_calculation, grid, next, cell };
            self.package.walk(&self.sheets[position], &mut |step| reader.take(step))?;
            grids.push(reader.grid);
        }
        Grid::share(&mut grids, |visit| {
            let Some(path) = &self.strings else { return Ok(()) };
            let (mut string, mut is_in_text, mut number) = (String::new(), false, 0);
            self.package.walk(path, &mut |step| {
                match step {
                    Step::Open(PHONETIC, _) => return Ok(Next::Skip),
                    Step::Open("t", _) => is_in_text = true,
                    Step::Close("t") => is_in_text = false,
                    Step::Text(text) if is_in_text => string += text,
                    Step::Close("si") => {
                        visit(number, &unescaped(&string))?;
                        string.clear();
                        number = number.saturating_add(1);
                    }
                    _ => {}
                }
                Ok(Next::Go)
            })
        })?;
        Ok(grids)
    }
}

/// How a Japanese text is pronounced, which is stored within it.
const PHONETIC: &str = "rPh";

fn looks(package: &mut Package, path: &str) -> Result<Vec<Look>> {
    let (mut codes, mut formats) = (HashMap::new(), Vec::new());
    package.walk(path, &mut |step| {
        match step {
            // These have formats too, but no cell refers to them.
            Step::Open("cellStyleXfs" | "dxfs" | "extLst", _) => return Ok(Next::Skip),
            Step::Open("numFmt", attributes) => {
                _ = codes.insert(attributes.number("numFmtId"), attributes.text("formatCode"))
            }
            Step::Open("xf", attributes) => formats.push(attributes.number("numFmtId").unwrap_or(0)),
            _ => {}
        }
        Ok(Next::Go)
    })?;
    Ok(formats.into_iter().map(|id| Look::of(id, codes.get(&Some(id)).map(String::as_str))).collect())
}

/// A cell while its elements are read.
#[derive(Default)]
struct OpenCell {
    position: Position,
    /// Its attribute `t`.
    kind: String,
    style: usize,
    has_formula: bool,
    has_value: bool,
    is_in_value: bool,
    value: String,
}

struct SheetReader<'a> {
    looks: &'a [Look],
    epoch: Epoch,
    awaits_calculation: bool,
    grid: Grid,
    /// Where a cell is that does not say.
    next: Position,
    cell: OpenCell,
}

impl SheetReader<'_> {
    fn take(&mut self, step: Step) -> Result<Next> {
        let is_hidden = |attributes: &Attributes, size: &str| {
            attributes.is_set("hidden") || attributes.get(size).is_some_and(|size| size.parse() == Ok(0.0))
        };
        match step {
            Step::Open("c", attributes) => self.open_cell(&attributes)?,
            Step::Open("f", _) => self.cell.has_formula = true,
            Step::Open("is", _) => self.cell.value.clear(),
            Step::Open("v" | "t", _) => (self.cell.has_value, self.cell.is_in_value) = (true, true),
            Step::Text(text) if self.cell.is_in_value => self.cell.value += text,
            Step::Close("v" | "t") => self.cell.is_in_value = false,
            Step::Close("c") => self.close_cell()?,
            Step::Open("row", attributes) => {
                self.next = (attributes.number("r").map_or(self.next.0, |line| line.saturating_sub(1)), 0);
                if is_hidden(&attributes, "ht") {
                    self.grid.hidden_rows.push(self.next.0..self.next.0.saturating_add(1));
                }
            }
            Step::Close("row") => self.next.0 = self.next.0.saturating_add(1),
            Step::Open("col", attributes) if is_hidden(&attributes, "width") => {
                let columns = attributes.number("min").zip(attributes.number("max"));
                self.grid.hidden_columns.extend(columns.map(|(first, last)| first.saturating_sub(1)..last));
            }
            Step::Open("mergeCell", attributes) => {
                let area = attributes.text("ref");
                let corners = area.split_once(':').and_then(|(a, b)| Some([position(a)?, position(b)?]));
                self.grid.merges.extend(corners);
            }
            Step::Open(PHONETIC | "extLst", _) => return Ok(Next::Skip),
            _ => {}
        }
        Ok(Next::Go)
    }

    fn open_cell(&mut self, attributes: &Attributes) -> Result<()> {
        let cell = &mut self.cell;
        cell.position = match attributes.get("r") {
            Some(name) => position(&name).ok_or_else(|| damaged("a cell has no valid place"))?,
            None => self.next,
        };
        cell.kind.replace_range(.., &attributes.get("t").unwrap_or_default());
        cell.style = attributes.number("s").unwrap_or(0) as usize;
        (cell.has_formula, cell.has_value) = (false, false);
        cell.value.clear();
        self.next.1 = cell.position.1.saturating_add(1);
        Ok(())
    }

    fn close_cell(&mut self) -> Result<()> {
        let (&OpenCell { position, has_formula, has_value, .. }, grid) = (&self.cell, &mut self.grid);
        let (kind, value) = (self.cell.kind.as_str(), self.cell.value.trim());
        let is_text = matches!(kind, "str" | "inlineStr");
        match value {
            // An empty text is a result; an empty number is none.
            "" if has_formula && !(is_text && has_value) => return grid.push_uncalculated(position),
            "" => return Ok(()),
            "0" if has_formula && self.awaits_calculation => grid.uncalculated.push(position),
            _ => grid.has_results |= has_formula,
        }
        let look = self.looks.get(self.cell.style).unwrap_or(&Look::Plain);
        match (kind, value.parse()) {
            ("s", _) => grid.push_shared(position, value.parse().map_err(damaged)?),
            ("b", _) => {
                let text = truth(value).map_or(value, |truth| if truth { "true" } else { "false" });
                grid.push_text(position, text, Kind::Text)
            }
            ("d", _) => grid.push_date(position, value, look),
            ("n" | "", Ok(number)) => grid.push_number(position, number, look, self.epoch),
            _ => grid.push_text(position, &unescaped(value), Kind::Text),
        }
    }
}

/// XML cannot hold every letter, so a unit of UTF-16 may be written as `_x000D_`. An emoji takes two.
fn unescaped(mut text: &str) -> Cow<'_, str> {
    let mut units = Vec::new();
    while let Some((before, after)) = text.split_once("_x") {
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_'));
        let unit = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        units.extend(before.encode_utf16().chain(unit));
        units.extend("_x".encode_utf16().filter(|_| unit.is_none()));
        text = if unit.is_some() { &after[5..] } else { after };
    }
    if units.is_empty() { text.into() } else { (String::from_utf16_lossy(&units) + text).into() }
}

/// The position of a cell such as `AB12`.
fn position(name: &str) -> Option<Position> {
    let (letters, digits) = name.split_at(name.find(|letter: char| !letter.is_ascii_alphabetic())?);
    let mut places = letters.bytes().map(|letter| u32::from(letter.to_ascii_uppercase() - b'A') + 1);
    let column = places.try_fold(0u32, |column, place| column.checked_mul(26)?.checked_add(place))?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
