//! What the JSON documents share.

use robust_pricing_model::{Decimal, Market};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

/// The version of every JSON document that is written.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// The size of the market that an answer is for.
#[derive(Serialize)]
pub(super) struct MarketSize {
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

/// An amount as a JSON number with exact decimals.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number(pub Decimal);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::<RawValue>::deserialize(deserializer)?.get().parse().map(Self).map_err(de::Error::custom)
    }
}
