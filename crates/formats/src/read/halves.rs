//! One market from its lows and its highs, where those are given apart.

use std::collections::HashMap;

use robust_pricing_model::{Decimal, Id, Market, Money, Supply};

use super::options::ReadOptions;
use crate::error::quoted;

/// The two must have the same buyers and items, in any order. Either may give the terms.
pub(super) fn join(low: &Market, high: &Market, options: &ReadOptions) -> Result<Market, String> {
    if [low, high].iter().any(|half| !half.is_known() || half.is_scenario_set()) {
        return Err(
            "lows and highs that are given apart must be single values; write one amount in each cell"
                .to_owned(),
        );
    }
    let buyers = counterparts(low.buyer_names(), high.buyer_names(), "buyer")?;
    let items = counterparts(low.item_names(), high.item_names(), "item")?;
    let mut builder = Market::builder();
    for pair @ (buyer, item) in low.pairs() {
        let least = amount(low, low.valuations().low[pair]);
        let mut most = amount(high, high.valuations().low[(buyers[buyer.index()], items[item.index()])]);
        let (buyer, item) = (&low.buyers()[buyer], &low.items()[item]);
        if most == Decimal::ZERO && least > most {
            most = options.cap.ok_or_else(|| {
                format!(
                    "{} has a low for {} but no high; give --cap with the most that anyone may pay",
                    quoted(buyer),
                    quoted(item)
                )
            })?;
        }
        builder = builder.interval(buyer, item, least, most);
    }
    let default_supply = options.default_supply().unwrap_or(Supply::ONE);
    builder = builder.with_terms_of(low, default_supply).with_terms_of(high, default_supply);
    builder.fill_supplies(default_supply);
    builder.build().map_err(|fault| fault.to_string())
}

fn amount(market: &Market, money: Money) -> Decimal {
    market.amount(money.wide())
}

/// Where each name of the lows stands among those of the highs.
fn counterparts<I: Id>(lows: &[String], highs: &[String], what: &str) -> Result<Vec<I>, String> {
    let lacks = |name: &str, end: &str| {
        format!("the {what} {} has no {end}; list the same {what}s for lows and highs", quoted(name))
    };
    let mut positions: HashMap<&String, I> = highs.iter().zip(I::all(highs.len())).collect();
    let found = lows
        .iter()
        .map(|name| positions.remove(name).ok_or_else(|| lacks(name, "highs")))
        .collect::<Result<_, _>>()?;
    match positions.keys().min() {
        Some(name) => Err(lacks(name, "lows")),
        None => Ok(found),
    }
}
