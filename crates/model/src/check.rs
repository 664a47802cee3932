//! Checks posted prices from the definitions alone. It shares no code with the solvers.

use crate::decimal::Decimal;
use crate::index::{Buyer, Item, PerBuyer, PerItem};
use crate::market::Market;
use crate::matrix::Matrix;
use crate::money::{Money, Score};
use crate::terms::Supply;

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
    /// That less the costs.
    pub profit: Decimal,
    /// The sum of the buyers' utilities.
    pub welfare: Decimal,
}

/// A broken rule, in words that name the buyer and the items.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(pub(crate) String);

/// The most decimals of a price beyond the market's own; it keeps the sums within range.
const EXTRA_DECIMALS: u32 = 9;

/// What sales must keep beyond supply, demands, costs, budgets and non-negative utilities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    /// Copies share their price, and nobody envies beyond the tolerance.
    EnvyFree,
    /// Nothing more: each is a personal offer, which its buyer is then sure to accept.
    ReservedOffers,
}

/// Checks envy-free sales in every scenario.
pub fn check_sales(market: &Market, sales: &[PricedSale]) -> Result<Totals, Violation> {
    check_under(Rules::EnvyFree, market, sales)
}

pub(crate) fn check_under(rules: Rules, market: &Market, sales: &[PricedSale]) -> Result<Totals, Violation> {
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
        let view = View { rules, market, own, other, position, decimals };
        let totals = view.check(sales, &holdings).map_err(|Violation(fault)| {
            match market.scenarios.get(position) {
                Some(name) => Violation(format!("in scenario `{name}`, {fault}")),
                None => Violation(fault),
            }
        })?;
        (revenue, welfare) = (revenue.min(totals.0), welfare.min(totals.1));
    }
    let costs: Score = sales.iter().map(|sale| market.terms.costs[sale.item].wide()).sum();
    let profit = revenue - costs * 10i128.pow(decimals - market.decimals);
    let [revenue, profit, welfare] = [revenue, profit, welfare].map(|units| Decimal::new(units, decimals));
    Ok(Totals { revenue, profit, welfare })
}

