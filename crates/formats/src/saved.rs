//! Reads a saved solution.

use std::collections::HashMap;

use robust_pricing_model::{Decimal, Market, Spread, StatedSale, StatedSolution, Supply, WelfareWeight};
use serde::Deserialize;

use crate::error::ReadError;
use crate::read::{BUYERS_IGNORED, Loaded, ReadOptions, decode, parse_price_table};
use crate::write::json::{FORMAT_VERSION, Number};

/// The JSON of `solve` or `mechanism`. Only `sales` is required, so that anyone's prices can be checked.
#[derive(Debug, Deserialize)]
pub struct SavedSolution {
    family: Option<String>,
    objective: Option<String>,
    status: Option<String>,
    spread: Option<String>,
    supply: Option<String>,
    envy: Option<Number>,
    welfare_weight: Option<Number>,
    regret: Option<Number>,
    regret_lower_bound: Option<Number>,
    revenue: Option<Number>,
    profit: Option<Number>,
    profit_upper_bound: Option<Number>,
    welfare: Option<Number>,
    sold: Option<usize>,
    sales: Vec<SavedSale>,
    withheld: Option<Vec<String>>,
}

#[derive(Debug, Deserialize)]
struct SavedSale {
    buyer: Option<String>,
    item: String,
    price: Number,
    prices: Option<HashMap<String, Number>>,
}

/// Reads item names and prices from a table, or from the JSON of a solution or mechanism.
///
/// # Errors
/// If the content is ambiguous, or prices an item that `market` lacks.
pub fn parse_prices(
    bytes: &[u8],
    market: &Market,
    options: &ReadOptions,
) -> Result<Loaded<Vec<(String, Decimal)>>, ReadError> {
    // Whatever the encoding, only a byte-order mark, spaces and the zero halves of UTF-16 come before the brace of JSON.
    let is_padding =
        |byte: &&u8| byte.is_ascii_whitespace() || matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff);
    if bytes.iter().find(|byte| !is_padding(byte)) == Some(&b'{') {
        return SavedSolution::parse(bytes).map(SavedSolution::into_price_list);
    }
    parse_price_table(bytes, market, options)
}

impl SavedSolution {
    /// Reads the JSON, in any encoding that a shell may have saved it in.
    pub fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: Option<u32>,
        }
        let text = decode(bytes, None, &mut Vec::new())?;
        let refuse = |cause: serde_json::Error| {
            let message = cause.to_string();
            let fault = message.split(" at line ").next().unwrap_or_default();
            ReadError::new(format!("{fault}; give a file written by `solve --format json`"))
                .at(cause.line(), cause.column())
        };
        match serde_json::from_str::<Versioned>(&text).map_err(refuse)?.format_version {
            Some(version) if version > FORMAT_VERSION => Err(ReadError::new(format!(
                "it has format version {version}; upgrade robust-pricing to read it"
            ))),
            _ => serde_json::from_str(&text).map_err(refuse),
        }
    }

    /// Its family, if it is a mechanism, which does not claim to be envy-free.
    pub fn family(&self) -> Option<&str> {
        self.family.as_deref()
    }

    /// The supply that was given to items without their own.
    pub fn supply(&self) -> Result<Option<Supply>, ReadError> {
        self.supply.as_deref().map(str::parse).transpose().map_err(ReadError::new)
    }

    /// The weight of welfare with which it was solved.
    pub fn welfare_weight(&self) -> Result<WelfareWeight, ReadError> {
        self.welfare_weight.map_or(Ok(WelfareWeight::default()), |weight| {
            weight.0.to_string().parse().map_err(ReadError::new)
        })
    }

    /// The envy that it tolerates.
    pub fn envy(&self) -> Decimal {
        self.envy.map_or(Decimal::ZERO, |envy| envy.0)
    }

    /// The spread with which it was solved.
    pub fn spread(&self) -> Result<Option<Spread>, ReadError> {
        self.spread.as_deref().map(str::parse).transpose().map_err(ReadError::new)
    }

    fn into_price_list(self) -> Loaded<Vec<(String, Decimal)>> {
        let mut notes = Vec::new();
        if self.sales.iter().any(|sale| sale.buyer.is_some()) {
            notes.push(BUYERS_IGNORED.to_owned());
        }
        Loaded::prices(self.sales.into_iter().map(|sale| (sale.item, sale.price.0)).collect(), notes)
    }

    /// What it states, for the model to check.
    pub fn into_stated(self) -> StatedSolution {
        let amount = |number: Option<Number>| number.map(|number| number.0);
        let sale = |sale: SavedSale| StatedSale {
            buyer: sale.buyer,
            item: sale.item,
            price: sale.price.0,
            prices: sale
                .prices
                .map(|prices| prices.into_iter().map(|(name, price)| (name, price.0)).collect()),
        };
        StatedSolution {
            is_called_optimal: self.status.as_deref() == Some("optimal"),
            regret: amount(self.regret),
            regret_lower_bound: amount(self.regret_lower_bound),
            revenue: amount(self.revenue),
            profit: amount(self.profit),
            profit_upper_bound: amount(self.profit_upper_bound),
            is_for_revenue: self.objective.as_deref() == Some("revenue"),
            welfare: amount(self.welfare),
            sold: self.sold,
            sales: self.sales.into_iter().map(sale).collect(),
            withheld: self.withheld.unwrap_or_default(),
        }
    }
}
