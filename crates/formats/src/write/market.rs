//! A market as a long CSV file that reads back as the same market.

use std::io::{self, Write};

use robust_pricing_model::{Buyer, Id, Item, Market, Matrix, Money, Term};

use super::write_csv;
use crate::text::guarded;

/// Writes every pair, in the form `buyer,item,value`, `buyer,item,low,high` or `scenario,buyer,item,value`,
/// with a column for demands and for each term that the market has.
///
/// # Errors
/// If `out` fails.
pub fn write_market(market: &Market, out: &mut dyn Write) -> io::Result<()> {
    let valuations = market.valuations();
    let (titles, blocks): (&[&str], Vec<Vec<&Matrix>>) = if market.is_scenario_set() {
        (
            &["scenario", "buyer", "item", "value"],
            valuations.scenarios.iter().map(|values| vec![&**values]).collect(),
        )
    } else if market.is_known() {
        (&["buyer", "item", "value"], vec![vec![&valuations.low]])
    } else {
        (&["buyer", "item", "low", "high"], vec![vec![&valuations.low, &valuations.high]])
    };
    let has_demands = market.demands().values().iter().any(|&demand| demand != 1);
    let terms = market.terms().present();
    let titles = titles
        .iter()
        .copied()
        .chain(has_demands.then_some("demand"))
        .chain(terms.iter().map(|term| term.name()));

    let amount = |money: Money| market.amount(money.wide()).to_string();
    let [buyers, items, scenarios] = [market.buyer_names(), market.item_names(), market.scenario_names()]
        .map(|names| names.iter().map(|name| guarded(name).into_owned()).collect::<Vec<String>>());
    let row = |scenario: Option<&String>, matrices: &[&Matrix], pair @ (buyer, item): (Buyer, Item)| {
        let mut cells: Vec<String> =
            scenario.into_iter().chain([&buyers[buyer.index()], &items[item.index()]]).cloned().collect();
        cells.extend(matrices.iter().map(|values| amount(values[pair])));
        if has_demands {
            cells.push(market.demands()[buyer].to_string());
        }
        cells.extend(terms.iter().map(|term| match term {
            Term::Supply => market.terms().supplies[item].to_string(),
            Term::Cost => amount(market.terms().costs[item]),
            Term::Budget => market.terms().budgets[buyer].map(amount).unwrap_or_default(),
        }));
        cells
    };
    let row = &row;
    let rows = blocks.iter().enumerate().flat_map(|(position, matrices)| {
        let scenario = scenarios.get(position);
        market.pairs().map(move |pair| row(scenario, matrices, pair))
    });
    write_csv(out, std::iter::once(titles.map(String::from).collect()).chain(rows))
}