/// The positions of each buyer's sales.
fn holdings(market: &Market, sales: &[PricedSale]) -> Result<PerBuyer<Vec<usize>>, Violation> {
    let mut holdings = PerBuyer::filled(market.buyers.count(), Vec::new());
    let mut sold = PerItem::filled(market.items.count(), 0);
    for (position, sale) in sales.iter().enumerate() {
        let (buyer, item) = (&market.buyers[sale.buyer], &market.items[sale.item]);
        sold[sale.item] += 1;
        match market.terms.supplies[sale.item] {
            Supply::Copies(1) if sold[sale.item] > 1 => {
                return Err(Violation(format!("item `{item}` is sold twice")));
            }
            Supply::Copies(copies) if sold[sale.item] > copies => {
                return Err(Violation(format!("item `{item}` is sold beyond its supply of {copies}")));
            }
            _ => {}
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
    rules: Rules,
    market: &'a Market,
    own: &'a Matrix,
    other: &'a Matrix,
    position: usize,
    decimals: u32,
}

/// An item that is sold: its price, and two of its buyers, which is enough to tell whether another than any one holds it.
#[derive(Clone, Copy)]
struct Sold {
    price: Score,
    first: Buyer,
    second: Option<Buyer>,
}

impl View<'_> {
    fn units(&self, amount: Money) -> Score {
        amount.wide() * 10i128.pow(self.decimals - self.market.decimals)
    }

    fn show(&self, units: Score) -> Decimal {
        Decimal::new(units, self.decimals)
    }

    /// Returns the revenue and the welfare.
    fn check(
        &self,
        sales: &[PricedSale],
        holdings: &PerBuyer<Vec<usize>>,
    ) -> Result<(Score, Score), Violation> {
        let mut sold: PerItem<Option<Sold>> = PerItem::filled(self.market.items.count(), None);
        let (mut prices, mut welfare) = (Vec::new(), 0);
        for sale in sales {
            let price = self.price_of(sale)?;
            let entry = sold[sale.item].get_or_insert(Sold { price, first: sale.buyer, second: None });
            if entry.price != price && self.rules == Rules::EnvyFree {
                let (item, one, other) =
                    (&self.market.items[sale.item], self.show(entry.price), self.show(price));
                return Err(Violation(format!("copies of `{item}` are sold at both {one} and {other}")));
            }
            entry.second = entry.second.or((sale.buyer != entry.first).then_some(sale.buyer));
            prices.push(price);
            welfare += self.units(self.own[(sale.buyer, sale.item)]) - price;
        }
        // No price and no utility is negative by now, so nobody envies what is worth nothing to him.
        let mut liked = PerBuyer::filled(holdings.count(), Vec::new());
        for (buyer, item) in self.other.positive_pairs().filter(|_| self.rules == Rules::EnvyFree) {
            liked[buyer].push(item);
        }
        for (buyer, held) in holdings.iter() {
            let bundle: Vec<(Item, Score)> =
                held.iter().map(|&sale| (sales[sale].item, prices[sale])).collect();
            self.check_buyer(buyer, &bundle, &liked[buyer], &sold)?;
        }
        Ok((prices.iter().sum(), welfare))
    }

    /// The price of a sale, if it is from the item's cost to the buyer's value.
    fn price_of(&self, sale: &PricedSale) -> Result<Score, Violation> {
        let (buyer, item) = (&self.market.buyers[sale.buyer], &self.market.items[sale.item]);
        let price = *sale.prices.get(self.position).unwrap_or(&sale.prices[0]);
        let value = self.show(self.units(self.own[(sale.buyer, sale.item)]));
        let cost = self.units(self.market.terms.costs[sale.item]);
        Err(Violation(match price.units_at(self.decimals) {
            _ if price > value => {
                format!("buyer `{buyer}` pays {price} for `{item}`, but may value it at only {value}")
            }
            Some(units) if units >= cost => return Ok(units),
            Some(0..) => format!("the price {price} of `{item}` is below its cost of {}", self.show(cost)),
            _ => format!("the price {price} of `{item}` is negative or has too many decimals"),
        }))
    }

    /// He stays within his budget, and no addition or swap that he can afford gains him more than the tolerance.
    fn check_buyer(
        &self,
        buyer: Buyer,
        bundle: &[(Item, Score)],
        liked: &[Item],
        sold: &PerItem<Option<Sold>>,
    ) -> Result<(), Violation> {
        let Market { buyers, items, demands, terms, .. } = self.market;
        let spent: Score = bundle.iter().map(|held| held.1).sum();
        let left = terms.budgets[buyer].map(|budget| self.units(budget) - spent);
        if let Some(left @ ..0) = left {
            let (spent, budget) = (self.show(spent), self.show(spent + left));
            return Err(Violation(format!(
                "buyer `{}` pays {spent}, beyond a budget of {budget}",
                buyers[buyer]
            )));
        }
        // What he could give up for another item, the least utility first: its utility, its price and itself.
        let utility = |item: Item, price: Score| self.units(self.own[(buyer, item)]) - price;
        let mut options: Vec<_> =
            bundle.iter().map(|&(item, price)| (utility(item, price), price, Some(item))).collect();
        options.extend((bundle.len() < demands[buyer]).then_some((0, 0, None)));
        options.sort_unstable();
        options.dedup();
        for &item in liked {
            let Some(Sold { price, first, second }) = sold[item] else { continue };
            let Some(holder) = (if first == buyer { second } else { Some(first) }) else { continue };
            let gain = self.units(self.other[(buyer, item)]) - price;
            let mut worse = options.iter().take_while(|option| gain > option.0 + self.units(terms.tolerance));
            let is_possible = |&&(_, saved, own): &&(Score, Score, Option<Item>)| {
                own != Some(item) && left.is_none_or(|left| price - saved <= left)
            };
            if let Some(&(content, _, own)) = worse.find(is_possible) {
                let instead = match own {
                    Some(own) => format!("only {} from `{}`", self.show(content), items[own]),
                    None => "has demand to spare".to_owned(),
                };
                let (envier, holder, item) = (&buyers[buyer], &buyers[holder], &items[item]);
                return Err(Violation(format!(
                    "buyer `{envier}` envies `{holder}`: may gain {} from `{item}` at {}, and {instead}",
                    self.show(gain),
                    self.show(price)
                )));
            }
        }
        Ok(())
    }
}
