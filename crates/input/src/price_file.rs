//! A price list in a file or a frame, which is read under the same options as its market.

use std::cell::LazyCell;
use std::path::Path;

use robust_pricing_model::text::counted;
use robust_pricing_model::{Market, Message, NamedPrice};

use crate::cells::Sheet;
use crate::entries::{Loaded, parse_market};
use crate::error::{ReadError, Result, shortened};
use crate::file::Input;
use crate::frame::Frame;
use crate::guard::looks_like_term;
use crate::labels::Labels;
use crate::layout::Table;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::saved::parse_json;
use crate::sheets::{PRICES, of_items, of_market};
use crate::{advice, prices};

/// Gives the sheet of a price list.
type Open<'a> = dyn Fn(&ReadOptions, &mut Notes) -> Result<Sheet> + 'a;

/// The files of a market and of prices for it. An option that names a column may be meant for either.
pub struct MarketWithPrices {
    market: Input,
    prices: Input,
    options: ReadOptions,
}

impl MarketWithPrices {
    /// Takes in both files.
    pub fn open(market: &Path, prices: &Path, options: ReadOptions) -> Result<Self> {
        Ok(Self { market: Input::read(market)?, prices: Input::read(prices)?, options })
    }

    /// The market. It is read without the columns that only the price list has, and with the names that this prices.
    pub fn market(&self) -> Result<Loaded<Market>> {
        let json = serde_json::from_slice::<serde_json::Value>(&self.prices.bytes).unwrap_or_default();
        let prices =
            of_items(&self.prices.bytes, PRICES, &self.options, &mut Notes::default()).unwrap_or_default();
        let sold = json["sales"].as_array().into_iter().flatten().filter_map(|sale| sale["item"].as_str());
        let cells = prices.rows().flat_map(|row| row.filled()).map(|cell| cell.text);
        let mut own =
            ReadOptions { priced: sold.chain(cells).map(String::from).collect(), ..self.options.clone() };
        let sheets = LazyCell::new(|| of_market(&self.market.bytes, &self.options, &mut Notes::default()));
        let has = |sheet: &Sheet, name: &str| Table::plain(sheet).is_ok_and(|table| table.has_title(name));
        let is_foreign =
            |name: &str| has(&prices, name) && !sheets.as_ref().is_ok_and(|all| has(&all[0].sheet, name));
        own.item_column.take_if(|name| is_foreign(name));
        own.ignore.retain(|name| !is_foreign(name) || looks_like_term(name));
        drop(sheets);
        self.market.parse(|bytes| parse_market(bytes, &own))
    }

    /// The names and prices of the items of `market`, with a note on those that will be withheld.
    pub fn prices(&self, market: &Market) -> Result<Loaded<Vec<NamedPrice>>> {
        let mut prices = self.prices.parse(|bytes| parse_prices(bytes, market, &self.options))?;
        let unpriced = market.item_names().len().saturating_sub(prices.value.len());
        prices
            .notes
            .extend((unpriced > 0).then(|| format!("items without a price are withheld: {unpriced}")));
        for (item, name) in market.items().iter().filter(|item| market.terms().costs[item.0].wide() > 0) {
            let cost = market.amount(market.terms().costs[item].wide());
            if prices.value.iter().any(|(listed, price)| listed == name && *price < cost) {
                prices.notes.push(format!("`{name}` is priced below its cost of {cost}, and so is withheld"));
            }
        }
        Ok(prices)
    }
}

/// Reads item names and prices from a table, or from the JSON of a solution or mechanism.
///
/// # Errors
/// If the content is ambiguous, or prices an item that `market` lacks.
pub fn parse_prices(bytes: &[u8], market: &Market, options: &ReadOptions) -> Result<Loaded<Vec<NamedPrice>>> {
    // Whatever the encoding, only a byte-order mark, spaces and the zero halves of UTF-16 come before the brace of JSON.
    let is_padding =
        |byte: &&u8| byte.is_ascii_whitespace() || matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff);
    if bytes.iter().find(|byte| !is_padding(byte)) != Some(&b'{') {
        return of_table(&|options, notes| of_items(bytes, PRICES, options, notes), market, options);
    }
    let sales = parse_json(bytes).map_err(|fault| fault.spelt(options))?.0.sales;
    let notes =
        Vec::from_iter(sales.iter().any(|sale| sale.buyer.is_some()).then(|| prices::BUYERS_IGNORED.into()));
    let value = Vec::from_iter(sales.into_iter().map(|sale| (sale.item, sale.price)));
    Ok(Loaded { summary: counted(value.len(), "price"), value, notes })
}

/// The same from a data frame.
pub fn parse_prices_of_frame(
    frame: &Frame,
    market: &Market,
    options: ReadOptions,
) -> Result<Loaded<Vec<NamedPrice>>> {
    let labels = Labels { has_index: false, ..frame.labels() };
    of_table(&|_, _| frame.sheet(), market, &ReadOptions { frame: Some(labels), ..options })
}

fn of_table(open: &Open, market: &Market, options: &ReadOptions) -> Result<Loaded<Vec<NamedPrice>>> {
    let read = |options: &ReadOptions, notes: &mut Notes| {
        let sheet = open(options, notes)?;
        let assumed = Message::join(&notes.messages(), "; ");
        prices::read(&sheet, market, options, notes).map_err(|fault| fault.with_hint(assumed))
    };
    let trial = |options: &ReadOptions| {
        let prices = read(options, &mut Notes::default())?;
        let shown = prices.first().map(|(item, price)| format!("{} costs {price}", shortened(item)));
        Ok((prices, shown.ok_or_else(|| ReadError::new("no price would remain"))?))
    };
    let notes = &mut Notes::default();
    let prices = read(options, notes).map_err(|fault| advice::tried(fault, options, trial));
    let summary = counted(prices.as_ref().map_or(0, Vec::len), "price");
    Loaded::of(prices.map(|prices| (prices, summary)), notes, options)
}
