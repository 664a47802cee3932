//! Which sheets of a file hold the market, or a table of its items. A text file has one.

use robust_pricing_model::{message, named};

use crate::cells::{Sheet, Workbook, decode, delimited, refuse_markup, refuse_statistics};
use crate::error::{ReadError, Result, quoted};
use crate::layout::{Holds, Table, Title};
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::way::Way;
use crate::words::{Half, Role, folded, is_among};

/// Sheets with these names are read only if nothing else can be.
const ASIDES: &str = "notes readme info cover about summary instructions assumptions settings parameters legend \
                      codebook metadata contents";

/// A worksheet, with the notes on how its cells were read.
pub(crate) struct Named {
    pub name: String,
    pub sheet: Sheet,
    pub notes: Notes,
}

impl Named {
    pub fn new(name: &str, sheet: Sheet) -> Self {
        Self { name: name.to_owned(), sheet, notes: Notes::default() }
    }
}

/// How much the first rows of a sheet look like a market.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Promise {
    Empty,
    /// Text, a list of settings, or a list of the items.
    Little,
    /// A table of amounts.
    Some,
    /// Its header names the buyers.
    Much,
}

fn open(workbook: &mut Workbook, name: &str) -> Result<Named> {
    let mut notes = Notes::default();
    Ok(Named { name: name.to_owned(), sheet: workbook.sheet(name, &mut notes)?, notes })
}

