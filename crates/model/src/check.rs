//! Checks posted prices from the definitions alone. It shares no code with the solvers.

use crate::decimal::Decimal;
use crate::index::{Buyer, Item, Matrix, PerBuyer, PerItem};
use crate::market::Market;
use crate::money::Score;

/// A sale to check.
#[derive(Clone, Debug)]
pub struct PricedSale {
    /// Who buys.
    pub buyer: Buyer,
    /// What he buys.
    pub item: Item,
    /// One price for all scenarios, or one for each scenario of a set.
    pub prices: Vec<Decimal>,
}

/// What valid sales bring at the least, over all scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Totals {
    /// The sum of the prices.
    pub revenue: Decimal,
    /// The sum of the buyers' utilities.
    pub welfare: Decimal,
}

/// A broken rule, in words that name the buyer and the items.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(pub(crate) String);

/// The most decimals of a price beyond the market's own; it keeps the sums within range.
const EXTRA_DECIMALS: u32 = 9;

/// Checks supply, demands, non-negative prices and utilities, and envy-freeness, in every scenario.
pub fn check_sales(market: &Market, sales: &[PricedSale]) -> Result<Totals, Violation> {
    let holdings = holdings(market, sales)?;
    let decimals = sales
        .iter()
        .flat_map(|sale| &sale.prices)
        .map(|price| price.decimals())
        .fold(market.decimals, u32::max);
    let decimals = decimals.min(market.decimals + EXTRA_DECIMALS);
    let valuations = &market.valuations;
    // Among intervals, a buyer is least content with his own items at their lows and all others at their highs.
    let views: Vec<(&Matrix, &Matrix)> = match market.is_scenario_set() {
        true => valuations.scenarios.iter().map(|values| (&**values, &**values)).collect(),
        false => vec![(&valuations.low, &valuations.high)],
    };
    let (mut revenue, mut welfare) = (Score::MAX, Score::MAX);
    for (position, (own, other)) in views.into_iter().enumerate() {
        let view = View { market, own, other, position, decimals };
        let totals = view.check(sales, &holdings).map_err(|Violation(fault)| {
            match market.scenarios.get(position) {
                Some(name) => Violation(format!("in scenario `{name}`, {fault}")),
                None => Violation(fault),
            }
        })?;
        (revenue, welfare) = (revenue.min(totals.0), welfare.min(totals.1));
    }
    Ok(Totals { revenue: Decimal::new(revenue, decimals), welfare: Decimal::new(welfare, decimals) })
}

/// The positions of each buyer's sales.
fn holdings(market: &Market, sales: &[PricedSale]) -> Result<PerBuyer<Vec<usize>>, Violation> {
    let mut holdings = PerBuyer::filled(market.buyers.count(), Vec::new());
    let mut is_sold = PerItem::filled(market.items.count(), false);
    for (position, sale) in sales.iter().enumerate() {
        let (buyer, item) = (&market.buyers[sale.buyer], &market.items[sale.item]);
        if std::mem::replace(&mut is_sold[sale.item], true) {
            return Err(Violation(format!("item `{item}` is sold twice")));
        }
        if sale.prices.len() != 1 && sale.prices.len() != market.scenarios.len().max(1) {
            return Err(Violation(format!("item `{item}` needs one price, or one for each scenario")));
        }
        holdings[sale.buyer].push(position);
        if holdings[sale.buyer].len() > market.demands[sale.buyer] {
            return Err(Violation(format!(
                "buyer `{buyer}` gets `{item}` beyond a demand of {}",
                market.demands[sale.buyer]
            )));
        }
    }
    Ok(holdings)
}

/// One scenario, as each buyer sees his own items and those of others.
struct View<'a> {
    market: &'a Market,
    own: &'a Matrix,
    other: &'a Matrix,
    position: usize,
    decimals: u32,
}

impl View<'_> {
    /// Returns the revenue and the welfare.
    fn check(
        &self,
        sales: &[PricedSale],
        holdings: &PerBuyer<Vec<usize>>,
    ) -> Result<(Score, Score), Violation> {
        let Market { buyers, items, demands, .. } = self.market;
        let factor = 10i128.pow(self.decimals - self.market.decimals);
        let show = |units: Score| Decimal::new(units, self.decimals);
        let (mut prices, mut utilities) = (Vec::new(), Vec::new());
        for sale in sales {
            let (buyer, item) = (&buyers[sale.buyer], &items[sale.item]);
            let price = *sale.prices.get(self.position).unwrap_or(&sale.prices[0]);
            let value = self.own[(sale.buyer, sale.item)].wide() * factor;
            if price > show(value) {
                return Err(Violation(format!(
                    "buyer `{buyer}` pays {price} for `{item}`, but may value it at only {}",
                    show(value)
                )));
            }
            let Some(units @ 0..) = price.units_at(self.decimals) else {
                return Err(Violation(format!(
                    "the price {price} of `{item}` is negative or has too many decimals"
                )));
            };
            prices.push(units);
            utilities.push(value - units);
        }
        for (buyer, held) in holdings.iter() {
            let worst = held
                .iter()
                .copied()
                .min_by_key(|&sale| utilities[sale])
                .filter(|_| held.len() == demands[buyer]);
            let content = worst.map_or(0, |sale| utilities[sale]);
            for (sale, price) in sales.iter().zip(&prices).filter(|(sale, _)| sale.buyer != buyer) {
                let gain = self.other[(buyer, sale.item)].wide() * factor - price;
                if gain > content {
                    let instead = match worst {
                        Some(own) => format!("only {} from `{}`", show(content), items[sales[own].item]),
                        None => "has demand to spare".to_owned(),
                    };
                    let (envier, holder, item) = (&buyers[buyer], &buyers[sale.buyer], &items[sale.item]);
                    return Err(Violation(format!(
                        "buyer `{envier}` envies `{holder}`: may gain {} from `{item}` at {}, and {instead}",
                        show(gain),
                        show(*price)
                    )));
                }
            }
        }
        Ok((prices.iter().sum(), utilities.iter().sum()))
    }
}
