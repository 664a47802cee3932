//! A price list that someone gives by names, in ticks that suit both it and the market.

use std::borrow::Cow;
use std::collections::HashMap;

use robust_pricing_model::{Decimal, Item, Market, Money, NamedPrice, Nanos, PerItem, limits};
use robust_pricing_solvers::{Result, SolveError};

use crate::choice::{Prices, WITHHELD};

pub(crate) struct PriceList<'a> {
    /// The market, with more decimals if the prices have them.
    pub market: Cow<'a, Market>,
    /// No copy sells below its cost, so such an item is withheld, like those that are not listed.
    pub prices: Prices,
    /// One tick of the market as it was given. True values are multiples of it.
    pub tick: Money,
}

impl<'a> PriceList<'a> {
    pub fn new(market: &'a Market, prices: &[NamedPrice]) -> Result<Self> {
        let refuse = |message: String| Err(SolveError::Unsuitable(message));
        let items: HashMap<&String, Item> = market.items().iter().map(|(item, name)| (name, item)).collect();
        let mut listed: PerItem<Option<Decimal>> = PerItem::filled(items.len(), None);
        for (name, price) in prices {
            let Some(&item) = items.get(name) else {
                return refuse(format!("the market has no item `{name}`; correct or remove its price"));
            };
            if let Err(fault) = Nanos::new(price.round(limits::DECIMALS)) {
                return refuse(format!("the price of `{name}`: {fault}"));
            }
            if listed[item].replace(*price).is_some_and(|before| before != *price) {
                return refuse(format!("item `{name}` has two prices; keep one"));
            }
        }
        let decimals = prices.iter().map(|(_, price)| price.decimals()).fold(market.decimals(), u32::max);
        let finer = decimals - market.decimals();
        let Ok(market) = market.with_decimals(decimals) else {
            return refuse(format!(
                "prices with {decimals} decimals are too fine for values this large; round the prices"
            ));
        };
        let ticks = |(item, price): (Item, &Option<Decimal>)| {
            let price = price
                .and_then(|price| price.units_at(decimals))
                .map(|units| Money(units.min(WITHHELD.wide()) as i64));
            price.filter(|&price| price >= market.terms().costs[item]).unwrap_or(WITHHELD)
        };
        Ok(Self { prices: listed.iter().map(ticks).collect(), market, tick: Money(10i64.pow(finer)) })
    }

    pub fn margins(&self) -> PerItem<Money> {
        self.prices.iter().map(|(item, &price)| price - self.market.terms().costs[item]).collect()
    }
}
