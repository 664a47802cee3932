//! Reads a saved solution.

use std::collections::HashMap;
use std::str::FromStr;

use robust_pricing_mechanisms::{Mechanism, Offer};
use robust_pricing_model::{
    Decimal, Market, MarketError, Spread, StatedSale, StatedSolution, Supply, WelfareWeight,
};
use robust_pricing_solvers::{Objective, Sale, Solution, Status};
use serde::Deserialize;

use crate::error::ReadError;
use crate::read::{BUYERS_IGNORED, Loaded, ReadOptions, decode, is_workbook, parse_price_table};
use crate::write::json::{FORMAT_VERSION, Number};

/// An answer of `solve` or `mechanism` as someone has stated it, for `verify` to check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SavedSolution {
    #[doc(hidden)]
    pub stated: StatedSolution,
    /// The spread that the market's values were widened by.
    pub spread: Option<Spread>,
    /// The supply that was given to items without their own.
    pub supply: Option<Supply>,
    /// The population that the rows were scaled to, if they are a sample.
    pub population: Option<u64>,
    /// The envy that it tolerates.
    pub envy: Decimal,
    /// The weight of welfare with which it was solved.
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
    envy: Option<Number>,
    welfare_weight: Option<Number>,
    regret: Option<Number>,
    regret_lower_bound: Option<Number>,
    revenue: Option<Number>,
    revenue_upper_bound: Option<Number>,
    profit: Option<Number>,
    profit_upper_bound: Option<Number>,
    welfare: Option<Number>,
    sold: Option<usize>,
    sales: Vec<SavedSale>,
    withheld: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct SavedSale {
    buyer: Option<String>,
    item: String,
    price: Number,
    prices: Option<HashMap<String, Number>>,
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
) -> Result<Loaded<Vec<(String, Decimal)>>, ReadError> {
    // Whatever the encoding, only a byte-order mark, spaces and the zero halves of UTF-16 come before the brace of JSON.
    let is_padding =
        |byte: &&u8| byte.is_ascii_whitespace() || matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff);
    if bytes.iter().find(|byte| !is_padding(byte)) == Some(&b'{') {
        return Document::parse(bytes).map(Document::into_price_list);
    }
    parse_price_table(bytes, market, options)
}

impl SavedSolution {
    /// Reads the JSON of `solve` or `mechanism`, in any encoding that a shell may have saved it in.
    ///
    /// # Errors
    /// If it is no JSON with `sales`, or is of a later version.
    pub fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        fn setting<T: FromStr<Err = MarketError>>(text: Option<String>) -> Result<Option<T>, ReadError> {
            text.map(|text| text.parse()).transpose().map_err(ReadError::new)
        }
        let mut document = Document::parse(bytes)?;
        let population = document.market.as_ref().and_then(|market| market["population"].as_u64());
        Ok(Self {
            population: population.filter(|_| document.sample == Some(true)),
            spread: setting(document.spread.take())?,
            supply: setting(document.supply.take())?,
            envy: document.envy.map_or(Decimal::ZERO, |envy| envy.0),
            welfare_weight: setting(document.welfare_weight.map(|weight| weight.0.to_string()))?
                .unwrap_or_default(),
            stated: document.into_stated(),
        })
    }

    /// What a solution of `market` states.
    pub fn of_solution(market: &Market, solution: &Solution) -> Self {
        let sale = |sale: &Sale| {
            let prices = market.scenario_names().iter().cloned().zip(sale.scenario_prices.iter().copied());
            let prices = (!sale.scenario_prices.is_empty()).then(|| prices.collect());
            StatedSale {
                buyer: Some(sale.buyer.clone()),
                item: sale.item.clone(),
                price: sale.price,
                prices,
                copies: sale.copies,
                members: sale.members,
                may_be_declined: false,
            }
        };
        let stated = StatedSolution {
            family: None,
            is_called_optimal: solution.status == Status::Optimal,
            is_for_revenue: solution.objective == Objective::Revenue,
            regret: solution.regret,
            regret_lower_bound: solution.regret_lower_bound,
            revenue: Some(solution.revenue),
            revenue_upper_bound: solution.revenue_upper_bound,
            profit: Some(solution.profit),
            profit_upper_bound: None,
            welfare: Some(solution.welfare),
            sold: Some(solution.sold()),
            sales: solution.sales.iter().map(sale).collect(),
            withheld: solution.withheld.clone(),
        };
        Self { stated, envy: solution.envy, welfare_weight: solution.welfare_weight, ..Self::default() }
    }

    /// What a mechanism states.
    pub fn of_mechanism(mechanism: &Mechanism) -> Self {
        let sale = |Offer { buyer, item, price, copies, may_be_declined, .. }: Offer| StatedSale {
            buyer,
            item,
            price,
            prices: None,
            copies: copies.unwrap_or(1),
            members: None,
            may_be_declined,
        };
        let stated = StatedSolution {
            family: Some(mechanism.family.to_string()),
            is_called_optimal: mechanism.status == Status::Optimal,
            is_for_revenue: mechanism.objective == Objective::Revenue,
            regret: Some(mechanism.regret),
            regret_lower_bound: Some(mechanism.regret_lower_bound),
            revenue: Some(mechanism.revenue),
            revenue_upper_bound: None,
            profit: Some(mechanism.profit),
            profit_upper_bound: mechanism.profit_upper_bound,
            welfare: Some(mechanism.welfare),
            sold: Some(mechanism.sold),
            sales: mechanism.offers.iter().cloned().map(sale).collect(),
            withheld: mechanism.withheld.clone(),
        };
        Self { stated, ..Self::default() }
    }
}

