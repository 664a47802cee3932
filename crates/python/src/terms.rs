//! The keywords `demand`, `budget`, `count`, `supply`, `cost` and `population`.

use robust_pricing_library::limits::DECIMALS;
use robust_pricing_library::{Market, MarketBuilder, MarketError, Supply};
use robust_pricing_model::{Entry, Nanos};

use crate::amounts::amount;

/// The names that have a term, each with its text; for demand, budget, count, supply and cost. Then the population.
pub type Terms = ([Vec<(String, String)>; 5], Option<u64>);

/// Finishes a market with these terms.
pub fn build(mut builder: MarketBuilder, terms: &Terms, decimals: Option<u32>) -> Result<Market, String> {
    let ([demands, budgets, counts, supplies, costs], population) = terms;
    if let Some(population) = *population {
        builder = builder.population(population);
    }
    for (name, text) in counts {
        let count =
            amount(text, Some(DECIMALS)).map_err(|fault| format!("the count of buyer `{name}`: {fault}"))?;
        builder = builder.count(name, count.value());
    }
    for (name, text) in demands {
        let demand = text.trim_end_matches(".0").parse();
        let demand =
            demand.map_err(|_| format!("the demand of buyer `{name}` is {text}; give a whole number"))?;
        builder = builder.demand(name, demand);
    }
    for (name, text) in budgets {
        let budget =
            amount(text, decimals).map_err(|fault| format!("the budget of buyer `{name}`: {fault}"))?;
        builder = builder.budget(name, budget.value());
    }
    for (name, text) in supplies {
        let supply = if text == "inf" { "unlimited" } else { text.trim_end_matches(".0") }.parse::<Supply>();
        builder = builder.supply(name, supply.map_err(|fault| format!("item `{name}`: {fault}"))?);
    }
    for (name, text) in costs {
        let cost = amount(text, decimals).map_err(|fault| format!("the cost of item `{name}`: {fault}"))?;
        builder = builder.cost(name, cost.value());
    }
    builder.build().map_err(|fault| fault.to_string())
}

/// A builder that holds `market`. A term that it has can then be repeated, but not contradicted.
pub fn reopened(market: &Market) -> Result<MarketBuilder, MarketError> {
    let (mut builder, valuations) = (Market::builder(), market.valuations());
    let nanos = |ticks| Nanos::new(market.amount(ticks));
    for name in market.buyer_names() {
        builder.buyer(name)?;
    }
    for name in market.item_names() {
        builder.item(name)?;
    }
    let mut blocks = Vec::new();
    for (name, values) in market.scenario_names().iter().zip(valuations.scenarios.iter()) {
        blocks.push((builder.scenario(name)?, [values, values]));
    }
    if blocks.is_empty() {
        blocks.push((0, [&valuations.low, &valuations.high]));
    }
    for (scenario, [low, high]) in blocks {
        // A market needs one entry, even if all are 0.
        for pair in market
            .pairs()
            .take(1)
            .filter(|&pair| !valuations.high[pair].is_positive())
            .chain(market.valued_pairs())
        {
            let ends = [nanos(low[pair].wide())?, nanos(high[pair].wide())?];
            builder.add(Entry { scenario, pair, ends, origin: 0 })?;
        }
    }
    Ok(builder.with_terms_of(market, Supply::ONE))
}
