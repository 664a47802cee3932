//! The entries: a market from a file or a frame.

use std::path::Path;

use robust_pricing_model::{Market, Message, Spread};

use crate::error::{ReadError, Result};
use crate::file::{Input, load};
use crate::frame::Frame;
use crate::item_terms::ItemTerms;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::reading::Reading;
use crate::sheets::{Named, TERMS, of_items, of_market};
use crate::{advice, summary, term_file, warnings};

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
pub fn read_market(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded<Market>> {
    load(path.as_ref(), |bytes| parse_market(bytes, options))
}

/// Reads a market where no other options can be given. Advice that names one says where to give it.
pub fn read_plain_market(
    path: &Path,
    spread: Option<Spread>,
    population: Option<u64>,
) -> Result<Loaded<Market>> {
    const DETOUR: &str =
        "flags for reading go to `robust-pricing read`, which writes a plain file to use here";
    let (options, notes) =
        (&ReadOptions { spread, population, ..ReadOptions::default() }, &mut Notes::default());
    let read =
        load(path, |bytes| of_sheets(options, notes, |options, notes| of_market(bytes, options, notes)));
    if notes.messages().iter().any(|note| note.settings().count() > 0) {
        notes.push(DETOUR);
    }
    let read = read.map_err(|fault| if fault.names_a_flag() { fault.with_hint(DETOUR) } else { fault });
    Loaded::of(read, notes, options)
}

/// Reads a market from the bytes of a text file, or of an xlsx, ods or xls workbook.
///
/// # Errors
/// If the content is ambiguous or is no valid market.
pub fn parse_market(bytes: &[u8], options: &ReadOptions) -> Result<Loaded<Market>> {
    let notes = &mut Notes::default();
    Loaded::of(of_sheets(options, notes, |options, notes| of_market(bytes, options, notes)), notes, options)
}

/// Reads a market from a data frame, or from one of lows and one of highs, which are read as two sheets are.
pub fn parse_frame(frame: &Frame, highs: Option<&Frame>, options: ReadOptions) -> Result<Loaded<Market>> {
    let (options, notes) = (&ReadOptions { frame: Some(frame.labels()), ..options }, &mut Notes::default());
    let open = |_: &_, _: &mut _| {
        let halves = [frame].into_iter().chain(highs).zip(["low", "high"]);
        halves.map(|(frame, name)| Ok(Named::new(name, frame.sheet()?))).collect()
    };
    Loaded::of(of_sheets(options, notes, open), notes, options)
}

impl<T> Loaded<T> {
    /// What was read, and its summary; or the refusal. Here all is put in the words of the caller.
    pub(crate) fn of(read: Result<(T, String)>, notes: &Notes, options: &ReadOptions) -> Result<Self> {
        let (value, summary) = read.map_err(|fault| fault.spelt(options))?;
        Ok(Self { value, summary, notes: notes.messages().iter().map(|note| options.spell(note)).collect() })
    }
}

/// The market on the sheets that `open` gives, and its summary; or a refusal whose advice has been tried.
fn of_sheets(
    options: &ReadOptions,
    notes: &mut Notes,
    open: impl Fn(&ReadOptions, &mut Notes) -> Result<Vec<Named>>,
) -> Result<(Market, String)> {
    let terms = options.terms.as_deref().map(Input::read).transpose()?;
    let open =
        |options: &_, notes: &mut _| Ok(Files { sheets: open(options, notes)?, terms: terms.as_ref() });
    let reopened = |options: &_| open(options, &mut Notes::default())?.excerpt(None)?.trial(options);
    let files = open(options, notes).map_err(|fault| advice::tried(fault, options, reopened))?;
    // What was assumed on the way may be the cause of a refusal.
    let assumed = Message::join(&notes.messages(), "; ");
    let advise = |fault| Err(files.with_advice(fault, options)?.with_hint(assumed));
    let Reading { mut market, buyers_from, .. } = files.read(options, notes).or_else(advise)?;
    drop(files);
    warnings::note(&market, options, notes);
    let summary = summary::of_market(&market, &buyers_from, options);
    if let Some(spread) = options.spread {
        notes.extend(market.note_on_spread(spread));
        market = market.with_spread(spread).map_err(ReadError::new)?;
    }
    if let Some(scale) = options.scale {
        market = market.with_scale(scale).map_err(ReadError::new)?;
    }
    Ok((market, summary))
}

/// What a market is read from.
struct Files<'a> {
    sheets: Vec<Named>,
    terms: Option<&'a Input>,
}

impl Files<'_> {
    /// A file of terms is read against the market's items, and the market needs its caps, so the market is then read twice.
    fn read(&self, options: &ReadOptions, notes: &mut Notes) -> Result<Reading> {
        let under = |item_terms: ItemTerms, notes: &mut Notes| {
            Reading::of_sheets(&self.sheets, &ReadOptions { item_terms, ..options.clone() }, notes)
        };
        let Some(file) = self.terms else { return under(ItemTerms::default(), notes) };
        let first = under(ItemTerms { are_to_come: true, ..ItemTerms::default() }, &mut Notes::default())?;
        let (plain, own) = (&ReadOptions { frame: None, ..options.clone() }, &mut Notes::default());
        let by_item = file.parse(|bytes| {
            let sheet = of_items(bytes, TERMS, plain, own).map_err(|fault| fault.spelt(plain))?;
            term_file::read(&sheet, &first.market, plain, own).map_err(|fault| fault.spelt(plain))
        })?;
        let reading = under(ItemTerms { are_to_come: false, file: file.name.clone(), by_item }, notes)?;
        notes.extend(own.messages().iter().map(|note| format!("{}: {}", file.name, plain.spell(note))));
        Ok(reading)
    }

    /// The first rows stand for the file only if they are refused as it is.
    fn with_advice(&self, fault: ReadError, options: &ReadOptions) -> Result<ReadError> {
        let first = self.excerpt(fault.line())?;
        let is_alike = || first.trial(options).is_err_and(|own| own.line() == fault.line());
        let files = if first.sheets[0].sheet.is_excerpt && is_alike() { &first } else { self };
        Ok(advice::tried(fault, options, |options| files.trial(options)))
    }

    fn excerpt(&self, line: Option<usize>) -> Result<Self> {
        let sheets = self.sheets.iter().map(|named| Ok(Named::new(&named.name, named.sheet.excerpt(line)?)));
        Ok(Self { sheets: sheets.collect::<Result<_>>()?, ..*self })
    }

    /// Flags that leave little of a file are no way to read it.
    fn trial(&self, options: &ReadOptions) -> Result<(Market, String)> {
        let mut notes = Notes::default();
        let market = self.read(options, &mut notes)?.market;
        let is_worthless = |(item, _)| market.valuations().high.greatest_of(item).wide() == 0;
        if market.items().iter().all(is_worthless) || notes.left_out > 2 * market.buyer_names().len() {
            return Err(ReadError::new("hardly any value would remain"));
        }
        let shown = summary::of_first_buyer(&market, self.sheets[0].sheet.is_excerpt);
        Ok((market, shown))
    }
}
