//! Reads a saved solution.

use std::collections::HashMap;
use std::str::FromStr;

use robust_pricing_model::text::counted;
use robust_pricing_model::{
    Decimal, Market, MarketError, Spread, StatedSale, StatedSolution, Supply, WelfareWeight, later_version,
};
use serde::Deserialize;

use crate::cells::text::text_of;
use crate::cells::workbook::is_workbook;
use crate::entries::{Loaded, parse_price_table};
use crate::error::{ReadError, Result};
use crate::frame::Frame;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::prices::BUYERS_IGNORED;

/// What the JSON of an answer states, and how its market was read.
#[allow(missing_docs, reason = "the library's `SavedSolution` describes them")]
pub struct SavedAnswer {
    pub stated: StatedSolution,
    pub spread: Option<Spread>,
    pub supply: Option<Supply>,
    pub population: Option<u64>,
    pub envy: Decimal,
    pub welfare_weight: WelfareWeight,
}

/// The JSON. Only `sales` is required, so that anyone's prices can be checked.
#[derive(Deserialize)]
struct Document {
    family: Option<String>,
    objective: Option<String>,
    status: Option<String>,
    spread: Option<String>,
    supply: Option<String>,
    sample: Option<bool>,
    market: Option<serde_json::Value>,
    envy: Option<Decimal>,
    welfare_weight: Option<Decimal>,
    regret: Option<Decimal>,
    regret_lower_bound: Option<Decimal>,
    revenue: Option<Decimal>,
    revenue_upper_bound: Option<Decimal>,
    profit: Option<Decimal>,
    profit_upper_bound: Option<Decimal>,
    welfare: Option<Decimal>,
    sold: Option<usize>,
    sales: Vec<SavedSale>,
    withheld: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct SavedSale {
    buyer: Option<String>,
    item: String,
    price: Decimal,
    prices: Option<HashMap<String, Decimal>>,
    copies: Option<u64>,
    members: Option<[u64; 2]>,
    may_be_declined: Option<bool>,
}

/// Reads item names and prices from a table, or from the JSON of a solution or mechanism.
///
/// # Errors
/// If the content is ambiguous, or prices an item that `market` lacks.
pub fn parse_prices(
    bytes: &[u8],
    market: &Market,
    options: &ReadOptions,
) -> Result<Loaded<Vec<(String, Decimal)>>> {
    // Whatever the encoding, only a byte-order mark, spaces and the zero halves of UTF-16 come before the brace of JSON.
    let is_padding =
        |byte: &&u8| byte.is_ascii_whitespace() || matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff);
    let mut notes = Notes::default();
    let prices = match bytes.iter().find(|byte| !is_padding(byte)) {
        Some(b'{') => Document::parse(bytes).map(|document| document.into_price_list(&mut notes)),
        _ => parse_price_table(bytes, market, options, &mut notes),
    };
    let summary = counted(prices.as_ref().map_or(0, Vec::len), "price");
    Loaded::of(prices.map(|prices| (prices, summary)), &notes, options)
}

/// The same from the text of a data frame.
pub fn parse_prices_of_frame(
    text: &str,
    market: &Market,
    frame: Frame,
    options: ReadOptions,
) -> Result<Loaded<Vec<(String, Decimal)>>> {
    let options = &ReadOptions { frame: Some(Frame { has_index: false, ..frame }), ..options };
    parse_prices(text.as_bytes(), market, options)
}

impl SavedAnswer {
    /// Reads it in any encoding.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        fn setting<T: FromStr<Err = MarketError>>(text: Option<String>) -> Result<Option<T>> {
            text.map(|text| text.parse()).transpose().map_err(ReadError::new)
        }
        let mut document = Document::parse(bytes)?;
        let population = document.market.as_ref().and_then(|market| market["population"].as_u64());
        Ok(Self {
            population: population.filter(|_| document.sample == Some(true)),
            spread: setting(document.spread.take())?,
            supply: setting(document.supply.take())?,
            envy: document.envy.unwrap_or_default(),
            welfare_weight: setting(document.welfare_weight.map(|weight| weight.to_string()))?
                .unwrap_or_default(),
            stated: document.into_stated(),
        })
    }
}

impl Document {
    fn parse(bytes: &[u8]) -> Result<Self> {
        const CURE: &str =
            "give the JSON of `solve` or `mechanism`, which they write to a name that ends in .json";
        if is_workbook(bytes) {
            return Err(ReadError::new(format!(
                "this is a workbook, which lacks what the answer claims; {CURE}"
            )));
        }
        let text = text_of(bytes).map_err(|_| ReadError::new(format!("this is not text; {CURE}")))?;
        let refuse = |cause: serde_json::Error| {
            ReadError::new(format!("{}; {CURE}", without_place(&cause))).at(cause.line(), cause.column())
        };
        match later_version(&text).map_err(refuse)? {
            Some(refusal) => Err(ReadError::new(refusal)),
            None => serde_json::from_str(&text).map_err(refuse),
        }
    }

    fn into_price_list(self, notes: &mut Notes) -> Vec<(String, Decimal)> {
        notes.extend(self.sales.iter().any(|sale| sale.buyer.is_some()).then_some(BUYERS_IGNORED));
        self.sales.into_iter().map(|sale| (sale.item, sale.price)).collect()
    }

    fn into_stated(self) -> StatedSolution {
        let sale = |sale: SavedSale| StatedSale {
            buyer: sale.buyer,
            item: sale.item,
            price: sale.price,
            copies: sale.copies.unwrap_or(1),
            members: sale.members,
            may_be_declined: sale.may_be_declined.unwrap_or(false),
            prices: sale.prices,
        };
        StatedSolution {
            family: self.family,
            is_called_optimal: self.status.as_deref() == Some("optimal"),
            regret: self.regret,
            regret_lower_bound: self.regret_lower_bound,
            revenue: self.revenue,
            revenue_upper_bound: self.revenue_upper_bound,
            profit: self.profit,
            profit_upper_bound: self.profit_upper_bound,
            is_for_revenue: self.objective.as_deref() == Some("revenue"),
            welfare: self.welfare,
            sold: self.sold,
            sales: self.sales.into_iter().map(sale).collect(),
            withheld: self.withheld.unwrap_or_default(),
        }
    }
}

/// What `serde_json` found wrong. It gives its words only with the place appended.
pub fn without_place(cause: &serde_json::Error) -> String {
    let place = format!(" at line {} column {}", cause.line(), cause.column());
    cause.to_string().trim_end_matches(&place).to_owned()
}
