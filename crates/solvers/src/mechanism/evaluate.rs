//! Tries a price list: buyers choose in order, in each scenario of a set or in draws from intervals.

use std::collections::HashMap;

use robust_pricing_model::{Decimal, Item, Market, Matrix, Money, Nanos, PerItem, draws};

use super::choice::{Scenario, WITHHELD};
use crate::error::SolveError;
use crate::numerics::matching::Matching;
use crate::stop::Stop;

/// The most draws in one evaluation.
const MOST_DRAWS: usize = 1_000_000;

/// What a price list brings in one scenario or draw.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The sum of the prices paid.
    pub revenue: Decimal,
    /// How far that is below W(X), the maximum-weight matching.
    pub regret: Decimal,
    /// The sum of the buyers' utilities.
    pub welfare: Decimal,
    /// How many items sell.
    pub sold: usize,
}

/// The least, the mean and the greatest of an amount. The mean is rounded to six more decimals than the data have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Range {
    pub least: Decimal,
    pub mean: Decimal,
    pub greatest: Decimal,
}

/// What a price list brings across scenarios or draws.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The seed, if the outcomes are random draws. Their extremes are then no worst case.
    pub seed: Option<u64>,
    /// One for each scenario or draw, in order.
    pub outcomes: Vec<Outcome>,
    /// The revenue over the outcomes.
    pub revenue: Range,
    /// The regret over the outcomes.
    pub regret: Range,
}

/// Lets the buyers choose in order from `prices`, a list of item names and prices. Items that are
/// not listed are withheld. A market of intervals is drawn from `count` times, starting from `seed`.
///
/// # Errors
/// If an item is unknown or priced twice differently, a price is past the limits, or `count` is
/// not from 1 to a million.
pub fn evaluate(
    market: &Market,
    prices: &[(String, Decimal)],
    count: usize,
    seed: u64,
) -> Result<Evaluation, SolveError> {
    market.terms().refuse_all_but(&[], "`evaluate`")?;
    if !(1..=MOST_DRAWS).contains(&count) {
        return Err(SolveError::Unsuitable(format!(
            "{count} draws were asked for; give a number from 1 to {MOST_DRAWS}"
        )));
    }
    let (prices, decimals) = in_ticks(market, prices)?;
    let factor = 10i64.pow(decimals - market.decimals());
    let outcome = |values: &Matrix| {
        let values = values.map(|value| Money(value.0 * factor));
        let scenario = Scenario::new(&values, market.demands());
        let takings = scenario.takings(&scenario.choose(&prices), &prices);
        let benchmark = Matching::solve(&values, market.demands(), &Stop::never()).bound;
        let [revenue, regret, welfare] = [takings.revenue, benchmark - takings.revenue, takings.welfare]
            .map(|ticks| Decimal::new(ticks, decimals));
        Outcome { revenue, regret, welfare, sold: takings.sold }
    };
    let (seed, outcomes): (_, Vec<Outcome>) = match &market.valuations().scenarios[..] {
        [] if market.is_known() => (None, vec![outcome(&market.valuations().low)]),
        [] => (Some(seed), draws(market, seed).take(count).map(|values| outcome(&values)).collect()),
        scenarios => (None, scenarios.iter().map(|values| outcome(values)).collect()),
    };
    let range = |amount: fn(&Outcome) -> Decimal| {
        let amounts = || outcomes.iter().map(amount);
        let (total, count) =
            (amounts().filter_map(|amount| amount.units_at(decimals)).sum::<i128>(), outcomes.len() as i128);
        let mean = Decimal::new((total * 1_000_000 + count / 2) / count, decimals + 6);
        Range { least: amounts().min().unwrap_or(mean), mean, greatest: amounts().max().unwrap_or(mean) }
    };
    Ok(Evaluation {
        seed,
        revenue: range(|outcome| outcome.revenue),
        regret: range(|outcome| outcome.regret),
        outcomes,
    })
}

/// The prices in ticks that are fine enough for them and for the market, and the decimals of those ticks.
fn in_ticks(market: &Market, prices: &[(String, Decimal)]) -> Result<(PerItem<Money>, u32), SolveError> {
    let refuse = |message: String| Err(SolveError::Unsuitable(message));
    let items: HashMap<&String, Item> = market.items().iter().map(|(item, name)| (name, item)).collect();
    let decimals = prices.iter().map(|(_, price)| price.decimals()).fold(market.decimals(), u32::max);
    let mut listed: PerItem<Option<Decimal>> = PerItem::filled(items.len(), None);
    for (name, price) in prices {
        let Some(&item) = items.get(name) else {
            return refuse(format!("the market has no item `{name}`; correct or remove its price"));
        };
        if let Err(fault) = Nanos::new(price.round(robust_pricing_model::limits::DECIMALS)) {
            return refuse(format!("the price of `{name}`: {fault}"));
        }
        if listed[item].replace(*price).is_some_and(|before| before != *price) {
            return refuse(format!("item `{name}` has two prices; keep one"));
        }
    }
    if market
        .amount(market.valuations().high.greatest().wide().max(1))
        .units_at(decimals)
        .is_none_or(|top| top > Money::MAX.wide())
    {
        return refuse(format!(
            "prices with {decimals} decimals are too fine for values this large; round the prices"
        ));
    }
    let ticks = |price: &Option<Decimal>| {
        price
            .and_then(|price| price.units_at(decimals))
            .map_or(WITHHELD, |units| Money(units.min(WITHHELD.wide()) as i64))
    };
    Ok((listed.values().iter().map(ticks).collect(), decimals))
}
