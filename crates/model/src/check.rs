//! Checks posted prices from the definitions alone. It shares no code with the solvers.

use crate::decimal::Decimal;
use crate::error::Violation;
use crate::holders::{Holder, PricedSale, holders};
use crate::index::{Buyer, Item, PerBuyer, PerItem};
use crate::market::Market;
use crate::matrix::Matrix;
use crate::money::{Money, Score};

/// What valid sales bring at the least, over all scenarios. They are sums over the market's counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Totals {
    /// The sum of the prices.
    pub revenue: Decimal,
    /// That less the costs.
    pub profit: Decimal,
    /// The sum of the buyers' utilities.
    pub welfare: Decimal,
}

impl Totals {
    /// What they come to for the population of `market`.
    pub fn of_population(self, market: &Market) -> Self {
        let [revenue, profit, welfare] =
            [self.revenue, self.profit, self.welfare].map(|sum| market.total_of(sum));
        Self { revenue, profit, welfare }
    }
}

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
    let holders = holders(market, sales)?;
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
        let totals =
            view.check(sales, &holders).map_err(|Violation(fault)| match market.scenarios.get(position) {
                Some(name) => Violation(format!("in scenario `{name}`, {fault}")),
                None => Violation(fault),
            })?;
        (revenue, welfare) = (revenue.min(totals.0), welfare.min(totals.1));
    }
    let costs: Score =
        sales.iter().map(|sale| market.terms.costs[sale.item].wide() * Score::from(sale.copies)).sum();
    let profit = revenue - costs * 10i128.pow(decimals - market.decimals);
    let [revenue, profit, welfare] = [revenue, profit, welfare].map(|units| Decimal::new(units, decimals));
    Ok(Totals { revenue, profit, welfare })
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

/// An item that is sold: its price, and the positions of two of its holders, which is enough to tell whether another
/// than any one holds it. A holder of several members may be both.
#[derive(Clone, Copy)]
struct Sold {
    price: Score,
    first: usize,
    second: Option<usize>,
}

impl View<'_> {
    fn units(&self, amount: Money) -> Score {
        amount.wide() * 10i128.pow(self.decimals - self.market.decimals)
    }

    fn show(&self, units: Score) -> Decimal {
        Decimal::new(units, self.decimals)
    }

    /// Returns the revenue and the welfare.
    fn check(&self, sales: &[PricedSale], holders: &[Holder]) -> Result<(Score, Score), Violation> {
        let prices = sales.iter().map(|sale| self.price_of(sale)).collect::<Result<Vec<Score>, _>>()?;
        let sold = self.sold(sales, &prices, holders)?;
        // No price and no utility is negative by now, so nobody envies what is worth nothing to him.
        let mut liked = PerBuyer::filled(self.market.buyers.count(), Vec::new());
        for (buyer, item) in self.other.positive_pairs().filter(|_| self.rules == Rules::EnvyFree) {
            liked[buyer].push(item);
        }
        for (position, holder) in holders.iter().enumerate() {
            let bundle: Vec<_> =
                holder.sales.iter().map(|&(sale, each)| (sales[sale].item, prices[sale], each)).collect();
            let held_by_others = liked[holder.buyer].iter().filter_map(|&item| {
                let Sold { price, first, second } = sold[item]?;
                Some((item, price, holders[if first == position { second? } else { first }].buyer))
            });
            self.check_buyer(holder.buyer, &bundle, held_by_others)?;
        }
        let (mut revenue, mut worth) = (0, 0);
        for (sale, price) in sales.iter().zip(prices) {
            revenue += price * Score::from(sale.copies);
            worth += self.units(self.own[(sale.buyer, sale.item)]) * Score::from(sale.copies);
        }
        Ok((revenue, worth - revenue))
    }

    fn sold(
        &self,
        sales: &[PricedSale],
        prices: &[Score],
        holders: &[Holder],
    ) -> Result<PerItem<Option<Sold>>, Violation> {
        let mut sold: PerItem<Option<Sold>> = PerItem::filled(self.market.items.count(), None);
        for (position, holder) in holders.iter().enumerate() {
            for &(sale, _) in &holder.sales {
                let (item, price) = (sales[sale].item, prices[sale]);
                let entry = sold[item].get_or_insert(Sold { price, first: position, second: None });
                if entry.price != price && self.rules == Rules::EnvyFree {
                    let (item, one, other) =
                        (&self.market.items[item], self.show(entry.price), self.show(price));
                    return Err(Violation(format!("copies of `{item}` are sold at both {one} and {other}")));
                }
                entry.second =
                    entry.second.or((position != entry.first || holder.members > 1).then_some(position));
            }
        }
        Ok(sold)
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
    /// The bundle has items, prices and copies; what others hold has items, prices and a holder.
    fn check_buyer(
        &self,
        buyer: Buyer,
        bundle: &[(Item, Score, u64)],
        held_by_others: impl Iterator<Item = (Item, Score, Buyer)>,
    ) -> Result<(), Violation> {
        let Market { buyers, items, demands, terms, .. } = self.market;
        let spent: Score = bundle.iter().map(|&(_, price, copies)| price * Score::from(copies)).sum();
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
            bundle.iter().map(|&(item, price, _)| (utility(item, price), price, Some(item))).collect();
        let copies: u64 = bundle.iter().map(|held| held.2).sum();
        options.extend((copies < demands[buyer] as u64).then_some((0, 0, None)));
        options.sort_unstable();
        options.dedup();
        for (item, price, holder) in held_by_others {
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
                let other = if holder == buyer { "another of " } else { "" };
                let (envier, holder, item) = (&buyers[buyer], &buyers[holder], &items[item]);
                return Err(Violation(format!(
                    "buyer `{envier}` envies {other}`{holder}`: may gain {} from `{item}` at {}, and {instead}",
                    self.show(gain),
                    self.show(price)
                )));
            }
        }
        Ok(())
    }
}
