//! What a file of terms says of a market's items.

use std::collections::HashMap;

use robust_pricing_model::{Nanos, Supply};

/// Each is none where the file leaves it to the market, or to a flag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct OfItem {
    pub cost: Option<Nanos>,
    pub supply: Option<Supply>,
    pub cap: Option<Nanos>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ItemTerms {
    /// Whether the market is read only for the names of its items, which the file is then read against. No cap is known
    /// yet, so an open range ends where it starts.
    pub are_to_come: bool,
    pub by_item: HashMap<String, OfItem>,
}

impl ItemTerms {
    pub fn of(&self, item: &str) -> OfItem {
        self.by_item.get(item).copied().unwrap_or_default()
    }
}
