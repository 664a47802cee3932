//! One market from its lows and its highs, where those are given apart.

use std::collections::{HashMap, HashSet};

use robust_pricing_model::text::counted;
use robust_pricing_model::{Decimal, Id, Market, MarketError, Nanos, Supply};

use crate::amounts::or_a_cap;
use crate::error::{Flaw, ReadError, Result, quoted};
use crate::notes::Notes;
use crate::options::ReadOptions;

/// The two must have the same buyers and items, in any order. Either may give the terms. Those who are `absent` from
/// one, as faulty or not buying, are so from the other too.
pub(crate) fn join(
    halves: [Market; 2],
    absent: &HashSet<String>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Market> {
    let [low, high] = &in_both(halves, absent).map_err(ReadError::new)?;
    if [low, high].iter().any(|half| !half.is_known() || half.is_scenario_set()) {
        let fault =
            "lows and highs that are given apart must be single values; write one amount in each cell";
        return Err(ReadError::new(fault));
    }
    let buyers = counterparts(low.buyer_names(), high.buyer_names(), "buyer")?;
    let items = counterparts(low.item_names(), high.item_names(), "item")?;
    let (mut builder, mut crossed) = (Market::builder(), HashSet::new());
    for pair @ (buyer, item) in low.pairs() {
        let least = low.amount(low.valuations().low[pair].wide());
        let mut most =
            high.amount(high.valuations().low[(buyers[buyer.index()], items[item.index()])].wide());
        let (buyer, item) = (&low.buyers()[buyer], &low.items()[item]);
        if absent.contains(buyer) {
            builder = builder.value(buyer, item, 0);
            continue;
        }
        if most == Decimal::ZERO && least > most {
            let own_cap = options.item_terms.of(item).cap.map(Nanos::value);
            let for_now = options.item_terms.are_to_come.then_some(least);
            let fault =
                || ReadError::new(format!("{} has a low for {} but no high", quoted(buyer), quoted(item)));
            most = for_now.or(own_cap).or(options.cap).ok_or_else(|| or_a_cap(fault()))?;
        }
        if least > most && options.drop_invalid {
            crossed.insert(pair.0);
        }
        let least = if crossed.contains(&pair.0) { Decimal::ZERO } else { least };
        builder = builder.interval(buyer, item, least, most);
    }
    let default_supply = options.default_supply().unwrap_or(Supply::ONE);
    builder = builder.with_terms_of(low, default_supply).with_terms_of(high, default_supply);
    builder.fill_supplies(default_supply);
    if !crossed.is_empty() {
        let buyers = counted(crossed.len(), "buyer");
        notes.push(format!("left out {buyers} with {}", Flaw::Crossed.description()));
        crossed.into_iter().for_each(|buyer| builder.leave_out(buyer));
    }
    if let Some(population) = options.population {
        builder = builder.population(population);
    }
    builder.build().map_err(ReadError::new)
}

/// Leaves out of each half the `absent` buyers whom the other has left out.
fn in_both([low, high]: [Market; 2], absent: &HashSet<String>) -> Result<[Market; 2], MarketError> {
    if absent.is_empty() {
        return Ok([low, high]);
    }
    let counts = |own: &Market, other: &Market| {
        let others: HashSet<&String> = other.buyer_names().iter().collect();
        let is_left_out = |name: &String| !others.contains(name) && absent.contains(name);
        let count = |(buyer, name)| if is_left_out(name) { 0 } else { own.terms().counts[buyer] };
        own.buyers().iter().map(count).collect()
    };
    let (of_low, of_high) = (counts(&low, &high), counts(&high, &low));
    Ok([low.with_counts(of_low)?, high.with_counts(of_high)?])
}

/// Where each name of the lows stands among those of the highs.
fn counterparts<I: Id>(lows: &[String], highs: &[String], what: &str) -> Result<Vec<I>> {
    let lacks = |name: &str, end: &str| {
        let cure = format!("list the same {what}s for lows and highs");
        ReadError::new(format!("the {what} {} has no {end}; {cure}", quoted(name)))
    };
    let mut positions: HashMap<&String, I> = highs.iter().zip(I::all(highs.len())).collect();
    let find = |name: &String| positions.remove(name).ok_or_else(|| lacks(name, "highs"));
    let found = lows.iter().map(find).collect::<Result<_>>()?;
    positions.keys().min().map_or(Ok(found), |name| Err(lacks(name, "lows")))
}
