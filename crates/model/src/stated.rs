//! Checks a solution as someone has written it down: by names, and with the totals that it claims.

use std::collections::HashMap;

use serde::Deserialize;

use crate::check::{Rules, Totals, check_under};
use crate::decimal::Decimal;
use crate::error::Violation;
use crate::holders::PricedSale;
use crate::index::Id;
use crate::market::Market;

/// The name of an item, and its price.
pub type NamedPrice = (String, Decimal);

/// A solution as it was saved. Only the sales are required, so that anyone's prices can be checked.
#[derive(Clone, Debug, Default, Deserialize)]
#[allow(missing_docs, reason = "docs/commands.md describes the fields of a solution")]
pub struct StatedSolution {
    pub family: Option<String>,
    pub status: Option<String>,
    pub objective: Option<String>,
    pub regret: Option<Decimal>,
    pub regret_lower_bound: Option<Decimal>,
    pub revenue: Option<Decimal>,
    pub revenue_upper_bound: Option<Decimal>,
    pub profit: Option<Decimal>,
    pub profit_upper_bound: Option<Decimal>,
    pub welfare: Option<Decimal>,
    pub sold: Option<usize>,
    pub sales: Vec<StatedSale>,
    pub withheld: Option<Vec<String>>,
    /// Whether it is about a sample whose shares were rounded to whole buyers.
    #[serde(skip)]
    pub has_whole_buyers: bool,
}

/// One of its sales.
#[derive(Clone, Debug, Deserialize)]
#[allow(missing_docs, reason = "docs/commands.md describes the fields of a sale")]
pub struct StatedSale {
    pub buyer: Option<String>,
    pub item: String,
    pub price: Decimal,
    pub prices: Option<HashMap<String, Decimal>>,
    pub copies: Option<u64>,
    pub parts: Option<u64>,
    pub members: Option<[u64; 2]>,
    pub may_be_declined: Option<bool>,
}

impl StatedSolution {
    /// Whether it says that it is optimal.
    pub fn is_called_optimal(&self) -> bool {
        self.status.as_deref() == Some("optimal")
    }

    /// Whether it says that its objective is the revenue.
    pub fn is_for_revenue(&self) -> bool {
        self.objective.as_deref() == Some("revenue")
    }

    /// Checks the sales and the totals, with no search. Returns both, as they truly are.
    pub fn verify(&self, rules: Rules, market: &Market) -> Result<(Vec<PricedSale>, Totals), Violation> {
        let sales = self.sales_in(market)?;
        let totals = check_under(rules, market, &sales)?;
        let count = |count: usize| Decimal::new(count as i128, 0);
        let Totals { revenue, profit, welfare } = totals.of_population(market);
        for (field, stated, actual) in [
            ("revenue", self.revenue, revenue),
            ("profit", self.profit, profit),
            ("welfare", self.welfare, welfare),
            ("sold", self.sold.map(count), count(self.copies(market))),
        ] {
            if let Some(stated) = stated.filter(|&stated| stated != actual) {
                return Err(Violation(format!(
                    "`{field}` is given as {stated}, but the sales make it {actual}"
                )));
            }
        }
        self.check_consistency().map(|()| (sales, totals))
    }

    /// How many whole copies its sales are of.
    pub fn copies(&self, market: &Market) -> usize {
        let parts = self.sales.iter().fold(0u64, |sum, sale| sum.saturating_add(sale.parts_in(market)));
        (parts / market.terms.parts()) as usize
    }

    /// Checks that its fields do not contradict one another.
    pub fn check_consistency(&self) -> Result<(), Violation> {
        let withheld = self.withheld.as_deref().unwrap_or_default();
        if let Some(sale) = self.sales.iter().find(|sale| withheld.contains(&sale.item)) {
            return Err(Violation(format!("item `{}` is both sold and withheld", sale.item)));
        }
        for ([lower, upper], names, is_objective) in [
            (
                [self.regret_lower_bound, self.regret],
                ["regret_lower_bound", "regret"],
                !self.is_for_revenue(),
            ),
            ([self.profit, self.profit_upper_bound], ["profit", "profit_upper_bound"], self.is_for_revenue()),
        ] {
            if let Some((lower, upper)) = lower.zip(upper)
                && (lower > upper || (lower < upper && self.is_called_optimal() && is_objective))
            {
                return Err(Violation(format!(
                    "`{}` {lower}, `{}` {upper} and `status` contradict one another",
                    names[0], names[1]
                )));
            }
        }
        Ok(())
    }

    /// Its sales, by the positions of their buyers and items.
    fn sales_in(&self, market: &Market) -> Result<Vec<PricedSale>, Violation> {
        let (buyers, items) =
            (Index::new(market.buyer_names(), "buyer"), Index::new(market.item_names(), "item"));
        let mut sales = Vec::new();
        for sale in &self.sales {
            let Some(buyer) = &sale.buyer else {
                return Err(Violation(format!("the sale of `{}` names no buyer", sale.item)));
            };
            let parts = sale.parts_in(market);
            if sale.copies.is_some_and(|copies| copies != parts / market.terms.parts()) {
                return Err(Violation(format!("the `copies` and the `parts` of `{}` disagree", sale.item)));
            }
            sales.push(PricedSale {
                buyer: buyers.find(buyer)?,
                item: items.find(&sale.item)?,
                prices: sale.prices_in(market)?,
                copies: parts,
                members: sale.members,
            });
        }
        Ok(sales)
    }
}

/// The buyers or the items, by name.
struct Index<'a, I>(HashMap<&'a str, I>, &'static str);

impl<'a, I: Id> Index<'a, I> {
    fn new(names: &'a [String], what: &'static str) -> Self {
        Self(names.iter().map(String::as_str).zip(I::all(names.len())).collect(), what)
    }

    fn find(&self, name: &str) -> Result<I, Violation> {
        self.0.get(name).copied().ok_or_else(|| Violation(format!("the market has no {} `{name}`", self.1)))
    }
}

impl StatedSale {
    /// Its copies, in the parts that `market` counts in.
    fn parts_in(&self, market: &Market) -> u64 {
        self.parts.unwrap_or(self.copies.unwrap_or(1).saturating_mul(market.terms.parts()))
    }

    fn prices_in(&self, market: &Market) -> Result<Vec<Decimal>, Violation> {
        let Some(by_scenario) = &self.prices else { return Ok(vec![self.price]) };
        let prices: Vec<Decimal> =
            market.scenario_names().iter().filter_map(|name| by_scenario.get(name).copied()).collect();
        if prices.len() != by_scenario.len() || prices.len() != market.scenario_names().len() {
            return Err(Violation(format!(
                "the `prices` of `{}` are not for the scenarios of this market",
                self.item
            )));
        }
        if prices.iter().min() != Some(&self.price) {
            return Err(Violation(format!(
                "the `price` of `{}` is not the least of its `prices`",
                self.item
            )));
        }
        Ok(prices)
    }
}
