//! What the JSON documents share.

use robust_pricing_model::Market;
use serde::Serialize;

/// The size of the market that an answer is for.
#[derive(Serialize)]
pub(crate) struct MarketSize {
    buyers: usize,
    items: usize,
    scenarios: usize,
    population: u64,
}

impl MarketSize {
    pub fn of(market: &Market) -> Self {
        Self {
            buyers: market.buyer_names().len(),
            items: market.item_names().len(),
            scenarios: market.scenario_names().len(),
            population: market.population(),
        }
    }
}
