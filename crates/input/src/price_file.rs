//! A price list in a file, which is read under the same options as its market.

use std::path::Path;

use robust_pricing_model::{Decimal, Market, NamedPrice};

use crate::entries::{Loaded, options_for_market, parse_market};
use crate::error::Result;
use crate::file::Input;
use crate::options::ReadOptions;
use crate::saved::parse_prices;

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

    /// The market.
    pub fn market(&self) -> Result<Loaded<Market>> {
        let options = options_for_market(&self.market.bytes, &self.prices.bytes, &self.options);
        self.market.parse(|bytes| parse_market(bytes, &options))
    }

    /// The names and prices of the items of `market`, with a note on those that will be withheld.
    pub fn prices(&self, market: &Market) -> Result<Loaded<Vec<NamedPrice>>> {
        let mut prices = self.prices.parse(|bytes| parse_prices(bytes, market, &self.options))?;
        let unpriced = market.item_names().len().saturating_sub(prices.value.len());
        if unpriced > 0 {
            prices.notes.push(format!("items without a price are withheld: {unpriced}"));
        }
        for (item, name) in market.items().iter() {
            let cost = market.amount(market.terms().costs[item].wide());
            if cost > Decimal::ZERO
                && prices.value.iter().any(|(listed, price)| listed == name && *price < cost)
            {
                prices.notes.push(format!("`{name}` is priced below its cost of {cost}, and so is withheld"));
            }
        }
        Ok(prices)
    }
}