impl Document {
    fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        #[derive(Deserialize)]
        struct Versioned {
            format_version: Option<u32>,
        }
        const CURE: &str = "give the JSON that `solve` or `mechanism` writes with --out FILE.json";
        if is_workbook(bytes) {
            return Err(ReadError::new(format!(
                "this is a workbook, which lacks what the answer claims; {CURE}"
            )));
        }
        let text = decode(bytes, None, &mut Vec::new())
            .map_err(|_| ReadError::new(format!("this is not text; {CURE}")))?;
        let refuse = |cause: serde_json::Error| {
            let message = cause.to_string();
            let fault = message.split(" at line ").next().unwrap_or_default();
            ReadError::new(format!("{fault}; {CURE}")).at(cause.line(), cause.column())
        };
        match serde_json::from_str::<Versioned>(&text).map_err(refuse)?.format_version {
            Some(version) if version > FORMAT_VERSION => Err(ReadError::new(format!(
                "it has format version {version}; upgrade robust-pricing to read it"
            ))),
            _ => serde_json::from_str(&text).map_err(refuse),
        }
    }

    fn into_price_list(self) -> Loaded<Vec<(String, Decimal)>> {
        let mut notes = Vec::new();
        if self.sales.iter().any(|sale| sale.buyer.is_some()) {
            notes.push(BUYERS_IGNORED.to_owned());
        }
        Loaded::prices(self.sales.into_iter().map(|sale| (sale.item, sale.price.0)).collect(), notes)
    }

    fn into_stated(self) -> StatedSolution {
        let amount = |number: Option<Number>| number.map(|number| number.0);
        let sale = |sale: SavedSale| StatedSale {
            buyer: sale.buyer,
            item: sale.item,
            price: sale.price.0,
            copies: sale.copies.unwrap_or(1),
            members: sale.members,
            may_be_declined: sale.may_be_declined.unwrap_or(false),
            prices: sale
                .prices
                .map(|prices| prices.into_iter().map(|(name, price)| (name, price.0)).collect()),
        };
        StatedSolution {
            family: self.family,
            is_called_optimal: self.status.as_deref() == Some("optimal"),
            regret: amount(self.regret),
            regret_lower_bound: amount(self.regret_lower_bound),
            revenue: amount(self.revenue),
            revenue_upper_bound: amount(self.revenue_upper_bound),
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
