//! Reads a saved solution, and checks it against its market with no search.

use std::collections::HashMap;

use robust_pricing_model::{Decimal, Id, Market, PricedSale, Spread, check_sales};
use serde::Deserialize;

use crate::error::ReadError;
use crate::read::{BUYERS_IGNORED, Loaded, ReadOptions, decode, parse_price_table};
use crate::write::{FORMAT_VERSION, Number};

/// The JSON of `solve` or `mechanism`. Only `sales` is required, so that anyone's prices can be checked.
#[derive(Debug, Deserialize)]
pub struct SavedSolution {
    family: Option<String>,
    status: Option<String>,
    spread: Option<String>,
    regret: Option<Number>,
    regret_lower_bound: Option<Number>,
    revenue: Option<Number>,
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
    if decode(bytes, None, &mut Vec::new()).is_ok_and(|text| text.trim_start().starts_with('{')) {
        let saved = SavedSolution::parse(bytes)?;
        let has_buyers = saved.sales.iter().any(|sale| sale.buyer.is_some());
        return Ok(Loaded::prices(
            saved.price_list(),
            has_buyers.then(|| BUYERS_IGNORED.to_owned()).into_iter().collect(),
        ));
    }
    parse_price_table(bytes, market, options)
}

/// What a valid solution guarantees.
#[derive(Clone, Copy, Debug)]
pub struct Verified {
    /// The least revenue over all scenarios.
    pub revenue: Decimal,
    /// The least welfare over all scenarios.
    pub welfare: Decimal,
    /// How many items are sold.
    pub sold: usize,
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

    /// Whether it is a mechanism, which does not claim to be envy-free.
    pub fn is_mechanism(&self) -> bool {
        self.family.is_some()
    }

    /// The spread with which it was solved.
    pub fn spread(&self) -> Result<Option<Spread>, ReadError> {
        self.spread.as_deref().map(str::parse).transpose().map_err(ReadError::new)
    }

    pub(crate) fn price_list(&self) -> Vec<(String, Decimal)> {
        self.sales.iter().map(|sale| (sale.item.clone(), sale.price.0)).collect()
    }

    /// Checks the sales and the totals. The error says in words what is violated.
    pub fn verify(&self, market: &Market) -> Result<Verified, String> {
        fn index<I: Id>(names: &[String]) -> HashMap<&str, I> {
            names.iter().map(String::as_str).zip(I::all(names.len())).collect()
        }
        let (buyers, items) = (index(market.buyer_names()), index(market.item_names()));
        let priced = |sale: &SavedSale| {
            let buyer =
                sale.buyer.as_deref().ok_or_else(|| format!("the sale of `{}` names no buyer", sale.item))?;
            Ok(PricedSale {
                buyer: *buyers.get(buyer).ok_or_else(|| format!("the market has no buyer `{buyer}`"))?,
                item: *items
                    .get(sale.item.as_str())
                    .ok_or_else(|| format!("the market has no item `{}`", sale.item))?,
                prices: sale.prices_in(market)?,
            })
        };
        let sales = self.sales.iter().map(priced).collect::<Result<Vec<_>, String>>()?;
        let totals = check_sales(market, &sales).map_err(|violation| violation.to_string())?;

        let count = |count: usize| Decimal::new(count as i128, 0);
        let stated = [
            ("revenue", self.revenue.map(|number| number.0), totals.revenue),
            ("welfare", self.welfare.map(|number| number.0), totals.welfare),
            ("sold", self.sold.map(count), count(sales.len())),
        ];
        if let Some((field, Some(stated), actual)) =
            stated.into_iter().find(|(_, stated, actual)| stated.is_some_and(|stated| stated != *actual))
        {
            return Err(format!("`{field}` is given as {stated}, but the sales make it {actual}"));
        }
        if let Some(sale) = self
            .withheld
            .as_ref()
            .and_then(|withheld| self.sales.iter().find(|sale| withheld.contains(&sale.item)))
        {
            return Err(format!("item `{}` is both sold and withheld", sale.item));
        }
        if let Some((Number(regret), Number(bound))) = self.regret.zip(self.regret_lower_bound)
            && (regret < bound || (regret > bound && self.status.as_deref() == Some("optimal")))
        {
            return Err(format!(
                "`regret` {regret}, `regret_lower_bound` {bound} and `status` contradict one another"
            ));
        }
        Ok(Verified { revenue: totals.revenue, welfare: totals.welfare, sold: sales.len() })
    }
}

impl SavedSale {
    fn prices_in(&self, market: &Market) -> Result<Vec<Decimal>, String> {
        let Some(by_scenario) = &self.prices else { return Ok(vec![self.price.0]) };
        let prices: Vec<Decimal> =
            market.scenario_names().iter().filter_map(|name| Some(by_scenario.get(name)?.0)).collect();
        if prices.len() != by_scenario.len() || prices.len() != market.scenario_names().len() {
            return Err(format!("the `prices` of `{}` are not for the scenarios of this market", self.item));
        }
        if prices.iter().min() != Some(&self.price.0) {
            return Err(format!("the `price` of `{}` is not the least of its `prices`", self.item));
        }
        Ok(prices)
    }
}