fn of_text(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Sheet> {
    refuse_statistics(bytes)?;
    let text = decode(bytes, options.encoding.as_deref(), notes)?;
    refuse_markup(&text)?;
    delimited::read(&text)
}

/// The market's one sheet, or those of its lows and its highs.
pub(crate) fn of_market(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Named>> {
    let Some(workbook) = &mut Workbook::open(bytes)? else {
        return Ok(vec![Named::new("", of_text(bytes, options, notes)?)]);
    };
    if let Some(wanted) = &options.sheet {
        return given(workbook, wanted);
    }
    let names = workbook.names(false);
    let choices = message!("{} chooses among: {}", named("sheet"), names.join(", "));
    if let Some((low, high)) = lows_and_highs(&names) {
        let (low, high) = (open(workbook, low)?, open(workbook, high)?);
        if low.sheet.rows().len() > 0 && high.sheet.rows().len() > 0 {
            let note = format!("read the lows from the sheet {} and the highs from", quoted(&low.name));
            notes.push(message!("{note} {}; {}", quoted(&high.name), choices));
            return Ok(vec![low, high]);
        }
    }
    if let [only] = &names[..] {
        return Ok(vec![open(workbook, only)?]);
    }
    let (mut best, mut unread_terms): (Option<(Promise, &String)>, _) = (None, Vec::new());
    for (name, preview) in names.iter().zip(workbook.previews()?) {
        let promise = promise(name, &preview, options);
        unread_terms.extend(term_in(&preview).map(|term| (name, term)));
        match best {
            Some((Promise::Some, first)) if promise == Promise::Much => {
                let [one, other] = [first, name].map(|name| quoted(name));
                let fault = format!("both the sheet {one} and the sheet {other} could be the market");
                return Err(or_sheets(fault, [name, first]));
            }
            Some((so_far, _)) if so_far >= promise => {}
            _ => best = Some((promise, name)),
        }
    }
    let none = "the workbook has no visible worksheet; put the market on one";
    let (_, chosen) = best.ok_or_else(|| or_sheets(none.to_owned(), &workbook.names(true)))?;
    notes.push(message!("read the sheet {}; {}", quoted(chosen), choices));
    for (name, term) in unread_terms.into_iter().filter(|(name, _)| *name != chosen) {
        let mention = format!("the sheet {} mentions a {}", quoted(name), term.name());
        notes.push(mention + ", but terms are read only from the market's own sheet");
    }
    Ok(vec![open(workbook, chosen)?])
}

/// What a table of items keeps for each, and which titles say so.
pub(crate) type Kept = (&'static str, fn(&Title) -> bool);
pub(crate) const PRICES: Kept = ("prices", |title| title.is(Role::Price));
pub(crate) const TERMS: Kept =
    ("terms", |title| title.is(Role::Cost) || title.is(Role::Supply) || title.is_cap());

/// The first sheet with such a title, or else the first that is not empty.
pub(crate) fn of_items(bytes: &[u8], kept: Kept, options: &ReadOptions, notes: &mut Notes) -> Result<Sheet> {
    let Some(mut workbook) = Workbook::open(bytes)? else { return of_text(bytes, options, notes) };
    let names = workbook.names(false);
    if let [only] = &names[..] {
        return workbook.sheet(only, notes);
    }
    let chosen = names.iter().zip(workbook.previews()?).min_by_key(|(_, preview)| {
        let is_titled = Table::plain(preview).is_ok_and(|table| table.titles.iter().any(kept.1));
        (!is_titled, preview.rows().len() == 0)
    });
    let Some((chosen, _)) = chosen else { return Ok(Sheet::default()) };
    notes.push(format!("read the {} from the sheet {}", kept.0, quoted(chosen)));
    workbook.sheet(chosen, notes)
}

fn find(workbook: &Workbook, wanted: &str) -> Result<String> {
    let names = workbook.names(true);
    let found = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()).cloned();
    found.ok_or_else(|| {
        or_sheets(format!("there is no sheet `{wanted}`, but only {}", names.join(", ")), &names)
    })
}

fn or_sheets<'n>(fault: String, names: impl IntoIterator<Item = &'n String>) -> ReadError {
    let way = |name: &String| Way::new("sheet", name.as_str(), "the market is on that sheet");
    ReadError::new(fault).or_any(names.into_iter().take(3).map(way))
}

fn given(workbook: &mut Workbook, wanted: &str) -> Result<Vec<Named>> {
    let names = match (find(workbook, wanted), wanted.split_once(',')) {
        (Err(_), Some((low, high))) => vec![find(workbook, low.trim())?, find(workbook, high.trim())?],
        (name, _) => vec![name?],
    };
    names.iter().map(|name| open(workbook, name)).collect()
}

/// Two sheets called "Low" and "High", or "Bids min" and "Bids max".
fn lows_and_highs(names: &[String]) -> Option<(&String, &String)> {
    let half = |name: &String| match Role::surely_of(name).filter(|role| role.is_end()) {
        Some(end) => Some((String::new(), end)),
        None => Half::of(name).filter(|half| !half.is_phrase).map(|half| (folded(half.stem), half.end)),
    };
    names.iter().find_map(|low| {
        let (stem, Role::Low) = half(low)? else { return None };
        Some((low, names.iter().find(|high| half(high) == Some((stem.clone(), Role::High)))?))
    })
}

fn promise(name: &str, preview: &Sheet, options: &ReadOptions) -> Promise {
    if preview.rows().len() == 0 {
        return Promise::Empty;
    }
    let Ok(table) = Table::find(preview, options, &mut Notes::default()) else { return Promise::Little };
    let is_value = |&column: &usize| {
        matches!(table.titles[column].sure_role(), None | Some(Role::Low | Role::High | Role::Value))
            && table.holds(column) == Holds::Amounts
    };
    let values = (0..table.titles.len()).filter(is_value).count();
    let names_buyers = table.titles.iter().any(|title| title.sure_role() == Some(Role::Buyer))
        || options.buyer_column.as_deref().is_some_and(|name| table.has_title(name));
    match (values, names_buyers, is_among(&folded(name), ASIDES)) {
        (1.., true, false) => Promise::Much,
        (2.., false, false) => Promise::Some,
        _ => Promise::Little,
    }
}

/// A term that the first rows of a sheet name.
fn term_in(sheet: &Sheet) -> Option<Role> {
    let roles =
        Role::of_market(sheet.rows().take(5).flat_map(|row| row.filled().take(20)).map(|cell| cell.text));
    roles.into_iter().find(|role| matches!(role, Role::Supply | Role::Cost | Role::Budget))
}
