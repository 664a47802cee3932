//! A market as a long CSV file that reads back as the same market.

use std::borrow::Cow;
use std::io::{self, Write};

use robust_pricing_model::{Market, Matrix};

use super::{as_text, write_csv};

/// Writes every pair, in the form `buyer,item,value`, `buyer,item,low,high` or `scenario,buyer,item,value`.
///
/// # Errors
/// If `out` fails.
pub fn write_market(market: &Market, out: &mut dyn Write) -> io::Result<()> {
    let valuations = market.valuations();
    let (titles, blocks): (&[&str], Vec<(_, Vec<&Matrix>)>) = if market.is_scenario_set() {
        let scenarios = market.scenario_names().iter().zip(valuations.scenarios.iter());
        (
            &["scenario", "buyer", "item", "value"],
            scenarios.map(|(name, values)| (Some(name), vec![&**values])).collect(),
        )
    } else if market.is_known() {
        (&["buyer", "item", "value"], vec![(None, vec![&valuations.low])])
    } else {
        (&["buyer", "item", "low", "high"], vec![(None, vec![&valuations.low, &valuations.high])])
    };
    let has_demands = market.demands().values().iter().any(|&demand| demand != 1);
    let header: Vec<Cow<str>> =
        titles.iter().copied().chain(has_demands.then_some("demand")).map(Cow::from).collect();
    let rows = blocks.iter().flat_map(|(scenario, matrices)| {
        market.pairs().map(move |pair @ (buyer, item)| {
            let names = scenario
                .iter()
                .copied()
                .chain([&market.buyers()[buyer], &market.items()[item]])
                .map(|name| as_text(name));
            let amounts = matrices.iter().map(|values| market.amount(values[pair].wide()).to_string());
            names
                .chain(amounts.chain(has_demands.then(|| market.demands()[buyer].to_string())).map(Cow::from))
                .collect()
        })
    });
    write_csv(
        out,
        std::iter::once(header).chain(rows).map(|row: Vec<Cow<str>>| row.into_iter().map(Cow::into_owned)),
    )
}
