//! The entries: a market or a price list from the bytes of a file.

use std::path::Path;

use robust_pricing_model::text::counted;
use robust_pricing_model::{Decimal, Market, MarketError, Spread};

use crate::cells::delimited;
use crate::cells::sheet::Sheet;
use crate::cells::text::{decode, refuse_markup};
use crate::cells::workbook::Workbook;
use crate::error::ReadError;
use crate::file::load;
use crate::guard::looks_like_term;
use crate::layout::table::Table;
use crate::options::ReadOptions;
use crate::reading::Reading;
use crate::sheets::{self, Choice, Named};
use crate::{doubts, prices, summary};

/// What was read, with notes on everything that was assumed or left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The content.
    pub value: T,
    /// What was read and from where, in one line to show the user.
    pub summary: String,
    /// Sentences to show the user.
    pub notes: Vec<String>,
}

/// Reads a market from a text file or a workbook, or from standard input if `path` is `-`.
///
/// # Errors
/// If the file cannot be read, is ambiguous, or holds no valid market.
pub fn read_market(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded<Market>, ReadError> {
    load(path.as_ref(), |bytes| parse_market(bytes, options))
}

/// Reads a market where no other flags for reading can be given. Advice that names one says where to give it.
pub fn read_plain_market(path: &Path, population: Option<u64>) -> Result<Loaded<Market>, ReadError> {
    const DETOUR: &str =
        "flags for reading go to `robust-pricing read`, which writes a plain file to use here";
    let has_flag = |advice: &String| advice.contains(" --");
    let mut loaded = read_market(path, &ReadOptions { population, ..ReadOptions::default() })
        .map_err(|fault| if has_flag(&fault.to_string()) { fault.with_hint(DETOUR) } else { fault })?;
    if loaded.notes.iter().any(has_flag) {
        loaded.notes.push(DETOUR.to_owned());
    }
    Ok(loaded)
}

/// Reads a market from the bytes of a text file, or of an xlsx, ods or xls workbook.
///
/// # Errors
/// If the content is ambiguous or is no valid market.
pub fn parse_market(bytes: &[u8], options: &ReadOptions) -> Result<Loaded<Market>, ReadError> {
    let mut notes = Vec::new();
    let choice = match Workbook::open(bytes)? {
        Some(mut workbook) => sheets::of_market(&mut workbook, options, &mut notes)?,
        None => Choice::One(Named {
            name: String::new(),
            sheet: of_text(bytes, options, &mut notes)?,
            notes: Vec::new(),
        }),
    };
    of_choice(choice, options, notes)
}

/// Reads a market from a text of its lows and a text of its highs, as from two sheets of a workbook.
pub fn parse_halves(low: &str, high: &str, options: &ReadOptions) -> Result<Loaded<Market>, ReadError> {
    let named = |name: &str, text: &str| {
        delimited::read(text).map(|sheet| Named { name: name.to_owned(), sheet, notes: Vec::new() })
    };
    of_choice(Choice::Two(named("low", low)?, Box::new(named("high", high)?)), options, Vec::new())
}

fn of_choice(
    choice: Choice,
    options: &ReadOptions,
    mut notes: Vec<String>,
) -> Result<Loaded<Market>, ReadError> {
    // What was assumed on the way may be the cause of a refusal.
    let assumed = notes.join("; ");
    let options = &ReadOptions { is_half: matches!(choice, Choice::Two(..)), ..options.clone() };
    let mut read = |mut named: Named| {
        notes.append(&mut named.notes);
        Reading::of_sheet(&named.sheet, options, &mut notes)
    };
    let reading = match choice {
        Choice::One(only) => read(only),
        Choice::Two(low, high) => {
            let mut half = |named: Named| {
                let hint = format!("on the sheet `{}`", named.name);
                read(named).map_err(|fault| fault.with_hint(&hint))
            };
            let halves = half(low).and_then(|low| Ok((low, half(*high)?)));
            halves.and_then(|(low, high)| low.up_to(high, options, &mut notes).map_err(ReadError::new))
        }
    };
    let Reading { market, buyers_from, .. } = reading.map_err(|fault| fault.with_hint(&assumed))?;
    notes.extend(doubts::about(&market, options));
    // Two halves of a market share their notes.
    let mut seen = std::collections::HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    let loaded = Loaded { summary: summary::of_market(&market, &buyers_from), value: market, notes };
    loaded.with_spread(options.spread).map_err(ReadError::new)
}

impl Loaded<Market> {
    /// Widens the known values, and says so.
    #[doc(hidden)]
    pub fn with_spread(mut self, spread: Option<Spread>) -> Result<Self, MarketError> {
        let Some(spread) = spread else { return Ok(self) };
        self.notes.extend(self.value.doubt_about(spread));
        let summary =
            self.summary.replacen("; known values", &format!("; known values, give or take {spread}"), 1);
        Ok(Self { value: self.value.with_spread(spread)?, summary, ..self })
    }
}

/// Reads item names and prices from a table.
///
/// # Errors
/// If the content is ambiguous, or prices an item that `market` lacks.
pub fn parse_price_table(
    bytes: &[u8],
    market: &Market,
    options: &ReadOptions,
) -> Result<Loaded<Vec<(String, Decimal)>>, ReadError> {
    let mut notes = Vec::new();
    let sheet = sheet_of_prices(bytes, options, &mut notes)?;
    let assumed = notes.join("; ");
    let prices =
        prices::read(&sheet, market, options, &mut notes).map_err(|fault| fault.with_hint(&assumed))?;
    Ok(Loaded::prices(prices, notes))
}

impl Loaded<Vec<(String, Decimal)>> {
    pub(crate) fn prices(prices: Vec<(String, Decimal)>, notes: Vec<String>) -> Self {
        Self { summary: counted(prices.len(), "price"), value: prices, notes }
    }
}

/// `options` without the columns that only the price list has, since one set of flags serves both files; and with
/// the names that it prices.
pub fn options_for_market(market: &[u8], prices: &[u8], options: &ReadOptions) -> ReadOptions {
    let has_title = |sheet: &Result<Sheet, ReadError>, name: &str| {
        let table = sheet
            .as_ref()
            .ok()
            .and_then(|sheet| Table::find(sheet, &ReadOptions::default(), &mut Vec::new()).ok());
        table.is_some_and(|table| table.has_title(name))
    };
    let (mut own, json) =
        (options.clone(), serde_json::from_slice::<serde_json::Value>(prices).unwrap_or_default());
    let prices = sheet_of_prices(prices, options, &mut Vec::new());
    let sold = json["sales"].as_array().into_iter().flatten().filter_map(|sale| sale["item"].as_str());
    let cells = prices.iter().flat_map(Sheet::rows).flat_map(|row| row.filled()).map(|cell| cell.text);
    own.priced = sold.chain(cells).map(String::from).collect();
    if options.item_column.is_none() && options.ignore.is_empty() {
        return own;
    }
    let market = std::cell::LazyCell::new(|| match Workbook::open(market)? {
        Some(mut workbook) => sheets::of_market(&mut workbook, options, &mut Vec::new())
            .map(|(Choice::One(first) | Choice::Two(first, _))| first.sheet),
        None => of_text(market, options, &mut Vec::new()),
    });
    let is_foreign = |name: &str| has_title(&prices, name) && !has_title(&market, name);
    own.item_column.take_if(|name| is_foreign(name));
    own.ignore.retain(|name| !is_foreign(name) || looks_like_term(name));
    own
}

fn sheet_of_prices(bytes: &[u8], options: &ReadOptions, notes: &mut Vec<String>) -> Result<Sheet, ReadError> {
    match Workbook::open(bytes)? {
        Some(mut workbook) => sheets::of_prices(&mut workbook, notes),
        None => of_text(bytes, options, notes),
    }
}

fn of_text(bytes: &[u8], options: &ReadOptions, notes: &mut Vec<String>) -> Result<Sheet, ReadError> {
    let text = decode(bytes, options.encoding.as_deref(), notes)?;
    refuse_markup(&text)?;
    delimited::read(&text)
}
